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

fn is_all_hex(digits: &[u8]) -> bool {
    digits.iter().fold(0, |seen, &digit| seen | NIBBLES[usize::from(digit)]) != NOT_HEX
}

/// How many bytes a valid `bin.hex` text holds.
pub fn hex_length(text: &str) -> Option<usize> {
    let length = |digits: &[u8]| {
        (digits.len().is_multiple_of(2) && is_all_hex(digits)).then_some(digits.len() / 2)
    };
    length(text.as_bytes()).or_else(|| length(&without_space(text)))
}

pub fn decode_hex(text: &str) -> Option<Vec<u8>> {
    let decode = |digits: &[u8]| {
        let (pairs, []) = digits.as_chunks() else { return None };
        let (mut bytes, mut seen) = (vec![NOT_HEX; pairs.len()], 0);
        for (byte, pair) in bytes.iter_mut().zip(pairs) {
            let [high, low] = pair.map(|digit| NIBBLES[usize::from(digit)]);
            (*byte, seen) = (high << 4 | low, seen | high | low);
        }
        (seen != NOT_HEX).then_some(bytes)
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
    // Branch-free, so that the compiler vectorises it.
    let fits = |all, (&byte, &form): (&u8, &u8)| {
        let is_digit = (byte.wrapping_sub(b'0') < 10) | ((byte | 0x20).wrapping_sub(b'a') < 6);
        all & if form == b'-' { byte == b'-' } else { is_digit }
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
