//! A start tag, from the engine, from a tree or from a typed value.

use std::ops::Range;

use fdt_xdr::model::Element;
use fdt_xdr::text::split_name;

use crate::AnyElement;
use crate::engine::{DeclaredElement, Engine};

/// The *slot* of an attribute is its index among those that its element declares.
pub(super) fn attribute_slot(element: &Element, name: &str) -> Option<usize> {
    element.attributes.iter().position(|attribute| attribute.name == name)
}

/// A start tag. Names are local names, in any namespace.
pub(super) trait StartTag<'s> {
    fn name(&self) -> &str;

    /// `None` if no schema declares the element, and in a tree.
    fn declaration(&self) -> Option<&'s Element>;

    /// The value that the tag gives the declared attribute in this slot.
    fn declared(&self, slot: usize) -> Option<&str>;

    /// The value of an attribute that the element does not declare.
    fn undeclared(&self, name: &str) -> Option<&str>;

    /// The names of the attributes that have no namespace.
    fn plain_attribute_names(&self) -> Vec<&str>;

    fn slot_of(&self, name: &str) -> Option<usize> {
        attribute_slot(self.declaration()?, name)
    }

    /// The value of any attribute. If it is declared, it is trimmed as its type says, and may be
    /// the default.
    fn attribute<'t>(&'t self, name: &str) -> Option<&'t str>
    where
        's: 't,
    {
        self.value(self.slot_of(name), name)
    }

    /// The value of an [`attribute`](Self::attribute), for a caller that knows its slot already.
    fn value<'t>(&'t self, slot: Option<usize>, name: &str) -> Option<&'t str>
    where
        's: 't,
    {
        let Some((element, slot)) = self.declaration().zip(slot) else {
            return self.undeclared(name);
        };
        let attribute = &element.attributes[slot];
        match self.declared(slot) {
            Some(text) => Some(attribute.datatype().kind.significant(text)),
            None => self.undeclared(name).or(attribute.default.as_deref()),
        }
    }
}

impl<'s> StartTag<'s> for Engine<'s> {
    #[inline]
    fn name(&self) -> &str {
        if let Some(DeclaredElement { element, .. }) = Engine::declaration(self) {
            return &element.name;
        }
        let (_prefix, local) = split_name(self.element_name());
        local
    }

    #[inline]
    fn declaration(&self) -> Option<&'s Element> {
        Engine::declaration(self).map(|declaration| declaration.element)
    }

    #[inline]
    fn declared(&self, slot: usize) -> Option<&str> {
        self.declared_value(slot)
    }

    #[inline]
    fn undeclared(&self, name: &str) -> Option<&str> {
        self.undeclared_value(name)
    }

    fn plain_attribute_names(&self) -> Vec<&str> {
        self.attribute_names().filter(|name| !name.contains(':')).collect()
    }
}

impl<'s> StartTag<'s> for AnyElement {
    fn name(&self) -> &str {
        self.name.local()
    }

    fn declaration(&self) -> Option<&'s Element> {
        None
    }

    fn declared(&self, _: usize) -> Option<&str> {
        None
    }

    fn undeclared(&self, name: &str) -> Option<&str> {
        AnyElement::attribute(self, name)
    }

    fn plain_attribute_names(&self) -> Vec<&str> {
        let names = self.attributes.iter().map(|attribute| &attribute.name);
        names.filter(|name| name.namespace().is_empty()).map(|name| name.local()).collect()
    }
}

/// A start tag that is put together from the events of a typed value, and used again for the next.
#[derive(Default)]
pub(super) struct TypedTag {
    element: Option<&'static Element>,
    attributes: Vec<TypedAttribute>,
    /// The values of all attributes, one after the other.
    values: String,
}

struct TypedAttribute {
    slot: usize,
    /// Where its value is in [`TypedTag::values`].
    range: Range<usize>,
}

impl TypedTag {
    pub fn start(&mut self, element: &'static Element) {
        self.element = Some(element);
    }

    pub fn push_attribute(&mut self, slot: usize, value: &str) {
        let start = self.values.len();
        self.values.push_str(value);
        self.attributes.push(TypedAttribute { slot, range: start..self.values.len() });
    }

    pub fn clear(&mut self) {
        self.element = None;
        self.attributes.clear();
        self.values.clear();
    }
}

impl StartTag<'static> for TypedTag {
    fn name(&self) -> &str {
        self.element.map_or("", |element| &element.name)
    }

    fn declaration(&self) -> Option<&'static Element> {
        self.element
    }

    fn declared(&self, slot: usize) -> Option<&str> {
        let attribute = self.attributes.iter().find(|attribute| attribute.slot == slot)?;
        Some(&self.values[attribute.range.clone()])
    }

    fn undeclared(&self, _: &str) -> Option<&str> {
        None
    }

    fn plain_attribute_names(&self) -> Vec<&str> {
        self.attributes
            .iter()
            .filter_map(|given| self.element?.attributes.get(given.slot))
            .filter(|declared| declared.schema.is_none())
            .map(|declared| &*declared.name)
            .collect()
    }
}
