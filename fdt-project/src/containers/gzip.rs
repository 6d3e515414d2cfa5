//! gzip archives.

use std::io::{self, Read};

use flate2::bufread::GzDecoder;

use super::member;
use crate::search::Search;

/// What each part of an archive starts with.
const MAGIC: &[u8] = b"\x1F\x8B";

/// Reads all parts of a gzip archive as one, and leaves the bytes after the last part unread.
struct Gunzip<'b> {
    part: GzDecoder<&'b [u8]>,
}

impl<'b> Gunzip<'b> {
    fn new(bytes: &'b [u8]) -> Self {
        Self { part: GzDecoder::new(bytes) }
    }

    fn unread(&self) -> &'b [u8] {
        self.part.get_ref()
    }
}

impl Read for Gunzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.part.read(buffer)?;
            let has_part_ended = count == 0 && !buffer.is_empty();
            if !has_part_ended || !self.unread().starts_with(MAGIC) {
                return Ok(count);
            }
            self.part = GzDecoder::new(self.unread());
        }
    }
}

/// Searches the archive at the start of `bytes`, and returns its length.
pub(super) fn search(search: &mut Search<'_>, bytes: &[u8]) -> io::Result<usize> {
    // An archive does not say beforehand what it unpacks to, so a first pass measures that.
    let too_large = (search.limits.member_size as u64).saturating_add(1);
    let mut first_pass = Gunzip::new(bytes);
    let size = io::copy(&mut (&mut first_pass).take(too_large), &mut io::sink())?;

    member::search(search, size, Gunzip::new(bytes));

    if size < too_large {
        Ok(bytes.len() - first_pass.unread().len())
    } else {
        // The first pass has not reached the end, so all the rest counts as the archive.
        Ok(bytes.len())
    }
}
