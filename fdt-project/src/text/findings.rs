//! From the places that the scanner has noted to documents and errors.

use std::cell::OnceCell;
use std::ops::Range;

use fdt_xdr::declarations::SCHEME;
use fdt_xdr::text::{position_at, quoted};
use fdt_xdr::{Code, Error};
use memchr::memmem;

use super::encodings::{Encoding, into_text};
use super::lines::Lines;
use super::tags;
use crate::document::{Document, Placement, within};
use crate::search::{Origin, Place, Search, Values, parser};

/// How many of the namespace declarations around a document count. More would multiply the work.
const MAX_INHERITED: usize = 64;

/// An inline schema's element is no document without that schema.
pub(super) fn names_schema(namespace: &[u8]) -> bool {
    namespace.split_at_checked(SCHEME.len()).is_some_and(|(scheme, name)| {
        scheme.eq_ignore_ascii_case(SCHEME.as_bytes()) && !name.starts_with(b"#")
    })
}

pub(super) struct Binding<'t> {
    pub prefix: &'t [u8],
    pub namespace: &'t [u8],
    pub outer: Option<usize>,
}

pub(super) struct Root<'t> {
    /// Where the document starts, and where its root's tag does.
    pub first: usize,
    pub tag: usize,
    pub local: &'t [u8],
    pub namespace: &'t [u8],
    pub inherited: Option<usize>,
}

pub(super) enum Finding<'t> {
    /// If it is not well-formed after all, what is inside it still counts.
    Whole {
        root: Root<'t>,
        end: usize,
        inner: Vec<Finding<'t>>,
    },
    Cut(Root<'t>),
    BrokenTag(usize),
}

/// Text that holds another layer.
pub(super) struct Value<'t> {
    /// Of its attribute or element.
    pub name: &'t [u8],
    pub range: Range<usize>,
    pub encoding: Encoding,
}

impl Finding<'_> {
    fn start(&self) -> usize {
        match self {
            Self::Whole { root, .. } | Self::Cut(root) => root.first,
            Self::BrokenTag(start) => *start,
        }
    }

    /// Only one level is tried again, so that no text is checked more than twice.
    pub fn without_inner(mut self) -> Self {
        if let Self::Whole { inner, .. } = &mut self {
            *inner = Vec::new();
        }
        self
    }
}

pub(super) struct Findings<'t> {
    text: &'t [u8],
    pub documents: Vec<Finding<'t>>,
    pub values: Vec<Value<'t>>,
    bindings: Vec<Binding<'t>>,
    lines: Lines<'t>,
    /// Up to here the visitor has searched the values itself.
    searched: usize,
    /// The root element of the last document that proved to be well-formed.
    last_well_formed: Range<usize>,
    is_text_well_formed: OnceCell<bool>,
}

impl<'t> Findings<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        Self {
            text,
            documents: Vec::new(),
            values: Vec::new(),
            bindings: Vec::new(),
            lines: Lines::new(text),
            searched: 0,
            last_well_formed: 0..0,
            is_text_well_formed: OnceCell::new(),
        }
    }

    /// Whether the whole text is one well-formed XML document, with or without a schema.
    pub fn is_text_well_formed(&self) -> bool {
        *self.is_text_well_formed.get_or_init(|| {
            let (text, _) = into_text(self.text.to_vec());
            parser().check_well_formed(&text).is_ok()
        })
    }

    /// Only well-formed XML has comments. Elsewhere, `<!--` and `-->` are text like any other.
    fn is_in_well_formed_xml(&self, offset: usize) -> bool {
        self.last_well_formed.contains(&offset) || self.is_text_well_formed()
    }

    pub fn bind(&mut self, binding: Binding<'t>) -> usize {
        self.bindings.push(binding);
        self.bindings.len() - 1
    }

    /// Innermost first.
    fn scope(&self, last: Option<usize>) -> impl Iterator<Item = &Binding<'t>> {
        let at = |index: Option<usize>| self.bindings.get(index?);
        std::iter::successors(at(last), move |binding| at(binding.outer)).take(MAX_INHERITED)
    }

    pub fn namespace_of(&self, prefix: &[u8], scope: Option<usize>) -> Option<&'t [u8]> {
        self.scope(scope).find(|binding| binding.prefix == prefix).map(|binding| binding.namespace)
    }

    /// Reports all that is held, in the order of the text.
    pub fn release(&mut self, search: &mut Search<'_>, is_outside: bool) {
        if !self.documents.is_empty() || !self.values.is_empty() {
            let mut documents = std::mem::take(&mut self.documents);
            documents.sort_by_key(Finding::start);
            let mut values = std::mem::take(&mut self.values).into_iter().peekable();
            for finding in documents {
                while let Some(value) = values.next_if(|value| value.range.start < finding.start())
                {
                    self.value(&value, search);
                }
                self.report(finding, search);
            }
            values.for_each(|value| self.value(&value, search));
        }
        if is_outside {
            self.bindings.clear();
        }
    }

    /// The step in the source, and the place, of what stands in this part of the text.
    fn place(&mut self, range: Range<usize>, is_named: bool, outer: &Place) -> (String, Place) {
        let position = self.lines.position(range.start);
        let is_first =
            outer.origin == Origin::String && position.line == 1 && self.lines.named.0 == 0;
        let step = if is_named { self.lines.step(position.line) } else { String::new() };
        let start = outer.start.map(|start| within(start, position));
        let place = Place {
            file_length: outer.file_length,
            start,
            line: start.map(|own| own.line).or(outer.line).or(Some(position.line)),
            time_stamp: outer
                .time_stamp
                .clone()
                .or_else(|| self.lines.time_stamp(range, position.line)),
            origin: Origin::Other,
        };
        (if is_first { String::new() } else { step }, place)
    }

    fn value(&mut self, Value { name, range, encoding }: &Value<'_>, search: &mut Search<'_>) {
        let text = &self.text[range.clone()];
        let is_skipped_comment = *encoding == Encoding::Comment
            && search.skips_comments
            && self.is_in_well_formed_xml(range.start);
        let is_skipped = range.start < self.searched || is_skipped_comment;
        if is_skipped || !search.afford(text.len() as u64 / 2, 0) {
            return;
        }
        let (named, findings, decoded) =
            (self.lines.named, search.finding_count, encoding.decode(text));
        let (line, mut place) = self.place(range.clone(), true, &search.place);
        place.start.take_if(|_| *decoded != *text);
        place.origin = match encoding {
            Encoding::Quoted(_) => Origin::String,
            Encoding::Binary => Origin::Digits,
            _ => Origin::Other,
        };
        let name = String::from_utf8_lossy(&name[..name.len().min(100)]);
        let step = match (&*name, &*line) {
            (name, "") => name.into(),
            ("", _) => line,
            _ => format!("{name} in {line}"),
        };
        search.step_into(&step, |search| search.nested(&decoded, place));
        if search.finding_count == findings {
            self.lines.named = named;
        } else {
            self.lines.done = self.lines.done.max(range.end);
        }
    }

    fn report(&mut self, finding: Finding<'t>, search: &mut Search<'_>) {
        let start = finding.start();
        let end = if let Finding::Whole { end, .. } = finding { end } else { start };
        let (step, place) = self.place(start..end, start != self.lines.first, &search.place);
        self.lines.done = end;
        let (mut instead, at) = (
            Vec::new(),
            place.start.or(place.line.map(|line| fdt_xdr::Position { line, column: 1 })),
        );
        let broken =
            |message: &str| Error::new(Code::MalformedXml, message).edit(|own| own.position = at);
        search.step_into(&step, |search| match finding {
            _ if search.is_over() => {}
            Finding::Whole { root, end, inner } => {
                if let Err(error) = self.read(&root, end, place, search) {
                    search.report_error(error);
                    instead = inner;
                }
            }
            Finding::Cut(root) => {
                let name = quoted(&String::from_utf8_lossy(root.local));
                search.report_error(broken(&format!(
                    "the document is cut short: {name} is never closed"
                )));
            }
            Finding::BrokenTag(_) => {
                search.report_error(broken(
                    "a document starts here, but its first tag is malformed or cut short",
                ));
            }
        });
        instead.sort_by_key(Finding::start);
        instead.into_iter().for_each(|finding| self.report(finding, search));
    }

    fn read(
        &mut self,
        root: &Root<'_>,
        end: usize,
        place: Place,
        search: &mut Search<'_>,
    ) -> Result<(), Error> {
        let element = root.tag..end;
        let name_end = tags::name_at(self.text, root.tag + 1).map_or(root.tag, |name| name.end);
        let (head, body) = (&self.text[root.first..name_end], &self.text[name_end..end]);
        let declarations = self.inherited_declarations(root, body);
        if !search.afford((declarations.len() + search.source.len()) as u64, 0) {
            return Ok(());
        }
        let (mut xml, is_guessed) = into_text([head, &declarations, body].concat());
        let mut changes = Vec::from_iter(declare_utf8(&mut xml));
        if !declarations.is_empty() {
            let [mut head, added] = [head, &declarations].map(|own| into_text(own.into()).0);
            declare_utf8(&mut head);
            let (at, count) = (position_at(&head, head.len()), added.chars().count());
            changes
                .push((fdt_xdr::Position { column: at.column + count as u64, ..at }, count as i64));
        }
        let guess =
            "these bytes are not UTF-8 and declare no code page, so they are read as windows-1252";
        let [root, namespace] = [root.local, root.namespace].map(|name| into_text(name.into()).0);
        let Place { file_length, start, line, time_stamp, .. } = place;
        let document = Document {
            source: search.source.clone(),
            root,
            namespace,
            xml,
            warnings: is_guessed
                .then(|| search.warning(Code::Encoding, guess))
                .into_iter()
                .collect(),
            line: line.unwrap_or(1),
            time_stamp,
            placement: start.map(|start| Placement { file_length, start, changes }),
        };
        let start = fdt_xdr::Position { line: document.line, column: 1 };
        let locate = |at| document.locate(at).map_or(start, |(_, found)| found);
        let place = |own: &mut fdt_xdr::Diagnostic| {
            own.position = own.position.map(locate);
            if own.path.is_empty() {
                own.path = format!("/{}", document.root);
            }
        };
        let read = search.visitor.read(&document, &mut search.cost);
        if read.map_err(|error| error.edit(place))? == Values::Skip {
            self.searched = end;
        }
        self.last_well_formed = element;
        search.report_document(document);
        Ok(())
    }

    /// Those of the enclosing elements that the document may need.
    fn inherited_declarations(&self, root: &Root<'_>, body: &[u8]) -> Vec<u8> {
        let Some(tag) = root.inherited.and_then(|_| tags::start_tag(self.text, root.tag)) else {
            return Vec::new();
        };
        let (mut declarations, mut seen) = (Vec::new(), Vec::new());
        for Binding { prefix, namespace, .. } in self.scope(root.inherited) {
            let name =
                if prefix.is_empty() { b"xmlns".to_vec() } else { [b"xmlns:", *prefix].concat() };
            let is_own = tag.attributes.iter().any(|(own, _)| self.text[own.clone()] == name);
            let is_used = || {
                prefix.is_empty()
                    || tags::split(&self.text[tag.name.clone()]).0 == *prefix
                    || memmem::find(body, &[prefix, &b":"[..]].concat()).is_some()
            };
            if !is_own && !seen.contains(prefix) && !namespace.is_empty() && is_used() {
                let quote: &[u8] = if namespace.contains(&b'"') { b"'" } else { b"\"" };
                declarations.extend([b" ", &name[..], b"=", quote, namespace, quote].concat());
            }
            seen.push(*prefix);
        }
        declarations
    }
}

/// Makes a declaration name the encoding that the text now has. Returns where it then ends, and by how
/// many characters its last line has grown.
fn declare_utf8(xml: &mut String) -> Option<(fdt_xdr::Position, i64)> {
    let length = xml.strip_prefix("<?xml").and_then(|_| xml.find("?>"))?;
    let before = xml[..length].contains("encoding").then(|| position_at(xml, length))?;
    // The lines stay where they were.
    let breaks = "\n".repeat(xml[..length].matches('\n').count());
    let declaration = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"{breaks}");
    xml.replace_range(..length, &declaration);
    let after = position_at(xml, declaration.len());
    Some((after, after.column as i64 - before.column as i64))
}
