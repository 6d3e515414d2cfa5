//! Start tags that are read by comparing them with an earlier one.
//!
//! A long document repeats itself: at one place of a content model, a tag mostly differs from the
//! last only in its values. If all other bytes are the same, its names are known to be well-formed,
//! bound and declared, and only the values are left to check. If anything differs, nothing has
//! happened, and the usual path reads the tag from its start and reports what is wrong.

use std::collections::BTreeMap;

use fdt_xdr::declarations::{Content, Key};
use fdt_xdr::model::{Attribute, Element, Schema};

use super::attributes::{ABSENT, is_plainly_valid};
use super::{Engine, Event};
use crate::xml::tag::QName;
use crate::xml::{Span, same};

/// A shorter document ends before learning would pay.
const MIN_DOCUMENT: u64 = 2048;
/// How many shapes one place remembers.
const WAYS: usize = 4;
/// For the places, and for the bytes of all shapes.
const MAX_SIZE: usize = 1 << 18;
/// Learning a shape adds its price to a debt, and each hit pays one off. If the debt grows too large,
/// the document does not repeat itself, and nothing is tried for a number of tags.
const PRICE: u32 = 16;
const MAX_DEBT: u32 = 256 * PRICE;
const PAUSE: u32 = 100_000;

const NONE: u32 = u32::MAX;

/// Where the places of an element's type start in `Predictions::places`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Places(u32);

impl Places {
    pub const NOT_LOOKED_UP: Self = Self(NONE);
}

/// One way in which a child was written at one place.
struct Shape<'s> {
    /// The bytes up to its first value, with the blanks before the tag.
    start: Span,
    /// The tag's name in those.
    name: QName,
    fields: Span,
    self_closing: bool,
    binding: usize,
    declaration: (&'s Schema, &'s Element),
    /// Among its parent's children, and the parent's state after it.
    child: u32,
    target: u32,
    places: Places,
}

/// An attribute of a shape.
struct Field<'s> {
    /// Counted back from the start of the value.
    name: QName,
    quote: u8,
    slot: usize,
    attribute: &'s Attribute,
    /// The bytes from the value to the next, or to the end of the tag.
    after: Span,
}

#[derive(Default)]
pub(super) struct Predictions<'s> {
    by_type: BTreeMap<(Key, usize), Places>,
    /// For each state of those types, its shapes from the newest on.
    places: Vec<[u32; WAYS]>,
    shapes: Vec<Shape<'s>>,
    fields: Vec<Field<'s>>,
    bytes: String,
    debt: u32,
    pause: u32,
    /// The last start tag, if it was not predicted: its child and its parent's state before it.
    pub missed: Option<(u32, u32)>,
}

impl Predictions<'_> {
    fn places_of(&mut self, element: &Element) -> Option<Places> {
        let (key, start) = ((element.schema, element.index), self.places.len());
        let count = element.automaton.states.len().max(element.children.len());
        if let Some(known) = self.by_type.get(&key) {
            return Some(*known);
        } else if start + count > MAX_SIZE {
            return None;
        }
        self.places.resize(start + count, [NONE; WAYS]);
        Some(*self.by_type.entry(key).or_insert(Places(start as u32)))
    }

    fn keep(&mut self, bytes: &str) -> Span {
        self.bytes.push_str(bytes);
        Span { start: self.bytes.len() - bytes.len(), end: self.bytes.len() }
    }
}

/// The end of `expected`, if it stands at `at`.
#[inline(always)]
fn past(input: &[u8], at: usize, expected: &[u8]) -> Option<usize> {
    let end = at + expected.len();
    same(input.get(at..end)?, expected).then_some(end)
}

impl<'s> Engine<'s> {
    /// A shape holds only while its prefixes mean what they did.
    #[inline]
    pub(super) fn forget_predictions(&mut self) {
        if !self.predictions.places.is_empty() {
            self.predictions =
                Predictions { debt: self.predictions.debt, ..Predictions::default() };
            self.frames.iter_mut().for_each(|frame| frame.places = Places::NOT_LOOKED_UP);
        }
    }

    /// Opens the next element, if it is written like an earlier one at this place.
    #[inline(always)]
    pub(super) fn read_predicted(&mut self) -> Option<Event> {
        let parent = self.frames.last()?;
        let place = (parent.places.0 as usize).saturating_add(parent.state as usize);
        let known = &self.predictions;
        let (input, bytes) = (&*self.input.text, known.bytes.as_str());
        let (shape, end) = known
            .places
            .get(place)?
            .iter()
            .map_while(|&way| known.shapes.get(way as usize))
            .find_map(
                #[inline(always)]
                |shape| {
                    let mut at = past(input.as_bytes(), self.offset, shape.start.bytes(bytes))?;
                    self.tag.clear();
                    self.slots.clear();
                    // For so few, `resize` would cost more in its call.
                    shape.declaration.1.attributes.iter().for_each(|_| self.slots.push(ABSENT));
                    for field in &known.fields[shape.fields.start..shape.fields.end] {
                        let name = field.name.map(|back| at - back);
                        let (read, end) = self.tag.read_value(input, name, at, field.quote).ok()?;
                        at = past(input.as_bytes(), end, field.after.bytes(bytes))?;
                        is_plainly_valid(field.attribute, self.tag.value(&read, input))
                            .then_some(())?;
                        self.slots[field.slot] = self.tag.attributes.len() as u32;
                        self.tag.attributes.push(read);
                    }
                    Some((shape, at))
                },
            )?;
        if end - self.offset > self.limits.value_size || self.frames.len() >= self.limits.depth {
            return None;
        }
        let Shape { name, self_closing, binding, declaration, child, target, places, .. } = *shape;
        self.predictions.debt = self.predictions.debt.saturating_sub(1);
        (self.tag.name, self.tag.self_closing) = (name.map(|at| self.offset + at), self_closing);
        (self.offset, self.binding) = (self.tag.name.start - 1, binding);
        self.undeclared.clear();
        self.push_frame(self.namespaces.len(), places);
        let event = self.enter_child(child, target, declaration);
        self.check_marked_attributes(declaration.1);
        (self.must_close, self.offset) = (self_closing, end);
        Some(event)
    }

    /// Remembers the start tag that has just been read from `from` on, where its blanks start.
    #[inline(always)]
    pub(super) fn learn(&mut self, from: usize) {
        if let Some((child, state)) = self.predictions.missed.take()
            && self.input.seen() >= MIN_DOCUMENT
            && self.predicts
        {
            match self.predictions.pause.checked_sub(1) {
                Some(left) => self.predictions.pause = left,
                None => _ = self.try_to_learn(from, child, state),
            }
        }
    }

    #[inline(never)]
    fn try_to_learn(&mut self, from: usize, child: u32, state: u32) -> Option<()> {
        if self.predictions.debt > MAX_DEBT {
            self.forget_predictions();
            (self.predictions.debt, self.predictions.pause) = (0, PAUSE);
            return None;
        }
        let (known, tag, input) = (&mut self.predictions, &self.tag, &*self.input.text);
        let [.., parent, frame] = &mut self.frames[..] else { return None };
        let (declaration @ (_, element), (_, outer)) = frame.declaration.zip(parent.declaration)?;
        if !element.children.is_empty() {
            frame.places = known.places_of(element)?;
        }
        let is_plain = tag.declarations.is_empty() && self.undeclared.is_empty();
        (is_plain && known.bytes.len() + self.offset - from < MAX_SIZE).then_some(())?;
        known.debt += PRICE;

        let mut values = Vec::with_capacity(tag.attributes.len());
        for (index, written) in tag.attributes.iter().enumerate() {
            let slot = self.slots.iter().position(|&own| own as usize == index)?;
            let attribute = &element.attributes[slot];
            is_plainly_valid(attribute, tag.value(written, input)).then_some(())?;
            let start = written.name.end + input[written.name.end..].find(['"', '\''])? + 1;
            let end = start + input[start..].find(&input[start - 1..start])?;
            values.push((written.name.map(|at| start - at), slot, attribute, Span { start, end }));
        }
        let required = values.iter().filter(|own| own.2.required).count();
        // Elsewhere, blanks before a tag are text.
        let has_layout = outer.content == Content::Elements || from + 1 == tag.name.start;
        (required == element.required_attributes && has_layout).then_some(())?;
        parent.places = known.places_of(outer)?;

        let mut ends = values.iter().map(|own| own.3.start).chain([self.offset]);
        let (start, first_field) = (known.keep(&input[from..ends.next()?]), known.fields.len());
        for (&(name, slot, attribute, value), end) in values.iter().zip(ends) {
            let after = known.keep(&input[value.end..end]);
            known.fields.push(Field {
                name,
                quote: input.as_bytes()[value.end],
                slot,
                attribute,
                after,
            });
        }
        let ways = &mut known.places[(parent.places.0 + state) as usize];
        ways.rotate_right(1);
        ways[0] = known.shapes.len() as u32;
        known.shapes.push(Shape {
            start,
            name: tag.name.map(|at| at - from),
            fields: Span { start: first_field, end: known.fields.len() },
            self_closing: tag.self_closing,
            binding: self.binding,
            declaration,
            child,
            target: parent.state,
            places: frame.places,
        });
        Some(())
    }
}
