//! What the search gives.

use fdt_xdr::{Diagnostic, Position};

/// A well-formed document whose root is in an `x-schema:` namespace. It has not been validated.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Document {
    /// Where it was: the name of the file and each step into it, joined by `!`.
    pub source: String,
    /// The local name of its root.
    pub root: String,
    /// The namespace of its root.
    pub namespace: String,
    /// Its text, with the namespace declarations that it inherited. It can be stored as UTF-8.
    pub xml: String,
    /// What had to be assumed to read it.
    pub warnings: Vec<Diagnostic>,
    /// The line of the file, or of the archive's member, on which it or what encodes it starts.
    pub line: u64,
    /// The date and time that a log has beside it, as they are written there.
    pub time_stamp: Option<String>,
    pub(crate) placement: Option<Placement>,
}

/// Where a document stands that its file holds unencoded.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Placement {
    /// How much of the source names the file.
    pub file_length: usize,
    pub start: Position,
    /// Where the document's text is longer or shorter than the file's, and by how many characters.
    pub changes: Vec<(Position, i64)>,
}

impl Document {
    /// The file, and the place in it, of a position in [`xml`](Self::xml). `None` if the document is
    /// encoded there, for example as base64.
    pub fn locate(&self, position: Position) -> Option<(&str, Position)> {
        let Placement { file_length, start, changes } = self.placement.as_ref()?;
        let earlier = changes.iter().filter(|(at, _)| at.line == position.line && *at <= position);
        let column = position.column.saturating_add_signed(-earlier.map(|(_, by)| by).sum::<i64>());
        let found = within(*start, Position { column: column.max(1), ..position });
        Some((self.source.get(..*file_length)?, found))
    }

    /// The file name of its root's schema.
    pub fn schema(&self) -> &str {
        let reference = fdt_xdr::declarations::schema_reference(&self.namespace);
        fdt_xdr::declarations::last_segment(reference.unwrap_or(&self.namespace))
    }
}

/// The place in a text of a position in its part that begins at `start`.
pub(crate) fn within(start: Position, Position { line, column }: Position) -> Position {
    let column = if line == 1 { start.column + column - 1 } else { column };
    Position { line: start.line + line - 1, column }
}
