//! Tags in text that need not be XML. Nothing here looks past the next `<`, so that text which
//! only seems to be markup costs no more than its length.

use std::ops::Range;

use memchr::{memchr, memchr2};

pub(super) struct StartTag<'t> {
    pub name: &'t [u8],
    pub attributes: Vec<Attribute<'t>>,
    /// It ends with `/>`.
    pub is_empty: bool,
    /// Where its `<` is.
    pub start: usize,
    /// The offset after its `>`.
    pub end: usize,
}

pub(super) struct Attribute<'t> {
    pub name: &'t [u8],
    /// What stands between the quotes.
    pub value: Range<usize>,
}

pub(super) struct EndTag<'t> {
    pub name: &'t [u8],
    /// The offset after its `>`.
    pub end: usize,
}

/// Reads a start tag, or gives `None` if it is malformed. The caller must have seen a `<` at
/// `start`: that byte is not checked.
pub(super) fn start_tag(text: &[u8], start: usize) -> Option<StartTag<'_>> {
    let name = name_at(text, start + 1)?;
    let mut attributes = Vec::new();
    let mut offset = start + 1 + name.len();
    loop {
        offset = skip_space(text, offset);
        if text[offset..].starts_with(b">") {
            return Some(StartTag { name, attributes, is_empty: false, start, end: offset + 1 });
        }
        if text[offset..].starts_with(b"/>") {
            return Some(StartTag { name, attributes, is_empty: true, start, end: offset + 2 });
        }
        let attribute = attribute_at(text, offset)?;
        offset = attribute.value.end + 1;
        attributes.push(attribute);
    }
}

fn attribute_at(text: &[u8], start: usize) -> Option<Attribute<'_>> {
    let name = name_at(text, start)?;
    let equals_sign = skip_space(text, start + name.len());
    if text.get(equals_sign) != Some(&b'=') {
        return None;
    }

    let opening_quote = skip_space(text, equals_sign + 1);
    let quote @ (b'"' | b'\'') = *text.get(opening_quote)? else { return None };
    let value_start = opening_quote + 1;
    let value_end = value_start + memchr2(quote, b'<', &text[value_start..])?;
    if text[value_end] != quote {
        return None;
    }
    Some(Attribute { name, value: value_start..value_end })
}

/// The end tag that begins at `start`, if one does.
pub(super) fn end_tag(text: &[u8], start: usize) -> Option<EndTag<'_>> {
    if !text[start..].starts_with(b"</") {
        return None;
    }
    let name = name_at(text, start + 2)?;
    let closing = skip_space(text, start + 2 + name.len());
    if text.get(closing) != Some(&b'>') {
        return None;
    }
    Some(EndTag { name, end: closing + 1 })
}

/// The name that begins at `start`, if one does. Any byte beyond ASCII counts as a letter.
pub(super) fn name_at(text: &[u8], start: usize) -> Option<&[u8]> {
    if !matches!(text.get(start)?, b'A'..=b'Z' | b'a'..=b'z' | b'_' | 0x80..) {
        return None;
    }
    Some(&text[start..skip_while(text, start, is_name_byte)])
}

/// The prefix, which may be empty, and the local part of a name.
pub(super) fn split_name(name: &[u8]) -> (&[u8], &[u8]) {
    match memchr(b':', name) {
        Some(colon) => (&name[..colon], &name[colon + 1..]),
        None => (&[], name),
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b':' | b'-' | b'.' | 0x80..)
}

fn skip_space(text: &[u8], start: usize) -> usize {
    skip_while(text, start, |byte| byte.is_ascii_whitespace())
}

fn skip_while(text: &[u8], start: usize, is_skipped: impl Fn(u8) -> bool) -> usize {
    start + text[start..].iter().take_while(|&&byte| is_skipped(byte)).count()
}
