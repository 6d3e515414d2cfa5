//! Recursion that cannot overflow the stack.
//!
//! What a level of a document needs depends on the size of its types and on optimisation, so no
//! limit on the depth can rule an overflow out. The work moves to a new stack instead.

/// The stack for the code between two checks, apart from the values that it holds.
const RESERVE: usize = 256 << 10;
/// The size of a new stack, apart from the values that the code on it holds.
const SEGMENT: usize = 4 << 20;
/// How often a build without optimisation may copy a value between two checks.
const COPIES: usize = 32;

/// Runs `work` with room for this many bytes of values on the stack.
#[inline]
pub fn with_room<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RESERVE + bytes, SEGMENT + 2 * bytes, work)
}

/// Runs `work`, which builds and moves a `T`, with room for that on the stack. This is compiled for
/// hundreds of types, so as much as possible is left to functions that are not generic.
#[inline]
pub(crate) fn with_room_for<T, R>(mut work: impl FnMut() -> R) -> R {
    if has_room(COPIES * size_of::<T>()) {
        return work();
    }
    let mut result = None;
    on_new_stack(COPIES * size_of::<T>(), &mut || result = Some(work()));
    let Some(result) = result else { unreachable!("`on_new_stack` runs its work") };
    result
}

/// Runs `work`, which gives no value, with room on the stack to move values of this size.
#[inline]
pub(crate) fn run_with_room_for(
    size: usize,
    work: &mut dyn FnMut() -> crate::Result<()>,
) -> crate::Result<()> {
    with_room(COPIES * size, work)
}

#[inline]
fn has_room(bytes: usize) -> bool {
    stacker::remaining_stack().is_some_and(|left| left >= RESERVE + bytes)
}

#[cold]
fn on_new_stack(bytes: usize, work: &mut dyn FnMut()) {
    stacker::grow(SEGMENT + 2 * bytes, work);
}
