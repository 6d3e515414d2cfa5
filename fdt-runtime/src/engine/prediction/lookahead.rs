//! The bytes that an expected name is compared with.

use std::borrow::Cow;

use crate::engine::schemas::expectations::WIDTH;

/// The bytes from `offset` on. Near the end of the window they are filled up with zeros, which no
/// name has.
#[inline]
pub(super) fn bytes_ahead(window: &str, offset: usize) -> Option<Cow<'_, [u8; WIDTH]>> {
    let rest = window.as_bytes().get(offset..)?;
    match rest.first_chunk() {
        Some(bytes) => Some(Cow::Borrowed(bytes)),
        None => Some(Cow::Owned(filled_up(rest))),
    }
}

#[cold]
fn filled_up(rest: &[u8]) -> [u8; WIDTH] {
    let mut bytes = [0; WIDTH];
    bytes[..rest.len()].copy_from_slice(rest);
    bytes
}
