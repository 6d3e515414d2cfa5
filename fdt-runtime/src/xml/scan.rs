//! Finds where blanks, names and attribute values end.
//!
//! Most of a document's bytes pass through here, so names and values are scanned eight bytes at a
//! time, and those loops are inlined into their callers.

use fdt_xdr::text::{is_name_char, is_name_start, is_ncname};

use super::span::QName;
use super::stop::Stop;
use super::words::{below, each, word_at};

// The bits of a byte's class.
const STARTS_NAME: u8 = 1;
const IN_NAME: u8 = 2;
/// It ends the part of an attribute value that can be taken as it stands.
const ENDS_PLAIN_VALUE: u8 = 4;

/// The class of each ASCII byte. Other bytes have none.
const CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 128 {
        let character = byte as u8 as char;
        if is_name_start(character) {
            classes[byte] |= STARTS_NAME;
        }
        if is_name_char(character) {
            classes[byte] |= IN_NAME;
        }
        if matches!(character, '"' | '\'' | '<' | '&' | '\t' | '\n' | '\r') {
            classes[byte] |= ENDS_PLAIN_VALUE;
        }
        byte += 1;
    }
    classes
};

#[inline]
fn has_class(byte: u8, class: u8) -> bool {
    CLASSES[usize::from(byte)] & class != 0
}

/// Whether a byte of the input is white space. One comparison is enough, because the input holds no
/// other control characters.
#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    byte <= b' '
}

/// The offset of the first byte from `offset` on that is no white space.
#[inline]
pub(crate) fn skip_space(bytes: &[u8], mut offset: usize) -> usize {
    while bytes.get(offset).is_some_and(|&byte| is_space(byte)) {
        offset += 1;
    }
    offset
}

#[inline]
pub(super) fn byte_at(bytes: &[u8], offset: usize) -> Result<u8, Stop> {
    bytes.get(offset).copied().ok_or(Stop::Incomplete)
}

/// The index of the first byte of a word whose top bit is set, or 8 if there is none.
#[inline]
fn first_marked(marks: u64) -> usize {
    marks.trailing_zeros() as usize / 8
}

/// The bytes of a long value that are checked at once.
const BLOCK: usize = 32;

/// `"`, `&` and `'` differ only in these bits, so one comparison finds all three. It finds `#` too.
const QUOTE_BITS: u8 = 0b101;

/// The offset of the first byte of class [`ENDS_PLAIN_VALUE`], or the end of the input.
#[inline(always)]
pub(super) fn plain_value_end(bytes: &[u8], start: usize) -> usize {
    let mut offset = start;
    let mut try_blocks_at = start + BLOCK;
    loop {
        if let Some(word) = word_at(bytes, offset) {
            let may_end = below(word, b' ')
                | below((word | each(QUOTE_BITS)) ^ each(b'\''), 1)
                | below(word ^ each(b'<'), 1);
            offset += first_marked(may_end);
            if may_end == 0 {
                if offset >= try_blocks_at {
                    offset += length_of_plain_blocks(&bytes[offset..]);
                    try_blocks_at = offset + BLOCK;
                }
                continue;
            }
        }
        match bytes.get(offset) {
            Some(&byte) if !has_class(byte, ENDS_PLAIN_VALUE) => offset += 1,
            _ => return offset,
        }
    }
}

/// The length of the blocks at the start in which a value cannot end.
#[inline(never)]
fn length_of_plain_blocks(bytes: &[u8]) -> usize {
    let mut length = 0;
    for block in bytes.as_chunks::<BLOCK>().0 {
        // Without a branch, so that the compiler checks the whole block at once.
        let mut may_end = false;
        for &byte in block {
            may_end |= (byte < b' ') | (byte | QUOTE_BITS == b'\'') | (byte == b'<');
        }
        if may_end {
            break;
        }
        length += BLOCK;
    }
    length
}

/// Skips ASCII letters. It may stop early within the last eight bytes of the input.
#[inline]
fn skip_letters(bytes: &[u8], mut offset: usize) -> usize {
    while let Some(word) = word_at(bytes, offset) {
        // Each addition sets the top bit of the bytes that have reached a bound.
        let lower_case = (word | each(0x20)) & each(0x7F);
        let from_a = lower_case + each(0x80 - b'a');
        let past_z = lower_case + each(0x7F - b'z');
        let non_letters = (!from_a | past_z | word) & each(0x80);
        if non_letters != 0 {
            return offset + first_marked(non_letters);
        }
        offset += 8;
    }
    offset
}

/// Reads the name at `start`. At least one byte follows it.
#[inline(always)]
pub(crate) fn read_name(input: &str, start: usize) -> Result<QName, Stop> {
    let first_end = read_name_part(input, start)?;
    if input.as_bytes()[first_end] != b':' {
        return Ok(QName { start, local_start: start, end: first_end });
    }
    let local_start = first_end + 1;
    Ok(QName { start, local_start, end: read_name_part(input, local_start)? })
}

/// Returns the end of a name without a colon. At least one byte follows it.
#[inline(always)]
fn read_name_part(input: &str, start: usize) -> Result<usize, Stop> {
    let bytes = input.as_bytes();
    let mut end = skip_letters(bytes, start);
    while has_class(byte_at(bytes, end)?, IN_NAME) {
        end = skip_letters(bytes, end + 1);
    }
    if bytes[end].is_ascii() && has_class(bytes[start], STARTS_NAME) {
        return Ok(end);
    }
    read_unusual_name_part(input, start)
}

/// Reads a name that is not ASCII, or says that there is no name.
#[cold]
fn read_unusual_name_part(input: &str, start: usize) -> Result<usize, Stop> {
    let length = input[start..].find(|character| !is_name_char(character));
    let end = start + length.ok_or(Stop::Incomplete)?;
    if !is_ncname(&input[start..end]) {
        return Err(Stop::unexpected(input, start, "a name"));
    }
    Ok(end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_bytes_a_step_stop_where_single_steps_would() {
        let is_allowed = |byte: &u8| *byte >= b' ' || fdt_xdr::text::is_space(*byte);
        for byte in (0..=255).filter(is_allowed) {
            for offset in 0..130 {
                let mut bytes = [b'x'; 144];
                bytes[offset] = byte;
                let expected = |stops: bool| if stops { offset } else { bytes.len() };
                assert_eq!(plain_value_end(&bytes, 0), expected(has_class(byte, ENDS_PLAIN_VALUE)));
                assert_eq!(skip_letters(&bytes, 0), expected(!byte.is_ascii_alphabetic()));
            }
        }
    }
}
