//! The ways in which text holds another layer.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use memchr::memmem;

use super::strings::Quoting;

/// No document is shorter than this, even in base64.
pub(super) const MIN_ENCODED: usize = 28;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Verbatim,
    Comment,
    Escaped,
    Quoted(Quoting),
    /// Hex or base64.
    Binary,
}

pub(super) fn is_base64(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/')
}

/// As .NET's BitConverter writes bytes.
pub(super) fn is_hex_pair(part: &[u8]) -> bool {
    part.len() == 2 && part.iter().all(u8::is_ascii_hexdigit)
}

/// Whether any layer could be in a text. Most values are too short or too plain.
pub(super) fn is_promising(text: &[u8]) -> bool {
    // A UUID has shorter runs than this, and pairs of hex digits longer ones.
    let is_long = |run: &[u8]| run.len() >= MIN_ENCODED && run.len() != 36;
    text.len() >= MIN_ENCODED
        && (memchr::memchr3(b'<', b'&', b'\\', text).is_some()
            || text.split(|&byte| !is_base64(byte) && byte != b'-').any(is_long))
}

impl Encoding {
    /// Of the value of an attribute, or the text of an element.
    pub fn of_value(text: &[u8]) -> Option<Self> {
        // Line breaks in it may be references.
        let fits = |&byte: &u8| is_base64(byte) || byte.is_ascii_whitespace() || byte == b'=';
        let is_binary = |text: &[u8]| {
            let mut words =
                text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).rev();
            // Any line but the last holds whole bytes, which the words of a sentence do not.
            let is_whole = |word: &[u8]| {
                word.len().is_multiple_of(4) || word.iter().all(u8::is_ascii_hexdigit)
            };
            text.iter().all(fits) && words.next().is_some() && words.all(is_whole)
        };
        match text.len() {
            ..MIN_ENCODED => None,
            _ if is_binary(text)
                || (memmem::find(text, b"&#").is_some() && is_binary(&unescape(text))) =>
            {
                Some(Self::Binary)
            }
            _ => is_promising(text).then_some(Self::Escaped),
        }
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

/// What is no reference stays as it is.
fn unescape(text: &[u8]) -> Vec<u8> {
    let (mut out, mut done) = (Vec::with_capacity(text.len()), 0);
    // A reference must be written in the encoding of what is around it.
    let converted = (memmem::find(text, b"&#").is_some() && str::from_utf8(text).is_err())
        .then(|| into_text(text.into()).0);
    let text = converted.as_ref().map_or(text, String::as_bytes);
    for at in memchr::memchr_iter(b'&', text) {
        let rest = &text[at + 1..text.len().min(at + 12)];
        let name = memchr::memchr(b';', rest).map(|end| &rest[..end]);
        if let Some((name, character)) = name.and_then(|name| Some((name, resolve(name)?))) {
            out.extend(&text[done..at]);
            out.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
            done = at + name.len() + 2;
        }
    }
    out.extend(&text[done..]);
    out
}

fn resolve(reference: &[u8]) -> Option<char> {
    let number = |digits, radix| {
        char::from_u32(u32::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()?)
    };
    match reference {
        [b'#', b'x', digits @ ..] => number(digits, 16),
        [b'#', digits @ ..] => number(digits, 10),
        name => fdt_xdr::text::entity(str::from_utf8(name).ok()?),
    }
}

/// As much as can be decoded, so that what is cut short is still found and reported.
fn decode_binary(text: &[u8]) -> Vec<u8> {
    const BASE64: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        GeneralPurposeConfig::new()
            .with_decode_allow_trailing_bits(true)
            .with_decode_padding_mode(DecodePaddingMode::Indifferent),
    );
    let mut digits = unescape(text);
    digits.retain(|&byte| is_base64(byte) || byte == b'=');
    let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or(0) as u8;
    let hex = digits.strip_prefix(b"0x").unwrap_or(&digits);
    if hex.iter().all(u8::is_ascii_hexdigit) {
        return hex.chunks_exact(2).map(|pair| digit(pair[0]) << 4 | digit(pair[1])).collect();
    }
    // Some writers pad each line.
    let mut bytes = Vec::new();
    for piece in digits.split(|&byte| byte == b'=').filter(|piece| piece.len() > 1) {
        _ = BASE64
            .decode_vec(&piece[..piece.len() - usize::from(piece.len() % 4 == 1)], &mut bytes);
    }
    bytes
}

/// Also returns whether the encoding is a guess.
pub(super) fn into_text(bytes: Vec<u8>) -> (String, bool) {
    String::from_utf8(bytes).map(|text| (text, false)).unwrap_or_else(|error| {
        let bytes = error.as_bytes();
        match fdt_xdr::encoding::decode(bytes) {
            Ok(declared) => (declared.into_owned(), false),
            Err(_) => {
                (encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(), true)
            }
        }
    })
}
