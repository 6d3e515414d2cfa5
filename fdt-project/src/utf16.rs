//! Text in bytes whose encoding nobody states.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{UTF_16BE, UTF_16LE};

use crate::scanner::Scanner;
use crate::search::Search;

impl Search<'_> {
    /// Searches the bytes as single-byte text, and each run of UTF-16 in them.
    pub fn text_in_bytes(&mut self, bytes: &[u8]) {
        let (declared, rest) = bytes.split_at(declared_length(bytes));
        match fdt_xdr::encoding::decode(declared) {
            Ok(Cow::Owned(text)) => Scanner::run(self, &[text.as_bytes(), rest].concat()),
            _ => Scanner::run(self, bytes),
        }

        let is_big_endian = is_big_endian(bytes);
        for run in runs(bytes, is_big_endian) {
            if !self.afford(run.len() as u64, 0) {
                return;
            }
            let step = if run.start == 0 { String::new() } else { format!("byte {}", run.start) };
            let text = if is_big_endian { UTF_16BE } else { UTF_16LE }
                .decode_without_bom_handling(&bytes[run])
                .0;
            self.at(&step, |search| Scanner::run(search, text.as_bytes()));
        }
    }
}

/// How far an XML declaration at the start holds: up to binary data, or the next that is not quoted.
fn declared_length(bytes: &[u8]) -> usize {
    if !bytes.starts_with(b"<?xml") {
        return 0;
    }
    // The byte before a zero may be half of a UTF-16 character.
    let text = &bytes[..memchr::memchr(0, bytes).map_or(bytes.len(), |zero| zero - 1)];
    let is_next = |&at: &usize| at > 0 && !text[..at].trim_ascii_end().ends_with(b"CDATA[");
    memchr::memmem::find_iter(text, b"<?xml ").find(is_next).unwrap_or(text.len())
}

/// Windows writes the low byte first, so the other order must show at the start or the end.
fn is_big_endian(bytes: &[u8]) -> bool {
    let is_ascii = |pair: &[u8]| matches!(pair, [0, b'\t' | b'\n' | b'\r' | b' '..=b'~']);
    let is_ascii_text =
        |part: Option<&[u8; 8]>| part.is_some_and(|part| part.chunks(2).all(is_ascii));
    let is_length = |(length, rest): (&[u8; 4], &[u8])| {
        let (length, size) = (u64::from(u32::from_be_bytes(*length)), rest.len() as u64);
        [length, 2 * length].iter().any(|&own| own == size || own + 2 == size)
    };
    bytes.starts_with(b"\xFE\xFF")
        || bytes.split_first_chunk().is_some_and(is_length)
        || (is_ascii_text(bytes.first_chunk()) && bytes.len().is_multiple_of(2))
        || (is_ascii_text(bytes.last_chunk()) && bytes.trim_ascii_end().ends_with(b"\0>"))
}

/// Each stretch of characters that XML allows, around something that starts like markup.
fn runs(bytes: &[u8], is_big_endian: bool) -> Vec<Range<usize>> {
    let unit = |at: usize| {
        let pair = *bytes.get(at..)?.first_chunk()?;
        Some(if is_big_endian { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) })
    };
    let is_text = |at: usize| match unit(at) {
        Some(0xD800..=0xDBFF) => matches!(unit(at + 2), Some(0xDC00..=0xDFFF)),
        Some(0xDC00..=0xDFFF) => matches!(at.checked_sub(2).and_then(unit), Some(0xD800..=0xDBFF)),
        other => matches!(other, Some(0x9 | 0xA | 0xD | 0x20..=0xFFFD)),
    };
    let is_ascii = |at: usize| matches!(unit(at), Some(0x9 | 0xA | 0xD | 0x20..=0x7E));
    let starts_markup = |at: usize| matches!(unit(at), Some(0x3C | 0x26)) && is_ascii(at + 2);

    // For even and for odd offsets, where the last run ended.
    let (mut runs, mut ends) = (Vec::new(), [0, 1]);
    for at in memchr::memchr2_iter(b'<', b'&', bytes)
        .filter_map(|at| at.checked_sub(is_big_endian.into()))
    {
        if at < ends[at % 2] || !starts_markup(at) {
            continue;
        }
        let (mut start, mut end) = (at, at);
        while start >= ends[at % 2] + 2 && is_text(start - 2) {
            start -= 2;
        }
        while is_text(end) {
            end += 2;
        }
        ends[at % 2] = end;
        runs.push(start..end);
    }
    runs
}
