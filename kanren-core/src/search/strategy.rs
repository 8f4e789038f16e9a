//! The strategies that a solver can have.

/// The order in which a [`Solver`](crate::Solver) tries branches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SearchStrategy {
    /// miniKanren's standard order. It is complete, and keeps every open branch in memory.
    #[default]
    Interleaving,
    /// Prolog's order. It is the fastest and needs memory for one branch only, but an endless
    /// branch hides all after it.
    DepthFirst,
    /// Depth-first searches with a growing bound, which give each answer once. It needs memory for
    /// one branch only, and is complete unless the test of a `condu` or `onceo` has an endless
    /// branch before its first answer. Host closures run again in each round. It refuses [channels](crate::Names::channel).
    IterativeDeepening,
    /// The standard order again, by the short and slow search in [`micro`](crate::micro) that specifies it.
    /// It refuses channels and splitting.
    Micro,
}
