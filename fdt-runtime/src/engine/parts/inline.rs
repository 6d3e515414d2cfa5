//! Schemas inside a document. The text of each is collected while it passes, and then parsed on its own.

use fdt_xdr::model::Schema;

use crate::{Code, Error, Limits, Position, Result};

#[derive(Default)]
pub(in crate::engine) struct InlineSchemas {
    capture: Option<Box<Capture>>,
    /// The bytes of all distinct inline schemas so far.
    total_size: usize,
    /// The work that compiling them took.
    total_steps: usize,
}

/// The `Schema` element that is being read.
pub(in crate::engine) struct Capture {
    /// `#` and the schema's name, as a namespace refers to it.
    pub reference: String,
    /// How many elements are open, with the `Schema` element.
    pub depth: usize,
    pub text: String,
    /// How many characters of inherited declarations were put into `text`, after the element's name.
    pub inserted_characters: u64,
    /// Where in the window the part starts that is not in `text` yet.
    pub unsaved_start: usize,
}

impl Capture {
    /// From a position in `text` to the same in the document, where the element is at `start`.
    pub fn position_in_document(&self, position: Position, start: Position) -> Position {
        if position.line > 1 {
            return Position { line: start.line + position.line - 1, column: position.column };
        }
        let columns_after_start = position.column.saturating_sub(self.inserted_characters + 1);
        Position { line: start.line, column: start.column + columns_after_start }
    }
}

impl InlineSchemas {
    /// Whether a `Schema` element is open. Nothing in it is validated.
    #[inline]
    pub fn is_capturing(&self) -> bool {
        self.capture.is_some()
    }

    pub fn start(&mut self, capture: Capture) {
        self.capture = Some(Box::new(capture));
    }

    /// Saves the text of the window that has been read, before it is discarded.
    pub fn save(&mut self, read_text: &str, max_size: usize) {
        // Past the limit nothing more is copied, since parsing will refuse it anyway.
        if let Some(capture) = &mut self.capture
            && capture.text.len() <= max_size
        {
            capture.text.push_str(&read_text[capture.unsaved_start..]);
            capture.unsaved_start = 0;
        }
    }

    /// Whether the element at this depth is the `Schema` element.
    #[inline]
    pub fn is_at(&self, depth: usize) -> bool {
        self.capture.as_ref().is_some_and(|capture| capture.depth == depth)
    }

    /// Takes the schema, whose end tag is the end of `read_text`.
    pub fn finish(&mut self, read_text: &str, max_size: usize) -> Option<Box<Capture>> {
        self.save(read_text, max_size);
        self.capture.take()
    }

    /// Counts a schema that had to be compiled. The limits for one schema hold for all together.
    pub fn add_cost(&mut self, size: usize, schema: &Schema, limits: &Limits) -> Result<()> {
        self.total_size += size;
        self.total_steps += schema.automaton_steps;
        if self.total_steps > limits.automaton_steps() {
            let message = "the inline schemas are too complex together (limit `automaton_states`)";
            return Err(Error::new(Code::LimitExceeded, message));
        }
        if self.total_size > limits.schema_size {
            return Err(fdt_xdr::files::schema_too_large(limits.schema_size));
        }
        Ok(())
    }
}
