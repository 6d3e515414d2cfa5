//! UTF-16 among other bytes.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// So many ASCII characters in a row are not there by chance, and every document has them.
const SEED: usize = 8;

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

/// Each stretch of characters that XML allows, around some that are ASCII.
pub(super) fn runs(bytes: &[u8]) -> (&'static Encoding, Vec<Range<usize>>) {
    let is_big_endian = is_big_endian(bytes);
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
    let is_seed = |at: usize| (0..SEED).all(|index| is_ascii(at + 2 * index));

    // For even and for odd offsets, where the last run ended.
    let (mut runs, mut ends) = (Vec::new(), [0, 1]);
    for at in
        memchr::memchr_iter(0, bytes).filter_map(|zero| zero.checked_sub((!is_big_endian).into()))
    {
        if at < ends[at % 2] || !is_seed(at) {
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
    (if is_big_endian { UTF_16BE } else { UTF_16LE }, runs)
}
