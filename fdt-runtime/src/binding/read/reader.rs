//! Pulls the engine's events for generated code, which puts them into fields.

use fdt_xdr::datatype::Kind;
use fdt_xdr::model::Element;

use super::origin::Origin;
use crate::binding::bundle::{ElementType, out_of_step, stopped_by_engine};
use crate::binding::extra::{AT_END, Extra};
use crate::binding::parsed::Parsed;
use crate::binding::schemas::Schemas;
use crate::binding::value::Value;
use crate::engine::{Arena, DeclaredElement, Engine, Event, Purpose};
use crate::xml::tree::preserves_space;
use crate::{AnyElement, Code, Diagnostic, Error, Node, Options, Result};

pub struct Reader<'s> {
    pub(crate) engine: Engine<'s>,
    /// What the engine has reached, if no field has taken it yet.
    peeked: Option<Next<'s>>,
    /// The type of the element that has just started.
    started: Option<&'s Element>,
    /// The slot of that element's next attribute. Generated code asks for them in order.
    next_slot: usize,
    gathered: Gathered,
    /// What is in `extra` so far, for each ancestor that has something there.
    outer_extras: Vec<Extra>,
    /// For each child so far of the open elements that take any order, the index of its field.
    pub(in crate::binding) filled_fields: Vec<usize>,
}

/// What has been gathered of the element being read, besides its fields.
#[derive(Default)]
struct Gathered {
    extra: Extra,
    /// How many children have gone into fields.
    children: usize,
    /// Whether `xml:space="preserve"` applies.
    preserves_space: bool,
}

/// What is needed to go on with an element after one of its children. It owns nothing, so the code for
/// each generated type has nothing to drop.
#[derive(Clone, Copy)]
pub(in crate::binding) struct Suspended {
    children: usize,
    preserves_space: bool,
    /// Whether its `extra` is the last of [`Reader::outer_extras`].
    has_extra: bool,
}

/// The type of the next declared child, or `None` at the end of the parent.
#[derive(Clone, Copy)]
pub struct Next<'s>(Option<&'s Element>);

impl<'s> Next<'s> {
    const END: Self = Self(None);

    #[inline]
    pub(in crate::binding) fn child(declaration: Option<DeclaredElement<'s>>) -> Self {
        Self(declaration.map(|declaration| declaration.element))
    }

    #[inline]
    pub(in crate::binding) fn is_end(self) -> bool {
        self.0.is_none()
    }

    #[inline]
    pub(in crate::binding) fn is(self, element_type: ElementType) -> bool {
        let Some(child) = self.0 else { return false };
        child.index == element_type.index
            && element_type.schema.plan().is_ok_and(|plan| plan.schemas[0].key == child.schema)
    }
}

/// Whole documents.
impl<'s> Reader<'s> {
    /// Validates a document. `read` is called after the root's start tag, and builds the value.
    pub(crate) fn read_with<'i, T>(
        origin: impl Into<Origin<'i>>,
        schemas: Schemas,
        options: &Options,
        read: &dyn Fn(&mut Reader<'_>) -> Result<T>,
    ) -> Result<Parsed<T>> {
        let mut value = None;
        let warnings = run(origin.into(), schemas, options, &mut |reader| {
            read(reader).map(|root| value = Some(root))
        })?;
        Ok(Parsed { value: value.ok_or_else(out_of_step)?, warnings })
    }

    /// Reads the element that has just started as a tree.
    pub(crate) fn tree(&mut self) -> Result<AnyElement> {
        self.engine.read_tree(self.gathered.preserves_space).ok_or_else(stopped_by_engine)
    }

    /// Stops reading with an error at the innermost open element.
    #[cold]
    pub(crate) fn refuse(&mut self, code: Code, message: &str) -> Error {
        self.engine.refuse(code, message);
        Error::new(code, message)
    }
}

/// Not generic, so that it is compiled once rather than for every element type. Returns the warnings.
fn run(
    origin: Origin<'_>,
    schemas: Schemas,
    options: &Options,
    read_root: &mut dyn FnMut(&mut Reader<'_>) -> Result<()>,
) -> Result<Vec<Diagnostic>> {
    let arena = Arena::default();
    let lookup = schemas.lookup(options, &arena)?;
    #[cfg(feature = "serde")]
    let (input, feed) = match origin {
        Origin::Xml(input) => (input, None),
        Origin::Fed(source) => {
            (crate::xml::Input::from_text(""), Some(source.feed(schemas, options)))
        }
    };
    #[cfg(not(feature = "serde"))]
    let Origin::Xml(input) = origin;

    let mut reader = Reader {
        engine: Engine::new(input, lookup, options, Purpose::Read),
        peeked: None,
        started: None,
        next_slot: 0,
        gathered: Gathered::default(),
        outer_extras: Vec::new(),
        filled_fields: Vec::new(),
    };
    #[cfg(feature = "serde")]
    if let Some(feed) = feed {
        reader.engine.set_feed(feed);
    }
    reader.engine.abort_if_too_large();

    let has_root = reader.engine.next() == Event::Other && !reader.engine.has_errors();
    let outcome = if has_root { read_root(&mut reader) } else { Ok(()) };
    // The engine's errors come first: they say why `read_root` gave up, and list all the rest.
    let warnings = Error::check(reader.engine.finish())?;
    outcome?;
    Ok(warnings)
}

/// The attributes and the text of one element.
impl Reader<'_> {
    #[inline]
    pub fn attribute<T: Value>(&mut self) -> Result<T> {
        if let Some(convert) = T::FROM_UNSIGNED {
            return self.next_unsigned().and_then(convert).ok_or_else(out_of_step);
        }
        self.parsed_attribute()
    }

    #[inline(never)] // Otherwise each generated type gets a copy of the parsing.
    fn parsed_attribute<T: Value>(&mut self) -> Result<T> {
        match self.optional_attribute() {
            Ok(Some(value)) => Ok(value),
            _ => Err(out_of_step()),
        }
    }

    #[inline]
    pub fn optional_attribute<T: Value>(&mut self) -> Result<Option<T>> {
        let value = match T::FROM_UNSIGNED {
            Some(convert) => {
                let Some(number) = self.next_unsigned() else { return Ok(None) };
                convert(number)
            }
            None => {
                let Some((text, kind)) = self.next_text() else { return Ok(None) };
                T::parse(text, kind)
            }
        };
        if value.is_some() { Ok(value) } else { Err(out_of_step()) }
    }

    /// The trimmed value of the next declared attribute, if the tag has it.
    #[inline]
    fn next_text(&mut self) -> Option<(&str, Kind)> {
        let slot = self.take_slot();
        let text = self.engine.declared_value(slot)?;
        let kind = self.started?.attributes[slot].datatype().kind;
        Some((kind.significant(text), kind))
    }

    fn next_unsigned(&mut self) -> Option<u64> {
        let slot = self.take_slot();
        self.engine.declared_unsigned(slot)
    }

    #[inline]
    fn take_slot(&mut self) -> usize {
        self.next_slot += 1;
        self.next_slot - 1
    }

    /// The value of a text-only element whose type has an empty value.
    pub fn text<T: Value>(&mut self) -> Result<T> {
        let (text, kind) = self.element_text()?;
        T::parse(text, kind).ok_or_else(out_of_step)
    }

    pub fn optional_text<T: Value>(&mut self) -> Result<Option<T>> {
        let (text, kind) = self.element_text()?;
        if text.is_empty() {
            return Ok(None);
        }
        T::parse(text, kind).map(Some).ok_or_else(out_of_step)
    }

    /// Reads a text-only element to its end, and gives its trimmed value.
    fn element_text(&mut self) -> Result<(&str, Kind)> {
        let kind = self.started.and_then(Element::datatype).ok_or_else(out_of_step)?.kind;
        self.peek()?;
        // For the places of what is in `extra`, the value counts as the one child.
        self.gathered.children = 1;
        Ok((kind.significant(self.engine.value()), kind))
    }
}

/// From one element to the next.
impl<'s> Reader<'s> {
    /// Turns to the element that has just started, and puts its parent aside.
    #[inline]
    pub(in crate::binding) fn enter(&mut self) -> Suspended {
        let parent = Suspended {
            children: self.gathered.children + 1,
            preserves_space: self.gathered.preserves_space,
            has_extra: !self.gathered.extra.is_empty(),
        };
        if parent.has_extra {
            self.suspend_extra();
        }

        self.peeked = None;
        self.started = self.engine.declaration().map(|declaration| declaration.element);
        self.next_slot = 0;
        self.gathered.children = 0;
        if self.engine.has_undeclared_attributes() {
            self.keep_attributes();
        }
        parent
    }

    /// Turns back to the parent. [`finish`](Self::finish) has taken the child's `extra`.
    #[inline]
    pub(in crate::binding) fn leave(&mut self, parent: Suspended) {
        self.gathered.children = parent.children;
        self.gathered.preserves_space = parent.preserves_space;
        if parent.has_extra {
            self.resume_extra();
        }
    }

    #[cold]
    fn suspend_extra(&mut self) {
        self.outer_extras.push(std::mem::take(&mut self.gathered.extra));
    }

    #[cold]
    fn resume_extra(&mut self) {
        self.gathered.extra = self.outer_extras.pop().unwrap_or_default();
    }

    #[cold]
    fn keep_attributes(&mut self) {
        let kept = self.gathered.extra.kept_mut();
        self.engine.keep_undeclared_attributes(&mut kept.attributes.0, &mut kept.value_prefixes);
        if let Some(preserves) = preserves_space(&kept.attributes.0) {
            self.gathered.preserves_space = preserves;
        }
    }

    /// Notes that the children came in another order than their fields.
    pub(in crate::binding) fn keep_order(&mut self, order: Vec<usize>) {
        self.gathered.extra.kept_mut().order = order;
    }

    #[inline]
    pub(in crate::binding) fn peek(&mut self) -> Result<Next<'s>> {
        match self.peeked {
            Some(next) => Ok(next),
            None => self.advance(),
        }
    }

    /// Goes to the next declared child or to the end, and keeps what lies between in `extra`.
    #[inline(never)]
    fn advance(&mut self) -> Result<Next<'s>> {
        let next = loop {
            let event = self.engine.next();
            if self.engine.has_errors() {
                return Err(stopped_by_engine());
            }
            match event {
                Event::Declared => break Next::child(self.engine.declaration()),
                Event::End => break Next::END,
                Event::Other | Event::Text | Event::Comment | Event::Done => self.keep(event)?,
            }
        };
        self.peeked = Some(next);
        Ok(next)
    }

    /// Puts what has no field into `extra`.
    #[cold]
    fn keep(&mut self, event: Event) -> Result<()> {
        let node = match event {
            Event::Text => Node::Text(self.engine.text().into()),
            Event::Comment => self.engine.comment(),
            Event::Other => self.tree()?.into(),
            Event::Declared | Event::End | Event::Done => return Err(out_of_step()),
        };
        // In a text-only element, only a comment can stay before the value.
        let parent = self.engine.declaration();
        let is_in_text_only = parent.is_some_and(|parent| parent.element.datatype().is_some());
        let is_before_value = event == Event::Comment && self.engine.is_before_value();
        let position =
            if is_in_text_only && !is_before_value { AT_END } else { self.gathered.children };
        self.gathered.extra.insert(position, node);
        Ok(())
    }

    /// Reads the end of the element, and gives what it held beyond its fields.
    #[inline(never)]
    pub fn finish(&mut self) -> Result<Extra> {
        if !self.peek()?.is_end() {
            return Err(out_of_step());
        }
        self.peeked = None;
        if self.gathered.extra.is_empty() && !self.engine.may_have_outside() {
            return Ok(Extra::default());
        }
        Ok(self.take_extra())
    }

    #[cold]
    fn take_extra(&mut self) -> Extra {
        let mut extra = std::mem::take(&mut self.gathered.extra);
        if !extra.is_empty() {
            extra.settle(self.gathered.children, self.gathered.preserves_space);
        }
        if let Some(outside) = self.engine.read_rest_for_outside() {
            extra.kept_mut().outside = Some(outside);
        }
        extra
    }
}
