//! What the scanner notes in a text: places that seem to be documents, and values to look into.

use std::ops::Range;

use super::encodings::Encoding;
use super::namespaces::Scope;

/// What has been noted, and not yet reported.
#[derive(Default)]
pub(super) struct Findings<'t> {
    pub candidates: Vec<Candidate<'t>>,
    pub values: Vec<Value<'t>>,
}

impl Findings<'_> {
    pub fn is_empty(&self) -> bool {
        self.candidates.is_empty() && self.values.is_empty()
    }
}

/// The start of a document.
pub(super) struct Root<'t> {
    /// Where the document starts: at its XML declaration, or else at the root's tag.
    pub document_start: usize,
    pub tag_start: usize,
    pub local_name: &'t [u8],
    pub namespace: &'t [u8],
    /// The namespace declarations of the elements around it.
    pub inherited: Scope,
}

/// Something that starts like a document.
pub(super) enum Candidate<'t> {
    /// A root that is closed at `end`. Only a parser can tell whether it is well-formed. If it is
    /// not, the candidates inside it are reported too.
    Closed { root: Root<'t>, end: usize, inner: Vec<Candidate<'t>> },
    /// A root that is never closed.
    Cut(Root<'t>),
    /// A tag that mentions a schema, but is malformed or cut short.
    BrokenTag { start: usize },
}

impl Candidate<'_> {
    pub fn start(&self) -> usize {
        match self {
            Self::Closed { root, .. } | Self::Cut(root) => root.document_start,
            Self::BrokenTag { start } => *start,
        }
    }

    /// The text that is known to belong to it. Without an end, that is none.
    pub fn range(&self) -> Range<usize> {
        match self {
            Self::Closed { end, .. } => self.start()..*end,
            Self::Cut(_) | Self::BrokenTag { .. } => self.start()..self.start(),
        }
    }

    /// Only one level of inner candidates is kept, so that no text is parsed more than twice.
    pub fn without_inner(mut self) -> Self {
        if let Self::Closed { inner, .. } = &mut self {
            *inner = Vec::new();
        }
        self
    }
}

/// A part of the text that may hold another layer.
pub(super) struct Value<'t> {
    /// The name of its attribute or element. It is empty if there is neither.
    pub name: &'t [u8],
    pub range: Range<usize>,
    pub encoding: Encoding,
}

impl Value<'_> {
    pub fn unnamed(range: Range<usize>, encoding: Encoding) -> Self {
        Self { name: &[], range, encoding }
    }
}
