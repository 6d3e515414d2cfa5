//! Text against the type of the element that it is in.

use fdt_xdr::datatype::Datatype;
use fdt_xdr::declarations::Content;
use fdt_xdr::model::Element;
use fdt_xdr::text::{quoted, trim};

use super::values::Verdict;
use crate::Code;
use crate::engine::event::Event;
use crate::engine::report::{At, Tolerance};
use crate::engine::state::Engine;
use crate::xml::{Stop, too_long};

/// The text that has just been read into [`Texts::piece`](crate::engine::parts::texts::Texts::piece).
#[derive(Clone, Copy)]
pub(in crate::engine) struct Piece {
    /// Where in the window a diagnostic about it points.
    pub offset: usize,
    /// Whether it is all white space, and written as such: not in a reference or a CDATA section.
    pub is_plain_space: bool,
}

impl Engine<'_> {
    /// Takes a piece of text into the innermost element. Returns an event if the consumer is to keep it.
    pub(in crate::engine) fn accept_text(&mut self, piece: Piece) -> Result<Option<Event>, Stop> {
        let Some(declaration) = self.declaration() else { return Ok(Some(Event::Text)) };
        match declaration.element.content {
            Content::Mixed => Ok(Some(Event::Text)),
            Content::Elements if piece.is_plain_space => Ok(None),
            Content::Text(_) => {
                self.extend_value(piece)?;
                Ok(None)
            }
            Content::Elements | Content::Empty => {
                self.report_stray_text(declaration.element, piece);
                let is_blank = trim(&self.texts.piece).is_empty();
                Ok(if is_blank { None } else { Some(Event::Text) })
            }
        }
    }

    fn extend_value(&mut self, piece: Piece) -> Result<(), Stop> {
        // If lenient mode has let a child through, go on with the text from before that child.
        self.texts.resume_value(self.open.depth());
        self.texts.value.push_str(&self.texts.piece);
        let limit = self.settings.limits.value_size;
        if self.texts.value.len() > limit {
            return Err(Stop::over_limit(piece.offset, too_long(limit)));
        }
        Ok(())
    }

    #[cold]
    fn report_stray_text(&mut self, element_type: &Element, piece: Piece) {
        let Some(element) = self.open.innermost_mut() else { return };
        if element.has_stray_text {
            return;
        }
        element.has_stray_text = true;

        // A reconstructed schema is our guess at the official one, so breaking it is only a warning.
        let tolerance = Tolerance::of(element_type.reconstructed);
        self.tolerate(tolerance, Code::UnexpectedText, At::Offset(piece.offset), |engine| {
            let found = match trim(engine.text()) {
                "" if piece.is_plain_space => "white space".into(),
                "" => "white space in a reference or CDATA section".into(),
                text => format!("the text {}", quoted(text)),
            };
            let rule = match element_type.content {
                Content::Empty => "must be empty",
                _ => "holds only elements",
            };
            format!("found {found}, but {} {rule}", quoted(engine.element_name()))
        });
    }

    /// Checks the value of a text-only element, at its end.
    pub(super) fn check_text_value(&mut self, datatype: &Datatype) {
        // Get back the text that was put aside when a child started, if there was one.
        self.texts.resume_value(self.open.depth());
        let mut value = std::mem::take(&mut self.texts.value);
        // This trims white space, except where it is part of the value, as in a string.
        let text = datatype.kind.significant(&value);
        // An empty element counts as giving no value, and so is valid whatever its datatype.
        if !text.is_empty()
            && let Verdict::Replaced(replacement) =
                self.check_value(datatype, text, At::Element, Tolerance::IfLenient)
        {
            value = replacement.into();
        }
        self.texts.value = value;
    }
}
