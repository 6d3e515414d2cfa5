//! The tokens other than tags, and the end of the window.

use fdt_xdr::text::quoted;

use super::{At, Engine, Event};
use crate::Code;
use crate::xml::markup::{self, Markup};
use crate::xml::{self, Refill, Stop};

impl Engine<'_> {
    #[inline(never)]
    pub(super) fn read_text(&mut self, after_space: usize) -> Result<Option<Event>, Stop> {
        if self.frames.is_empty() {
            self.offset = after_space;
            return match self.input.text.as_bytes().get(after_space) {
                None => Err(Stop::Incomplete),
                Some(b'<') => Ok(None),
                Some(_) if self.has_root => {
                    Err(Stop::malformed(after_space, "text after the root element"))
                }
                Some(b'{') => Err(Stop::malformed(
                    after_space,
                    "this is not XML; if it is JSON, convert it first (`fdt convert --to xml`)",
                )),
                Some(_) => Err(Stop::malformed(
                    after_space,
                    "this is not XML: there is text before the first `<`",
                )),
            };
        }
        self.text.clear();
        let end = xml::text::read(&self.input.text, self.offset, &mut self.text)?;
        self.check_length(end)?;
        let is_kept = self.accept_text(
            if after_space == end { self.offset } else { after_space },
            after_space == end,
        )?;
        self.offset = end;
        Ok(is_kept.then_some(Event::Text))
    }

    #[inline(never)]
    pub(super) fn read_markup(&mut self) -> Result<Option<Event>, Stop> {
        self.text.clear();
        let (markup, end) = match self.input.text[self.offset..].starts_with(xml::DECLARATION) {
            true => (Markup::Declaration, self.offset + xml::DECLARATION.len()),
            false => markup::read(&self.input.text, self.offset, &mut self.text)?,
        };
        self.check_length(end)?;
        let misplaced = match markup {
            Markup::Declaration if self.input.discarded + self.offset as u64 > 0 => Some(
                "the XML declaration must be at the very start, with not even a blank before it",
            ),
            Markup::Doctype if self.has_root || std::mem::replace(&mut self.has_doctype, true) => {
                Some("a DOCTYPE can stand only once, before the root element")
            }
            Markup::Text if self.frames.is_empty() => {
                Some("a CDATA section outside the root element")
            }
            _ => None,
        };
        if let Some(message) = misplaced {
            return Err(Stop::malformed(self.offset, message));
        }
        let event = match markup {
            Markup::Text => self.accept_text(self.offset, false)?.then_some(Event::Text),
            Markup::Remark => self.accept_remark(end).then_some(Event::Comment),
            Markup::Declaration | Markup::Doctype => None,
        };
        self.offset = end;
        Ok(event)
    }

    #[inline]
    pub(super) fn check_size(&mut self) {
        if self.input.seen() > self.max_size {
            self.abort(
                Code::LimitExceeded,
                At::Offset(self.offset),
                &xml::too_large(self.limits.document_size),
            );
        }
    }

    #[inline(never)]
    pub(super) fn read_more(&mut self) {
        let end = self.input.text.len();
        let is_complete = self.has_root && self.frames.is_empty() && self.offset == end;
        if end - self.offset > self.limits.value_size {
            return self.abort(
                Code::LimitExceeded,
                At::Offset(self.offset),
                &xml::too_long(self.limits.value_size),
            );
        }
        self.locate_frames();
        self.save_names();
        self.inline.save(&self.input.text, self.offset, self.limits.schema_size);
        match self.input.refill(self.offset) {
            Refill::Continued => {
                self.offset = 0;
                self.check_size();
            }
            Refill::Failure(error) => {
                self.abort(error.code(), At::Offset(end), &error.first().message)
            }
            Refill::Nuls if is_complete => {
                self.tolerate(false, Code::TrailingNul, At::Offset(end), |_| {
                    "the document ends in NUL, as a COM or C string does".into()
                });
                self.end_document();
            }
            Refill::End if is_complete => self.end_document(),
            Refill::End | Refill::Nuls => {
                let (at, message) = match self.frames.last() {
                    _ if self.input.text[self.offset..].starts_with('<') => (
                        self.offset,
                        "the document ends inside this markup; is it cut short?".into(),
                    ),
                    Some(_) => (
                        end,
                        format!(
                            "the document ends before {} is closed; is it cut short?",
                            quoted(self.open_name(0))
                        ),
                    ),
                    None => (end, "the document has no root element".into()),
                };
                self.abort(Code::MalformedXml, At::Offset(at), &message);
            }
        }
    }

    pub(super) fn end_document(&mut self) {
        self.is_done = true;
        self.check_idrefs();
        self.report_uncovered_root();
    }
}
