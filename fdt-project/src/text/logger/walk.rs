//! A walk through a document whose lines may each start with something that is no part of it.

use std::ops::Range;

use memchr::{memchr, memchr3, memmem};

use crate::text::tags::name_at;

/// The name that nearly every root has.
const USUAL_ROOT: &[u8] = b"FDT";
const DECLARATION: &[u8] = b"<?xml ";
/// How far into a root's tag its namespace is looked for.
const MAX_ROOT_TAG_LENGTH: usize = 1000;

/// What the walk is in the middle of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    /// Between two tags.
    Content,
    Tag,
    /// An attribute's value, which ends with this quote.
    Value(u8),
    Comment,
    Cdata,
}

/// A place at which a logger may have written something. None goes beyond its line.
pub(super) enum Part {
    /// The offset after a line break. The caller may [skip](Walk::skip_to) a prefix there.
    LineStart(usize),
    /// Text between two tags.
    Text(Range<usize>),
    /// What a tag has outside its values.
    InTag(Range<usize>),
}

#[derive(Clone, Copy, PartialEq)]
enum TagKind {
    Start,
    /// An end tag, or the tag of an empty element.
    End,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Closed,
    /// Another document starts before this one is closed.
    NextDocument,
    EndOfText,
}

pub(super) struct Walk<'t> {
    text: &'t [u8],
    /// Where the XML declaration is, or else the root.
    pub start: usize,
    /// `None` until the root has come.
    root_name: Option<&'t [u8]>,
    pub offset: usize,
    pub context: Context,
    /// The kind of the tag that the walk is in, or else of the last one.
    last_tag: TagKind,
    /// Whether that tag is one of the root's.
    is_root_tag: bool,
    pub ending: Option<Ending>,
}

impl<'t> Walk<'t> {
    /// The walk through the first document that starts at `from` or later.
    pub fn first_from(text: &'t [u8], from: usize) -> Option<Self> {
        let mut offset = from;
        loop {
            let start = offset + memchr(b'<', &text[offset..])?;
            offset = start + 1;
            let root_name = name_at(text, offset).filter(|name| is_root(text, start, name));
            if root_name.is_some() || text[start..].starts_with(DECLARATION) {
                return Some(Self {
                    text,
                    start,
                    root_name,
                    offset,
                    context: Context::Tag,
                    last_tag: TagKind::Start,
                    is_root_tag: root_name.is_some(),
                    ending: None,
                });
            }
        }
    }

    pub fn skip_to(&mut self, offset: usize) {
        self.offset = offset;
    }

    /// Whether text that ends at `end` stands beside an element, and so is no element's value.
    pub fn is_beside_element(&self, end: usize) -> bool {
        let is_before_start_tag =
            self.text.get(end) == Some(&b'<') && name_at(self.text, end + 1).is_some();
        self.last_tag == TagKind::End || is_before_start_tag
    }

    pub fn next_part(&mut self) -> Option<Part> {
        while self.ending.is_none() {
            let part = match (self.text.get(self.offset), self.context) {
                (None, _) => {
                    self.ending = Some(Ending::EndOfText);
                    None
                }
                (Some(b'\n'), _) => {
                    self.offset += 1;
                    Some(Part::LineStart(self.offset))
                }
                (Some(_), Context::Comment | Context::Cdata) => {
                    self.step_in_section();
                    None
                }
                // No tag or value holds a `<`, so either has been cut short if one comes.
                (Some(b'<'), _) => {
                    self.open_markup();
                    None
                }
                (Some(_), Context::Content) => Some(Part::Text(self.take_until(b"<\n"))),
                (Some(&byte), Context::Tag) => self.step_in_tag(byte),
                (Some(&byte), Context::Value(quote)) => {
                    self.step_in_value(byte, quote);
                    None
                }
            };
            if part.is_some() {
                return part;
            }
        }
        None
    }

    fn take_until(&mut self, stops: &[u8]) -> Range<usize> {
        let start = self.offset;
        self.offset += self.text[start..].iter().take_while(|byte| !stops.contains(byte)).count();
        start..self.offset
    }

    fn open_markup(&mut self) {
        let rest = &self.text[self.offset..];
        if self.is_at_next_document() {
            self.ending = Some(Ending::NextDocument);
            return;
        }

        self.context = Context::Content;
        if rest.starts_with(b"<!--") {
            self.context = Context::Comment;
        } else if rest.starts_with(b"<![CDATA[") {
            self.context = Context::Cdata;
        } else if rest.starts_with(b"</") {
            self.open_tag(TagKind::End, name_at(rest, 2) == self.root_name);
        } else if let Some(name) = name_at(rest, 1) {
            // Another process may log something like `List<Item>` right after the declaration.
            let follows_word = self.text[..self.offset].last().is_some_and(u8::is_ascii_alphabetic);
            let is_root_tag = self.root_name.is_none() && (!follows_word || name == USUAL_ROOT);
            if is_root_tag {
                self.root_name = Some(name);
            }
            self.open_tag(TagKind::Start, is_root_tag);
        }
        self.offset += 1;
    }

    fn is_at_next_document(&self) -> bool {
        let rest = &self.text[self.offset..];
        if !rest.starts_with(b"<") {
            return false;
        }
        let is_second_root =
            |name| self.root_name.is_some_and(|root| name == root || name == USUAL_ROOT);
        rest.starts_with(DECLARATION) || name_at(rest, 1).is_some_and(is_second_root)
    }

    fn open_tag(&mut self, kind: TagKind, is_root_tag: bool) {
        self.context = Context::Tag;
        self.last_tag = kind;
        self.is_root_tag = is_root_tag;
    }

    fn step_in_tag(&mut self, byte: u8) -> Option<Part> {
        match byte {
            b'"' | b'\'' => self.context = Context::Value(byte),
            b'>' => self.close_tag(),
            _ => return Some(Part::InTag(self.take_until(b"<>\"'\n"))),
        }
        self.offset += 1;
        None
    }

    fn close_tag(&mut self) {
        self.context = Context::Content;
        if self.text[..self.offset].ends_with(b"/") {
            self.last_tag = TagKind::End;
        }
        if self.is_root_tag && self.last_tag == TagKind::End {
            self.ending = Some(Ending::Closed);
        }
    }

    fn step_in_value(&mut self, byte: u8, quote: u8) {
        if byte == quote {
            self.context = Context::Tag;
            self.offset += 1;
        } else {
            let rest = &self.text[self.offset..];
            self.offset += memchr3(quote, b'<', b'\n', rest).unwrap_or(rest.len());
        }
    }

    fn step_in_section(&mut self) {
        let closing = if self.context == Context::Comment { b"-->" } else { b"]]>" };
        if self.text[self.offset..].starts_with(closing) {
            self.context = Context::Content;
            self.offset += closing.len();
        } else if self.context == Context::Comment && self.is_at_next_document() {
            // The comment may be what is left of a line that was cut.
            self.ending = Some(Ending::NextDocument);
        } else {
            self.offset += 1;
        }
    }
}

/// Whether the tag at `start` seems to start a document. With escaped quotes, it is inside a string.
fn is_root(text: &[u8], start: usize, name: &[u8]) -> bool {
    let rest = &text[start + 1..text.len().min(start + MAX_ROOT_TAG_LENGTH)];
    let first_line_length = memchr3(b'<', b'>', b'\n', rest).unwrap_or(rest.len());
    // Later lines may have a `<` or a `>` in their prefixes, so there the tag has no sure end.
    let goes_on = rest.get(first_line_length) == Some(&b'\n');
    let tag = if goes_on { rest } else { &rest[..first_line_length] };

    match memmem::find(tag, b"x-schema:") {
        Some(scheme) => matches!(tag[..scheme], [.., b'=', b'"' | b'\'']),
        None => name == USUAL_ROOT,
    }
}
