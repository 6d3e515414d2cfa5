//! The attributes of a start tag against their declarations.

use fdt_xdr::datatype::{Fault, explain_fixed, number};
use fdt_xdr::declarations::Key;
use fdt_xdr::model::{Attribute, Element, Schema};
use fdt_xdr::text::{alternatives, closest, quoted, suggestion, trim};

use super::values::Verdict;
use super::{At, Engine};
use crate::Code;
use crate::xml::{NO_NAMESPACE, Stop, same, tag};

const ABSENT: u32 = u32::MAX;

/// Whether a value is valid, and nothing else has to be done about it.
#[inline(always)]
pub(super) fn is_plainly_valid(attribute: &Attribute, value: &str) -> bool {
    let datatype = attribute.datatype();
    !attribute.fixed
        && !datatype.kind.is_id_related()
        && datatype.check(datatype.kind.significant(value)).is_ok()
}

/// Gives a slot to the attribute with this index, if it is free.
#[inline(always)]
pub(super) fn fill_slot(slots: &mut Vec<u32>, slot: usize, index: usize) -> Option<()> {
    if let Some(own) = slots.get_mut(slot) {
        return (std::mem::replace(own, index as u32) == ABSENT).then_some(());
    }
    // For so few, `resize` would cost more in its call.
    while slots.len() < slot {
        slots.push(ABSENT);
    }
    slots.push(index as u32);
    Some(())
}

impl<'s> Engine<'s> {
    /// The value of the last start tag's declared attribute with this index.
    #[inline(always)]
    pub fn declared_value(&self, index: usize) -> Option<&str> {
        let attribute = self.tag.attributes.get(*self.slots.get(index)? as usize)?;
        Some(self.tag.value(attribute, &self.input.text))
    }

    /// The same for a valid value of an unsigned type.
    #[inline(always)]
    pub fn declared_unsigned(&self, index: usize) -> Option<u64> {
        let attribute = self.tag.attributes.get(*self.slots.get(index)? as usize)?;
        match attribute.number {
            Some(number) => Some(number.into()),
            None => self.parse_unsigned(attribute),
        }
    }

    #[inline(never)]
    fn parse_unsigned(&self, attribute: &tag::Attribute) -> Option<u64> {
        number::parse_unsigned(trim(self.tag.value(attribute, &self.input.text)))
    }

    #[inline]
    pub fn has_undeclared_attributes(&self) -> bool {
        !self.undeclared.is_empty()
    }

    /// The value of the last start tag's first undeclared attribute with this local name.
    #[cfg(feature = "ident")]
    #[inline]
    pub fn undeclared_value(&self, local: &str) -> Option<&str> {
        let is_named = |index: &&usize| {
            self.tag.attributes[**index].name.local().of(&self.input.text) == local
        };
        self.undeclared.iter().find(is_named).map(|&index| self.attribute_value(index))
    }

    /// The names of all its attributes, as written.
    #[cfg(feature = "ident")]
    pub fn attribute_names(&self) -> impl Iterator<Item = &str> {
        (0..self.tag.attributes.len()).map(|index| self.attribute_name(index))
    }

    /// The namespace, the name as written and the value of each of its attributes.
    #[cfg(feature = "rules")]
    pub fn all_attributes(&self) -> impl Iterator<Item = (&str, &str, &str)> {
        (0..self.tag.attributes.len()).map(|index| {
            let namespace =
                self.attribute_binding(index).map_or("", |own| self.namespaces.name(own));
            (namespace, self.attribute_name(index), self.attribute_value(index))
        })
    }

    pub(super) fn attribute_name(&self, index: usize) -> &str {
        self.tag.attributes[index].name.whole().of(&self.input.text)
    }

    #[inline(always)]
    pub(super) fn attribute_value(&self, index: usize) -> &str {
        self.tag.value(&self.tag.attributes[index], &self.input.text)
    }

    pub(super) fn attribute_binding(&self, index: usize) -> Result<usize, Stop> {
        let name = self.tag.attributes[index].name;
        if name.has_prefix() { self.binding_of(name) } else { Ok(NO_NAMESPACE) }
    }

    #[inline]
    pub(super) fn check_attributes(&mut self) -> Result<(), Stop> {
        self.slots.clear();
        self.undeclared.clear();
        let Some((schema, element)) = self.declaration() else {
            self.undeclared.extend(0..self.tag.attributes.len());
            self.check_distinct()?;
            return self.check_attributes_without_element();
        };
        self.slots.resize(element.attributes.len(), ABSENT);

        let (mut required, mut next, mut is_unusual) = (0, 0, false);
        for index in 0..self.tag.attributes.len() {
            let Some(slot) = self.find_slot(element, index, next)? else {
                self.undeclared.push(index);
                is_unusual = true;
                continue;
            };
            if std::mem::replace(&mut self.slots[slot], index as u32) != ABSENT {
                return Err(self.repeated_attribute(index));
            }
            next = slot + 1;
            let attribute = &element.attributes[slot];
            if is_plainly_valid(attribute, self.attribute_value(index))
                || self.check_unusual_value(attribute, index)
            {
                required += usize::from(attribute.required);
            } else {
                self.slots[slot] = ABSENT;
                is_unusual = true;
            }
        }
        if is_unusual || required < element.required_attributes {
            self.check_distinct()?;
            self.report_attributes(schema, element)?;
        }
        self.check_marked_attributes(element);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn check_marked_attributes(&mut self, element: &'s Element) {
        if self.twin.is_some() {
            self.compare_with_twin(element);
        }
        if element.has_marked_attributes {
            self.note_twin(element);
            self.set_attributes_aside(element);
        }
    }

    /// Consumers keep late attributes, which have been checked, as they keep undeclared ones.
    #[inline(never)]
    fn set_attributes_aside(&mut self, element: &Element) {
        for (slot, attribute) in element.attributes.iter().enumerate() {
            if self
                .declared_value(slot)
                .is_some_and(|text| attribute.late || attribute.sets_aside(text))
            {
                self.undeclared.push(std::mem::replace(&mut self.slots[slot], ABSENT) as usize);
            }
        }
        self.undeclared.sort_unstable();
    }

    /// Documents mostly follow the schema's order, so the search starts at `next`.
    #[inline(always)]
    fn find_slot(
        &mut self,
        element: &Element,
        index: usize,
        next: usize,
    ) -> Result<Option<usize>, Stop> {
        let name = self.tag.attributes[index].name;
        let mut schema: Option<Key> = None;
        if name.has_prefix() {
            let binding = self.binding_of(name)?;
            let Some(found) = self.schema_of(binding) else { return Ok(None) };
            schema = Some(found.key);
        }
        let local = name.local().bytes(&self.input.text);
        if let Some(expected) = element.attributes.get(next)
            && same(expected.name.as_bytes(), local)
            && expected.schema == schema
        {
            return Ok(Some(next));
        }
        let fits = |attribute: &Attribute| {
            same(attribute.name.as_bytes(), local) && attribute.schema == schema
        };
        let (earlier, later) = element.attributes.split_at(next);
        Ok(later
            .iter()
            .position(fits)
            .map(|found| next + found)
            .or_else(|| earlier.iter().position(fits)))
    }

    /// Returns whether the attribute counts as present.
    #[cold]
    fn check_unusual_value(&mut self, attribute: &'s Attribute, index: usize) -> bool {
        let datatype = attribute.datatype();
        let mut text = datatype.kind.significant(self.attribute_value(index)).to_owned();
        let at = At::Attribute(index);
        if let Some(fault) = datatype.check(&text).err().filter(|_| attribute.sets_aside(&text)) {
            self.tolerate(true, fault.code(), at, |_| datatype.explain(fault, &text));
            return true;
        }
        if text.is_empty() && !datatype.kind.can_be_empty() && !attribute.required {
            let message = |_: &Self| {
                format!("{}; leave the attribute out", datatype.explain(Fault::Syntax, ""))
            };
            return !self.tolerate(attribute.lenient, Code::InvalidValue, at, message);
        }
        match self.check_value(datatype, &text, at, attribute.lenient) {
            Verdict::Invalid => return true,
            Verdict::Replaced(value) => {
                self.tag.replace_value(index, value);
                text = value.into();
            }
            Verdict::Valid => {}
        }
        if let Some(fixed) =
            attribute.fixed_value().filter(|fixed| !datatype.same_value(fixed, &text))
        {
            self.error(Code::FixedValue, at, |_| explain_fixed(&text, fixed));
        }
        true
    }

    #[cold]
    fn repeated_attribute(&self, index: usize) -> Stop {
        let start = self.tag.attributes[index].name.start;
        Stop::malformed(
            start,
            format!("the attribute {} is given twice", quoted(self.attribute_name(index))),
        )
    }

    fn check_distinct(&self) -> Result<(), Stop> {
        let mut names = Vec::new();
        for (index, attribute) in self.tag.attributes.iter().enumerate() {
            let namespace = self.namespaces.name(self.attribute_binding(index)?);
            names.push((attribute.name.local().of(&self.input.text), namespace, index));
        }
        names.sort_unstable();
        match names.windows(2).find(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1)) {
            Some(pair) => Err(self.repeated_attribute(pair[1].2)),
            None => Ok(()),
        }
    }

    /// Reports the attributes that are undeclared and those that are missing.
    #[cold]
    fn report_attributes(&mut self, schema: &'s Schema, element: &'s Element) -> Result<(), Stop> {
        let absent =
            element.attributes.iter().zip(&self.slots).filter(|(_, slot)| **slot == ABSENT);
        let mut missing: Vec<_> =
            absent.map(|(attribute, _)| attribute).filter(|attribute| attribute.required).collect();
        for index in self.undeclared.clone() {
            let name = self.tag.attributes[index].name;
            if name.has_prefix() && !element.unknown.is_empty() {
                let owner = self.schema_of(self.attribute_binding(index)?);
                let local = name.local().of(&self.input.text);
                if let Some(unknown) =
                    owner.and_then(|owner| element.unknown(owner.key, local, true))
                {
                    self.report_unknown(unknown, At::Attribute(index));
                    continue;
                }
            }
            let local = name.local().of(&self.input.text);
            // A required attribute that is misspelt is one mistake, and no mode can accept it.
            let meant = closest(local, missing.iter().map(|attribute| &attribute.name));
            let meant = meant
                .and_then(|meant| missing.iter().position(|attribute| attribute.name == *meant));
            let namesake = element.attributes.iter().find(|attribute| attribute.name == local);
            if meant.is_none()
                && element.open
                && name.has_prefix()
                && self.accept_open_attribute(index)?
            {
                continue;
            }
            let code =
                if namesake.is_some() { Code::AttributePrefix } else { Code::UndeclaredAttribute };
            let message = |e: &Self| e.describe_undeclared(schema, element, index, namesake);
            match meant {
                Some(meant) => {
                    missing.remove(meant);
                    self.error(code, At::Attribute(index), message);
                }
                None => {
                    _ = self.tolerate(element.reconstructed, code, At::Attribute(index), message)
                }
            }
        }
        for attribute in missing {
            self.error(Code::MissingAttribute, At::Element, |e| {
                format!(
                    "{} needs the attribute `{}`",
                    quoted(e.open_name(0)),
                    attribute.qualified_name()
                )
            });
        }
        Ok(())
    }

    /// An open element takes attributes of namespaces without a schema, and global ones.
    fn accept_open_attribute(&mut self, index: usize) -> Result<bool, Stop> {
        let Some(owner) = self.schema_of(self.attribute_binding(index)?) else { return Ok(true) };
        let local = self.tag.attributes[index].name.local().of(&self.input.text);
        let Some(declaration) = owner.declarations.attribute_types.get(local) else {
            return Ok(false);
        };
        let kind = declaration.datatype.kind;
        let text = kind.significant(self.attribute_value(index)).to_owned();
        if declaration.late && declaration.datatype.check(&text).is_err() {
            return Ok(false);
        }
        if let Verdict::Replaced(value) =
            self.check_value(&declaration.datatype, &text, At::Attribute(index), false)
        {
            self.tag.replace_value(index, value);
        }
        if let Some(fixed) = declaration
            .default
            .as_ref()
            .filter(|fixed| declaration.required && !declaration.datatype.same_value(fixed, &text))
        {
            self.error(Code::FixedValue, At::Attribute(index), |_| explain_fixed(&text, fixed));
        }
        Ok(true)
    }

    fn describe_undeclared(
        &self,
        schema: &Schema,
        element: &Element,
        index: usize,
        namesake: Option<&Attribute>,
    ) -> String {
        let (name, owner) = (self.attribute_name(index), quoted(self.open_name(0)));
        let problem = format!("{owner} has no attribute {}", quoted(name));
        let names = element.attributes.iter().map(Attribute::qualified_name);
        match namesake {
            Some(Attribute { schema: Some(target), prefix, name: local, .. }) => {
                format!("{problem}; write {}", self.spelling(schema, *target, prefix, local, false))
            }
            Some(attribute) => format!("{problem}; write `{}`, without a prefix", attribute.name),
            None if element.attributes.is_empty() => format!("{problem}, nor any other"),
            None if closest(name, names.clone()).is_some() => problem + &suggestion(name, names),
            None => format!("{problem}; expected {}", alternatives(names)),
        }
    }
}
