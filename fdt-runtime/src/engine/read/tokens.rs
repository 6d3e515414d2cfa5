//! The engine's loop: it reads tokens until one gives an event.

use fdt_xdr::declarations::Content;

use crate::Diagnostic;
use crate::engine::check::text::Piece;
use crate::engine::event::Event;
use crate::engine::parts::progress::Progress;
use crate::engine::parts::start_tag::Arrival;
use crate::engine::report::At;
use crate::engine::state::Engine;
use crate::xml::scan::skip_space;
use crate::xml::{BUILT_IN, Stop, tag, text};

impl<'s> Engine<'s> {
    /// Reads to the end, and returns all diagnostics.
    pub fn finish(&mut self) -> Vec<Diagnostic> {
        while self.next() != Event::Done {}
        self.findings.take()
    }

    /// Reads up to the next event.
    #[inline]
    pub fn next(&mut self) -> Event {
        if self.progress == Progress::EndIsDue { self.end_self_closed() } else { self.read_event() }
    }

    /// Ends the element whose start tag closed itself.
    #[inline(never)]
    fn end_self_closed(&mut self) -> Event {
        self.progress = Progress::Body;
        self.close_element(self.input.offset);
        Event::End
    }

    #[inline(never)]
    fn read_event(&mut self) -> Event {
        while self.progress != Progress::Done {
            match self.read_token() {
                Ok(Some(event)) => return event,
                Ok(None) => {}
                Err(Stop::Incomplete) => self.read_more(),
                Err(Stop::Refused(refusal)) => {
                    self.abort(refusal.code, At::Offset(refusal.offset), &refusal.message);
                }
            }
        }
        Event::Done
    }

    /// Gives `None` for a token that is no event. The offset moves only past what is read whole.
    #[inline]
    fn read_token(&mut self) -> Result<Option<Event>, Stop> {
        let bytes = self.input.window().as_bytes();
        if bytes.get(self.input.offset) != Some(&b'<') {
            #[cfg(feature = "serde")]
            if self.awaits_feed() {
                return self.read_fed();
            }
            let after_space = skip_space(bytes, self.input.offset);
            let is_only_space = bytes.get(after_space) == Some(&b'<');
            if !(is_only_space && self.holds_only_elements()) {
                return self.read_text(after_space);
            }
            self.input.offset = after_space;
        }

        match self.input.window().as_bytes().get(self.input.offset + 1) {
            None => Err(Stop::Incomplete),
            Some(b'/') => self.read_end_tag().map(Some),
            Some(b'!' | b'?') => self.read_markup(),
            Some(_) => self.read_start_tag().map(Some),
        }
    }

    /// Whether the innermost element's type has no text, so that white space in it is only layout.
    #[inline]
    fn holds_only_elements(&self) -> bool {
        let Some(declaration) = self.declaration() else { return false };
        matches!(declaration.element.content, Content::Elements)
    }

    #[inline]
    fn read_start_tag(&mut self) -> Result<Event, Stop> {
        if self.open.is_empty() {
            return self.read_root_tag();
        }
        match self.predict_child() {
            Some(arrival) => self.open_element(arrival),
            None => self.parse_start_tag(),
        }
    }

    #[inline(never)]
    fn read_root_tag(&mut self) -> Result<Event, Stop> {
        match self.predict_root() {
            Some(arrival) => self.open_element(arrival),
            None => self.parse_start_tag(),
        }
    }

    #[inline]
    fn predict_child(&mut self) -> Option<Arrival<'s>> {
        let parent = self.open.innermost()?;
        let arrival =
            self.prediction.read_child(&self.input, parent, &mut self.scope, &mut self.tag)?;
        // The parser is left to point at the attribute that is one too many.
        if self.tag.xml.attributes.len() > self.settings.limits.attributes {
            return None;
        }
        Some(arrival)
    }

    fn predict_root(&mut self) -> Option<Arrival<'s>> {
        if !self.progress.is_before_root() {
            return None;
        }
        let arrival = self.prediction.read_root(&self.input, &mut self.scope, &mut self.tag);
        let declarations = self.scope.namespaces().len() - BUILT_IN;
        let attributes = self.tag.xml.attributes.len() + declarations;
        if arrival.is_none() || attributes > self.settings.limits.attributes {
            // The parser will declare the namespaces again.
            self.scope.truncate(BUILT_IN);
            return None;
        }
        arrival
    }

    #[inline(never)]
    fn parse_start_tag(&mut self) -> Result<Event, Stop> {
        let max_attributes = self.settings.limits.attributes;
        let end = self.tag.xml.read(self.input.window(), self.input.offset, max_attributes)?;
        let event = self.open_element(Arrival { end, known: None })?;
        self.prediction.note_miss(&self.scope, &mut self.open);
        Ok(event)
    }

    #[inline]
    fn read_end_tag(&mut self) -> Result<Event, Stop> {
        let window = self.input.window();
        let Some(name) = self.open.name(0, window) else {
            return Err(Stop::malformed(self.input.offset, "an end tag, but no element is open"));
        };
        let end = tag::read_end(window, self.input.offset, name.as_bytes())?;
        self.close_element(end);
        self.input.offset = end;
        Ok(Event::End)
    }

    /// `after_space` is where the white space at the start of the text ends.
    #[inline(never)]
    fn read_text(&mut self, after_space: usize) -> Result<Option<Event>, Stop> {
        if self.open.is_empty() {
            self.input.offset = after_space;
            self.expect_markup_outside_root()?;
            return Ok(None);
        }
        let start = self.input.offset;
        self.texts.piece.clear();
        let end = text::read(self.input.window(), start, &mut self.texts.piece)?;
        self.check_token_length(end)?;

        let is_plain_space = after_space == end;
        let offset = if is_plain_space { start } else { after_space };
        let event = self.accept_text(Piece { offset, is_plain_space })?;
        self.input.offset = end;
        Ok(event)
    }

    /// Before and after the root, only white space may stand between the markup.
    fn expect_markup_outside_root(&self) -> Result<(), Stop> {
        let offset = self.input.offset;
        let problem = match self.input.window().as_bytes().get(offset) {
            None => return Err(Stop::Incomplete),
            Some(b'<') => return Ok(()),
            Some(_) if !self.progress.is_before_root() => "text after the root element",
            Some(b'{') => "this is not XML; if it is JSON, convert it first",
            Some(_) => "this is not XML: there is text before the first `<`",
        };
        Err(Stop::malformed(offset, problem))
    }
}

#[cfg(test)]
mod tests {
    use crate::base::scan_ident::Fdt;
    use crate::binding::{Root, Schemas};
    use crate::engine::prediction::MISSES_BEFORE_ADAPTING;
    use crate::engine::{Arena, Engine, Purpose};
    use crate::xml::Input;
    use crate::{AnyElement, Options};

    /// How many tags of a scan have to be parsed.
    fn misses(schemas: Schemas, prefix: &str, devices: usize) -> u64 {
        let device =
            format!("\n<ScanIdentification><IdAddress  {prefix}:value='1' /></ScanIdentification>");
        let xml = format!(
            r#"<FDT xmlns="x-schema:DTMScanIdentSchema.xml" xmlns:{prefix}="x-schema:DTMIdentSchema.xml"><ScanIdentifications resultState="final">{}</ScanIdentifications></FDT>"#,
            device.repeat(devices)
        );
        let options = Options::new();
        let arena = Arena::default();
        let lookup = schemas.lookup(&options, &arena).unwrap();
        let mut engine = Engine::new(Input::from_text(&xml), lookup, &options, Purpose::Validate);
        assert!(engine.finish().is_empty());
        engine.prediction.misses()
    }

    #[test]
    fn our_prefixes_are_predicted_at_once_and_others_in_a_long_document() {
        assert_eq!(misses(Fdt::SCHEMAS, "ident", 1), 0);
        assert_eq!(misses(Fdt::SCHEMAS, "other", 2000), u64::from(MISSES_BEFORE_ADAPTING));
        assert_eq!(misses(AnyElement::SCHEMAS, "other", 2000), u64::from(MISSES_BEFORE_ADAPTING));
    }
}
