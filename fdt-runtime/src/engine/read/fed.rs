//! Takes the pieces of a document from a feed, in place of parsing them.

use fdt_xdr::text::is_space;

use crate::engine::check::text::Piece;
use crate::engine::event::Event;
use crate::engine::feed::{Inlet, PlainChild, Step};
use crate::engine::parts::progress::Progress;
use crate::engine::parts::start_tag::{Arrival, KnownElement};
use crate::engine::schemas::declaration::{DeclaredElement, StepInParent, next_children};
use crate::engine::state::Engine;
use crate::xml::Stop;

impl<'s> Engine<'s> {
    /// Whether there is a feed, and all that it has put into the window has been read.
    #[inline]
    pub(super) fn awaits_feed(&self) -> bool {
        self.input.offset == self.input.window().len() && self.feed.is_some()
    }

    #[inline(never)]
    pub(super) fn read_fed(&mut self) -> Result<Option<Event>, Stop> {
        let Some(step) = self.next_fed_step() else { return Ok(None) };
        let end = self.input.window().len();
        match step {
            Step::Start { is_empty, plain_child } => {
                self.tag.xml.is_self_closing = is_empty;
                self.tag.xml.check_attribute_count(self.settings.limits.attributes)?;
                let known = plain_child.and_then(|child| self.recognise(child));
                self.open_element(Arrival { end, known }).map(Some)
            }
            Step::Text => self.accept_fed_text(),
            // It is in the window now, and is parsed like any other XML.
            Step::Xml => Ok(None),
            Step::End => {
                self.close_element(end);
                Ok(Some(Event::End))
            }
            Step::Done => {
                self.end_document();
                Ok(None)
            }
        }
    }

    /// `None` if reading has to stop.
    #[inline]
    fn next_fed_step(&mut self) -> Option<Step<'s>> {
        self.open.save_names(self.input.window());
        self.input.clear_window();
        self.tag.clear();
        let mut inlet = Inlet {
            input: &mut self.input,
            tag: &mut self.tag,
            scope: &mut self.scope,
            text: &mut self.texts.piece,
        };
        match self.feed.as_mut()?.next(&mut inlet) {
            Ok(step) => {
                self.abort_if_too_large();
                if self.progress == Progress::Done { None } else { Some(step) }
            }
            Err(error) => {
                self.findings.replace_with(&error);
                self.progress = Progress::Done;
                None
            }
        }
    }

    /// Makes use of what the feed has found out, if the engine would come to the same.
    #[inline]
    fn recognise(&self, plain_child: PlainChild<'s>) -> Option<KnownElement<'s>> {
        // The tests switch prediction off to compare each short way with the full one.
        if !self.prediction.is_on() || !self.tag.xml.declarations.is_empty() {
            return None;
        }
        let parent = self.open.innermost()?;
        let parent_type = parent.declaration?.element;
        let mut edges = next_children(parent_type, parent.state);
        let edge = edges.find(|edge| edge.child as usize == plain_child.index)?;

        let child = &parent_type.children[plain_child.index];
        let schema = self.scope.known_schema(self.tag.binding)?;
        if schema.key != child.schema {
            return None;
        }
        // The feed may mean another type, if an inline schema has been defined again.
        let element = &schema.elements[child.index];
        if !std::ptr::eq(element, plain_child.element) {
            return None;
        }
        let declaration = DeclaredElement { schema, element };
        let step = Some(StepInParent { parent_type, edge });
        Some(KnownElement { declaration, step, expected_children: None })
    }

    fn accept_fed_text(&mut self) -> Result<Option<Event>, Stop> {
        if self.texts.piece.is_empty() {
            return Ok(None);
        }
        // The window is empty, so the text's length is where it would end.
        self.check_token_length(self.texts.piece.len())?;
        let is_plain_space = self.texts.piece.bytes().all(is_space);
        self.accept_text(Piece { offset: 0, is_plain_space })
    }
}
