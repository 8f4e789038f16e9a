//! Recursion that cannot overflow.

/// Runs `work`, on a new stretch of stack if the current one is nearly used up. A function that
/// recurses on the depth of a term or a goal wraps each level in this.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    // In an unoptimised build, serde needs this much for an untyped value, and the core's compiler
    // half of it. Neither calls this function on the way.
    const RED_ZONE: usize = 1 << 20;
    const SEGMENT: usize = 16 << 20;
    stacker::maybe_grow(RED_ZONE, SEGMENT, work)
}
