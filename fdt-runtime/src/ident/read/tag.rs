//! A start tag, from the engine, from a tree or from a typed value.

use std::ops::Range;

use fdt_xdr::model::Element;
use fdt_xdr::text::split_name;

use crate::AnyElement;
use crate::engine::Engine;

/// A start tag. Names are local names, in any namespace.
pub(super) trait Tag<'s> {
    fn name(&self) -> &str;
    fn declaration(&self) -> Option<&'s Element>;
    fn declared(&self, slot: usize) -> Option<&str>;
    fn undeclared(&self, name: &str) -> Option<&str>;
    /// Those without a namespace.
    fn plain_attribute_names(&self) -> Vec<&str>;

    /// The trimmed value of an attribute that has this slot if it is declared, or else its default.
    #[inline(always)]
    fn value<'t>(&'t self, slot: Option<usize>, name: &str) -> Option<&'t str>
    where
        's: 't,
    {
        let Some((element, slot)) = self.declaration().zip(slot) else {
            return self.undeclared(name);
        };
        let attribute = &element.attributes[slot];
        let declared = self.declared(slot).map(|text| attribute.datatype().kind.significant(text));
        declared.or_else(|| self.undeclared(name)).or(attribute.default.as_deref())
    }

    fn attribute<'t>(&'t self, name: &str) -> Option<&'t str>
    where
        's: 't,
    {
        let slot = self
            .declaration()
            .and_then(|own| own.attributes.iter().position(|known| known.name == name));
        self.value(slot, name)
    }
}

impl<'s> Tag<'s> for Engine<'s> {
    #[inline]
    fn name(&self) -> &str {
        Engine::declaration(self)
            .map_or_else(|| split_name(self.open_name(0)).1, |(_, element)| &element.name)
    }

    #[inline]
    fn declaration(&self) -> Option<&'s Element> {
        Engine::declaration(self).map(|(_, element)| element)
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

impl<'s> Tag<'s> for AnyElement {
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

/// The element whose attributes are coming, if there is one.
#[derive(Default)]
pub(super) struct TypedTag {
    pub element: Option<&'static Element>,
    pub values: Vec<(usize, Range<usize>)>,
    pub text: String,
}

impl Tag<'static> for TypedTag {
    fn name(&self) -> &str {
        self.element.map_or("", |element| &element.name)
    }

    fn declaration(&self) -> Option<&'static Element> {
        self.element
    }

    fn declared(&self, slot: usize) -> Option<&str> {
        self.values.iter().find(|(own, _)| *own == slot).map(|(_, value)| &self.text[value.clone()])
    }

    fn undeclared(&self, _: &str) -> Option<&str> {
        None
    }

    fn plain_attribute_names(&self) -> Vec<&str> {
        let attributes =
            self.values.iter().filter_map(|(slot, _)| self.element?.attributes.get(*slot));
        attributes.filter(|own| own.schema.is_none()).map(|own| &*own.name).collect()
    }
}
