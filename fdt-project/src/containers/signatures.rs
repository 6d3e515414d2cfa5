//! Where containers start and end among other bytes. A signature is the fixed bytes with which a
//! format starts.

use std::collections::BTreeMap;
use std::ops::Range;

use memchr::memmem;

use super::zip;
use crate::search::Origin;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Zip,
    Compound,
    Gzip,
}

impl Format {
    /// What messages call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Zip => "ZIP archive",
            Self::Compound => "compound file",
            Self::Gzip => "gzip archive",
        }
    }
}

#[derive(Clone, Copy)]
struct Signature {
    magic: &'static [u8],
    format: Format,
}

const SIGNATURES: [Signature; 4] = [
    Signature { magic: zip::MEMBER_MAGIC, format: Format::Zip },
    // An archive without members has nothing but its end record.
    Signature { magic: zip::END_MAGIC, format: Format::Zip },
    Signature { magic: b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", format: Format::Compound },
    Signature { magic: b"\x1F\x8B\x08", format: Format::Gzip },
];

/// Whether the bytes start with the signature of a container.
pub(crate) fn is_start(bytes: &[u8]) -> bool {
    SIGNATURES.iter().any(|signature| bytes.starts_with(signature.magic))
}

pub(crate) struct Container {
    pub format: Format,
    /// Where its signature is.
    pub start: usize,
    /// The whole ZIP archive around the signature. A ZIP archive is read from its end, so one that
    /// is cut short has none.
    pub zip_archive: Option<Range<usize>>,
}

/// Finds containers from the front to the back, in linear time.
pub(crate) struct Signatures<'b> {
    bytes: &'b [u8],
    /// For each of [`SIGNATURES`], where it next starts a container. Each is looked for again only
    /// when that place has been passed.
    next_starts: [Option<usize>; SIGNATURES.len()],
    /// The end of each whole ZIP archive, by its start.
    zip_ends: BTreeMap<usize, usize>,
    /// Whether a signature at the very start counts whatever follows it. It does in a file, and not in
    /// what was decoded from digits, which may be a list of hashes.
    trusts_start: bool,
}

impl<'b> Signatures<'b> {
    pub fn new(bytes: &'b [u8], origin: Origin) -> Self {
        let zip_ends = memmem::find_iter(bytes, zip::END_MAGIC)
            .filter_map(|end_record| zip::extent(bytes, end_record))
            .map(|archive| (archive.start, archive.end))
            .collect();
        let trusts_start = origin != Origin::Digits;
        let mut signatures =
            Self { bytes, next_starts: [None; SIGNATURES.len()], zip_ends, trusts_start };
        signatures.next_starts = SIGNATURES.map(|signature| signatures.find(signature, 0));
        signatures
    }

    /// The first container that starts at `from` or later.
    pub fn next_container(&mut self, from: usize) -> Option<Container> {
        for (index, signature) in SIGNATURES.into_iter().enumerate() {
            if self.next_starts[index].is_some_and(|start| start < from) {
                self.next_starts[index] = self.find(signature, from);
            }
        }

        let (start, signature) = self
            .next_starts
            .into_iter()
            .zip(SIGNATURES)
            .filter_map(|(start, signature)| Some((start?, signature)))
            .min_by_key(|(start, _)| *start)?;
        let zip_archive = self.zip_archive_around(start).filter(|archive| archive.start >= from);
        Some(Container { format: signature.format, start, zip_archive })
    }

    /// The whole archive that holds this offset. An archive that starts later does not count: it
    /// may be a member of one that is cut short.
    fn zip_archive_around(&self, offset: usize) -> Option<Range<usize>> {
        let (&start, &end) = self.zip_ends.range(..=offset).next_back()?;
        (offset < end).then_some(start..end)
    }

    fn find(&self, signature: Signature, from: usize) -> Option<usize> {
        memmem::find_iter(self.bytes.get(from..)?, signature.magic)
            .map(|distance| from + distance)
            .find(|&offset| self.starts_container(signature, offset))
    }

    /// Three or four bytes turn up by chance, so the fields after them must make sense too.
    fn starts_container(&self, signature: Signature, offset: usize) -> bool {
        let fields = &self.bytes[offset + signature.magic.len()..];
        let is_trusted = offset == 0 && self.trusts_start;
        match signature.format {
            Format::Compound => true,
            Format::Gzip => is_gzip_header(fields) || is_trusted,
            Format::Zip => {
                if self.zip_ends.contains_key(&offset) {
                    true
                } else if is_zip_member_header(fields) {
                    signature.magic == zip::MEMBER_MAGIC
                } else {
                    is_trusted
                }
            }
        }
    }
}

/// Whether the bytes after a signature name a version of ZIP and a usual method of compression.
fn is_zip_member_header(fields: &[u8]) -> bool {
    let [version, _system, _, _, method, 0, ..] = fields else { return false };
    // Stored, Deflate, Deflate64, bzip2, LZMA, Zstandard, and encrypted with AES.
    (10..=63).contains(version) && [0, 8, 9, 12, 14, 93, 99].contains(method)
}

/// Whether the bytes after a signature have only values that gzip assigns.
fn is_gzip_header(fields: &[u8]) -> bool {
    let [flags, _, _, _, _, extra_flags, system, ..] = fields else { return false };
    matches!(flags, 0..=31) && matches!(extra_flags, 0 | 2 | 4) && matches!(system, 0..=19 | 255)
}
