//! Start and end tags.
//!
//! A tokenizer such as quick-xml finds where a tag ends, and leaves its names, values and spacing
//! unchecked. Checking them visits every byte, so that one pass does the tokenizing too.

use fdt_xdr::text::{quoted, same};

use super::limits::too_many_attributes;
use super::scan::{byte_at, plain_value_end, read_name, skip_space};
use super::span::{QName, Span};
use super::stop::Stop;
use super::text;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Attribute {
    pub name: QName,
    value: Span,
    /// Whether `value` is in [`Tag::rewritten_values`] rather than in the input.
    is_rewritten: bool,
    /// The value as a number, if checking it has parsed it already.
    pub number: Option<u32>,
}

impl Attribute {
    /// An attribute whose value can be taken from the input unchanged.
    #[inline]
    pub fn plain(name: QName, value: Span) -> Self {
        Self { name, value, is_rewritten: false, number: None }
    }

    /// A plain attribute whose value is known to be this number.
    #[inline]
    pub fn with_number(name: QName, value: Span, number: u32) -> Self {
        Self { name, value, is_rewritten: false, number: Some(number) }
    }

    /// Where its value is in the input, unless that had to be rewritten.
    pub fn plain_value(&self) -> Option<Span> {
        if self.is_rewritten { None } else { Some(self.value) }
    }
}

/// The last start tag. Its buffers are used again for the next.
#[derive(Debug, Default)]
pub(crate) struct Tag {
    pub name: QName,
    /// The attributes that declare no namespace.
    pub attributes: Vec<Attribute>,
    /// The `xmlns` attributes.
    pub declarations: Vec<Attribute>,
    pub is_self_closing: bool,
    /// The values that held a reference or a line break, with those resolved.
    rewritten_values: String,
}

impl Tag {
    #[inline]
    pub fn new() -> Self {
        Self { attributes: Vec::with_capacity(8), ..Self::default() }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.attributes.clear();
        self.declarations.clear();
        self.rewritten_values.clear();
    }

    /// The value of one of its attributes or declarations.
    #[inline(always)]
    pub fn value<'a>(&'a self, attribute: &Attribute, input: &'a str) -> &'a str {
        attribute.value.of(if attribute.is_rewritten { &self.rewritten_values } else { input })
    }

    pub fn replace_value(&mut self, index: usize, value: &str) {
        let start = self.rewritten_values.len();
        self.rewritten_values.push_str(value);
        let attribute = &mut self.attributes[index];
        attribute.value = Span { start, end: self.rewritten_values.len() };
        attribute.is_rewritten = true;
    }

    /// Applies the limit to a tag that was put together, not read.
    #[cfg(feature = "serde")]
    pub fn check_attribute_count(&self, limit: usize) -> Result<(), Stop> {
        if self.attributes.len() > limit {
            return Err(Stop::over_limit(0, too_many_attributes(limit)));
        }
        Ok(())
    }

    /// Reads the start tag whose `<` is at `start`. Returns its end.
    pub fn read(
        &mut self,
        input: &str,
        start: usize,
        max_attributes: usize,
    ) -> Result<usize, Stop> {
        let bytes = input.as_bytes();
        self.clear();
        self.name = read_name(input, start + 1)?;

        let mut previous_end = self.name.end;
        loop {
            let offset = skip_space(bytes, previous_end);
            let byte = byte_at(bytes, offset)?;
            if byte == b'>' {
                self.is_self_closing = false;
                return Ok(offset + 1);
            }
            if byte == b'/' {
                self.is_self_closing = true;
                return expect(input, offset + 1, b'>', "`>`");
            }
            if offset == previous_end {
                return Err(Stop::unexpected(input, offset, "a blank, `>` or `/>`"));
            }
            if self.attributes.len() + self.declarations.len() >= max_attributes {
                return Err(Stop::over_limit(offset, too_many_attributes(max_attributes)));
            }
            previous_end = self.read_attribute(input, offset)?;
        }
    }

    /// Reads the attribute or declaration at `start`. Returns its end.
    #[inline(always)]
    fn read_attribute(&mut self, input: &str, start: usize) -> Result<usize, Stop> {
        let name = read_name(input, start)?;
        let opening_quote = match input.as_bytes().get(name.end..name.end + 2) {
            Some(b"=\"") => name.end + 1,
            _ => find_opening_quote(input, name.end)?,
        };
        let (attribute, end) = self.read_value(input, name, opening_quote)?;

        let first_part = if name.has_prefix() { name.prefix() } else { name.whole() };
        if first_part.bytes(input) == b"xmlns" {
            self.declarations.push(attribute);
        } else {
            self.attributes.push(attribute);
        }
        Ok(end)
    }

    /// Reads the value that starts with the quote at `opening_quote`. Returns the attribute, which is
    /// not added yet, and where it ends.
    #[inline(always)]
    pub fn read_value(
        &mut self,
        input: &str,
        name: QName,
        opening_quote: usize,
    ) -> Result<(Attribute, usize), Stop> {
        let bytes = input.as_bytes();
        let start = opening_quote + 1;
        let end = plain_value_end(bytes, start);
        if byte_at(bytes, end)? == bytes[opening_quote] {
            return Ok((Attribute::plain(name, Span { start, end }), end + 1));
        }

        let written = Span { start, end: find_closing_quote(bytes, end, bytes[opening_quote])? };
        let value = self.rewrite_value(input, written)?;
        Ok((Attribute { name, value, is_rewritten: true, number: None }, written.end + 1))
    }

    fn rewrite_value(&mut self, input: &str, written: Span) -> Result<Span, Stop> {
        let start = self.rewritten_values.len();
        text::unescape_value(input, written, &mut self.rewritten_values)?;
        Ok(Span { start, end: self.rewritten_values.len() })
    }
}

/// Reads from the end of an attribute's name, over `=` and any blanks.
fn find_opening_quote(input: &str, name_end: usize) -> Result<usize, Stop> {
    let bytes = input.as_bytes();
    let after_equals = expect(input, skip_space(bytes, name_end), b'=', "`=` and a value")?;
    let offset = skip_space(bytes, after_equals);
    match byte_at(bytes, offset)? {
        b'"' | b'\'' => Ok(offset),
        _ => Err(Stop::unexpected(input, offset, "a value in straight quotes")),
    }
}

fn find_closing_quote(bytes: &[u8], from: usize, quote: u8) -> Result<usize, Stop> {
    let offset = from + memchr::memchr2(quote, b'<', &bytes[from..]).ok_or(Stop::Incomplete)?;
    if bytes[offset] == b'<' {
        return Err(Stop::malformed(
            offset,
            "`<` in an attribute value; write `&lt;`, or close the value with its quote",
        ));
    }
    Ok(offset)
}

/// Reads the end tag whose `<` is at `start`, which must have the given name. Returns its end.
#[inline]
pub(crate) fn read_end(input: &str, start: usize, expected_name: &[u8]) -> Result<usize, Stop> {
    let bytes = input.as_bytes();
    let name_start = start + "</".len();
    let name_end = name_start + expected_name.len();
    if bytes.get(name_end) == Some(&b'>') && same(&bytes[name_start..name_end], expected_name) {
        return Ok(name_end + 1);
    }
    read_unusual_end(input, start, expected_name)
}

/// Reads an end tag that has another name, holds blanks or is cut short.
#[cold]
fn read_unusual_end(input: &str, start: usize, expected_name: &[u8]) -> Result<usize, Stop> {
    let name = read_name(input, start + "</".len())?.whole();
    if name.bytes(input) != expected_name {
        let found = quoted(&format!("</{}>", name.of(input)));
        let expected = quoted(&format!("</{}>", String::from_utf8_lossy(expected_name)));
        return Err(Stop::malformed(start, format!("found {found}, expected {expected}")));
    }
    expect(input, skip_space(input.as_bytes(), name.end), b'>', "`>`")
}

/// Returns the offset after `byte`, which must stand at `offset`.
#[inline]
fn expect(input: &str, offset: usize, byte: u8, description: &str) -> Result<usize, Stop> {
    if byte_at(input.as_bytes(), offset)? != byte {
        return Err(Stop::unexpected(input, offset, description));
    }
    Ok(offset + 1)
}
