//! Cutting a document out of the text around it, so that it can stand alone as a UTF-8 file.

use fdt_xdr::Position;
use fdt_xdr::text::position_at;

use super::encodings::{DecodedText, into_text};
use super::findings::Root;
use super::namespaces::Bindings;
use super::tags;
use crate::document::Change;

/// The bytes of a document, split where the declarations that it inherits are added.
pub(super) struct Excerpt<'t> {
    /// All up to the end of the root's name.
    head: &'t [u8],
    declarations: Vec<u8>,
    body: &'t [u8],
}

pub(super) struct Standalone {
    pub xml: String,
    pub is_encoding_guessed: bool,
    /// Where `xml` differs from the text that it was cut from.
    pub changes: Vec<Change>,
}

impl<'t> Excerpt<'t> {
    /// The document that starts with `root` and ends at `end`.
    pub fn new(text: &'t [u8], root: &Root<'_>, end: usize, bindings: &Bindings<'_>) -> Self {
        let name_start = root.tag_start + 1;
        let name_end = name_start + tags::name_at(text, name_start).unwrap_or_default().len();
        let head = &text[root.document_start..name_end];
        let body = &text[name_end..end];

        let mut declarations = Vec::new();
        if !root.inherited.is_empty()
            && let Some(tag) = tags::start_tag(text, root.tag_start)
        {
            declarations = bindings.needed_declarations(root.inherited, &tag, body);
        }
        Self { head, declarations, body }
    }

    /// How many bytes the document has beyond those in the text.
    pub fn added_size(&self) -> usize {
        self.declarations.len()
    }

    pub fn to_standalone(&self) -> Standalone {
        let DecodedText { text: mut xml, is_guessed } =
            into_text([self.head, &self.declarations, self.body].concat());
        let mut changes = Vec::new();
        if let Some(change) = declare_utf8(&mut xml) {
            changes.push(change);
        }
        if !self.declarations.is_empty() {
            changes.push(self.change_by_declarations());
        }
        Standalone { xml, is_encoding_guessed: is_guessed, changes }
    }

    fn change_by_declarations(&self) -> Change {
        let mut head = into_text(self.head.to_vec()).text;
        declare_utf8(&mut head);
        let start = position_at(&head, head.len());
        let gain = into_text(self.declarations.clone()).text.chars().count();
        (Position { line: start.line, column: start.column + gain as u64 }, gain as i64)
    }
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
    Some((new_end, new_end.column as i64 - old_end.column as i64))
}
