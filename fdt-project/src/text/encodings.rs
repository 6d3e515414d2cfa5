//! The ways in which text holds another layer: how to tell them, and how to decode them.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use memchr::{memchr, memchr_iter, memchr3, memmem};

use super::strings::Quoting;
use crate::search::parser;

/// A shorter value is not searched. No document is shorter than this in base64.
pub(super) const MIN_ENCODED_LENGTH: usize = 28;
/// Base64 writes three bytes as a group of this many digits.
pub(super) const BASE64_GROUP: usize = 4;
const UUID_LENGTH: usize = 36;
/// The length of the longest reference that is resolved, such as `&#x0010FFFF;`.
const MAX_REFERENCE_LENGTH: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    /// The content of a CDATA section, which needs no decoding.
    Verbatim,
    /// The content of a comment. It needs none either, but a search may leave it out.
    Comment,
    /// Text with XML's references, such as `&lt;`.
    Escaped,
    /// The content of a string of JSON or CSV.
    Quoted(Quoting),
    /// Hex or base64.
    Binary,
}

impl Encoding {
    /// The encoding of an attribute's value or an element's text. `None` if no layer can be in it.
    pub fn of_value(text: &[u8]) -> Option<Self> {
        if text.len() < MIN_ENCODED_LENGTH {
            return None;
        }
        // The line breaks between the digits may be written as references.
        if is_binary(text) || (has_numeric_reference(text) && is_binary(&unescape(text))) {
            return Some(Self::Binary);
        }
        may_hold_layer(text).then_some(Self::Escaped)
    }

    pub fn decode(self, text: &[u8]) -> Cow<'_, [u8]> {
        match self {
            Self::Verbatim | Self::Comment => text.into(),
            Self::Escaped => unescape(text).into(),
            Self::Quoted(quoting) => quoting.unquote(text).into(),
            Self::Binary => decode_binary(text).into(),
        }
    }
}

/// Whether a byte is a digit of base64. The digits of hex are among those.
pub(super) fn is_base64_digit(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/')
}

pub(super) fn is_hex(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_hexdigit)
}

/// Whether any layer could be in a text. Most values are too short or too plain.
pub(super) fn may_hold_layer(text: &[u8]) -> bool {
    if text.len() < MIN_ENCODED_LENGTH {
        return false;
    }
    let has_markup_or_escapes = memchr3(b'<', b'&', b'\\', text).is_some();
    if has_markup_or_escapes {
        return true;
    }
    // Hex may have a dash after each byte. So a run of digits may have dashes, unless it is a UUID.
    let mut runs = text.split(|&byte| !is_base64_digit(byte) && byte != b'-');
    runs.any(|run| run.len() >= MIN_ENCODED_LENGTH && run.len() != UUID_LENGTH)
}

/// Whether a text is nothing but hex or base64, on one line or several.
fn is_binary(text: &[u8]) -> bool {
    let fits = |&byte: &u8| is_base64_digit(byte) || byte.is_ascii_whitespace() || byte == b'=';
    if !text.iter().all(fits) {
        return false;
    }

    let mut words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    if words.next_back().is_none() {
        return false;
    }
    // Each line but the last holds whole bytes, which the words of a sentence do not.
    words.all(|word| word.len().is_multiple_of(BASE64_GROUP) || is_hex(word))
}

fn has_numeric_reference(text: &[u8]) -> bool {
    memmem::find(text, b"&#").is_some()
}

/// Replaces XML's references. What is no reference stays as it is.
fn unescape(text: &[u8]) -> Vec<u8> {
    // References are replaced by UTF-8, so the text around them must be UTF-8 too.
    if has_numeric_reference(text) && str::from_utf8(text).is_err() {
        return replace_references(into_text(text.to_vec()).text.as_bytes());
    }
    replace_references(text)
}

fn replace_references(text: &[u8]) -> Vec<u8> {
    let mut unescaped = Vec::with_capacity(text.len());
    let mut copied_until = 0;
    for ampersand in memchr_iter(b'&', text) {
        let reference = &text[ampersand..text.len().min(ampersand + MAX_REFERENCE_LENGTH)];
        if let Some(semicolon) = memchr(b';', reference)
            && let Some(character) = resolve(&reference[1..semicolon])
        {
            unescaped.extend(&text[copied_until..ampersand]);
            unescaped.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
            copied_until = ampersand + semicolon + 1;
        }
    }
    unescaped.extend(&text[copied_until..]);
    unescaped
}

/// The character for what stands between the `&` and the `;` of a reference.
fn resolve(name: &[u8]) -> Option<char> {
    let name = str::from_utf8(name).ok()?;
    if let Some(digits) = name.strip_prefix("#x") {
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    } else if let Some(digits) = name.strip_prefix('#') {
        char::from_u32(digits.parse().ok()?)
    } else {
        fdt_xdr::text::entity(name)
    }
}

/// Decodes as much as it can, so that what is cut short is still found and reported.
fn decode_binary(text: &[u8]) -> Vec<u8> {
    let mut digits = unescape(text);
    digits.retain(|&byte| is_base64_digit(byte) || byte == b'=');
    let hex_digits = digits.strip_prefix(b"0x").unwrap_or(&digits);
    if is_hex(hex_digits) { decode_hex(hex_digits) } else { decode_base64(&digits) }
}

fn decode_hex(digits: &[u8]) -> Vec<u8> {
    let nibble = |digit: u8| char::from(digit).to_digit(16).unwrap_or(0) as u8;
    digits.chunks_exact(2).map(|pair| nibble(pair[0]) << 4 | nibble(pair[1])).collect()
}

fn decode_base64(digits: &[u8]) -> Vec<u8> {
    const LENIENT: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        GeneralPurposeConfig::new()
            .with_decode_allow_trailing_bits(true)
            .with_decode_padding_mode(DecodePaddingMode::Indifferent),
    );

    let mut bytes = Vec::new();
    // Some writers pad each line, so the pieces between the padding are decoded one by one.
    for mut piece in digits.split(|&byte| byte == b'=') {
        if piece.len() % BASE64_GROUP == 1 {
            // A single digit is less than a byte.
            piece = &piece[..piece.len() - 1];
        }
        if !piece.is_empty() {
            _ = LENIENT.decode_vec(piece, &mut bytes);
        }
    }
    bytes
}

/// Whether a whole text is one well-formed XML document, with or without a schema.
pub(super) fn is_well_formed(text: &[u8]) -> bool {
    parser().check_well_formed(&into_text(text.to_vec()).text).is_ok()
}

pub(super) struct DecodedText {
    pub text: String,
    /// Nothing told the encoding, so windows-1252 was assumed.
    pub is_guessed: bool,
}

/// Reads bytes as UTF-8, or else in the encoding that they declare, or else as windows-1252.
pub(super) fn into_text(bytes: Vec<u8>) -> DecodedText {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return DecodedText { text, is_guessed: false },
        Err(error) => error.into_bytes(),
    };
    if let Ok(text) = fdt_xdr::encoding::decode(&bytes) {
        return DecodedText { text: text.into_owned(), is_guessed: false };
    }
    let (text, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes);
    DecodedText { text: text.into_owned(), is_guessed: true }
}
