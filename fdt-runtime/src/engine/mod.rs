//! The one validating parser. The typed reader pulls its events; the validator only drains them.
//!
//! This file turns tags into events and keeps the document well-formed. `content` and
//! `attributes` apply the schema.

mod attributes;
mod bindings;
mod comments;
mod content;
mod doubled_values;
#[cfg(feature = "serde")]
mod feed;
mod inline;
mod lookup;
mod misplaced;
mod prediction;
mod report;
mod schemaless;
mod tokens;
mod tree;
mod values;

use fdt_xdr::declarations::Content;
use fdt_xdr::model::{Element, Schema};

use self::bindings::Meaning;
#[cfg(feature = "serde")]
pub(crate) use self::feed::{FedName, Feed, Source, Step};
pub(crate) use self::lookup::{Arena, Lookup};
pub(crate) use self::prediction::Expectations;
use self::prediction::{Children, Prediction};
use self::report::{At, Findings, Place};
use crate::xml::tag::{self, Tag};
use crate::xml::{self, Input, Namespaces, Span, Stop};
use crate::{Code, Diagnostic, Limits, Options};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Event {
    /// The start of a child that its parent's content model names at this place.
    Declared,
    /// The start of any other element: the root, open content, or something tolerated.
    Other,
    /// Text to keep, other than the value of a text-only element.
    Text,
    /// A comment or processing instruction inside the root, if they are kept.
    Comment,
    End,
    /// The end of the input, or of what could be read of it.
    Done,
}

/// An open element.
struct Frame<'s> {
    declaration: Option<(&'s Schema, &'s Element)>,
    /// The automaton's state; where any order goes, the furthest child so far.
    state: u32,
    /// The number among its siblings of the same type, or 0 if a path needs none.
    ordinal: u32,
    /// In the window, or in `Engine::names` once the window has moved on.
    name: Span,
    /// Where its entries in `Engine::namespaces` and in `Engine::counts` start.
    scope: usize,
    counts: usize,
    place: Place,
    children: Children,
    /// A child was refused, so that one that is missing is probably the same mistake.
    has_misfit: bool,
    has_stray_text: bool,
    /// It was reported as unknown, so its unknown children need not be.
    is_unknown: bool,
}

pub(crate) struct Engine<'s> {
    input: Input<'s>,
    #[cfg(feature = "serde")]
    feed: Option<Box<dyn Feed<'s> + 's>>,
    /// Where the token being read starts, and between tokens where the next one does.
    offset: usize,
    lookup: Lookup<'s>,
    lenient: bool,
    denies_warnings: bool,
    /// Whether the document is one that we are about to hand out.
    pub is_writing: bool,
    limits: Limits,
    /// The size past which to refuse, if values are being built.
    max_size: u64,

    tag: Tag,
    /// The binding of the last start tag's name.
    binding: usize,
    namespaces: Namespaces<'s, Meaning<'s>>,
    frames: Vec<Frame<'s>>,
    /// The names of the first `named` frames.
    names: String,
    named: usize,
    /// For each open element, how often each of its child types has occurred.
    counts: Vec<u32>,
    /// For each attribute that the last start tag's type declares, its index in `tag`. Absent
    /// ones at the end may be left out.
    slots: Vec<u32>,
    /// The attributes of `tag` that have no slot.
    undeclared: Vec<usize>,
    text: String,
    /// The text of the innermost text-only element.
    value: String,
    /// The values of text-only elements that a tolerated child interrupts.
    outer_values: Vec<(usize, String)>,

    prediction: Prediction<'s>,

    must_close: bool,
    has_doctype: bool,
    has_root: bool,
    is_done: bool,
    inline: inline::Inline,
    uncovered: schemaless::Uncovered,
    remarks: comments::Remarks,
    twin: Option<Box<doubled_values::Twin<'s>>>,
    ids: values::Ids,
    findings: Findings,
}

impl<'s> Engine<'s> {
    #[inline(always)]
    pub fn new(input: Input<'s>, lookup: Lookup<'s>, options: &Options) -> Self {
        Self {
            input,
            #[cfg(feature = "serde")]
            feed: None,
            offset: 0,
            prediction: Prediction::new(lookup.plan(), options.patience),
            lookup,
            lenient: options.lenient,
            denies_warnings: options.denies_warnings,
            is_writing: false,
            limits: options.limits,
            max_size: u64::MAX,
            tag: Tag::new(),
            binding: xml::NO_NAMESPACE,
            namespaces: Namespaces::new(),
            frames: Vec::with_capacity(8),
            names: String::new(),
            named: 0,
            counts: Vec::with_capacity(64),
            slots: Vec::with_capacity(16),
            undeclared: Vec::new(),
            text: String::new(),
            value: String::new(),
            outer_values: Vec::new(),
            must_close: false,
            has_doctype: false,
            has_root: false,
            is_done: false,
            inline: inline::Inline::default(),
            uncovered: schemaless::Uncovered::default(),
            remarks: comments::Remarks::new(options.comments),
            twin: None,
            ids: values::Ids::new(options.is_fragment),
            findings: Findings::default(),
        }
    }

    /// Applies the limits for a document that is read into memory.
    pub fn limit_to_memory(&mut self) {
        self.limits.depth = self.limits.depth.min(xml::MAX_DEPTH_IN_MEMORY);
        self.max_size = self.limits.document_size as u64;
        self.uncovered.is_taken = self.lenient && self.lookup.plan().is_none();
        self.check_size();
    }

    /// Reads to the end.
    pub fn finish(&mut self) -> Vec<Diagnostic> {
        while self.next() != Event::Done {}
        std::mem::take(&mut self.findings).into_diagnostics()
    }

    /// The type of the innermost open element.
    #[inline]
    pub fn declaration(&self) -> Option<(&'s Schema, &'s Element)> {
        self.frames.last()?.declaration
    }

    pub fn lookup(&self) -> &Lookup<'s> {
        &self.lookup
    }

    /// After [`Event::Text`], the text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// After the [`Event::End`] of a text-only element, its text.
    pub fn value(&self) -> &str {
        &self.value
    }

    #[inline(always)]
    pub fn next(&mut self) -> Event {
        #[inline(never)]
        fn read_event(engine: &mut Engine<'_>) -> Event {
            engine.read_event()
        }
        if self.close_empty() { Event::End } else { read_event(self) }
    }

    /// For the typed reader, where the call alone would cost a thirtieth of the time.
    #[inline(always)]
    pub fn next_inlined(&mut self) -> Event {
        if self.close_empty() { Event::End } else { self.read_event() }
    }

    /// Takes the next event if it is the end of a tag that closes itself.
    #[inline(always)]
    pub fn close_empty(&mut self) -> bool {
        let is_due = std::mem::take(&mut self.must_close) && !self.is_done;
        if is_due {
            self.close(self.offset);
        }
        is_due
    }

    #[inline(always)]
    fn read_event(&mut self) -> Event {
        while !self.is_done {
            match self.read_token() {
                Ok(Some(event)) => return event,
                Ok(None) => {}
                Err(Stop::Incomplete) => self.read_more(),
                Err(Stop::Refused(refusal)) => {
                    self.abort(refusal.code, At::Offset(refusal.offset), &refusal.message)
                }
            }
        }
        Event::Done
    }

    #[inline(always)]
    fn read_token(&mut self) -> Result<Option<Event>, Stop> {
        let bytes = self.input.text.as_bytes();
        if bytes.get(self.offset) != Some(&b'<') {
            #[cfg(feature = "serde")]
            if self.offset == bytes.len() && self.feed.is_some() {
                return self.read_fed();
            }
            let after_space = tag::skip_space(bytes, self.offset);
            let is_layout =
                matches!(self.declaration(), Some((_, Element { content: Content::Elements, .. })));
            if !(is_layout && bytes.get(after_space) == Some(&b'<')) {
                return self.read_text(after_space);
            }
            self.offset = after_space;
        }
        match bytes.get(self.offset + 1).ok_or(Stop::Incomplete)? {
            b'/' => self.read_end_tag().map(Some),
            b'!' | b'?' => self.read_markup(),
            _ => match self.read_predicted() {
                None => self.read_start_tag().map(Some),
                event => Ok(event),
            },
        }
    }

    #[inline]
    fn check_length(&self, end: usize) -> Result<(), Stop> {
        if end - self.offset > self.limits.value_size {
            return Err(Stop::refused(
                Code::LimitExceeded,
                self.offset,
                xml::too_long(self.limits.value_size),
            ));
        }
        Ok(())
    }

    #[inline(never)]
    fn read_start_tag(&mut self) -> Result<Event, Stop> {
        let end = self.tag.read(&self.input.text, self.offset, self.limits.attributes)?;
        let event = self.open_element(end)?;
        self.note_miss();
        Ok(event)
    }

    /// Takes the start tag in `tag`, which ends at `end`.
    #[inline(always)]
    fn open_element(&mut self, end: usize) -> Result<Event, Stop> {
        self.check_length(end)?;
        if self.frames.len() >= self.limits.depth {
            return Err(Stop::refused(
                Code::LimitExceeded,
                self.offset,
                xml::too_deep(self.limits.depth),
            ));
        }
        if self.frames.is_empty() && std::mem::replace(&mut self.has_root, true) {
            return Err(Stop::malformed(
                self.offset,
                "a second root element; a document has only one, so wrap them in one element",
            ));
        }
        let scope = self.namespaces.len();
        if !self.tag.declarations.is_empty() {
            self.declare_namespaces()?;
        }
        self.binding = self.binding_of(self.tag.name)?;

        self.push_frame(scope, Children::NONE);
        let event = self.enter_element();
        if let Some(frame) = self.frames.last_mut().filter(|_| !self.tag.self_closing) {
            frame.children = self.prediction.children_of(frame.declaration);
        }
        self.check_attributes()?;
        self.must_close = self.tag.self_closing;
        self.offset = end;
        Ok(event)
    }

    #[inline(always)]
    fn push_frame(&mut self, scope: usize, children: Children) {
        self.frames.push(Frame {
            declaration: None,
            state: 0,
            ordinal: 0,
            name: self.tag.name.whole(),
            scope,
            counts: self.counts.len(),
            place: Place::Offset(self.offset),
            children,
            has_misfit: false,
            has_stray_text: false,
            is_unknown: false,
        });
    }

    /// The text that the name of the open element at this depth is in.
    #[inline(always)]
    fn names_at(&self, depth: usize) -> &str {
        if depth < self.named { &self.names } else { &self.input.text }
    }

    /// Copies the names of the open elements out of the window.
    #[inline(always)]
    fn save_names(&mut self) {
        for frame in &mut self.frames[self.named..] {
            let start = self.names.len();
            self.names.push_str(frame.name.of(&self.input.text));
            frame.name = Span { start, end: self.names.len() };
        }
        self.named = self.frames.len();
    }

    #[inline(always)]
    fn read_end_tag(&mut self) -> Result<Event, Stop> {
        let Some(frame) = self.frames.last() else {
            return Err(Stop::malformed(self.offset, "an end tag, but no element is open"));
        };
        let name = frame.name.bytes(self.names_at(self.frames.len() - 1));
        let end = tag::read_end(&self.input.text, self.offset, name)?;
        self.close(end);
        self.offset = end;
        Ok(Event::End)
    }

    #[inline(always)]
    fn close(&mut self, end: usize) {
        self.leave_element(end);
        if let Some(frame) = self.frames.pop() {
            if frame.scope < self.namespaces.len() {
                self.namespaces.truncate(frame.scope);
                self.prediction.is_stale = true;
            }
            if self.frames.len() < self.named {
                self.named = self.frames.len();
                self.names.truncate(frame.name.start);
            }
            self.counts.truncate(frame.counts);
        }
    }
}
