use base64::Engine;
use base64::engine::{GeneralPurpose, general_purpose::PAD};

use crate::text::is_space;

const BASE64: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::STANDARD, PAD.with_decode_allow_trailing_bits(true));

const NOT_HEX: u8 = 0xFF;

const NIBBLES: [u8; 256] = {
    let mut table = [NOT_HEX; 256];
    let mut byte = 0;
    while byte < 128 {
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            table[byte] = value as u8;
        }
        byte += 1;
    }
    table
};

fn without_space(text: &str) -> Vec<u8> {
    text.bytes().filter(|&byte| !is_space(byte)).collect()
}

/// Branch-free, so that the compiler vectorises its loops.
#[inline(always)]
fn is_hex(byte: u8) -> bool {
    (byte.wrapping_sub(b'0') < 10) | ((byte | 0x20).wrapping_sub(b'a') < 6)
}

fn is_pairs(digits: &[u8]) -> bool {
    let all = |digits: &[u8]| digits.iter().fold(true, |all, &byte| all & is_hex(byte));
    // The last block overlaps the one before it.
    let blocks =
        |last: &[u8; 16]| digits.as_chunks::<16>().0.iter().all(|own| all(own)) && all(last);
    digits.len().is_multiple_of(2) && digits.last_chunk().map_or_else(|| all(digits), blocks)
}

#[inline(always)]
fn byte_of(digits: [u8; 2]) -> u8 {
    // A letter has bit 6, and is 9 more than its low half.
    let pair = u16::from_le_bytes(digits);
    let nibbles = (pair & 0x0F0F) + 9 * (pair >> 6 & 0x0101);
    (nibbles << 4 | nibbles >> 8) as u8
}

/// How many bytes a valid `bin.hex` text holds.
pub fn hex_length(text: &str) -> Option<usize> {
    let length = |digits: &[u8]| is_pairs(digits).then_some(digits.len() / 2);
    length(text.as_bytes()).or_else(|| length(&without_space(text)))
}

pub fn decode_hex(text: &str) -> Option<Vec<u8>> {
    let decode = |digits: &[u8]| {
        is_pairs(digits).then(|| digits.as_chunks().0.iter().map(|pair| byte_of(*pair)).collect())
    };
    decode(text.as_bytes()).or_else(|| decode(&without_space(text)))
}

pub fn push_hex(out: &mut String, bytes: &[u8]) {
    const DIGITS: &[u8; 16] = b"0123456789ABCDEF";
    let mut buffer = [0; 64];
    for chunk in bytes.chunks(buffer.len() / 2) {
        for (digits, byte) in buffer.chunks_exact_mut(2).zip(chunk) {
            digits[0] = DIGITS[usize::from(byte >> 4)];
            digits[1] = DIGITS[usize::from(byte & 15)];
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

/// The usual form is checked without being parsed, which a typed read does later.
pub fn is_uuid(text: &str) -> bool {
    const FORM: &[u8; 36] = b"00000000-0000-0000-0000-000000000000";
    let fits = |all, (&byte, &form): (&u8, &u8)| {
        all & if form == b'-' { byte == b'-' } else { is_hex(byte) }
    };
    <&[u8; 36]>::try_from(text.as_bytes()).is_ok_and(|own| own.iter().zip(FORM).fold(true, fits))
        || parse_uuid(text).is_some()
}

/// With or without hyphens, and bare or in braces or parentheses.
pub fn parse_uuid(text: &str) -> Option<[u8; 16]> {
    let text = match text.as_bytes() {
        [b'{', inner @ .., b'}'] | [b'(', inner @ .., b')'] => inner,
        bare => bare,
    };
    let starts = match text.len() {
        32 => [0, 4, 8, 12, 16, 20, 24, 28],
        36 if [8, 13, 18, 23].iter().all(|&at| text[at] == b'-') => [0, 4, 9, 14, 19, 24, 28, 32],
        _ => return None,
    };
    let (mut bytes, mut seen) = ([0; 16], 0);
    for (two, start) in bytes.as_chunks_mut().0.iter_mut().zip(starts) {
        let [a, b, c, d] = text[start..].first_chunk()?.map(|digit| NIBBLES[usize::from(digit)]);
        (*two, seen) = ([a << 4 | b, c << 4 | d], seen | a | b | c | d);
    }
    (seen != NOT_HEX).then_some(bytes)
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

    #[test]
    fn hex_is_decoded_as_the_standard_library_reads_its_pairs() {
        let texts = (1..50).flat_map(|length| (0..length).map(move |at| (length, at)));
        for ((length, at), c) in texts.flat_map(|own| ('!'..='~').map(move |c| (own, c))) {
            let mut text: String = "0aF9".chars().cycle().take(length).collect();
            text.replace_range(at..=at, &c.to_string());
            let pair = |at| u8::from_str_radix(text.get(at..at + 2)?, 16).ok().filter(|_| c != '+');
            let bytes: Option<Vec<_>> = (0..length).step_by(2).map(pair).collect();
            assert_eq!(hex_length(&text), bytes.as_ref().map(Vec::len), "{text}");
            if length == 32 {
                assert_eq!(parse_uuid(&text).map(Vec::from), bytes, "{text}");
            }
            assert_eq!(decode_hex(&text), bytes, "{text}");
        }
    }
}
