//! XML itself: input, tokens, namespaces and the writing of trees. Nothing here knows a schema.

mod input;
pub(crate) mod markup;
mod namespaces;
pub(crate) mod tag;
pub(crate) mod text;
mod tree_writer;

pub(crate) use fdt_xdr::text::same;
pub(crate) use input::{Input, Refill};
pub(crate) use markup::push_outside;
pub(crate) use namespaces::{BUILT_IN, NO_NAMESPACE, Namespaces, XML_NAMESPACE};
#[cfg(feature = "serde")]
pub(crate) use tree_writer::check_name;
pub(crate) use tree_writer::{TreeWriter, push_checked, push_line};

use crate::Code;

pub(crate) const DECLARATION: &str = "<?xml version=\"1.0\"?>";

/// Values in memory are cloned, compared and dropped by recursion, whatever the limits say.
pub(crate) const MAX_DEPTH_IN_MEMORY: usize = 1024;

/// A range of the input's window.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    #[inline]
    pub fn of(self, text: &str) -> &str {
        &text[self.start..self.end]
    }

    #[inline]
    pub fn bytes(self, text: &str) -> &[u8] {
        &text.as_bytes()[self.start..self.end]
    }
}

/// Why a token could not be read.
#[derive(Debug)]
pub(crate) enum Stop {
    /// The window ends inside it.
    Incomplete,
    Refused(Box<Refusal>),
}

#[derive(Debug)]
pub(crate) struct Refusal {
    pub code: Code,
    pub offset: usize,
    pub message: String,
}

impl Stop {
    #[cold]
    pub fn refused(code: Code, offset: usize, message: impl Into<String>) -> Self {
        Self::Refused(Box::new(Refusal { code, offset, message: message.into() }))
    }

    #[cold]
    pub fn malformed(offset: usize, message: impl Into<String>) -> Self {
        Self::refused(Code::MalformedXml, offset, message)
    }
}

pub(crate) fn too_deep(limit: usize) -> String {
    format!("elements nest more than {limit} deep (limit `depth`)")
}

pub(crate) fn too_long(limit: usize) -> String {
    format!("this tag, text or comment is longer than {limit} bytes (limit `value_size`)")
}

pub(crate) fn too_large(limit: usize) -> String {
    format!("the document is larger than {limit} bytes (limit `document_size`)")
}
