//! The one validating parser. The typed reader pulls its events; the validator only drains them.
//!
//! This file turns tags into events and keeps the document well-formed. `content` and
//! `attributes` apply the schema.

mod attributes;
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

use fdt_xdr::declarations::{Content, is_xdr_namespace, schema_reference};
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::quoted;

#[cfg(feature = "serde")]
pub(crate) use self::feed::{FedName, Feed, Source, Step};
pub(crate) use self::lookup::{Arena, Lookup};
use self::prediction::{Places, Predictions};
use self::report::{At, Findings, Place};
use crate::xml::tag::{self, QName, Tag};
use crate::xml::{self, Input, Namespaces, Span, Stop};
use crate::{Code, Diagnostic, Limits, Options};

/// Namespace names are repeated in what is written, so a long one could multiply a document.
const MAX_NAMESPACE_LENGTH: usize = 4096;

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

/// What a namespace declaration stands for.
#[derive(Clone, Copy, Default)]
enum Meaning<'s> {
    #[default]
    NotLookedUp,
    Schema(&'s Schema),
    NoSchema,
    /// It names a schema that could not be loaded, which has been reported.
    Unavailable,
}

/// An open element.
struct Frame<'s> {
    declaration: Option<(&'s Schema, &'s Element)>,
    /// The automaton's state; where any order goes, the furthest child so far.
    state: u32,
    /// The number among its siblings of the same type, or 0 if a path needs none.
    ordinal: u32,
    /// In `Engine::names`.
    name: Span,
    /// Where its entries in `Engine::namespaces` and in `Engine::counts` start.
    scope: usize,
    counts: usize,
    place: Place,
    places: Places,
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
    namespaces: Namespaces<Meaning<'s>>,
    frames: Vec<Frame<'s>>,
    names: String,
    /// For each open element, how often each of its child types has occurred.
    counts: Vec<u32>,
    /// For each attribute that the last start tag's type declares, its index in `tag`.
    slots: Vec<u32>,
    /// The attributes of `tag` that have no slot.
    undeclared: Vec<usize>,
    text: String,
    /// The text of the innermost text-only element.
    value: String,
    /// The values of text-only elements that a tolerated child interrupts.
    outer_values: Vec<(usize, String)>,

    predictions: Predictions<'s>,
    predicts: bool,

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
            lookup,
            lenient: options.lenient,
            denies_warnings: options.denies_warnings,
            is_writing: false,
            limits: options.limits,
            max_size: u64::MAX,
            tag: Tag::default(),
            binding: xml::NO_NAMESPACE,
            namespaces: Namespaces::new(),
            frames: Vec::with_capacity(8),
            names: String::with_capacity(128),
            counts: Vec::with_capacity(32),
            slots: Vec::with_capacity(16),
            undeclared: Vec::new(),
            text: String::new(),
            value: String::new(),
            outer_values: Vec::new(),
            predictions: Predictions::default(),
            predicts: !options.never_predicts,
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
        self.uncovered.is_taken = self.lenient && !self.lookup.is_typed();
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
        if std::mem::take(&mut self.must_close) && !self.is_done {
            self.close(self.offset);
            return Event::End;
        }
        self.read_event()
    }

    #[inline(never)]
    fn read_event(&mut self) -> Event {
        if !self.is_done
            && let Some(event) = self.read_predicted()
        {
            return event;
        }
        self.read_unpredicted()
    }

    #[inline(never)]
    fn read_unpredicted(&mut self) -> Event {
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
        let (bytes, from) = (self.input.text.as_bytes(), self.offset);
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
            _ => self.read_start_tag(from).map(Some),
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

    #[inline]
    fn read_start_tag(&mut self, from: usize) -> Result<Event, Stop> {
        let end = self.tag.read(&self.input.text, self.offset, self.limits.attributes)?;
        self.predictions.missed = None;
        let event = self.open_element(end)?;
        self.learn(from);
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

        self.push_frame(scope, Places::NOT_LOOKED_UP);
        let event = self.enter_element();
        self.check_attributes()?;
        self.must_close = self.tag.self_closing;
        self.offset = end;
        Ok(event)
    }

    #[inline(always)]
    fn push_frame(&mut self, scope: usize, places: Places) {
        let name_start = self.names.len();
        self.names.push_str(self.tag.name.whole().of(&self.input.text));
        self.frames.push(Frame {
            declaration: None,
            state: 0,
            ordinal: 0,
            name: Span { start: name_start, end: self.names.len() },
            scope,
            counts: self.counts.len(),
            place: Place::Offset(self.offset),
            places,
            has_misfit: false,
            has_stray_text: false,
            is_unknown: false,
        });
    }

    #[inline(never)]
    fn declare_namespaces(&mut self) -> Result<(), Stop> {
        self.forget_predictions();
        let (text, scope) = (&*self.input.text, self.namespaces.len());
        for declaration in &self.tag.declarations {
            let (name, namespace) = (declaration.name, self.tag.value(declaration, text));
            let refuse = |message| Err(Stop::refused(Code::LimitExceeded, name.start, message));
            if namespace.len() > MAX_NAMESPACE_LENGTH {
                return refuse(format!(
                    "the namespace name is longer than {MAX_NAMESPACE_LENGTH} bytes"
                ));
            }
            // Two bindings are built in.
            if self.namespaces.len() - 2 >= self.limits.attributes {
                return refuse(format!(
                    "more than {} namespace declarations are in scope (limit `attributes`)",
                    self.limits.attributes
                ));
            }
            let prefix = if name.has_prefix() { name.local().of(text) } else { "" };
            self.namespaces
                .declare(prefix, namespace, scope)
                .map_err(|message| Stop::malformed(name.start, message))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn binding_of(&self, name: QName) -> Result<usize, Stop> {
        self.namespaces
            .find(name.prefix().bytes(&self.input.text))
            .ok_or_else(|| self.unbound_prefix(name))
    }

    #[cold]
    fn unbound_prefix(&self, name: QName) -> Stop {
        let prefix = name.prefix().of(&self.input.text);
        let schemas = self.frames.iter().filter_map(|frame| frame.declaration);
        let import =
            schemas.flat_map(|(schema, _)| &schema.imports).find(|import| import.prefix == prefix);
        let hint = import
            .map(|import| format!("; add xmlns:{prefix}=\"{}\" to the root", import.namespace));
        Stop::malformed(
            name.start,
            format!("the prefix {} is not declared{}", quoted(prefix), hint.unwrap_or_default()),
        )
    }

    /// The schema of a binding, which is looked up when it is first used.
    #[inline(always)]
    fn schema_of(&mut self, binding: usize) -> Option<&'s Schema> {
        match *self.namespaces.meaning(binding) {
            Meaning::Schema(schema) => Some(schema),
            Meaning::NotLookedUp => self.look_up(binding),
            Meaning::NoSchema | Meaning::Unavailable => None,
        }
    }

    #[inline(never)]
    fn look_up(&mut self, binding: usize) -> Option<&'s Schema> {
        let found = self.lookup.schema(self.namespaces.name(binding));
        let meaning = match &found {
            Ok(Some(schema)) => Meaning::Schema(schema),
            Ok(None) => Meaning::NoSchema,
            Err(_) => Meaning::Unavailable,
        };
        self.namespaces.set_meaning(binding, meaning);
        found.unwrap_or_else(|error| {
            self.report_unavailable(&error, binding);
            None
        })
    }

    fn is_schema_tag(&self) -> bool {
        self.tag.name.local().bytes(&self.input.text) == b"Schema"
            && is_xdr_namespace(self.namespaces.name(self.binding))
    }

    fn is_inline_namespace(&self, binding: usize) -> bool {
        schema_reference(self.namespaces.name(binding))
            .is_some_and(|reference| reference.starts_with('#'))
    }

    #[inline]
    fn read_end_tag(&mut self) -> Result<Event, Stop> {
        let Some(frame) = self.frames.last() else {
            return Err(Stop::malformed(self.offset, "an end tag, but no element is open"));
        };
        let end = tag::read_end(&self.input.text, self.offset, frame.name.bytes(&self.names))?;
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
                self.forget_predictions();
            }
            self.names.truncate(frame.name.start);
            self.counts.truncate(frame.counts);
        }
    }
}
