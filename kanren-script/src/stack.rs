//! Recursion that cannot overflow. Scripts nest as deeply as their authors like.

/// Runs `work`, on a new stretch of stack if the current one is nearly used up.
#[inline]
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    // A nested `run` needs this much for the core's compiler, in an unoptimised build.
    const RED_ZONE: usize = 512 << 10;
    const SEGMENT: usize = 16 << 20;
    stacker::maybe_grow(RED_ZONE, SEGMENT, work)
}
