//! Runs of UTF-16 among other bytes. They are found by the zero bytes of their ASCII characters.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{UTF_16BE, UTF_16LE};

/// The bytes of one code unit.
const UNIT_SIZE: usize = 2;
/// This number of ASCII characters in a row is not there by chance, and every document has such a
/// run.
const MIN_ASCII_UNITS: usize = 8;

/// Bytes, read as code units at any offset.
pub(super) struct Utf16<'b> {
    bytes: &'b [u8],
    is_big_endian: bool,
}

impl<'b> Utf16<'b> {
    pub fn new(bytes: &'b [u8]) -> Self {
        Self { bytes, is_big_endian: is_big_endian(bytes) }
    }

    /// Each stretch of characters that XML allows, around some that are ASCII.
    pub fn runs(&self) -> Vec<Range<usize>> {
        let mut runs = Vec::new();
        // A run is at even or at odd offsets. For each of the two, this is where the last one ended.
        let mut last_ends = [0, 1];
        let zero_offset_in_unit = if self.is_big_endian { 0 } else { 1 };
        for zero in memchr::memchr_iter(0, self.bytes) {
            let Some(offset) = zero.checked_sub(zero_offset_in_unit) else { continue };
            let last_end = &mut last_ends[offset % UNIT_SIZE];
            if offset >= *last_end && self.starts_ascii_text(offset) {
                let run = self.run_around(offset, *last_end);
                *last_end = run.end;
                runs.push(run);
            }
        }
        runs
    }

    pub fn decode(&self, run: Range<usize>) -> Cow<'b, str> {
        let encoding = if self.is_big_endian { UTF_16BE } else { UTF_16LE };
        encoding.decode_without_bom_handling(&self.bytes[run]).0
    }

    fn run_around(&self, offset: usize, earliest_start: usize) -> Range<usize> {
        let mut run = offset..offset;
        while run.start >= earliest_start + UNIT_SIZE && self.is_xml_text(run.start - UNIT_SIZE) {
            run.start -= UNIT_SIZE;
        }
        let starts_file = run.start == 0;
        while self.is_xml_text(run.end) || (starts_file && self.is_zero_at_line_break(run.end)) {
            run.end += UNIT_SIZE;
        }
        run
    }

    /// Some programs log the zero that ends a string. The log is one text all the same.
    fn is_zero_at_line_break(&self, offset: usize) -> bool {
        let is_line_break = |offset| matches!(self.unit(offset), Some(0xA | 0xD));
        self.unit(offset) == Some(0)
            && (is_line_break(offset + UNIT_SIZE) || is_line_break(offset - UNIT_SIZE))
    }

    fn unit(&self, offset: usize) -> Option<u16> {
        let pair = *self.bytes.get(offset..)?.first_chunk()?;
        Some(if self.is_big_endian { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) })
    }

    fn starts_ascii_text(&self, offset: usize) -> bool {
        (0..MIN_ASCII_UNITS)
            .all(|index| self.unit(offset + index * UNIT_SIZE).is_some_and(is_ascii_text))
    }

    /// Whether the unit at this offset is a character that XML allows, or half of one.
    fn is_xml_text(&self, offset: usize) -> bool {
        let Some(unit) = self.unit(offset) else { return false };
        if is_high_surrogate(unit) {
            self.unit(offset + UNIT_SIZE).is_some_and(is_low_surrogate)
        } else if is_low_surrogate(unit) {
            offset >= UNIT_SIZE && self.unit(offset - UNIT_SIZE).is_some_and(is_high_surrogate)
        } else {
            matches!(unit, 0x9 | 0xA | 0xD | 0x20..=0xFFFD)
        }
    }
}

fn is_high_surrogate(unit: u16) -> bool {
    matches!(unit, 0xD800..=0xDBFF)
}

fn is_low_surrogate(unit: u16) -> bool {
    matches!(unit, 0xDC00..=0xDFFF)
}

/// A tab, a line break, or a printable ASCII character.
fn is_ascii_text(unit: u16) -> bool {
    matches!(unit, 0x9 | 0xA | 0xD | 0x20..=0x7E)
}

/// Windows writes the low byte first, so the other order must show at the start or the end.
fn is_big_endian(bytes: &[u8]) -> bool {
    let starts_with_text = bytes.first_chunk().is_some_and(is_big_endian_ascii)
        && bytes.len().is_multiple_of(UNIT_SIZE);
    let ends_with_tag = bytes.last_chunk().is_some_and(is_big_endian_ascii)
        && bytes.trim_ascii_end().ends_with(b"\0>");
    let has_byte_order_mark = bytes.starts_with(b"\xFE\xFF");
    has_byte_order_mark || starts_with_big_endian_length(bytes) || starts_with_text || ends_with_tag
}

fn is_big_endian_ascii(four_units: &[u8; 4 * UNIT_SIZE]) -> bool {
    four_units.as_chunks().0.iter().all(|pair| is_ascii_text(u16::from_be_bytes(*pair)))
}

/// Whether the first four bytes count the rest: in bytes or in units, with or without a final zero.
fn starts_with_big_endian_length(bytes: &[u8]) -> bool {
    let Some((length, rest)) = bytes.split_first_chunk() else { return false };
    let length = u64::from(u32::from_be_bytes(*length));
    let unit_size = UNIT_SIZE as u64;
    let fits = |size: u64| rest.len() as u64 == size || rest.len() as u64 == size + unit_size;
    fits(length) || fits(length * unit_size)
}
