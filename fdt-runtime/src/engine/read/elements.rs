//! Opening and closing an element. Parsed, predicted and fed tags all come through here.

use crate::engine::event::Event;
use crate::engine::parts::progress::Progress;
use crate::engine::parts::start_tag::{Arrival, KnownElement};
use crate::engine::state::Engine;
use crate::xml::{BUILT_IN, Stop, too_deep, too_long};

impl<'s> Engine<'s> {
    /// Opens the element whose start tag is in `self.tag`, and moves on to the end of that tag.
    ///
    /// For a parsed or a predicted tag, `arrival.known` always has the same variant, so inlining removes
    /// half of this. The compiler does not inline it unasked, nor the other steps of a predicted tag that
    /// are `#[inline(always)]`. As calls, they add a seventh to the instructions for validating a scan.
    #[inline(always)]
    pub(super) fn open_element(&mut self, arrival: Arrival<'s>) -> Result<Event, Stop> {
        self.check_token_length(arrival.end)?;
        self.check_room_for_element()?;

        // A predicted root has declared its namespaces already.
        let first_binding =
            if self.open.is_empty() { BUILT_IN } else { self.scope.namespaces().len() };
        if arrival.known.is_none() {
            self.bind_name()?;
        }
        self.open.push(self.tag.xml.name.whole(), self.input.offset, first_binding);
        let event = match arrival.known {
            Some(known) => self.enter_known(known),
            None => self.enter_and_check()?,
        };

        self.progress =
            if self.tag.xml.is_self_closing { Progress::EndIsDue } else { Progress::Body };
        self.input.offset = arrival.end;
        Ok(event)
    }

    /// Applies the limit to the token being read, which ends at `end`.
    #[inline]
    pub(super) fn check_token_length(&self, end: usize) -> Result<(), Stop> {
        let limit = self.settings.limits.value_size;
        if end - self.input.offset > limit {
            return Err(Stop::over_limit(self.input.offset, too_long(limit)));
        }
        Ok(())
    }

    #[inline]
    fn check_room_for_element(&self) -> Result<(), Stop> {
        let limit = self.settings.limits.depth;
        if self.open.depth() >= limit {
            return Err(Stop::over_limit(self.input.offset, too_deep(limit)));
        }
        if self.open.is_empty() && !self.progress.is_before_root() {
            return Err(Stop::malformed(
                self.input.offset,
                "a second root element; a document has only one, so wrap them in one element",
            ));
        }
        Ok(())
    }

    /// Adds the tag's namespace declarations, and finds the binding of its name.
    fn bind_name(&mut self) -> Result<(), Stop> {
        if !self.tag.xml.declarations.is_empty() {
            self.scope.declare_all(&self.tag.xml, &self.input, self.settings.limits.attributes)?;
        }
        self.tag.binding = self.binding_of(self.tag.xml.name)?;
        Ok(())
    }

    #[inline(always)]
    fn enter_known(&mut self, known: KnownElement<'s>) -> Event {
        if let Some(element) = self.open.innermost_mut() {
            element.expected_children = known.expected_children;
        }
        let event = match known.step {
            Some(step) => self.enter_child(known.declaration, step),
            None => {
                self.enter(known.declaration);
                Event::Other
            }
        };
        self.apply_attribute_marks(known.declaration.element);
        event
    }

    fn enter_and_check(&mut self) -> Result<Event, Stop> {
        let event = self.resolve_element();
        if !self.tag.xml.is_self_closing
            && let Some(element) = self.open.innermost_mut()
        {
            element.expected_children = self.prediction.children_of(element.declaration);
        }
        self.check_attributes()?;
        Ok(event)
    }

    /// Closes the innermost element, which ends at `end` in the window. If it is an inline schema that
    /// cannot be used, this stops reading.
    #[inline(always)]
    pub(super) fn close_element(&mut self, end: usize) {
        self.check_complete(end);
        if let Some(first_binding) = self.open.pop() {
            self.scope.truncate(first_binding);
        }
    }
}
