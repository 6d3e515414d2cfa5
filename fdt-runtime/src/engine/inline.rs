//! Schemas inside a document.

use fdt_xdr::declarations::{Declarations, Origin};
use fdt_xdr::text::escaped;

use super::{At, Engine, Meaning};
use crate::{Code, Error, Position};

#[derive(Default)]
pub(super) struct Inline {
    open: Option<Box<Capture>>,
    /// The bytes of all distinct inline schemas so far, and the work of compiling them.
    total_size: usize,
    total_steps: usize,
}

/// The text of the `Schema` element that is being read.
struct Capture {
    name: String,
    depth: usize,
    text: String,
    /// How many characters of inherited declarations follow its name.
    added: u64,
    /// Where in the window the text that is not saved yet starts.
    unsaved: usize,
}

impl Inline {
    #[inline]
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Saves the window up to `end`, before that part is discarded.
    pub fn save(&mut self, window: &str, end: usize, max_size: usize) {
        // Once it is too large, it only has to stay so.
        if let Some(capture) = self.open.as_mut().filter(|capture| capture.text.len() <= max_size) {
            capture.text.push_str(&window[capture.unsaved..end]);
            capture.unsaved = 0;
        }
    }
}

impl Engine<'_> {
    #[cold]
    pub(super) fn open_inline_schema(&mut self) {
        let mut attributes = 0..self.tag.attributes.len();
        let name = attributes
            .find(|&index| self.attribute_name(index) == "name")
            .map_or("", |index| self.attribute_value(index));
        // It is parsed on its own, so it takes along the declarations that it inherits.
        let mut text = format!("<{}", self.open_name(0));
        let name_end = text.len();
        let scope = self.frames.last().map_or(0, |frame| frame.scope);
        for binding in self.namespaces.visible().filter(|&binding| binding < scope) {
            match (self.namespaces.prefix(binding), escaped(self.namespaces.name(binding))) {
                ("xml", _) => {}
                ("", namespace) => text += &format!(" xmlns=\"{namespace}\""),
                (prefix, namespace) => text += &format!(" xmlns:{prefix}=\"{namespace}\""),
            }
        }
        let capture = Capture {
            name: format!("#{name}"),
            depth: self.frames.len(),
            added: text[name_end..].chars().count() as u64,
            text,
            unsaved: self.tag.name.end,
        };
        self.inline.open = Some(Box::new(capture));
    }

    /// Defines the inline schema, if it is its element that ends at `end`.
    pub(super) fn close_inline_schema(&mut self, end: usize) {
        if self.inline.open.as_ref().is_none_or(|capture| capture.depth != self.frames.len()) {
            return;
        }
        self.inline.save(&self.input.text, end, self.limits.schema_size);
        let Some(capture) = self.inline.open.take() else { return };

        let origin = Origin { file_name: capture.name, label: String::new(), folder: None };
        let defined =
            Declarations::from_text(&capture.text, origin, &self.limits).and_then(|declarations| {
                let (schema, is_new) = self.lookup.define_inline(declarations, &self.limits)?;
                if is_new {
                    self.inline.total_size += capture.text.len();
                    self.inline.total_steps += schema.automaton_steps;
                }
                if self.inline.total_steps > self.limits.automaton_steps() {
                    let message =
                        "the inline schemas are too complex together (limit `automaton_states`)";
                    return Err(Error::new(Code::LimitExceeded, message));
                }
                if self.inline.total_size > self.limits.schema_size {
                    return Err(fdt_xdr::files::schema_too_large(self.limits.schema_size));
                }
                Ok(schema)
            });
        let diagnostics = match &defined {
            Ok(schema) => &schema.warnings[..],
            Err(error) => error.diagnostics(),
        };
        for found in diagnostics {
            let is_own = found.file.as_deref().is_none_or(str::is_empty);
            let message = if is_own { found.message.clone() } else { found.to_string() };
            let mut diagnostic = self.diagnostic(found.severity, found.code, At::Element, &message);
            diagnostic.position = match (diagnostic.position, found.position.filter(|_| is_own)) {
                (Some(start), Some(Position { line: 1, column })) if column > capture.added + 1 => {
                    Some(Position { column: start.column + column - capture.added - 1, ..start })
                }
                (Some(start), Some(inner)) if inner.line > 1 => {
                    Some(Position { line: start.line + inner.line - 1, ..inner })
                }
                (start, _) => start,
            };
            self.findings.add(diagnostic, self.limits.diagnostics);
        }
        // What follows a schema that cannot be used could only fail for the same reason.
        self.is_done = defined.is_err();
        for binding in 0..self.namespaces.len() {
            if self.is_inline_namespace(binding) {
                self.set_meaning(binding, Meaning::NotLookedUp);
            }
        }
    }
}
