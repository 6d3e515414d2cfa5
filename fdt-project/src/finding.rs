//! What a search finds.

use fdt_xdr::Error;

use crate::document::Document;

/// One thing in a file.
#[derive(Debug)]
pub enum Finding {
    /// A well-formed document.
    Document(Document),
    /// Something that looks like a document or a container, and cannot be read.
    Problem(Error),
    /// A document that is cut short in a text which ends with markup. If nothing is found after it,
    /// the end of the file has cut it.
    CutAtEnd(Error),
    /// Only a search of a log gives these.
    Hex(Hex),
}

/// Hex in a log that starts as a frame on a serial line does, with two bytes `FF`.
#[derive(Debug)]
pub struct Hex {
    /// As [`Document::source`].
    pub source: String,
    /// As [`Document::line`].
    pub line: u64,
    /// As [`Document::time_stamp`].
    pub time_stamp: Option<String>,
    /// All up to the first thing that is no hex.
    pub bytes: Vec<u8>,
}

/// Where a finding is, however deep it is encoded there.
#[derive(Clone, Copy)]
pub(crate) struct Whereabouts<'s> {
    /// The name of the file, or of the archive's member.
    pub file: &'s str,
    /// The line of that file on which the finding starts, or else what encodes it.
    pub line: u64,
}
