//! The attributes of a start tag against their declarations.

use fdt_xdr::datatype::Fault;
use fdt_xdr::model::{Attribute, Element};
use fdt_xdr::text::quoted;

use super::values::Verdict;
use crate::Code;
use crate::engine::parts::start_tag::is_plainly_valid;
use crate::engine::report::{At, Tolerance};
use crate::engine::state::Engine;
use crate::xml::{Stop, same};

/// Whether an attribute counts as given.
#[derive(PartialEq, Eq)]
enum Presence {
    Present,
    /// Lenient mode reads an empty value of a type that has none as no value.
    TakenAsAbsent,
}

impl<'s> Engine<'s> {
    /// Gives each attribute of the last start tag its slot, and checks its value.
    pub(in crate::engine) fn check_attributes(&mut self) -> Result<(), Stop> {
        self.tag.clear_slots();
        let attribute_count = self.tag.xml.attributes.len();
        let Some(declaration) = self.declaration() else {
            self.tag.undeclared.extend(0..attribute_count);
            self.check_names_are_distinct()?;
            return self.check_attributes_of_untyped_element();
        };
        let element_type = declaration.element;

        let mut present = 0;
        let mut required = 0;
        for index in 0..attribute_count {
            let Some(slot) = self.find_slot(element_type, index)? else {
                self.tag.undeclared.push(index);
                continue;
            };
            if !self.tag.slots.fill(slot, index) {
                return Err(self.repeated_attribute(index));
            }
            let attribute = &element_type.attributes[slot];
            if self.check_attribute_value(attribute, index) == Presence::TakenAsAbsent {
                self.tag.slots.vacate(slot);
                continue;
            }
            present += 1;
            required += usize::from(attribute.required);
        }

        if present < attribute_count || required < element_type.required_attributes {
            self.check_names_are_distinct()?;
            self.report_undeclared_and_missing(declaration)?;
        }
        self.apply_attribute_marks(element_type);
        Ok(())
    }

    /// The slot that an element type has for the attribute with this index.
    #[inline]
    fn find_slot(&mut self, element_type: &Element, index: usize) -> Result<Option<usize>, Stop> {
        let name = self.tag.xml.attributes[index].name;
        let schema = self.schema_of_attribute(index)?.map(|schema| schema.key);
        if name.has_prefix() && schema.is_none() {
            return Ok(None);
        }

        let local_name = name.local().bytes(self.input.window());
        let fits = |attribute: &Attribute| {
            same(attribute.name.as_bytes(), local_name) && attribute.schema == schema
        };
        let likeliest = self.tag.slots.after_furthest();
        let (earlier, later) = element_type.attributes.split_at(likeliest);
        if let Some(distance) = later.iter().position(fits) {
            return Ok(Some(likeliest + distance));
        }
        Ok(earlier.iter().position(fits))
    }

    #[inline]
    fn check_attribute_value(&mut self, attribute: &'s Attribute, index: usize) -> Presence {
        if is_plainly_valid(attribute, self.attribute_value(index)) {
            return Presence::Present;
        }
        self.check_unusual_value(attribute, index)
    }

    /// Checks a value that is wrong or fixed, or has to do with ids.
    #[cold]
    fn check_unusual_value(&mut self, attribute: &'s Attribute, index: usize) -> Presence {
        let datatype = attribute.datatype();
        let mut text = datatype.kind.significant(self.attribute_value(index)).to_owned();
        let at = At::Attribute(index);
        let tolerance = Tolerance::of(attribute.lenient);

        if attribute.sets_aside(&text)
            && let Err(fault) = datatype.check(&text)
        {
            self.tolerate(Tolerance::Always, fault.code(), at, |_| datatype.explain(fault, &text));
            return Presence::Present;
        }
        if text.is_empty() && !datatype.kind.can_be_empty() && !attribute.required {
            let is_accepted = self.tolerate(tolerance, Code::InvalidValue, at, |_| {
                format!("{}; leave the attribute out", datatype.explain(Fault::Syntax, ""))
            });
            return if is_accepted { Presence::TakenAsAbsent } else { Presence::Present };
        }

        match self.check_value(datatype, &text, at, tolerance) {
            Verdict::Invalid => return Presence::Present,
            Verdict::Replaced(replacement) => {
                self.tag.xml.replace_value(index, replacement);
                text = replacement.into();
            }
            Verdict::Valid => {}
        }
        if let Some(fixed) = attribute.fixed_value() {
            self.check_fixed_value(datatype, &text, fixed, at);
        }
        Presence::Present
    }

    /// Slots catch a declared attribute that is given twice. This catches any other.
    fn check_names_are_distinct(&self) -> Result<(), Stop> {
        let mut names = Vec::new();
        for index in 0..self.tag.xml.attributes.len() {
            let namespace = self.scope.namespaces().name(self.attribute_binding(index)?);
            let name = (self.attribute_local_name(index), namespace);
            names.push((name, index));
        }
        names.sort_unstable();
        for ((name, _), (next_name, next_index)) in names.iter().zip(names.iter().skip(1)) {
            if name == next_name {
                return Err(self.repeated_attribute(*next_index));
            }
        }
        Ok(())
    }

    #[cold]
    fn repeated_attribute(&self, index: usize) -> Stop {
        let message =
            format!("the attribute {} is given twice", quoted(self.attribute_name(index)));
        Stop::malformed(self.tag.xml.attributes[index].name.start, message)
    }

    /// Applies the marks that a reconstruction can put on an attribute, once its value is checked. It may
    /// be *late*: declared after its element's type was released. It may be *tolerant*: a wrong value is
    /// only a warning. And it may have a *twin*: a child that gives the same value.
    #[inline(always)]
    pub(in crate::engine) fn apply_attribute_marks(&mut self, element_type: &'s Element) {
        if self.twin.is_some() {
            self.meet_twin(element_type);
        }
        if element_type.has_marked_attributes {
            self.await_twin(element_type);
            self.set_attributes_aside(element_type);
        }
    }

    /// Generated types have no field for a late attribute, nor for a wrong value that is tolerated.
    /// Consumers keep those as they keep undeclared attributes.
    #[inline(never)]
    fn set_attributes_aside(&mut self, element_type: &Element) {
        for (slot, attribute) in element_type.attributes.iter().enumerate() {
            let Some(index) = self.tag.slots.get(slot) else { continue };
            if attribute.late || attribute.sets_aside(self.attribute_value(index)) {
                self.tag.slots.vacate(slot);
                self.tag.undeclared.push(index);
            }
        }
        self.tag.undeclared.sort_unstable();
    }
}
