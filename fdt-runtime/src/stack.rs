//! Recursion that cannot overflow the stack.
//!
//! What a level of a document needs depends on the size of its types and on optimisation, so no
//! limit on the depth can rule an overflow out. The work moves to a new stack instead.

/// For the code between two checks, apart from the values that it holds.
const RESERVE: usize = 256 << 10;
const SEGMENT: usize = 4 << 20;
/// How often a build without optimisation may copy a value between two checks.
const COPIES: usize = 32;

/// Runs `work` with room for this many bytes of values on the stack.
#[inline]
pub fn with_room<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RESERVE + bytes, SEGMENT + 2 * bytes, work)
}

/// The same, for work that builds and moves a `T`.
#[inline]
pub(crate) fn with_room_for<T, R>(work: impl FnOnce() -> R) -> R {
    with_room(COPIES * size_of::<T>(), work)
}

/// The same for a `T` that its parent holds inline. A small one cannot hold much in turn.
#[inline(always)]
pub(crate) fn with_room_if_large<T, R>(work: impl FnOnce() -> R) -> R {
    if size_of::<T>() <= 256 { work() } else { with_room_for::<T, R>(work) }
}
