//! Builds generated values from the engine's events.
//!
//! The engine has validated whatever arrives here, so the next child alone decides which field
//! is filled. The generator gives ambiguous models a shape in which that is true as well.

use fdt_xdr::datatype::Kind;
use fdt_xdr::model::Element;
use fdt_xdr::text::quoted;

use super::bundle::out_of_step;
use super::{Content, ElementBinding, ElementType, Root, Schemas, Value, late};
use crate::any::preserves_space;
use crate::engine::{Arena, Engine, Event};
use crate::extra::AT_END;
use crate::stack::{run_with_room_for, with_room_for};
use crate::xml::Input;
use crate::{AnyElement, Code, Error, Extra, Node, Options, Parsed, Result};

pub struct Reader<'s> {
    pub(crate) engine: Engine<'s>,
    /// The declared child that has started, or the end that has been reached, if nobody took it.
    peeked: Option<Next<'s>>,
    /// The type and the next attribute of the element that has just started.
    started: Option<&'s Element>,
    attribute: usize,
    open: Open,
    /// For each declared child so far of the open elements that take any order, its field.
    fields: Vec<usize>,
}

pub(crate) enum Origin<'i> {
    Xml(Input<'i>),
    #[cfg(feature = "serde")]
    Fed(&'i dyn crate::engine::Source),
}

impl<'i> From<Input<'i>> for Origin<'i> {
    fn from(input: Input<'i>) -> Self {
        Self::Xml(input)
    }
}

type TryRoot<D> = fn(&mut Reader<'_>) -> Result<Option<D>>;

/// What has been gathered for the element being read.
#[derive(Default)]
struct Open {
    extra: Extra,
    children: usize,
    preserves_space: bool,
}

/// The next declared child, or the end of the parent.
#[derive(Clone, Copy)]
pub struct Next<'s>(Option<&'s Element>);

impl Next<'_> {
    #[inline]
    pub(super) fn is(self, element: ElementType) -> bool {
        self.0.is_some_and(|next| {
            next.index == element.index
                && element.schema.plan().is_ok_and(|plan| plan.schemas[0].key == next.schema)
        })
    }

    #[inline]
    pub fn starts<T: Content>(self) -> bool {
        T::reader_for(self).is_some()
    }
}

/// A type of up to this size that its parent holds inline cannot hold much in turn.
const SMALL: usize = 256;

/// Reads the element that has just started.
#[inline]
pub(super) fn element<T: ElementBinding>(reader: &mut Reader<'_>) -> Result<T> {
    let outer = reader.enter();
    let value = T::read(reader);
    reader.leave(outer);
    value
}

/// A field that children can be added to in any order.
pub trait Slot {
    /// Reads the next child if it is of this field's type.
    fn fill(&mut self, reader: &mut Reader<'_>) -> Result<bool>;
}

impl<T: Content> Slot for Option<T> {
    fn fill(&mut self, reader: &mut Reader<'_>) -> Result<bool> {
        let is_next = reader.peek()?.starts::<T>();
        if is_next {
            *self = Some(reader.one()?);
        }
        Ok(is_next)
    }
}

impl<T: Content> Slot for Vec<T> {
    fn fill(&mut self, reader: &mut Reader<'_>) -> Result<bool> {
        let count = self.len();
        reader.extend(self, 1)?;
        Ok(self.len() > count)
    }
}

impl<'s> Reader<'s> {
    /// The value is boxed so that the caller's stack, which cannot grow, holds few copies of it.
    pub(crate) fn read_document<T: Root>(
        origin: Origin<'_>,
        options: &Options,
    ) -> Result<Parsed<Box<T>>> {
        Self::read_with(origin, T::SCHEMAS, options, &|reader| {
            with_room_for::<T, _>(|| T::read_root(reader).map(Box::new))
        })
    }

    pub(crate) fn read_with<'i, T>(
        origin: impl Into<Origin<'i>>,
        schemas: Schemas,
        options: &Options,
        read: &dyn Fn(&mut Reader<'_>) -> Result<T>,
    ) -> Result<Parsed<T>> {
        let mut value = None;
        let warnings = run(origin.into(), schemas, options, &mut |reader| {
            read(reader).map(|read| value = Some(read))
        })?;
        Ok(Parsed { value: value.ok_or_else(out_of_step)?, warnings })
    }

    /// Reads the root, which must be a `T`.
    pub(crate) fn root<T: ElementBinding>(&mut self) -> Result<T> {
        if Next(self.engine.declaration().map(|(_, root)| root)).is(T::TYPE) {
            return element(self);
        }
        let (schema, expected) = T::TYPE.resolve()?;
        let message = format!(
            "the root is {} in the namespace {}, expected `{}` in `{}`",
            quoted(self.engine.open_name(0)),
            quoted(self.engine.namespace()),
            expected.name,
            schema.declarations.namespace()
        );
        Err(self.refuse(Code::WrongRoot, &message))
    }

    /// Reads the root as a `T`, if it is one and the document's schemas are those of `T`.
    pub fn root_as<T: ElementBinding, D>(&mut self, variant: fn(T) -> D) -> Result<Option<D>> {
        Ok(if self.has_root(T::TYPE)? { Some(variant(element(self)?)) } else { None })
    }

    fn has_root(&self, element: ElementType) -> Result<bool> {
        let fits = self.engine.declaration().is_some_and(|(schema, root)| {
            element.schema.may_be(schema) && Next(Some(root)).is(element)
        });
        Ok(fits && self.engine.lookup().agrees_with(element.schema.plan()?))
    }

    /// Reads the root with the first of these that takes it, or else as a tree.
    pub fn first_of<D>(&mut self, readers: &[TryRoot<D>], other: fn(AnyElement) -> D) -> Result<D> {
        readers
            .iter()
            .find_map(|read| read(self).transpose())
            .unwrap_or_else(|| self.tree().map(other))
    }

    /// Reads the element that has just started as a tree.
    pub(crate) fn tree(&mut self) -> Result<AnyElement> {
        self.engine.read_tree(self.open.preserves_space).ok_or_else(out_of_step)
    }

    #[cold]
    pub(crate) fn refuse(&mut self, code: Code, message: &str) -> Error {
        self.engine.refuse(code, message);
        Error::new(code, message)
    }

    /// Returns the state of the parent, with this child counted.
    #[inline]
    fn enter(&mut self) -> Open {
        (self.peeked, self.attribute) = (None, 0);
        self.started = self.engine.declaration().map(|(_, element)| element);
        // Field by field, here and in `leave`: copying the padding too stalls the processor.
        let outer = Open {
            extra: std::mem::take(&mut self.open.extra),
            children: std::mem::take(&mut self.open.children) + 1,
            preserves_space: self.open.preserves_space,
        };
        if self.engine.has_undeclared_attributes() {
            self.keep_attributes();
        }
        outer
    }

    #[inline]
    fn leave(&mut self, outer: Open) {
        (self.open.children, self.open.preserves_space) = (outer.children, outer.preserves_space);
        let own = std::mem::replace(&mut self.open.extra, outer.extra);
        // Dropping it would be a call, though it is nearly always empty.
        if own.is_empty() {
            std::mem::forget(own);
        }
    }

    #[cold]
    fn keep_attributes(&mut self) {
        let kept = self.open.extra.kept_mut();
        self.engine.keep_undeclared_attributes(&mut kept.attributes.0, &mut kept.value_prefixes);
        self.open.preserves_space =
            preserves_space(&kept.attributes.0).unwrap_or(self.open.preserves_space);
    }

    #[inline]
    fn next_attribute(&mut self) -> Option<(&str, Kind)> {
        self.attribute += 1;
        let text = self.engine.declared_value(self.attribute - 1)?;
        let kind = self.started?.attributes[self.attribute - 1].datatype().kind;
        Some((kind.significant(text), kind))
    }

    #[inline(never)]
    fn next_unsigned(&mut self) -> Option<u64> {
        self.attribute += 1;
        self.engine.declared_unsigned(self.attribute - 1)
    }

    #[inline]
    pub fn attribute<T: Value>(&mut self) -> Result<T> {
        if let Some(convert) = T::FROM_UNSIGNED {
            return self.next_unsigned().and_then(convert).ok_or_else(out_of_step);
        }
        self.parsed_attribute()
    }

    #[inline(never)]
    fn parsed_attribute<T: Value>(&mut self) -> Result<T> {
        match self.optional_attribute() {
            Ok(Some(value)) => Ok(value),
            _ => Err(out_of_step()),
        }
    }

    #[inline]
    pub fn optional_attribute<T: Value>(&mut self) -> Result<Option<T>> {
        if let Some(convert) = T::FROM_UNSIGNED {
            let Some(number) = self.next_unsigned() else { return Ok(None) };
            return convert(number).map(Some).ok_or_else(out_of_step);
        }
        let Some((text, kind)) = self.next_attribute() else { return Ok(None) };
        match T::parse(text, kind) {
            None => Err(out_of_step()),
            value => Ok(value),
        }
    }

    /// The value of a text-only element whose type has an empty value.
    pub fn text<T: Value>(&mut self) -> Result<T> {
        let (text, kind) = self.element_text()?;
        T::parse(text, kind).ok_or_else(out_of_step)
    }

    pub fn optional_text<T: Value>(&mut self) -> Result<Option<T>> {
        let (text, kind) = self.element_text()?;
        (!text.is_empty()).then(|| T::parse(text, kind).ok_or_else(out_of_step)).transpose()
    }

    fn element_text(&mut self) -> Result<(&str, Kind)> {
        let kind = self.started.and_then(Element::datatype).ok_or_else(out_of_step)?.kind;
        self.peek()?;
        self.open.children = 1;
        Ok((kind.significant(self.engine.value()), kind))
    }

    #[inline]
    fn peek(&mut self) -> Result<Next<'s>> {
        match self.peeked {
            Some(next) => Ok(next),
            None => self.advance(),
        }
    }

    /// Goes to the next declared child or to the end, and keeps what lies between.
    #[inline(never)]
    fn advance(&mut self) -> Result<Next<'s>> {
        loop {
            let event = self.engine.next_inlined();
            let child = match event {
                // The engine's own errors replace this one.
                _ if self.engine.has_errors() => return Err(out_of_step()),
                Event::Declared => self.engine.declaration().map(|(_, child)| child),
                Event::End => None,
                _ => {
                    self.keep(event)?;
                    continue;
                }
            };
            return Ok(*self.peeked.insert(Next(child)));
        }
    }

    #[cold]
    #[inline(never)]
    fn keep(&mut self, event: Event) -> Result<()> {
        let node = match event {
            Event::Text => Node::Text(self.engine.text().into()),
            Event::Comment => self.engine.comment(),
            Event::Other => self.tree()?.into(),
            _ => return Err(out_of_step()),
        };
        // The value of a text-only element is written as its one child.
        let is_before_value = event == Event::Comment && self.engine.is_before_value();
        let has_value = self.engine.declaration().is_some_and(|(_, own)| own.datatype().is_some());
        let position = if has_value && !is_before_value { AT_END } else { self.open.children };
        self.open.extra.insert(position, node);
        Ok(())
    }

    #[inline]
    pub fn one<T: Content>(&mut self) -> Result<T> {
        let Some(read) = T::reader_for(self.peek()?) else { return Err(out_of_step()) };
        if const { size_of::<T>() <= SMALL } {
            read(self)
        } else {
            with_room_for::<T, _>(|| read(self))
        }
    }

    #[inline]
    pub fn optional<T: Content>(&mut self) -> Result<Option<T>> {
        if !self.peek()?.starts::<T>() {
            return Ok(None);
        }
        match self.one() {
            Ok(child) => Ok(Some(child)),
            Err(error) => Err(error),
        }
    }

    pub fn many<T: Content>(&mut self) -> Result<Vec<T>> {
        let mut items = Vec::new();
        self.extend(&mut items, usize::MAX)?;
        Ok(items)
    }

    /// Reads up to `most` children.
    fn extend<T: Content>(&mut self, items: &mut Vec<T>, most: usize) -> Result<()> {
        if !self.peek()?.starts::<T>() {
            return Ok(());
        }
        run_with_room_for(size_of::<T>(), &mut || {
            for _ in 0..most {
                let Some(read) = T::reader_for(self.peek()?) else { break };
                items.push(read(self)?);
            }
            Ok(())
        })
    }

    /// Reads the end of the element.
    #[inline(never)]
    pub fn finish(&mut self) -> Result<Extra> {
        let has_ended = if self.peeked.is_none() && self.engine.close_empty() {
            !self.engine.has_errors()
        } else {
            self.peek()?.0.is_none()
        };
        if !has_ended {
            return Err(out_of_step());
        }
        self.peeked = None;
        let is_plain = self.open.extra.is_empty() && !self.engine.may_have_outside();
        Ok(if is_plain { Extra::default() } else { self.take_extra() })
    }

    #[cold]
    fn take_extra(&mut self) -> Extra {
        if !self.open.extra.is_empty() {
            self.open.extra.settle(self.open.children, self.open.preserves_space);
        }
        if let Some(outside) = self.engine.take_outside() {
            self.open.extra.kept_mut().outside = Some(outside);
        }
        std::mem::take(&mut self.open.extra)
    }

    /// Reads all children into their fields, and then the end of the element.
    pub fn any_order(&mut self, slots: &mut [&mut dyn Slot]) -> Result<Extra> {
        let (first, declaration) = (self.fields.len(), self.engine.declaration());
        'children: while self.peek()?.0.is_some() {
            for (field, slot) in slots.iter_mut().enumerate() {
                if slot.fill(self)? {
                    self.fields.push(field);
                    continue 'children;
                }
            }
            return Err(out_of_step());
        }
        let fields = &self.fields[first..];
        if !fields.is_sorted() {
            let mut in_field_order: Vec<usize> = (0..fields.len()).collect();
            in_field_order.sort_by_key(|&child| fields[child]);
            let order = &mut self.open.extra.kept_mut().order;
            order.resize(fields.len(), 0);
            for (rank, child) in in_field_order.into_iter().enumerate() {
                order[child] = rank;
            }
        }
        let mut extra = self.finish()?;
        if let Some((schema, element)) = declaration.filter(|_| !extra.is_empty()) {
            late::settle(extra.kept_mut(), schema, element, &self.fields[first..]);
        }
        self.fields.truncate(first);
        Ok(extra)
    }

    /// A child that [`any_order`](Self::any_order) must have found.
    pub fn required<T>(&self, child: Option<T>) -> Result<T> {
        child.ok_or_else(out_of_step)
    }
}

/// Not generic, so that it is compiled once rather than for every element type.
fn run(
    origin: Origin<'_>,
    schemas: Schemas,
    options: &Options,
    read: &mut dyn FnMut(&mut Reader<'_>) -> Result<()>,
) -> Result<Vec<crate::Diagnostic>> {
    let arena = Arena::default();
    let lookup = schemas.lookup(options, &arena)?;
    #[cfg(feature = "serde")]
    let (input, feed) = match origin {
        Origin::Xml(input) => (input, None),
        Origin::Fed(source) => (Input::from_text(""), Some(source.feed(schemas, options))),
    };
    #[cfg(not(feature = "serde"))]
    let Origin::Xml(input) = origin;
    // The engine is large, so it is made where it stays.
    let mut reader = Reader {
        engine: Engine::new(input, lookup, options),
        peeked: None,
        started: None,
        attribute: 0,
        open: Open::default(),
        fields: Vec::new(),
    };
    #[cfg(feature = "serde")]
    reader.engine.set_feed(feed);
    reader.engine.limit_to_memory();
    let has_root = reader.engine.next() == Event::Other && !reader.engine.has_errors();
    let outcome = if has_root { read(&mut reader) } else { Ok(()) };
    let warnings = Error::check(reader.engine.finish())?;
    outcome.map(|()| warnings)
}
