//! Searching a log while it is still being written.
//!
//! The search needs whole documents, so it is run on a buffer again and again. After each run, the
//! buffer keeps only the lines from that of the last finding on. What the next run finds there for
//! the second time is passed over.

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE};
use fdt_xdr::{Code, Error};
use memchr::{memchr_iter, memrchr2};

use super::whole::search_after;
use crate::containers;
use crate::finding::Finding;
use crate::limits::Limits;
use crate::text::lines::{is_text_byte, with_line_feeds};

/// While bytes keep coming, the buffer is searched when it has grown by this much, or has doubled.
const PIECE_SIZE: usize = 1 << 20;
/// How many of the first bytes tell what kind of file it is.
const HEAD_SIZE: usize = 4096;
/// A broken document counts as unfinished until so many bytes have come, unless a message follows.
const MAX_UNFINISHED_SIZE: usize = 16 << 20;
/// So many lines are kept of a long stretch without any finding. A document may start in them.
const KEPT_LINES: u64 = 100;

/// Only so many of the last findings can be parts of a document that is unfinished.
const MAX_UNFINISHED_FINDINGS: usize = 8;

struct Found {
    finding: Finding,
    line: u64,
}

enum Kind {
    /// Too little has come to tell.
    Unknown,
    Text,
    /// The buffer holds it as UTF-8.
    Utf16(Decoder),
    /// An archive or other binary data, which can be searched only as a whole.
    Binary,
    /// It has gone past a limit, and the rest is dropped.
    TooLarge,
}

pub struct GrowingLog {
    name: String,
    limits: Limits,
    kind: Kind,
    buffer: Vec<u8>,
    /// How many lines have been dropped from the front of the buffer.
    earlier_lines: u64,
    /// How many of the findings in the buffer have been given out.
    given_count: usize,
    /// The size of the buffer after the last search.
    kept_size: usize,
}

impl GrowingLog {
    pub fn new(limits: Limits, name: &str) -> Self {
        Self {
            name: name.into(),
            limits,
            kind: Kind::Unknown,
            buffer: Vec::new(),
            earlier_lines: 0,
            given_count: 0,
            kept_size: 0,
        }
    }

    /// Adds bytes. They are searched once enough of them have come.
    pub fn push(&mut self, bytes: &[u8], mut visit: impl FnMut(Finding, &str)) {
        self.append(bytes);
        if self.buffer.len() >= self.kept_size + self.kept_size.max(PIECE_SIZE) && self.is_text() {
            let last_line_break = memrchr2(b'\n', b'\r', &self.buffer);
            self.search_text(last_line_break.map_or(0, |offset| offset + 1), &mut visit);
        }

        let limit = self.limits.unpacked_size;
        if self.buffer.len() > limit {
            let message = format!("the file is larger than {limit} bytes (limit `unpacked_size`)");
            let error = Error::new(Code::LimitExceeded, message).in_file(&self.name);
            visit(Finding::Problem(error), &self.name);
            self.kind = Kind::TooLarge;
            self.buffer = Vec::new();
        }
    }

    /// Gives out all that is complete, also on a last line that has no line break yet.
    pub fn flush(&mut self, mut visit: impl FnMut(Finding, &str)) {
        if self.is_text() {
            self.search_text(self.buffer.len(), &mut visit);
        }
    }

    /// Gives out all that is left, because the log has ended.
    pub fn finish(self, mut visit: impl FnMut(Finding, &str)) {
        let mut to_pass_over = self.given_count;
        search_after(
            self.earlier_lines,
            self.limits,
            &self.name,
            &self.buffer,
            |finding, whereabouts| {
                if to_pass_over > 0 {
                    to_pass_over -= 1;
                } else {
                    visit(finding, whereabouts.file);
                }
            },
        );
    }

    fn append(&mut self, bytes: &[u8]) {
        match &mut self.kind {
            Kind::Unknown | Kind::Text | Kind::Binary => self.buffer.extend(bytes),
            Kind::Utf16(decoder) => {
                let mut text = String::new();
                text.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
                let is_last = false;
                _ = decoder.decode_to_string(bytes, &mut text, is_last);
                self.buffer.extend(text.as_bytes());
            }
            Kind::TooLarge => {}
        }
    }

    /// Whether the log can be searched piece by piece. The first call with enough bytes decides.
    fn is_text(&mut self) -> bool {
        if matches!(self.kind, Kind::Unknown) {
            self.kind = kind_of(&self.buffer[..self.buffer.len().min(HEAD_SIZE)]);
            let undecoded = std::mem::take(&mut self.buffer);
            self.append(&undecoded);
        }
        matches!(self.kind, Kind::Text | Kind::Utf16(_))
    }

    /// Searches the first `length` bytes of the buffer, and drops the lines that are done with.
    fn search_text(&mut self, length: usize, visit: &mut impl FnMut(Finding, &str)) {
        let piece = with_line_feeds(&self.buffer[..length]);
        let line_starts: Vec<usize> =
            [0].into_iter().chain(memchr_iter(b'\n', &piece).map(|offset| offset + 1)).collect();
        let mut found = Vec::new();
        search_after(
            self.earlier_lines,
            self.limits,
            &self.name,
            &piece,
            |finding, whereabouts| {
                found.push(Found { finding, line: whereabouts.line });
            },
        );

        let open_line = self.earlier_lines + line_starts.len() as u64;
        let is_too_long_to_wait = length >= MAX_UNFINISHED_SIZE;
        let complete_count =
            if is_too_long_to_wait { found.len() } else { count_complete(&found, open_line) };
        let is_all_complete = complete_count == found.len();
        found.truncate(complete_count);

        let kept_line = match found.get(self.given_count..) {
            Some([.., last_new]) => Some(last_new.line),
            _ if is_all_complete && length > PIECE_SIZE => open_line.checked_sub(KEPT_LINES),
            _ => None,
        };
        let lines: Vec<u64> = found.iter().map(|found| found.line).collect();
        for Found { finding, .. } in found.into_iter().skip(self.given_count) {
            visit(finding, &self.name);
            self.given_count += 1;
        }

        if let Some(kept_line) = kept_line {
            self.given_count -= lines.iter().filter(|&&line| line < kept_line).count();
            self.drop_lines_before(kept_line, &line_starts);
        }
        self.kept_size = self.buffer.len();
    }

    fn drop_lines_before(&mut self, line: u64, line_starts: &[usize]) {
        let count =
            (line.saturating_sub(self.earlier_lines + 1) as usize).min(line_starts.len() - 1);
        self.buffer.drain(..line_starts[count]);
        self.earlier_lines += count as u64;
    }
}

fn kind_of(head: &[u8]) -> Kind {
    const ENOUGH: usize = 16;
    // A log may have a stray control character, and a zero after each message. Many zeros are those
    // of UTF-16 among other bytes.
    let is_binary = head.iter().filter(|&&byte| !is_text_byte(byte)).count() > 1 + head.len() / 50
        || memchr_iter(0, head).count() > head.len() / 8;
    match head {
        _ if head.len() < ENOUGH => Kind::Unknown,
        [0xFE, 0xFF, ..] => Kind::Utf16(UTF_16BE.new_decoder()),
        [0xFF, 0xFE, ..] | [b' '..=b'~', 0, b' '..=b'~', 0, ..] => {
            Kind::Utf16(UTF_16LE.new_decoder())
        }
        _ if is_binary || containers::is_start(head) => Kind::Binary,
        _ => Kind::Text,
    }
}

/// How many of the first findings cannot change when more text comes. `open_line` is the last line,
/// which has no line break yet.
fn count_complete(found: &[Found], open_line: u64) -> usize {
    let mut count = found.len();
    for (index, Found { finding, line }) in
        found.iter().enumerate().rev().take(MAX_UNFINISHED_FINDINGS)
    {
        let is_unfinished = match finding {
            // An unfinished document may be open around other roots, but not around a message.
            Finding::Document(document) if document.root == "FDT" => break,
            Finding::Document(_) => false,
            Finding::Hex(_) => *line >= open_line,
            // Only the error about a document that is closed has a path.
            Finding::Problem(error) | Finding::CutAtEnd(error) => error.first().path.is_empty(),
        };
        if is_unfinished {
            count = index;
        }
    }
    count
}
