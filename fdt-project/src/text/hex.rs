//! Bytes from a serial line that a log shows as hex. They are known by the preamble before a frame,
//! which is two or more bytes `FF`.

use std::ops::Range;

use memchr::memchr2;

const PREAMBLE: u8 = 0xFF;
/// Two preambles and the shortest frame.
const MIN_BYTES: usize = 7;
/// What stands between the digits of one byte and those of the next.
const SEPARATORS: [&[u8]; 16] = [
    b"", b" ", b"  ", b"\t", b"-", b":", b",", b", ", b" 0x", b",0x", b", 0x", br"\x", b"h ",
    b"][", b"] [", b"><",
];

pub(super) struct HexRun {
    pub range: Range<usize>,
    /// They start with a preamble. What follows may be anything.
    pub bytes: Vec<u8>,
}

/// The first run of hex that starts within this part of a text.
pub(super) fn first_run(text: &[u8], part: Range<usize>) -> Option<HexRun> {
    let mut offset = part.start;
    while offset < part.end {
        let start = offset + memchr2(b'F', b'f', &text[offset..part.end])?;
        if let Some(run) = run_at(text, start) {
            return Some(run);
        }
        offset = start + 1;
    }
    None
}

fn run_at(text: &[u8], first_digit: usize) -> Option<HexRun> {
    if byte_at(text, first_digit)? != PREAMBLE {
        return None;
    }
    let second_byte = |separator: &[u8]| byte_after(text, first_digit + 2, separator);
    let separator =
        SEPARATORS.into_iter().find(|&between| second_byte(between) == Some(PREAMBLE))?;

    // Noise before the preamble may end with an `F`, as in `7FFFFF06`. No frame starts with that digit.
    let letters = text[first_digit..].iter().take_while(|byte| byte.eq_ignore_ascii_case(&b'F'));
    let start = first_digit + letters.count() % 2;

    let mut bytes = vec![PREAMBLE];
    let mut end = start + 2;
    while let Some(byte) = byte_after(text, end, separator) {
        bytes.push(byte);
        end += separator.len() + 2;
    }
    (bytes.len() >= MIN_BYTES).then_some(HexRun { range: start..end, bytes })
}

/// The byte after the separator at `offset`.
fn byte_after(text: &[u8], offset: usize, separator: &[u8]) -> Option<u8> {
    if !text[offset..].starts_with(separator) {
        return None;
    }
    byte_at(text, offset + separator.len())
}

fn byte_at(text: &[u8], offset: usize) -> Option<u8> {
    let [high, low] = *text.get(offset..)?.first_chunk()?;
    let value = char::from(high).to_digit(16)? * 16 + char::from(low).to_digit(16)?;
    u8::try_from(value).ok()
}
