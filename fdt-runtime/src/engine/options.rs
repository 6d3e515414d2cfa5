//! How the caller wants documents read and written.

use super::schemas::set::SchemaSet;
use crate::Limits;
use crate::xml::Layout;

/// How to read, validate and write. The default is strict and compact, with the bundled schemas.
///
/// ```
/// use fdt_runtime::{Document, Options, base::data_types::CommunicationData};
///
/// let options = Options::new().lenient(true);
/// let parsed = CommunicationData::from_xml_with(r#"<CommunicationData byteArray="01"/>"#, &options)?;
/// assert_eq!(parsed.value.byte_array, [1]);
/// assert_eq!(parsed.warnings[0].code.as_str(), "missing-namespace");
/// # Ok::<(), fdt_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) lenient: bool,
    pub(crate) denies_warnings: bool,
    pub(crate) comments: Comments,
    pub(crate) indent: usize,
    pub(crate) limits: Limits,
    pub(crate) schemas: Option<SchemaSet>,
    /// The root is an element out of a larger document.
    pub(crate) is_fragment: bool,
    pub(crate) predict_after: Option<u32>,
}

/// What reading does with comments and processing instructions.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Comments {
    #[default]
    Skip,
    Keep,
    /// Skips them, and warns of the first.
    Warn,
}

impl Options {
    /// Only for the test that prediction changes no result. Prediction takes up the document's prefixes
    /// once this number of tags had to be parsed. With 0, nothing is predicted.
    #[doc(hidden)]
    pub fn predict_after(self, tags: u32) -> Self {
        Self { predict_after: Some(tags), ..self }
    }

    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps undeclared attributes, children and text, and writes them back. Also reads `-1` as
    /// true, an empty typed attribute as absent, NULs at the end as nothing, and a typed root
    /// without its namespace. A document whose root has no schema can be read as an
    /// [`AnyElement`](crate::AnyElement), though it is never valid. Each gives a warning.
    pub fn lenient(mut self, lenient: bool) -> Self {
        self.lenient = lenient;
        self
    }

    /// Makes every warning an error, in reading, validating and writing. What a reconstructed schema
    /// would let through, such as a misspelt enumeration value, is then refused.
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.denies_warnings = deny;
        self
    }

    /// Reads comments and processing instructions as [`Node`](crate::Node)s, which are written back
    /// in place. Those before and after the root are its [`prolog`](crate::Extra::prolog) and
    /// [`epilog`](crate::Extra::epilog). By default they are skipped. JSON never holds them.
    pub fn keep_comments(mut self, keep: bool) -> Self {
        self.comments = if keep { Comments::Keep } else { Comments::Skip };
        self
    }

    /// Skips comments and processing instructions with one warning, for a conversion that cannot keep them.
    #[doc(hidden)]
    pub fn warn_of_comments(mut self) -> Self {
        self.comments = Comments::Warn;
        self
    }

    #[cfg(feature = "serde")]
    pub(crate) fn without_kept_comments(self) -> Self {
        if self.comments == Comments::Keep { self.keep_comments(false) } else { self }
    }

    /// Writes each element on its own line, indented by this many blanks a level. Zero, the
    /// default, writes one line. Elements that hold text are never indented inside.
    pub fn indent(mut self, blanks: usize) -> Self {
        self.indent = blanks;
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Where to find schemas. A generated type always follows the schemas that it was generated
    /// from, and looks here only for others, which open content may use.
    pub fn schemas(mut self, schemas: SchemaSet) -> Self {
        self.schemas = Some(schemas);
        self
    }

    #[inline]
    pub(crate) fn layout(&self) -> Layout {
        Layout::new(self.indent, &self.limits)
    }
}
