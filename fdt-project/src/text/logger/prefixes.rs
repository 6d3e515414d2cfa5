//! The prefixes that a logger has put before the second and later lines of a document.
//!
//! A document has them only if each line that goes on with markup starts as the first line does,
//! and if one of these starts stands where the value of an element cannot.

use std::ops::Range;

use memchr::{memchr, memmem};

use super::shape::Shape;
use super::walk::{Context, Ending, Part, Walk};
use crate::text::lines::line_before;

/// Where the prefixes in the documents of a text are, and the lines of other writers among them.
pub(super) fn find(text: &[u8]) -> Vec<Range<usize>> {
    let mut prefixes = Vec::new();
    let mut offset = 0;
    while let Some(mut walk) = Walk::first_from(text, offset) {
        if let Some(document) = PrefixedDocument::read(text, &mut walk) {
            prefixes.extend(document.prefixes());
        }
        offset = walk.offset;
    }
    prefixes
}

/// What follows the prefix of a line.
#[derive(Clone, Copy, PartialEq)]
enum Rest {
    /// A tag beside an element, or more of a tag. No value can stand before either.
    Markup,
    /// The end tag of an element without children.
    EndOfValue,
    /// Text without an end tag, and not in an attribute, a comment or a CDATA section.
    Words,
    Other,
}

impl Rest {
    fn shows_end_of_prefix(self) -> bool {
        matches!(self, Self::Markup | Self::EndOfValue)
    }
}

struct Line {
    range: Range<usize>,
    /// How many tokens of the shape it starts with. Some may be from the document, by chance.
    token_count: usize,
    rest: Rest,
}

struct PrefixedDocument<'t> {
    text: &'t [u8],
    shape: Shape<'t>,
    /// All but the first.
    lines: Vec<Line>,
    /// How many tokens of the shape are the prefix.
    token_count: usize,
    is_closed: bool,
}

impl<'t> PrefixedDocument<'t> {
    /// Walks to the end of a document. `None` if its lines have no prefix.
    fn read(text: &'t [u8], walk: &mut Walk<'_>) -> Option<Self> {
        let mut shape = None;
        let mut lines = Vec::new();
        while let Some(part) = walk.next_part() {
            if let Part::LineStart(start) = part {
                let shape = shape.get_or_insert_with(|| {
                    Shape::of(line_before(text, walk.start).unwrap_or_default())
                });
                lines.push(read_line(text, start, shape, walk));
            }
        }
        if walk.ending == Some(Ending::NextDocument) {
            // That line is the first of the next document.
            lines.pop();
        }

        let telling_lines = lines.iter().filter(|line| line.rest.shows_end_of_prefix());
        let token_count = telling_lines.map(|line| line.token_count).min()?;
        if token_count == 0 || !lines.iter().any(|line| line.rest == Rest::Markup) {
            return None;
        }
        let is_closed = walk.ending == Some(Ending::Closed);
        Some(Self { text, shape: shape?, lines, token_count, is_closed })
    }

    fn prefixes(&self) -> Vec<Range<usize>> {
        let mut prefixes = Vec::new();
        for line in &self.lines {
            let line_text = &self.text[line.range.clone()];
            if self.is_of_another_writer(line) {
                prefixes.push(line.range.clone());
            } else if line.token_count >= self.token_count {
                let length = self.shape.length_of(line_text, self.token_count);
                prefixes.push(line.range.start..line.range.start + length);
            }
        }
        prefixes
    }

    /// Whether another process or thread has logged this line in the middle of the document.
    fn is_of_another_writer(&self, line: &Line) -> bool {
        let line_text = &self.text[line.range.clone()];
        let is_logged_remark = line.rest == Rest::Words && line.token_count > 0;
        self.is_closed
            && is_logged_remark
            && self.shape.is_of_another_writer(line_text, self.token_count)
            && !may_hide_document(&line_text[self.shape.length_of(line_text, line.token_count)..])
    }
}

/// Whether a line names a schema, or has a word that is long enough to encode a document.
fn may_hide_document(line: &[u8]) -> bool {
    const LONG_WORD: usize = 100;
    memmem::find(line, b"x-schema:").is_some()
        || line.split(u8::is_ascii_whitespace).any(|word| word.len() >= LONG_WORD)
}

/// Looks at the line that begins at `start`, and takes the walk past what may be its prefix.
fn read_line(text: &[u8], start: usize, shape: &mut Shape<'_>, walk: &mut Walk<'_>) -> Line {
    let end = memchr(b'\n', &text[start..]).map_or(text.len(), |length| start + length);
    let line = &text[start..end];
    let prefix = shape.longest_match(line);
    walk.skip_to(start + prefix.length);

    let after_prefix = line[prefix.length..].trim_ascii_start();
    let has_end_tag = memmem::find(after_prefix, b"</").is_some();
    let rest = match walk.context {
        Context::Content if after_prefix.starts_with(b"<") => {
            let is_beside_element = walk.is_beside_element(end - after_prefix.len());
            if is_beside_element { Rest::Markup } else { Rest::EndOfValue }
        }
        Context::Tag if continues_tag(after_prefix) => Rest::Markup,
        Context::Content | Context::Tag if !has_end_tag => Rest::Words,
        _ => Rest::Other,
    };
    if rest.shows_end_of_prefix() {
        shape.learn_what_varies(&line[..prefix.length]);
    }
    Line { range: start..end, token_count: prefix.token_count, rest }
}

/// Whether a text starts with an attribute, or with the end of a tag.
fn continues_tag(text: &[u8]) -> bool {
    let first_word = text.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    let has_value = first_word.windows(2).any(|pair| matches!(pair, b"=\"" | b"='"));
    has_value || text.starts_with(b">") || text.starts_with(b"/>") || text.starts_with(b"?>")
}
