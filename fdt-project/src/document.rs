//! A document that has been found, and the way from a position in it back to its file.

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

/// Where a document stands in a file that holds it unencoded.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Placement {
    /// How many bytes of the source name the file.
    pub file_length: usize,
    pub start: Position,
    pub changes: Vec<Change>,
}

/// A place where the document's text differs from the file's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Change {
    /// The position in the document at which the difference ends.
    pub end: Position,
    /// How many characters the line has gained by it.
    pub gain: i64,
}

impl Placement {
    /// The position in the file of a position in the document.
    fn locate(&self, position: Position) -> Position {
        let gained: i64 = self
            .changes
            .iter()
            .filter(|change| change.end.line == position.line && change.end <= position)
            .map(|change| change.gain)
            .sum();
        let column = position.column.saturating_add_signed(-gained).max(1);
        within(self.start, Position { line: position.line, column })
    }
}

impl Document {
    /// The file, and the place in it, of a position in [`xml`](Self::xml). `None` if the document is
    /// encoded there, for example as base64.
    pub fn locate(&self, position: Position) -> Option<(&str, Position)> {
        let placement = self.placement.as_ref()?;
        let file = self.source.get(..placement.file_length)?;
        Some((file, placement.locate(position)))
    }

    /// The file name of its root's schema.
    pub fn schema(&self) -> &str {
        let reference = fdt_xdr::declarations::schema_reference(&self.namespace);
        fdt_xdr::declarations::last_segment(reference.unwrap_or(&self.namespace))
    }
}

/// Turns a position in a part of a text into one in the whole text. The part begins at `start`.
pub(crate) fn within(start: Position, Position { line, column }: Position) -> Position {
    let column = if line == 1 { start.column + column - 1 } else { column };
    Position { line: start.line + line - 1, column }
}
