//! gzip archives.

use std::io::{self, Read};

use flate2::bufread::GzDecoder;

use super::member;
use crate::search::Search;

/// The parts of a gzip archive as one. What follows the last is left.
struct Gunzip<'b>(GzDecoder<&'b [u8]>);

impl Read for Gunzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, rest) = (self.0.read(buffer)?, *self.0.get_ref());
            if count > 0 || buffer.is_empty() || !rest.starts_with(b"\x1F\x8B") {
                return Ok(count);
            }
            self.0 = GzDecoder::new(rest);
        }
    }
}

/// Returns its length. It does not say what it unpacks to, so that is measured first.
pub(super) fn search(search: &mut Search<'_>, bytes: &[u8]) -> io::Result<usize> {
    let most = (search.limits.member_size as u64).saturating_add(1);
    let mut measured = Gunzip(GzDecoder::new(bytes));
    let size = io::copy(&mut (&mut measured).take(most), &mut io::sink())?;
    member::search(search, size, Gunzip(GzDecoder::new(bytes)));
    Ok(bytes.len() - if size < most { measured.0.get_ref().len() } else { 0 })
}
