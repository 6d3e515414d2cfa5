//! Bytes as text: `bin.hex`, `bin.base64` and `uuid`.

use base64::Engine;
use base64::engine::{GeneralPurpose, general_purpose::PAD};

use crate::text::is_space;

const BASE64: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::STANDARD, PAD.with_decode_allow_trailing_bits(true));

/// The usual spelling of a UUID, with a zero for each digit.
const UUID_FORM: &[u8; 36] = b"00000000-0000-0000-0000-000000000000";

fn without_space(text: &str) -> Vec<u8> {
    text.bytes().filter(|&byte| !is_space(byte)).collect()
}

/// Whether a byte is a hex digit. The test has no branch, so that the compiler tests many bytes at
/// once in the loops that call it.
#[inline]
fn is_hex(byte: u8) -> bool {
    const LOWER_CASE_BIT: u8 = b'a' ^ b'A';
    let is_digit = byte.wrapping_sub(b'0') < 10;
    let is_letter = (byte | LOWER_CASE_BIT).wrapping_sub(b'a') < 6;
    is_digit | is_letter
}

/// Whether all bytes are hex digits. Unlike `Iterator::all`, this has no early exit, so that many
/// bytes can be tested at once.
#[inline]
fn are_all_hex(digits: &[u8]) -> bool {
    digits.iter().fold(true, |all, &byte| all & is_hex(byte))
}

fn is_hex_pairs(digits: &[u8]) -> bool {
    /// As many bytes as a vector register holds.
    const BLOCK: usize = 16;
    if !digits.len().is_multiple_of(2) {
        return false;
    }
    // The last block overlaps the one before it, so that no bytes are left over.
    let Some(last_block) = digits.last_chunk::<BLOCK>() else { return are_all_hex(digits) };
    let (blocks, _) = digits.as_chunks::<BLOCK>();
    blocks.iter().all(|block| are_all_hex(block)) && are_all_hex(last_block)
}

/// The byte that two valid hex digits stand for. Both are converted at once, in one `u16`.
#[inline]
fn byte_of(digits: [u8; 2]) -> u8 {
    let pair = u16::from_le_bytes(digits);
    // The low four bits of `0` to `9` are their value. Those of a letter are 9 less than its value,
    // and only letters have bit 6.
    let low_bits = pair & 0x0F0F;
    let is_letter = pair >> 6 & 0x0101;
    let values = low_bits + 9 * is_letter;
    // The first digit is in the low byte, and becomes the high half of the result.
    (values << 4 | values >> 8) as u8
}

/// How many bytes a valid `bin.hex` text holds.
pub fn hex_length(text: &str) -> Option<usize> {
    // White space is rare, so the text is first tried as it is, without a copy.
    if is_hex_pairs(text.as_bytes()) {
        return Some(text.len() / 2);
    }
    let digits = without_space(text);
    is_hex_pairs(&digits).then_some(digits.len() / 2)
}

pub fn decode_hex(text: &str) -> Option<Vec<u8>> {
    decode_hex_pairs(text.as_bytes()).or_else(|| decode_hex_pairs(&without_space(text)))
}

fn decode_hex_pairs(digits: &[u8]) -> Option<Vec<u8>> {
    if !is_hex_pairs(digits) {
        return None;
    }
    let (pairs, _) = digits.as_chunks();
    Some(pairs.iter().map(|pair| byte_of(*pair)).collect())
}

pub fn push_hex(out: &mut String, bytes: &[u8]) {
    const DIGITS: &[u8; 16] = b"0123456789ABCDEF";
    // Appending many digits at once is faster than pushing each.
    let mut buffer = [0; 64];
    for chunk in bytes.chunks(buffer.len() / 2) {
        for (digits, byte) in buffer.chunks_exact_mut(2).zip(chunk) {
            digits[0] = DIGITS[usize::from(byte >> 4)];
            digits[1] = DIGITS[usize::from(byte & 0x0F)];
        }
        out.push_str(str::from_utf8(&buffer[..chunk.len() * 2]).unwrap_or_default());
    }
}

pub fn decode_base64(text: &str) -> Option<Vec<u8>> {
    BASE64.decode(without_space(text)).ok()
}

pub fn push_base64(out: &mut String, bytes: &[u8]) {
    BASE64.encode_string(bytes, out);
}

pub fn is_uuid(text: &str) -> bool {
    // The usual form is checked without being parsed, which a typed read does later.
    has_uuid_form(text.as_bytes()) || parse_uuid(text).is_some()
}

fn has_uuid_form(text: &[u8]) -> bool {
    if text.len() != UUID_FORM.len() {
        return false;
    }
    let fits = |byte: u8, form: u8| if form == b'-' { byte == b'-' } else { is_hex(byte) };
    text.iter().zip(UUID_FORM).fold(true, |all, (&byte, &form)| all & fits(byte, form))
}

/// Reads a UUID with or without hyphens, and bare or in braces or parentheses.
pub fn parse_uuid(text: &str) -> Option<[u8; 16]> {
    let bare = match text.as_bytes() {
        [b'{', inner @ .., b'}'] | [b'(', inner @ .., b')'] => inner,
        bare => bare,
    };
    let digits = without_uuid_hyphens(bare)?;
    if !are_all_hex(&digits) {
        return None;
    }
    let (pairs, _) = digits.as_chunks();
    Some(std::array::from_fn(|index| byte_of(pairs[index])))
}

/// The 32 bytes of a UUID that should be digits, if it has its hyphens in place or has none.
fn without_uuid_hyphens(text: &[u8]) -> Option<[u8; 32]> {
    const HYPHENS: [usize; 4] = [8, 13, 18, 23];
    if text.len() != UUID_FORM.len() {
        return text.try_into().ok();
    }
    if HYPHENS.iter().any(|&offset| text[offset] != b'-') {
        return None;
    }
    let mut digits = [0; 32];
    digits[..8].copy_from_slice(&text[..8]);
    digits[8..12].copy_from_slice(&text[9..13]);
    digits[12..16].copy_from_slice(&text[14..18]);
    digits[16..20].copy_from_slice(&text[19..23]);
    digits[20..].copy_from_slice(&text[24..]);
    Some(digits)
}

pub fn push_uuid(out: &mut String, bytes: &[u8; 16]) {
    for group in [0..4, 4..6, 6..8, 8..10, 10..16] {
        if group.start > 0 {
            out.push('-');
        }
        push_hex(out, &bytes[group]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode_with_std(text: &str) -> Option<Vec<u8>> {
        // The standard library would take it as a sign.
        if text.contains('+') {
            return None;
        }
        let byte_at = |offset| u8::from_str_radix(text.get(offset..offset + 2)?, 16).ok();
        (0..text.len()).step_by(2).map(byte_at).collect()
    }

    #[test]
    fn hex_is_decoded_as_the_standard_library_reads_its_pairs() {
        for length in 1..50 {
            for offset in 0..length {
                for planted in '!'..='~' {
                    let mut text: String = "0aF9".chars().cycle().take(length).collect();
                    text.replace_range(offset..=offset, &planted.to_string());
                    let bytes = decode_with_std(&text);
                    assert_eq!(hex_length(&text), bytes.as_ref().map(Vec::len), "{text}");
                    if length == 32 {
                        assert_eq!(parse_uuid(&text).map(Vec::from), bytes, "{text}");
                    }
                    assert_eq!(decode_hex(&text), bytes, "{text}");
                }
            }
        }
    }
}
