//! Start and end tags.
//!
//! A tokenizer such as quick-xml finds where a tag ends, and leaves its names, values and spacing
//! unchecked. Checking them visits every byte, so that one pass does the tokenizing too.

use fdt_xdr::text::{is_name_char, is_name_start, is_ncname, quoted};

use super::{Span, Stop, same, text};
use crate::Code;
use crate::words::{below, each, word_at};

const NAME_START: u8 = 1;
const NAME: u8 = 2;
/// Ends the part of an attribute value that can be taken as it stands.
const SPECIAL: u8 = 4;

const CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 128 {
        let c = byte as u8 as char;
        classes[byte] = (is_name_start(c) as u8 * NAME_START)
            | (is_name_char(c) as u8 * NAME)
            | (matches!(c, '"' | '\'' | '<' | '&' | '\t' | '\n' | '\r') as u8 * SPECIAL);
        byte += 1;
    }
    classes
};

#[inline]
fn class(byte: u8) -> u8 {
    CLASSES[usize::from(byte)]
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct QName {
    pub start: usize,
    /// Where the local part starts, which is `start` if there is no prefix.
    pub local: usize,
    pub end: usize,
}

impl QName {
    #[inline]
    pub fn whole(self) -> Span {
        Span { start: self.start, end: self.end }
    }

    #[inline]
    pub fn prefix(self) -> Span {
        Span { start: self.start, end: self.local - usize::from(self.has_prefix()) }
    }

    #[inline]
    pub fn local(self) -> Span {
        Span { start: self.local, end: self.end }
    }

    #[inline]
    pub fn has_prefix(self) -> bool {
        self.local > self.start
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Attribute {
    pub name: QName,
    value: Span,
    /// Whether `value` is in the tag's buffer rather than in the input.
    rewritten: bool,
    /// The value, if its check has parsed it.
    pub number: Option<u32>,
}

impl Attribute {
    /// Where its value is in the input, if that is as it was written.
    pub fn written(&self) -> Option<Span> {
        (!self.rewritten).then_some(self.value)
    }
}

/// The last start tag. Its buffers are used again for the next.
#[derive(Debug, Default)]
pub(crate) struct Tag {
    pub name: QName,
    pub attributes: Vec<Attribute>,
    /// The `xmlns` attributes.
    pub declarations: Vec<Attribute>,
    pub self_closing: bool,
    buffer: String,
}

impl Tag {
    #[inline(always)]
    pub fn new() -> Self {
        Self { attributes: Vec::with_capacity(8), ..Self::default() }
    }

    #[inline(always)]
    pub fn value<'a>(&'a self, attribute: &Attribute, input: &'a str) -> &'a str {
        attribute.value.of(if attribute.rewritten { &self.buffer } else { input })
    }

    pub fn replace_value(&mut self, index: usize, value: &str) {
        let start = self.buffer.len();
        self.buffer.push_str(value);
        let attribute = &mut self.attributes[index];
        (attribute.value, attribute.rewritten) = (Span { start, end: self.buffer.len() }, true);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.attributes.clear();
        self.declarations.clear();
        self.buffer.clear();
    }

    #[inline(always)]
    pub fn push_number(&mut self, name: QName, value: Span, number: u32) {
        self.attributes.push(Attribute { name, value, rewritten: false, number: Some(number) });
    }

    #[cfg(feature = "serde")]
    #[inline(always)]
    pub fn push(&mut self, name: QName, value: Span, is_declaration: bool) {
        let list = if is_declaration { &mut self.declarations } else { &mut self.attributes };
        list.push(Attribute { name, value, rewritten: false, number: None });
    }

    #[cfg(feature = "serde")]
    #[inline]
    pub fn check_count(&self, limit: usize) -> Result<(), Stop> {
        if self.attributes.len() > limit { Err(too_many(0, limit)) } else { Ok(()) }
    }

    /// Reads the start tag whose `<` is at `start`. Returns its end.
    #[inline]
    pub fn read(
        &mut self,
        input: &str,
        start: usize,
        max_attributes: usize,
    ) -> Result<usize, Stop> {
        let bytes = input.as_bytes();
        self.clear();
        self.name = read_name(input, start + 1)?;
        let mut at = self.name.end;
        loop {
            let after_previous = at;
            at = skip_space(bytes, at);
            match byte_at(bytes, at)? {
                b'>' => {
                    self.self_closing = false;
                    return Ok(at + 1);
                }
                b'/' => {
                    self.self_closing = true;
                    return expect(input, at + 1, b'>', "`>`");
                }
                _ if at == after_previous => {
                    return Err(unexpected(input, at, "a blank, `>` or `/>`"));
                }
                _ if self.attributes.len() + self.declarations.len() >= max_attributes => {
                    return Err(too_many(at, max_attributes));
                }
                _ => at = self.read_attribute(input, at)?,
            }
        }
    }

    #[inline(always)]
    fn read_attribute(&mut self, input: &str, start: usize) -> Result<usize, Stop> {
        let bytes = input.as_bytes();
        let name = read_name(input, start)?;
        let (quote, value_start) = match bytes.get(name.end..name.end + 2) {
            Some(b"=\"") => (b'"', name.end + 2),
            _ => read_equals(input, name.end)?,
        };
        let (attribute, end) = self.read_value(input, name, value_start, quote)?;
        let first_part = if name.has_prefix() { name.prefix() } else { name.whole() };
        if first_part.bytes(input) == b"xmlns" {
            self.declarations.push(attribute);
        } else {
            self.attributes.push(attribute);
        }
        Ok(end + 1)
    }

    /// Also returns where its closing quote is.
    #[inline(always)]
    pub fn read_value(
        &mut self,
        input: &str,
        name: QName,
        start: usize,
        quote: u8,
    ) -> Result<(Attribute, usize), Stop> {
        let end = plain_value_end(input.as_bytes(), start);
        if byte_at(input.as_bytes(), end)? == quote {
            return Ok((
                Attribute { name, value: Span { start, end }, rewritten: false, number: None },
                end,
            ));
        }
        let (value, end) = self.rewrite_value(input, start, end, quote)?;
        Ok((Attribute { name, value, rewritten: true, number: None }, end))
    }

    #[inline(never)]
    fn rewrite_value(
        &mut self,
        input: &str,
        start: usize,
        plain_end: usize,
        quote: u8,
    ) -> Result<(Span, usize), Stop> {
        let bytes = input.as_bytes();
        let end = plain_end
            + memchr::memchr2(quote, b'<', &bytes[plain_end..]).ok_or(Stop::Incomplete)?;
        if bytes[end] == b'<' {
            return Err(Stop::malformed(
                end,
                "`<` in an attribute value; write `&lt;`, or close the value with its quote",
            ));
        }
        let first = self.buffer.len();
        text::unescape(input, Span { start, end }, true, &mut self.buffer)?;
        Ok((Span { start: first, end: self.buffer.len() }, end))
    }
}

#[cold]
fn too_many(at: usize, limit: usize) -> Stop {
    let message = format!("the element has more than {limit} attributes (limit `attributes`)");
    Stop::refused(Code::LimitExceeded, at, message)
}

/// Reads the end tag whose `<` is at `start`, which must close the element `open`. Returns its end.
#[inline(always)]
pub(crate) fn read_end(input: &str, start: usize, open: &[u8]) -> Result<usize, Stop> {
    let bytes = input.as_bytes();
    let name_end = start + 2 + open.len();
    if bytes.get(name_end) == Some(&b'>') && same(&bytes[start + 2..name_end], open) {
        return Ok(name_end + 1);
    }
    read_unusual_end(input, start, open)
}

#[cold]
fn read_unusual_end(input: &str, start: usize, open: &[u8]) -> Result<usize, Stop> {
    let name = read_name(input, start + 2)?.whole();
    if name.bytes(input) != open {
        let (found, open) =
            (format!("</{}>", name.of(input)), format!("</{}>", String::from_utf8_lossy(open)));
        return Err(Stop::malformed(
            start,
            format!("found {}, expected {}", quoted(&found), quoted(&open)),
        ));
    }
    expect(input, skip_space(input.as_bytes(), name.end), b'>', "`>`")
}

/// The window holds no other control character.
#[inline]
pub(crate) fn skip_space(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(|&byte| byte <= b' ') {
        at += 1;
    }
    at
}

#[inline]
fn byte_at(bytes: &[u8], at: usize) -> Result<u8, Stop> {
    bytes.get(at).copied().ok_or(Stop::Incomplete)
}

#[inline]
fn expect(input: &str, at: usize, byte: u8, expected: &str) -> Result<usize, Stop> {
    if byte_at(input.as_bytes(), at)? == byte {
        Ok(at + 1)
    } else {
        Err(unexpected(input, at, expected))
    }
}

#[cold]
fn unexpected(input: &str, at: usize, expected: &str) -> Stop {
    match input[at..].chars().next() {
        Some(found) if found.is_ascii() => {
            Stop::malformed(at, format!("found `{found}`, expected {expected}"))
        }
        Some(found) => Stop::malformed(
            at,
            format!("found `{found}` (U+{:04X}), expected {expected}", u32::from(found)),
        ),
        None => Stop::Incomplete,
    }
}

/// Reads from the end of an attribute's name. Returns the quote, and where the value starts.
fn read_equals(input: &str, at: usize) -> Result<(u8, usize), Stop> {
    let bytes = input.as_bytes();
    let at = skip_space(bytes, expect(input, skip_space(bytes, at), b'=', "`=` and a value")?);
    match byte_at(bytes, at)? {
        quote @ (b'"' | b'\'') => Ok((quote, at + 1)),
        _ => Err(unexpected(input, at, "a value in straight quotes")),
    }
}

/// A long value is passed in blocks of so many bytes.
const BLOCK: usize = 32;

#[inline(always)]
fn plain_value_end(bytes: &[u8], start: usize) -> usize {
    let (mut at, mut blocks_from) = (start, start + BLOCK);
    loop {
        if let Some(word) = word_at(bytes, at) {
            // Both quotes and `&` differ in two bits. So does `#`, which is passed below.
            let ends = below(word, b' ')
                | below((word | each(5)) ^ each(b'\''), 1)
                | below(word ^ each(b'<'), 1);
            at += ends.trailing_zeros() as usize / 8;
            if ends == 0 {
                if at >= blocks_from {
                    at += plain_blocks(&bytes[at..]);
                    blocks_from = at + BLOCK;
                }
                continue;
            }
        }
        if bytes.get(at).is_none_or(|&byte| class(byte) & SPECIAL != 0) {
            return at;
        }
        at += 1;
    }
}

/// The length of the blocks in which a long value cannot end.
#[inline(never)]
fn plain_blocks(bytes: &[u8]) -> usize {
    // Branch-free, so that the compiler vectorises it.
    let may_end = |b: u8| (b < b' ') | (b | 5 == b'\'') | (b == b'<');
    let is_plain =
        |block: &&[u8; BLOCK]| !block.iter().fold(false, |any, &byte| any | may_end(byte));
    BLOCK * bytes.as_chunks().0.iter().take_while(is_plain).count()
}

/// Where the ASCII letters end, or nearly the input. It takes eight bytes a step.
#[inline(always)]
fn letters_end(bytes: &[u8], mut at: usize) -> usize {
    while let Some(word) = word_at(bytes, at) {
        let lower = (word | each(0x20)) & each(0x7F);
        let (from_a, past_z) = (lower + each(0x80 - b'a'), lower + each(0x7F - b'z'));
        let others = (!from_a | past_z | word) & each(0x80);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at
}

#[inline(always)]
pub(crate) fn read_name(input: &str, start: usize) -> Result<QName, Stop> {
    let end = read_name_part(input, start)?;
    if input.as_bytes()[end] != b':' {
        return Ok(QName { start, local: start, end });
    }
    Ok(QName { start, local: end + 1, end: read_name_part(input, end + 1)? })
}

/// Returns the end of a name without colon. At least one byte follows it.
#[inline(always)]
fn read_name_part(input: &str, start: usize) -> Result<usize, Stop> {
    let bytes = input.as_bytes();
    let mut end = letters_end(bytes, start);
    while class(byte_at(bytes, end)?) & NAME != 0 {
        end = letters_end(bytes, end + 1);
    }
    if bytes[end].is_ascii() && class(bytes[start]) & NAME_START != 0 {
        Ok(end)
    } else {
        read_unusual_name_part(input, start)
    }
}

#[cold]
fn read_unusual_name_part(input: &str, start: usize) -> Result<usize, Stop> {
    let end = start + input[start..].find(|c| !is_name_char(c)).ok_or(Stop::Incomplete)?;
    if is_ncname(&input[start..end]) { Ok(end) } else { Err(unexpected(input, start, "a name")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_bytes_a_step_stop_where_single_steps_would() {
        let is_allowed = |byte: &u8| *byte >= b' ' || fdt_xdr::text::is_space(*byte);
        for (byte, at) in
            (0..=255).filter(is_allowed).flat_map(|byte| (0..130).map(move |at| (byte, at)))
        {
            let mut bytes = [b'x'; 144];
            bytes[at] = byte;
            let ends = |is_end: bool| if is_end { at } else { bytes.len() };
            assert_eq!(plain_value_end(&bytes, 0), ends(class(byte) & SPECIAL != 0));
            assert_eq!(letters_end(&bytes, 0), ends(!byte.is_ascii_alphabetic()));
        }
    }
}
