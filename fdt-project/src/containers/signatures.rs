//! Where containers start and end among other bytes.

use std::collections::BTreeMap;
use std::ops::Range;

use memchr::memmem;

/// So many bytes before a container may be a length or a version that belongs to it.
pub(crate) const MAX_HEADER: usize = 64;
const ZIP_END: &[u8] = b"PK\x05\x06";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Zip,
    Compound,
    Gzip,
}

pub(crate) const SIGNATURES: [(&[u8], Format); 4] = [
    (b"PK\x03\x04", Format::Zip),
    (ZIP_END, Format::Zip),
    (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", Format::Compound),
    (b"\x1F\x8B\x08", Format::Gzip),
];

/// Finds containers from the front to the back, in linear time.
pub(crate) struct Signatures<'b> {
    bytes: &'b [u8],
    /// For each signature, where it next starts a container.
    next: [Option<usize>; 4],
    /// The end of each ZIP archive, by its start.
    archives: BTreeMap<usize, usize>,
}

impl<'b> Signatures<'b> {
    pub fn new(bytes: &'b [u8]) -> Self {
        let archives = memmem::find_iter(bytes, ZIP_END).filter_map(|at| zip_ending_at(bytes, at));
        let mut own = Self { bytes, next: [None; 4], archives: archives.collect() };
        own.next = [0, 1, 2, 3].map(|index| own.find(index, 0));
        own
    }

    /// The first container that starts at `from` or later.
    pub fn next(&mut self, from: usize) -> Option<(usize, Format)> {
        for index in 0..SIGNATURES.len() {
            if self.next[index].is_some_and(|at| at < from) {
                self.next[index] = self.find(index, from);
            }
        }
        let starts = self.next.iter().zip(SIGNATURES);
        starts.filter_map(|(at, (_, format))| Some(((*at)?, format))).min_by_key(|(at, _)| *at)
    }

    /// The archive that a member belongs to. One that is stored in a cut archive is not that.
    pub fn archive_around(&self, member: usize) -> Option<Range<usize>> {
        let (&start, &end) = self.archives.range(..=member).next_back()?;
        (member < end).then_some(start..end)
    }

    fn find(&self, index: usize, from: usize) -> Option<usize> {
        let (signature, format) = SIGNATURES[index];
        let mut starts = memmem::find_iter(self.bytes.get(from..)?, signature).map(|at| from + at);
        // Three or four bytes turn up by chance, so the fields after them must make sense too.
        starts.find(|&at| match (format, &self.bytes[at + signature.len()..]) {
            (Format::Compound, _) => true,
            (Format::Zip, _) if self.archives.contains_key(&at) => true,
            (Format::Zip, [10..=63, _, _, _, 0 | 8 | 9 | 12 | 14 | 93 | 99, 0, ..]) => {
                signature != ZIP_END
            }
            (Format::Gzip, [0..=31, _, _, _, _, 0 | 2 | 4, 0..=19 | 255, ..]) => true,
            _ => at == 0,
        })
    }
}

/// The start and end of the archive whose end record is at `record`. Its directory comes just before
/// that, and says how far it is from the start.
fn zip_ending_at(bytes: &[u8], record: usize) -> Option<(usize, usize)> {
    let number = |at: usize, width: usize| {
        let little_endian = bytes.get(at..at + width)?.iter().rev();
        usize::try_from(little_endian.fold(0, |sum, &byte| sum << 8 | u64::from(byte))).ok()
    };
    let wide = record.checked_sub(76).filter(|&at| bytes[at..].starts_with(b"PK\x06\x06"));
    let (directory_end, size, offset) = match wide {
        Some(at) => (at, number(at + 40, 8)?, number(at + 48, 8)?),
        None => (record, number(record + 12, 4)?, number(record + 16, 4)?),
    };
    let directory = directory_end.checked_sub(size)?;
    let end = bytes.len().min(record + 22 + number(record + 20, 2)?);
    let is_sound = size == 0 || bytes[directory..].starts_with(b"PK\x01\x02");
    is_sound.then_some((directory.checked_sub(offset)?, end))
}
