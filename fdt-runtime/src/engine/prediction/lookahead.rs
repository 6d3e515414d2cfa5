//! The bytes that an expected name is compared with.

use crate::engine::schemas::expectations::WIDTH;

/// Room for a copy of the window's last bytes, which are too few to be compared where they are.
#[derive(Default)]
pub(super) struct Lookahead {
    padded: Option<[u8; WIDTH]>,
}

impl Lookahead {
    /// The bytes from `offset` on. Near the end of the window they are filled up with zeros, which no
    /// name has.
    #[inline]
    pub fn bytes<'a>(&'a mut self, window: &'a str, offset: usize) -> Option<&'a [u8; WIDTH]> {
        let rest = window.as_bytes().get(offset..)?;
        match rest.first_chunk() {
            Some(bytes) => Some(bytes),
            None => Some(self.pad(rest)),
        }
    }

    #[cold]
    fn pad(&mut self, rest: &[u8]) -> &[u8; WIDTH] {
        let padded = self.padded.insert([0; WIDTH]);
        padded[..rest.len()].copy_from_slice(rest);
        padded
    }
}
