//! Cutting a document out of the text around it, so that it can stand alone as a UTF-8 file.

use std::borrow::Cow;
use std::ops::Range;

use fdt_xdr::Position;
use fdt_xdr::text::position_at;

use super::encodings::{DecodedText, into_text};
use super::findings::Root;
use super::lines::width;
use super::logger::Restored;
use super::namespaces::Bindings;
use super::tags;
use crate::document::Change;

/// The bytes of a document, split where the declarations that it inherits are added.
pub(super) struct Excerpt<'t> {
    /// All up to the end of the root's name.
    head: Part<'t>,
    declarations: Vec<u8>,
    body: Part<'t>,
}

/// A part of a document, without the prefixes of a logger.
struct Part<'t> {
    text: Cow<'t, [u8]>,
    /// One for each prefix.
    changes: Vec<Change>,
}

pub(super) struct Standalone {
    pub xml: String,
    pub is_encoding_guessed: bool,
    /// Where `xml` differs from the text that it was cut from.
    pub changes: Vec<Change>,
}

impl<'t> Excerpt<'t> {
    /// The document that starts with `root` and ends at `end`.
    pub fn new(
        logged: &[u8],
        restored: &'t Restored<'_>,
        root: &Root<'_>,
        end: usize,
        bindings: &Bindings<'_>,
    ) -> Self {
        let text = restored.text();
        let name_start = root.tag_start + 1;
        let name_end = name_start + tags::name_at(text, name_start).unwrap_or_default().len();
        let head = Part::new(logged, restored, root.document_start..name_end, 1);
        let body = Part::new(logged, restored, name_end..end, 1 + count_line_breaks(&head.text));

        let mut declarations = Vec::new();
        if !root.inherited.is_empty()
            && let Some(tag) = tags::start_tag(text, root.tag_start)
        {
            declarations = bindings.needed_declarations(root.inherited, &tag, &body.text);
        }
        Self { head, declarations, body }
    }

    /// How many bytes the document has beyond those in the text.
    pub fn added_size(&self) -> usize {
        self.declarations.len()
    }

    pub fn to_standalone(&self) -> Standalone {
        let DecodedText { text: mut xml, is_guessed } =
            into_text([&self.head.text[..], &self.declarations, &self.body.text].concat());
        let mut changes = [&self.head.changes[..], &self.body.changes].concat();
        if let Some(change) = declare_utf8(&mut xml) {
            changes.push(change);
        }
        if !self.declarations.is_empty() {
            changes.push(self.change_by_declarations());
        }
        Standalone { xml, is_encoding_guessed: is_guessed, changes }
    }

    fn change_by_declarations(&self) -> Change {
        let mut head = into_text(self.head.text.to_vec()).text;
        declare_utf8(&mut head);
        let start = position_at(&head, head.len());
        let gain = into_text(self.declarations.clone()).text.chars().count();
        let end = Position { line: start.line, column: start.column + gain as u64 };
        Change { end, gain: gain as i64 }
    }
}

impl<'t> Part<'t> {
    /// The part that is this `range` of the text, and starts on this line of its document.
    fn new(
        logged: &[u8],
        restored: &'t Restored<'_>,
        range: Range<usize>,
        first_line: u64,
    ) -> Self {
        let first = restored.prefixes.partition_point(|prefix| prefix.start < range.start);
        let count = restored.prefixes[first..].partition_point(|prefix| prefix.end <= range.end);
        if count == 0 {
            return Self { text: Cow::Borrowed(&restored.text()[range]), changes: Vec::new() };
        }

        let mut text = Vec::new();
        let mut changes = Vec::new();
        let mut line = first_line;
        let mut copied_until = range.start;
        for prefix in &restored.prefixes[first..first + count] {
            let before_prefix = &restored.text()[copied_until..prefix.start];
            text.extend(before_prefix);
            line += count_line_breaks(before_prefix);
            let gain = -(width(&logged[prefix.clone()]) as i64);
            changes.push(Change { end: Position { line, column: 1 }, gain });
            copied_until = prefix.end;
        }
        text.extend(&restored.text()[copied_until..range.end]);
        Self { text: Cow::Owned(text), changes }
    }
}

fn count_line_breaks(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64
}

/// If the XML declaration names an encoding, makes it name UTF-8, which the text now has.
fn declare_utf8(xml: &mut String) -> Option<Change> {
    if !xml.starts_with("<?xml") {
        return None;
    }
    let old_declaration = &xml[..xml.find("?>")?];
    if !old_declaration.contains("encoding") {
        return None;
    }
    let old_length = old_declaration.len();
    let old_end = position_at(xml, old_length);

    // It keeps its line breaks, so that all later lines keep their numbers.
    let line_breaks = "\n".repeat(old_declaration.matches('\n').count());
    let new_declaration = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"{line_breaks}");
    xml.replace_range(..old_length, &new_declaration);

    let new_end = position_at(xml, new_declaration.len());
    Some(Change { end: new_end, gain: new_end.column as i64 - old_end.column as i64 })
}
