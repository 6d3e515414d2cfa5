//! From the places that the scanner has noted to documents and errors.

use std::ops::Range;

use fdt_runtime::{Limits, Options, Validator};
use fdt_xdr::declarations::SCHEME;
use fdt_xdr::text::quoted;
use fdt_xdr::{Code, Error};
use memchr::memmem;

use crate::scanner::Scanner;
use crate::search::Search;
use crate::values::{self, Value};
use crate::{Document, tags};

/// How many of the namespace declarations around a document count. More would multiply the work.
const MAX_INHERITED: usize = 64;

/// An inline schema's element is no document without that schema.
pub(crate) fn names_schema(namespace: &[u8]) -> bool {
    namespace.split_at_checked(SCHEME.len()).is_some_and(|(scheme, name)| {
        scheme.eq_ignore_ascii_case(SCHEME.as_bytes()) && !name.starts_with(b"#")
    })
}

pub(crate) struct Binding<'t> {
    pub prefix: &'t [u8],
    pub namespace: &'t [u8],
    pub outer: Option<usize>,
}

pub(crate) struct Root<'t> {
    /// Where the document starts, and where its root's tag does.
    pub first: usize,
    pub tag: usize,
    pub local: &'t [u8],
    pub namespace: &'t [u8],
    pub inherited: Option<usize>,
}

pub(crate) enum Finding<'t> {
    /// If it is not well-formed after all, what is inside it still counts.
    Whole {
        root: Root<'t>,
        end: usize,
        inner: Vec<Finding<'t>>,
    },
    Cut(Root<'t>),
    BrokenTag(usize),
    Comment(Range<usize>),
}

impl Finding<'_> {
    fn start(&self) -> usize {
        match self {
            Self::Whole { root, .. } | Self::Cut(root) => root.first,
            Self::BrokenTag(start) | Self::Comment(Range { start, .. }) => *start,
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

pub(crate) struct Findings<'t> {
    text: &'t [u8],
    pub documents: Vec<Finding<'t>>,
    pub values: Vec<Value<'t>>,
    bindings: Vec<Binding<'t>>,
    lines: Lines,
}

impl<'t> Findings<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        let content = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text).trim_ascii_start();
        let lines = Lines { first: text.len() - content.len(), counted: 0, line: 1, last: (0, 0) };
        Self { text, documents: Vec::new(), values: Vec::new(), bindings: Vec::new(), lines }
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

    fn value(&mut self, value: &Value<'_>, search: &mut Search<'_>) {
        let (name, place) = (
            String::from_utf8_lossy(&value.name[..value.name.len().min(100)]),
            self.lines.of(self.text, value.range.start),
        );
        let step = if name.is_empty() { place } else { format!("{name} in {place}") };
        search.at(&step, |search| value.search(self.text, search));
    }

    fn report(&mut self, finding: Finding<'t>, search: &mut Search<'_>) {
        let start = finding.start();
        let step =
            if start == self.lines.first { String::new() } else { self.lines.of(self.text, start) };
        let mut instead = Vec::new();
        search.at(&step, |search| match finding {
            _ if search.is_over() => {}
            Finding::Whole { root, end, inner } => {
                if let Err(error) = self.read(&root, end, search) {
                    search.report(error);
                    instead = inner;
                }
            }
            Finding::Cut(root) => {
                let name = quoted(&String::from_utf8_lossy(root.local));
                search.fail(
                    Code::MalformedXml,
                    format!("the document is cut short: {name} is never closed"),
                );
            }
            Finding::BrokenTag(_) => search.fail(
                Code::MalformedXml,
                "a document starts here, but its first tag is malformed or cut short",
            ),
            Finding::Comment(range) => {
                search.nested(|search| Scanner::run(search, &self.text[range]))
            }
        });
        instead.sort_by_key(Finding::start);
        instead.into_iter().for_each(|finding| self.report(finding, search));
    }

    fn read(&self, root: &Root<'_>, end: usize, search: &mut Search<'_>) -> Result<(), Error> {
        let name_end = tags::name_at(self.text, root.tag + 1).map_or(root.tag, |name| name.end);
        let (head, body) = (&self.text[root.first..name_end], &self.text[name_end..end]);
        let declarations = self.inherited_declarations(root, body);
        if !search.afford((declarations.len() + search.source.len()) as u64, 0) {
            return Ok(());
        }
        let (mut xml, is_guessed) = values::into_text([head, &declarations, body].concat());
        if let Some(length) = xml
            .strip_prefix("<?xml")
            .and_then(|_| xml.find("?>"))
            .filter(|&length| xml[..length].contains("encoding"))
        {
            // The lines stay where they were.
            let breaks = "\n".repeat(xml[..length].matches('\n').count());
            xml.replace_range(
                ..length,
                &format!("<?xml version=\"1.0\" encoding=\"UTF-8\"{breaks}"),
            );
        }
        let mut limits = Limits::default();
        limits.value_size = usize::MAX;
        Validator::new(Options::new().limits(limits)).check_well_formed(&xml)?;

        let guess =
            "these bytes are not UTF-8 and declare no code page, so they are read as windows-1252";
        let [root, namespace] =
            [root.local, root.namespace].map(|name| values::into_text(name.into()).0);
        let warnings =
            is_guessed.then(|| search.warning(Code::Encoding, guess)).into_iter().collect();
        search.found(Document { source: search.source.clone(), root, namespace, xml, warnings });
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

/// Names places in a text by their lines, counting on from the last.
struct Lines {
    /// Where the content starts. A document there needs no place of its own.
    first: usize,
    counted: usize,
    line: usize,
    /// The last line that was named, and how often.
    last: (usize, usize),
}

impl Lines {
    fn of(&mut self, text: &[u8], at: usize) -> String {
        let breaks = |range: Range<usize>| {
            memchr::memchr_iter(b'\n', text.get(range).unwrap_or_default()).count()
        };
        self.line = self.line + breaks(self.counted..at) - breaks(at..self.counted);
        self.counted = at;
        self.last = (self.line, if self.last.0 == self.line { self.last.1 + 1 } else { 1 });
        match self.last {
            (line, 1) => format!("line {line}"),
            (line, count) => format!("line {line} #{count}"),
        }
    }
}
