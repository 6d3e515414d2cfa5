//! Attribute values and texts that hold something encoded.

use std::ops::Range;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use memchr::memmem;

use crate::quoted::Quoting;
use crate::scanner::Scanner;
use crate::search::Search;

/// No document is shorter than this, even in base64.
const MIN_ENCODED: usize = 28;

#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Verbatim,
    Escaped,
    Quoted(Quoting),
    /// Hex or base64.
    Binary,
}

pub(crate) struct Value<'t> {
    /// Of its attribute or element.
    pub name: &'t [u8],
    pub range: Range<usize>,
    pub encoding: Encoding,
}

fn is_base64(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/' | b'=')
}

pub(crate) fn encoding_of(text: &[u8], is_in_xml: bool) -> Option<Encoding> {
    if text.len() < MIN_ENCODED {
        return None;
    }
    let is_escaped = |at: usize| {
        let mut rest = &text[at + 1..];
        while let Some(inner) = rest.strip_prefix(b"amp;") {
            rest = inner;
        }
        [&b"lt;"[..], b"#60;", b"#x3c;", b"#x3C;"].iter().any(|name| rest.starts_with(name))
    };
    if memchr::memchr_iter(b'&', text).any(is_escaped) {
        return Some(Encoding::Escaped);
    }
    let starts_tag = |at: usize| matches!(text.get(at + 5), Some(b'c' | b'C'));
    if memmem::find_iter(text, b"\\u003").any(starts_tag) {
        return Some(Encoding::Quoted(Quoting::Json));
    }
    // As .NET's BitConverter writes bytes.
    let is_pair = |part: &[u8]| part.len() == 2 && part.iter().all(u8::is_ascii_hexdigit);
    if is_in_xml && text.trim_ascii().split(|&byte| byte == b'-').all(is_pair) {
        return Some(Encoding::Binary);
    }
    // Line breaks in it may be references.
    let fits = |&byte: &u8| {
        is_base64(byte) || byte.is_ascii_whitespace() || matches!(byte, b'&' | b'#' | b';')
    };
    let is_long = || text.iter().filter(|&&byte| is_base64(byte)).nth(MIN_ENCODED - 1).is_some();
    (is_in_xml && text.iter().all(fits) && is_long()).then_some(Encoding::Binary)
}

impl Value<'_> {
    pub fn search(&self, text: &[u8], search: &mut Search<'_>) {
        let text = &text[self.range.clone()];
        if !search.afford(text.len() as u64 / 2, 0) {
            return;
        }
        search.nested(|search| match self.encoding {
            Encoding::Verbatim => Scanner::run(search, text),
            Encoding::Escaped => Scanner::run(search, &unescape(text)),
            Encoding::Quoted(quoting) => Scanner::run(search, &quoting.unquote(text)),
            Encoding::Binary => search.bytes(&decode(text)),
        });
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
        b"lt" => Some('<'),
        b"gt" => Some('>'),
        b"amp" => Some('&'),
        b"quot" => Some('"'),
        b"apos" => Some('\''),
        [b'#', b'x', digits @ ..] => number(digits, 16),
        [b'#', digits @ ..] => number(digits, 10),
        _ => None,
    }
}

/// As much as can be decoded, so that what is cut short is still found and reported.
pub(crate) fn decode(text: &[u8]) -> Vec<u8> {
    const BASE64: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        GeneralPurposeConfig::new()
            .with_decode_allow_trailing_bits(true)
            .with_decode_padding_mode(DecodePaddingMode::Indifferent),
    );
    let mut digits = unescape(text);
    digits.retain(|&byte| is_base64(byte));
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
pub(crate) fn into_text(bytes: Vec<u8>) -> (String, bool) {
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
