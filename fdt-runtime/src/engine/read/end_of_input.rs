//! The end of the window, which may be the end of the document.

use fdt_xdr::text::quoted;

use crate::Code;
use crate::engine::parts::progress::Progress;
use crate::engine::report::{At, Tolerance};
use crate::engine::state::{Engine, Purpose};
use crate::xml::{Refill, too_large, too_long};

impl Engine<'_> {
    /// Moves the window on, because the token being read does not end in it.
    #[cold]
    pub(super) fn read_more(&mut self) {
        let limits = &self.settings.limits;
        let window_end = self.input.window().len();
        if window_end - self.input.offset > limits.value_size {
            let message = too_long(limits.value_size);
            self.abort(Code::LimitExceeded, At::Offset(self.input.offset), &message);
            return;
        }

        // What is needed of the text that has been read must be saved now.
        self.open.locate(&mut self.input);
        self.open.save_names(self.input.window());
        self.inline.save(&self.input.window()[..self.input.offset], limits.schema_size);

        let has_root_ended = !self.progress.is_before_root() && self.open.is_empty();
        let is_complete = has_root_ended && self.input.offset == window_end;
        match self.input.refill() {
            Refill::Continued => self.abort_if_too_large(),
            Refill::Failure(error) => {
                self.abort(error.code(), At::Offset(window_end), &error.first().message);
            }
            Refill::End | Refill::Nuls if !is_complete => self.report_early_end(),
            Refill::End => self.end_document(),
            Refill::Nuls => {
                self.tolerate(
                    Tolerance::IfLenient,
                    Code::TrailingNul,
                    At::Offset(window_end),
                    |_| "the document ends in NUL, as a COM or C string does".into(),
                );
                self.end_document();
            }
        }
    }

    /// Stops if the document is too large to be held in memory.
    #[inline]
    pub fn abort_if_too_large(&mut self) {
        let limit = self.settings.limits.document_size;
        if self.settings.purpose != Purpose::Validate && self.input.size_so_far() > limit as u64 {
            self.abort(Code::LimitExceeded, At::Offset(self.input.offset), &too_large(limit));
        }
    }

    fn report_early_end(&mut self) {
        let window = self.input.window();
        let window_end = At::Offset(window.len());
        if window[self.input.offset..].starts_with('<') {
            let message = "the document ends inside this markup; is it cut short?";
            self.abort(Code::MalformedXml, At::Offset(self.input.offset), message);
        } else if self.open.is_empty() {
            self.abort(Code::MalformedXml, window_end, "the document has no root element");
        } else {
            let element = quoted(self.element_name());
            let message = format!("the document ends before {element} is closed; is it cut short?");
            self.abort(Code::MalformedXml, window_end, &message);
        }
    }

    pub(super) fn end_document(&mut self) {
        self.progress = Progress::Done;
        self.report_unresolved_ids();
        self.report_uncovered_root();
    }
}
