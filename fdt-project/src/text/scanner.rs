//! One pass over text, which finds where documents start and end and which values may hold more.

use std::collections::HashMap;
use std::ops::Range;

use memchr::{memchr, memmem};

use super::encodings::{Encoding, is_promising};
use super::findings::{Binding, Finding, Findings, Root, Value, names_schema};
use super::prose::Prose;
use super::strings::Quoting;
use super::tags::{self, StartTag};
use crate::search::Search;

/// In a log, what only looks like a start tag is never closed.
const MAX_OPEN: usize = 4096;
/// What is not parsed, from its start to its end.
const SECTIONS: [(&[u8], &[u8]); 3] = [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>"), (b"<?", b"?>")];

pub(super) struct Scanner<'t, 's, 'v> {
    search: &'s mut Search<'v>,
    text: &'t [u8],
    open: Vec<Open<'t>>,
    /// How many open elements have each name.
    counts: HashMap<&'t [u8], usize>,
    /// They are held while a document is open: it comes first, and what is inside it is no
    /// document of its own unless it turns out to be cut short.
    held: Findings<'t>,
    /// Where the prolog starts that has been followed by nothing else yet.
    prolog: Option<usize>,
    /// For each kind of section, where the last search for its end got to.
    section_ends: [usize; 3],
    /// Where the last start tag ends.
    content_start: Option<usize>,
    /// The documents that were given up to make room. They are inside no other.
    evicted: Vec<Finding<'t>>,
}

struct Open<'t> {
    name: &'t [u8],
    /// The last binding in scope.
    scope: Option<usize>,
    is_in_document: bool,
    /// If it may be the root of a document, that and how many documents were held before it.
    root: Option<(Root<'t>, usize)>,
}

impl<'t> Scanner<'t, '_, '_> {
    pub fn run(search: &mut Search<'_>, text: &'t [u8]) {
        let held = Findings::new(text);
        let mut scanner = Scanner {
            search,
            text,
            open: Vec::new(),
            counts: HashMap::new(),
            held,
            prolog: None,
            section_ends: [0; 3],
            content_start: None,
            evicted: Vec::new(),
        };
        let mut at = 0;
        while at < text.len() && !scanner.search.is_over() {
            at = if text[at] == b'<' { scanner.markup(at) } else { scanner.characters(at) };
            scanner.release();
        }
        scanner.abandon(0);
        scanner.release();
    }

    fn release(&mut self) {
        if !self.is_in_document() {
            self.held.documents.append(&mut self.evicted);
            self.held.release(self.search, self.open.is_empty());
        }
    }

    fn next_markup(&self, from: usize) -> usize {
        memchr(b'<', &self.text[from..]).map_or(self.text.len(), |length| from + length)
    }

    fn is_in_document(&self) -> bool {
        self.open.last().is_some_and(|open| open.is_in_document)
    }

    fn characters(&mut self, start: usize) -> usize {
        let end = self.next_markup(start);
        if self.text[start..end].trim_ascii().is_empty() {
            return end;
        }
        self.prolog = None;
        // In a log, `<INFO>` opens no element. Only its end tag shows that this is one's text.
        let closed = tags::end_tag(self.text, end).map(|(name, _)| &self.text[name]);
        let owner =
            self.open.last().map(|open| open.name).filter(|_| self.content_start == Some(start));
        if let Some(name) = owner.filter(|_| owner == closed && self.text[end + 1] == b'/') {
            self.value(name, start..end);
            return end;
        }
        let is_in_document = self.is_in_document();
        Prose::default().read(self.text, start, is_in_document, |range, encoding| {
            self.held.values.push(Value { name: &[], range, encoding });
        })
    }

    fn value(&mut self, name: &'t [u8], range: Range<usize>) {
        if let Some(encoding) = Encoding::of_value(&self.text[range.clone()]) {
            self.held.values.push(Value { name, range, encoding });
        }
    }

    fn markup(&mut self, start: usize) -> usize {
        let end = match self.text.get(start + 1) {
            Some(b'!' | b'?') => self.section(start),
            Some(b'/') => {
                tags::end_tag(self.text, start).map(|(name, end)| self.end(&self.text[name], end))
            }
            _ => tags::start_tag(self.text, start).map(|tag| self.start(start, &tag)),
        };
        end.unwrap_or_else(|| {
            let rest = &self.text[start..self.next_markup(start + 1)];
            let tag = &rest[..memchr(b'>', rest).unwrap_or(rest.len())];
            if tags::name_at(tag, 1).is_some()
                && memmem::find(tag, b"xmlns")
                    .is_some_and(|at| memmem::find(&tag[at..], b"x-schema:").is_some())
            {
                if let Some(quoting) = Quoting::of_tag(tag) {
                    let end = start + quoting.length(&self.text[start..]);
                    let encoding = Encoding::Quoted(quoting);
                    self.held.values.push(Value { name: &[], range: start..end, encoding });
                    return end;
                }
                self.held.documents.push(Finding::BrokenTag(start));
            }
            self.prolog = None;
            self.characters(start + 1)
        })
    }

    fn section(&mut self, start: usize) -> Option<usize> {
        let rest = &self.text[start..];
        if rest.starts_with(b"<!DOCTYPE") {
            return memchr(b'>', &self.text[start..self.next_markup(start + 1)])
                .map(|close| start + close + 1);
        }
        let kind = SECTIONS.iter().position(|(opening, _)| rest.starts_with(opening))?;
        let (first, closing) = (start + SECTIONS[kind].0.len(), SECTIONS[kind].1);
        if self.section_ends[kind] < first {
            self.section_ends[kind] = memmem::find(&self.text[first..], closing)
                .map_or(usize::MAX, |length| first + length);
        }
        let content = self.text.get(first..self.section_ends[kind])?;
        let (range, name) =
            (first..first + content.len(), self.open.last().map_or(&[][..], |open| open.name));
        match kind {
            // One that is cut short would take what follows up to the next one's end.
            2 if memchr(b'<', content).is_some() => return None,
            2 if content.starts_with(b"xml")
                && content.get(3).is_some_and(u8::is_ascii_whitespace) =>
            {
                let outermost = self.open.partition_point(|open| !open.is_in_document);
                self.abandon(outermost);
                self.prolog = Some(start);
            }
            0 if !self.can_be_comment(content) => return None,
            1 if Encoding::of_value(content) == Some(Encoding::Binary) => {
                self.value(name, range.clone())
            }
            0 | 1 if is_promising(content) => {
                let (name, encoding) = if kind == 0 {
                    (&[][..], Encoding::Comment)
                } else {
                    (name, Encoding::Verbatim)
                };
                self.held.values.push(Value { name, range: range.clone(), encoding });
            }
            _ => {}
        }
        Some(range.end + closing.len())
    }

    /// Whether the text between a `<!--` and the next `-->` may be a comment. In a log, the first may
    /// be what is left of a line that was cut, and the second an arrow before a later message.
    fn can_be_comment(&self, content: &[u8]) -> bool {
        let contains = |text: &[u8]| memmem::find(content, text).is_some();
        if !contains(b"x-schema:") {
            return !contains(b"<!--");
        }
        // XML allows no `--` in a comment.
        !contains(b"--") && (self.is_in_document() || self.held.is_text_well_formed())
    }

    fn start(&mut self, start: usize, tag: &StartTag) -> usize {
        if self.open.len() >= MAX_OPEN {
            self.evict();
        }
        self.content_start = Some(tag.end);
        let (text, parent) = (self.text, self.open.last());
        let (inherited, is_in_document) =
            parent.map_or((None, false), |own| (own.scope, own.is_in_document));
        let name = &text[tag.name.clone()];
        let ((prefix, local), mut scope, mut own_namespace, mut uses_schema) =
            (tags::split(name), inherited, None, false);
        for (attribute, value) in &tag.attributes {
            let (attribute, namespace) = (&text[attribute.clone()], &text[value.clone()]);
            let (([], b"xmlns") | (b"xmlns", _)) = tags::split(attribute) else {
                self.value(attribute, value.clone());
                continue;
            };
            let declared = attribute.get(b"xmlns:".len()..).unwrap_or_default();
            scope = Some(self.held.bind(Binding { prefix: declared, namespace, outer: scope }));
            own_namespace = own_namespace.or((declared == prefix).then_some(namespace));
            uses_schema |= names_schema(namespace);
        }
        let namespace = own_namespace
            .or_else(|| (!is_in_document).then(|| self.held.namespace_of(prefix, inherited))?);
        let is_root = namespace.is_some_and(names_schema)
            || (name == b"FDT" && uses_schema)
            || self.search.visitor.wants(name);
        let first = self.prolog.take().unwrap_or(start);
        let root =
            Root { first, tag: start, local, namespace: namespace.unwrap_or_default(), inherited };
        let root = is_root.then_some((root, self.held.documents.len()));

        let open = Open { name, scope, is_in_document: is_in_document || is_root, root };
        if tag.is_empty {
            self.complete(open, tag.end);
        } else {
            *self.counts.entry(name).or_default() += 1;
            self.open.push(open);
        }
        tag.end
    }

    fn end(&mut self, name: &[u8], end: usize) -> usize {
        self.prolog = None;
        if self.counts.contains_key(name)
            && let Some(index) = self.open.iter().rposition(|open| open.name == name)
        {
            self.abandon(index + 1);
            self.pop().into_iter().for_each(|open| self.complete(open, end));
        }
        end
    }

    fn pop(&mut self) -> Option<Open<'t>> {
        let open = self.open.pop()?;
        match self.counts.get_mut(open.name) {
            Some(count @ 2..) => *count -= 1,
            _ => _ = self.counts.remove(open.name),
        }
        Some(open)
    }

    fn complete(&mut self, open: Open<'t>, end: usize) {
        if let Some((root, held)) = open.root {
            let inner = self.held.documents.drain(held..).map(Finding::without_inner).collect();
            self.held.documents.push(Finding::Whole { root, end, inner });
        }
    }

    /// Gives up the outer half of the open elements. A document that has just begun is in the other.
    fn evict(&mut self) {
        let mut inner = self.open.split_off(MAX_OPEN / 2);
        let held = self.held.documents.len();
        self.abandon(0);
        self.evicted.extend(self.held.documents.drain(held..));
        let mut is_in_document = false;
        for open in &mut inner {
            is_in_document |= open.root.is_some();
            open.is_in_document = is_in_document;
        }
        self.open = inner;
    }

    /// Gives up the open elements from this one on.
    fn abandon(&mut self, first: usize) {
        while self.open.len() > first {
            let root = self.pop().and_then(|open| open.root);
            self.held.documents.extend(root.map(|(root, _)| Finding::Cut(root)));
        }
    }
}
