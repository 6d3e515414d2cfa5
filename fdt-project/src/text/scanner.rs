//! One pass over a text, which notes where documents start and end, and which values may hold more.
//!
//! It follows tags as a parser would, but nothing is an error to it: what is no markup is prose, and
//! an element that is never closed is given up. Each method that reads returns where to go on.

use std::ops::Range;

use memchr::{memchr, memmem};

use super::encodings::{Encoding, may_hold_layer};
use super::findings::{Candidate, Findings, Root, Value};
use super::logger::Restored;
use super::namespaces::{Bindings, Scope, declared_prefix, names_schema};
use super::open_elements::{OpenDocument, OpenElement, OpenElements};
use super::prose;
use super::reporter::Reporter;
use super::sections::{SectionKind, Sections};
use super::strings::Quoting;
use super::tags::{self, EndTag, StartTag};
use crate::search::Search;

/// Reports the documents in a text to the search, and searches its values. `logged` is the text as
/// it was before it was restored.
pub(super) fn scan(search: &mut Search<'_>, logged: &[u8], restored: &Restored<'_>) {
    let text = restored.text();
    let reporter = Reporter::new(logged, restored, &search.place);
    let mut scanner = Scanner::new(search, restored, reporter);
    let mut offset = 0;
    while offset < text.len() && !scanner.search.is_over() {
        offset = if text[offset] == b'<' {
            scanner.read_markup(offset)
        } else {
            scanner.read_characters(offset)
        };
        scanner.release();
    }
    scanner.abandon_down_to(0);
    scanner.release();
    scanner.reporter.report_hex_before(text.len(), scanner.search);
}

struct Scanner<'t, 's, 'v> {
    search: &'s mut Search<'v>,
    text: &'t [u8],
    /// The same text with the logger's escapes left in, for reading strings.
    with_escapes: &'t [u8],
    open: OpenElements<'t>,
    bindings: Bindings<'t>,
    sections: Sections<'t>,
    reporter: Reporter<'t>,
    /// Findings wait here while a document is open. That document must be reported first, and a root
    /// inside it starts a document of its own only if the outer one turns out to be broken.
    held: Findings<'t>,
    /// The documents that were given up to make room for more open elements. They wait apart from
    /// the others, so that they are not taken for parts of a document that is still open.
    evicted: Vec<Candidate<'t>>,
    /// Where the last XML declaration starts, as long as a root may still follow it.
    prolog_start: Option<usize>,
    last_start_tag_end: Option<usize>,
}

/// What the namespace declarations of one start tag say.
struct Declared<'t> {
    /// The scope inside the element.
    scope: Scope,
    /// The namespace of the element, if the tag itself declares it.
    element_namespace: Option<&'t [u8]>,
    /// Whether any of them names a schema.
    has_schema: bool,
}

impl<'t, 's, 'v> Scanner<'t, 's, 'v> {
    fn new(search: &'s mut Search<'v>, restored: &'t Restored<'t>, reporter: Reporter<'t>) -> Self {
        let text = restored.text();
        Self {
            search,
            text,
            with_escapes: restored.with_escapes(),
            open: OpenElements::default(),
            bindings: Bindings::default(),
            sections: Sections::new(text),
            reporter,
            held: Findings::default(),
            evicted: Vec::new(),
            prolog_start: None,
            last_start_tag_end: None,
        }
    }

    /// Reports all that is held, unless a document is open.
    fn release(&mut self) {
        if self.open.is_in_document() {
            return;
        }
        self.held.candidates.append(&mut self.evicted);
        if !self.held.is_empty() {
            self.reporter.report(std::mem::take(&mut self.held), &self.bindings, self.search);
        }
        if self.open.depth() == 0 {
            self.bindings.clear();
        }
    }

    /// Where the next `<` is, or else the end of the text.
    fn next_markup(&self, from: usize) -> usize {
        memchr(b'<', &self.text[from..]).map_or(self.text.len(), |length| from + length)
    }

    /// Holds the value of an attribute or the text of an element, if a layer could be in it.
    fn note_value(&mut self, name: &'t [u8], range: Range<usize>) {
        if let Some(encoding) = Encoding::of_value(&self.text[range.clone()]) {
            self.held.values.push(Value { name, range, encoding });
        }
    }

    fn read_characters(&mut self, start: usize) -> usize {
        let end = self.next_markup(start);
        if self.text[start..end].trim_ascii().is_empty() {
            return end;
        }
        self.prolog_start = None;

        if let Some(name) = self.element_with_text(start..end) {
            self.note_value(name, start..end);
            return end;
        }
        prose::read(self.with_escapes, start, self.open.is_in_document(), &mut self.held.values)
    }

    /// The name of the element whose whole content this is. In a log, `<INFO>` opens no element, so
    /// the end tag must follow.
    fn element_with_text(&self, characters: Range<usize>) -> Option<&'t [u8]> {
        if self.last_start_tag_end != Some(characters.start) {
            return None;
        }
        let name = self.open.innermost()?.name;
        let end_tag = tags::end_tag(self.text, characters.end)?;
        (end_tag.name == name).then_some(name)
    }

    fn read_markup(&mut self, start: usize) -> usize {
        if let Some(end) = self.read_whole_markup(start) {
            return end;
        }

        let tag = self.loose_tag(start);
        if mentions_schema(tag) {
            if let Some(quoting) = Quoting::of_tag(tag) {
                // The tag is only escaped. It is in a string whose opening quote was not seen.
                let end = start + quoting.string_length(&self.with_escapes[start..]);
                self.held.values.push(Value::unnamed(start..end, Encoding::Quoted(quoting)));
                return end;
            }
            self.held.candidates.push(Candidate::BrokenTag { start });
        }
        self.prolog_start = None;
        self.read_characters(start + 1)
    }

    /// `None` if the `<` at `start` begins no sound markup.
    fn read_whole_markup(&mut self, start: usize) -> Option<usize> {
        match self.text.get(start + 1)? {
            b'!' if self.text[start..].starts_with(b"<!DOCTYPE") => {
                let length = memchr(b'>', &self.text[start..self.next_markup(start + 1)])?;
                Some(start + length + 1)
            }
            b'!' | b'?' => self.read_section(start),
            b'/' => {
                let tag = tags::end_tag(self.text, start)?;
                self.close_element(&tag);
                Some(tag.end)
            }
            _ => {
                let tag = tags::start_tag(self.text, start)?;
                self.open_element(&tag);
                Some(tag.end)
            }
        }
    }

    /// What may have been meant as a tag: all from the `<` at `start` up to the next `>` or `<`.
    fn loose_tag(&self, start: usize) -> &'t [u8] {
        let rest = &self.text[start..self.next_markup(start + 1)];
        &rest[..memchr(b'>', rest).unwrap_or(rest.len())]
    }

    fn read_section(&mut self, start: usize) -> Option<usize> {
        let section = self.sections.starting_at(start)?;
        let content = &self.text[section.content.clone()];
        match section.kind {
            SectionKind::Instruction => {
                // An instruction that is cut short would take all up to the end of the next one.
                if memchr(b'<', content).is_some() {
                    return None;
                }
                if is_xml_declaration(content) {
                    // A new document starts, so any that is still open was cut short.
                    self.abandon_down_to(self.open.depth_outside_documents());
                    self.prolog_start = Some(start);
                }
            }
            SectionKind::Comment => {
                if !self.can_be_comment(content) {
                    return None;
                }
                if may_hold_layer(content) {
                    self.held.values.push(Value::unnamed(section.content, Encoding::Comment));
                }
            }
            SectionKind::Cdata => self.note_cdata(section.content),
        }
        Some(section.end)
    }

    /// Whether the text between a `<!--` and the next `-->` may be a comment. In a log, the first may
    /// be what is left of a line that was cut, and the second an arrow before a later message.
    fn can_be_comment(&self, content: &[u8]) -> bool {
        let contains = |text: &[u8]| memmem::find(content, text).is_some();
        // This comes first. It stops at the next opening, so many openings take linear time.
        if contains(b"<!--") {
            return false;
        }
        if !contains(b"x-schema:") {
            return true;
        }
        // XML allows no `--` in a comment.
        !contains(b"--") && (self.open.is_in_document() || self.reporter.is_text_well_formed())
    }

    fn note_cdata(&mut self, range: Range<usize>) {
        let content = &self.text[range.clone()];
        let encoding = if Encoding::of_value(content) == Some(Encoding::Binary) {
            Encoding::Binary
        } else if may_hold_layer(content) {
            Encoding::Verbatim
        } else {
            return;
        };
        let name = self.open.innermost().map(|element| element.name).unwrap_or_default();
        self.held.values.push(Value { name, range, encoding });
    }

    fn open_element(&mut self, tag: &StartTag<'t>) {
        if self.open.is_full() {
            self.evict();
        }
        self.last_start_tag_end = Some(tag.end);

        let declared = self.read_attributes(tag);
        let document = self.document_begun_by(tag, &declared);
        self.prolog_start = None;

        let element = OpenElement {
            name: tag.name,
            scope: declared.scope,
            is_in_document: self.open.is_in_document() || document.is_some(),
            document,
        };
        if tag.is_empty {
            self.complete(element, tag.end);
        } else {
            self.open.push(element);
        }
    }

    /// Takes in the namespace declarations of a tag, and notes the values of its other attributes.
    fn read_attributes(&mut self, tag: &StartTag<'t>) -> Declared<'t> {
        let (element_prefix, _) = tags::split_name(tag.name);
        let mut declared =
            Declared { scope: self.open.scope(), element_namespace: None, has_schema: false };
        for attribute in &tag.attributes {
            let Some(prefix) = declared_prefix(attribute.name) else {
                self.note_value(attribute.name, attribute.value.clone());
                continue;
            };
            let namespace = &self.text[attribute.value.clone()];
            declared.scope = self.bindings.declare(declared.scope, prefix, namespace);
            declared.has_schema |= names_schema(namespace);
            if prefix == element_prefix && declared.element_namespace.is_none() {
                declared.element_namespace = Some(namespace);
            }
        }
        declared
    }

    /// The document that an element is the root of, if it can be one.
    fn document_begun_by(
        &self,
        tag: &StartTag<'t>,
        declared: &Declared<'t>,
    ) -> Option<OpenDocument<'t>> {
        let (prefix, local_name) = tags::split_name(tag.name);
        let inherited = self.open.scope();
        let mut namespace = declared.element_namespace;
        // Inside a document, an element that only inherits its namespace is a plain part of it.
        if namespace.is_none() && !self.open.is_in_document() {
            namespace = self.bindings.namespace_of(prefix, inherited);
        }

        let is_root = namespace.is_some_and(names_schema)
            || (tag.name == b"FDT" && (declared.has_schema || self.is_message_without_schema(tag)))
            || self.search.visitor.wants(tag.name);
        if !is_root {
            return None;
        }
        let root = Root {
            document_start: self.prolog_start.unwrap_or(tag.start),
            tag_start: tag.start,
            local_name,
            namespace: namespace.unwrap_or_default(),
            inherited,
        };
        Some(OpenDocument { root, candidates_before: self.held.candidates.len() })
    }

    /// Whether an `FDT` without a schema is wanted, and has a child as a message does. In the words
    /// of a log, `<FDT>` is mostly followed by more words.
    fn is_message_without_schema(&self, tag: &StartTag<'t>) -> bool {
        if !self.search.visitor.reads_log() || tag.is_empty || self.open.is_in_document() {
            return false;
        }
        let next = self.text[tag.end..].trim_ascii_start();
        next.starts_with(b"<") && tags::name_at(next, 1).is_some_and(|name| name != tag.name)
    }

    /// Closes the innermost element with the tag's name, and gives up those inside it.
    fn close_element(&mut self, tag: &EndTag<'_>) {
        self.prolog_start = None;
        let Some(depth) = self.open.depth_of(tag.name) else { return };
        self.abandon_down_to(depth + 1);
        if let Some(element) = self.open.pop() {
            self.complete(element, tag.end);
        }
    }

    /// If an element that ends here is a root, its document takes in the candidates inside it.
    fn complete(&mut self, element: OpenElement<'t>, end: usize) {
        let Some(OpenDocument { root, candidates_before }) = element.document else { return };
        let candidates = &mut self.held.candidates;
        let inner = candidates.drain(candidates_before..).map(Candidate::without_inner).collect();
        candidates.push(Candidate::Closed { root, end, inner });
    }

    /// Gives up open elements until only `depth` of them are left.
    fn abandon_down_to(&mut self, depth: usize) {
        while self.open.depth() > depth
            && let Some(element) = self.open.pop()
        {
            if let Some(document) = element.document {
                self.held.candidates.push(Candidate::Cut(document.root));
            }
        }
    }

    /// Gives up the outer half of the open elements.
    fn evict(&mut self) {
        for element in self.open.remove_outer_half().into_iter().rev() {
            if let Some(document) = element.document {
                self.evicted.push(Candidate::Cut(document.root));
            }
        }
    }
}

/// Whether the content of a processing instruction is that of an XML declaration.
fn is_xml_declaration(content: &[u8]) -> bool {
    matches!(content, [b'x', b'm', b'l', next, ..] if next.is_ascii_whitespace())
}

/// Whether a tag that cannot be read still has a name, and seems to declare a schema's namespace.
fn mentions_schema(tag: &[u8]) -> bool {
    if tags::name_at(tag, 1).is_none() {
        return false;
    }
    let Some(declaration) = memmem::find(tag, b"xmlns") else { return false };
    memmem::find(&tag[declaration..], b"x-schema:").is_some()
}
