//! The bytes that start each declared child and attribute, under one choice of prefixes.

use std::sync::Arc;

use fdt_xdr::datatype::Kind;
use fdt_xdr::declarations::Key;
use fdt_xdr::model::{Attribute, Element, Schema};

use crate::engine::Meaning;
use crate::xml::Namespaces;

/// So many bytes are compared at once. A longer name is not predicted.
pub(super) const WIDTH: usize = 48;
/// The last is for attributes without a prefix, which need no binding.
const MAX_PREFIXES: usize = 32;
const NO_PREFIX: usize = MAX_PREFIXES - 1;
/// With more in scope, finding the prefixes after each declaration would cost more than it gains.
pub(super) const MAX_BINDINGS: usize = 64;
const UNBOUND: u8 = u8::MAX;

#[derive(Clone, Default)]
pub(crate) struct Expectations<'s> {
    /// A name is expected with the first prefix that its schema has here.
    prefixes: Vec<Prefix<'s>>,
    types: Vec<Type<'s>>,
    children: Vec<Start<'s>>,
}

#[derive(Clone)]
struct Prefix<'s> {
    text: String,
    schema: &'s Schema,
    /// Where the schema's elements start in `Expectations::types`.
    types: usize,
}

#[derive(Clone)]
pub(super) struct Type<'s> {
    /// In the order of the element's attributes.
    pub fields: Arc<[Field<'s>]>,
    pub children: Children,
}

/// Where the children of a type start in `Expectations::children`.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Children(u32);

impl Children {
    pub const NONE: Self = Self(u32::MAX);
}

#[derive(Clone)]
pub(super) struct Start<'s> {
    pub name: Name,
    /// `None` if its schema has no prefix here.
    pub child: Option<(&'s Schema, &'s Element, Type<'s>)>,
}

pub(super) struct Field<'s> {
    /// With the `=` after it.
    pub name: Name,
    pub attribute: &'s Attribute,
    /// If all that matters of a value is that it is a whole number, the largest. Otherwise 0.
    pub most: u32,
    pub is_required: bool,
}

#[derive(Clone)]
#[repr(align(16))]
pub(super) struct Name {
    bytes: [u8; WIDTH],
    mask: [u8; WIDTH],
    /// Where its local part starts and ends.
    pub local: u8,
    pub end: u8,
    prefix: u8,
}

/// For each prefix of the expectations, its binding, if it means now what they assume.
pub(super) struct Bindings([u8; MAX_PREFIXES]);

impl Bindings {
    pub const NONE: Self = {
        let mut bindings = [UNBOUND; MAX_PREFIXES];
        bindings[NO_PREFIX] = 0;
        Self(bindings)
    };

    #[inline]
    pub fn set(&mut self, prefix: usize, binding: usize) {
        if prefix < NO_PREFIX && binding < MAX_BINDINGS {
            self.0[prefix] = binding as u8;
        }
    }
}

/// The bytes from `at` on, filled up in `spare` with zeros, which no name has.
#[inline(always)]
pub(super) fn ahead<'a>(
    bytes: &'a [u8],
    at: usize,
    spare: &'a mut Option<[u8; WIDTH]>,
) -> Option<&'a [u8; WIDTH]> {
    #[cold]
    fn filled_up<'a>(rest: &[u8], spare: &'a mut Option<[u8; WIDTH]>) -> &'a [u8; WIDTH] {
        let spare = spare.insert([0; WIDTH]);
        spare[..rest.len()].copy_from_slice(rest);
        spare
    }
    let rest = bytes.get(at..)?;
    Some(match rest.first_chunk() {
        Some(window) => window,
        None => filled_up(rest, spare),
    })
}

impl Name {
    const NEVER: Self = Self { bytes: [1; WIDTH], mask: [0; WIDTH], local: 0, end: 0, prefix: 0 };

    fn new(index: usize, prefix: &str, local: &str, after: &str) -> Self {
        let start = prefix.len() + usize::from(!prefix.is_empty());
        let (end, length) = (start + local.len(), start + local.len() + after.len());
        // The second declares a namespace, whatever a schema says.
        if length >= WIDTH || (prefix, local, after) == ("", "xmlns", "=") {
            return Self::NEVER;
        }
        let (mut bytes, mut mask) = ([0; WIDTH], [0; WIDTH]);
        bytes[prefix.len()] = b':';
        for (at, part) in [(0, prefix), (start, local), (end, after)] {
            bytes[at..at + part.len()].copy_from_slice(part.as_bytes());
        }
        mask[..length].fill(u8::MAX);
        Self { bytes, mask, local: start as u8, end: end as u8, prefix: index as u8 }
    }

    /// Its binding, if `input` starts with it.
    #[inline(always)]
    pub fn starts(&self, input: &[u8; WIDTH], bindings: &Bindings) -> Option<usize> {
        // Branch-free, so that the compiler vectorises it.
        let mut is_same = true;
        for (at, byte) in input.iter().enumerate() {
            is_same &= byte & self.mask[at] == self.bytes[at];
        }
        if !is_same {
            return None;
        }
        let binding = bindings.0[usize::from(self.prefix) % MAX_PREFIXES];
        (binding != UNBOUND).then_some(binding.into())
    }
}

impl<'s> Expectations<'s> {
    pub fn new<'p>(prefixes: impl Iterator<Item = (&'p str, &'s Schema)>) -> Self {
        let (mut new, mut children) = (Self::default(), 0);
        let prefixes: Vec<_> = prefixes.take(NO_PREFIX).collect();
        for &(text, schema) in &prefixes {
            let known = new.prefixes.iter().find(|own| std::ptr::eq(own.schema, schema));
            let types = known.map_or(new.types.len(), |known| known.types);
            for element in schema.elements.iter().filter(|_| known.is_none()) {
                let fields = element.attributes.iter().map(|own| Field::new(own, &prefixes));
                new.types.push(Type { fields: fields.collect(), children: Children(children) });
                children += element.children.len() as u32;
            }
            new.prefixes.push(Prefix { text: text.into(), schema, types });
        }
        for (index, &(_, schema)) in prefixes.iter().enumerate() {
            if prefixes[..index].iter().all(|own| !std::ptr::eq(own.1, schema)) {
                for child in schema.elements.iter().flat_map(|element| &element.children) {
                    new.children.push(new.start(child.schema, child.index));
                }
            }
        }
        new
    }

    fn start(&self, key: Key, element: usize) -> Start<'s> {
        let Some(index) = self.prefixes.iter().position(|own| own.schema.key == key) else {
            return Start { name: Name::NEVER, child: None };
        };
        let Prefix { text, schema, types } = &self.prefixes[index];
        let (own, element) = (self.types[types + element].clone(), &schema.elements[element]);
        Start {
            name: Name::new(index, text, &element.name, ""),
            child: Some((schema, element, own)),
        }
    }

    #[inline]
    pub(super) fn type_of(&self, schema: &Schema, element: &Element) -> Option<&Type<'s>> {
        let prefix = self.prefixes.iter().find(|own| std::ptr::eq(own.schema, schema))?;
        self.types.get(prefix.types + element.index)
    }

    /// It goes on with the children of other types.
    #[inline(always)]
    pub(super) fn children(&self, first: Children) -> Option<&[Start<'s>]> {
        self.children.get(first.0 as usize..)
    }

    pub(super) fn has(&self, prefix: &str, schema: &Schema) -> bool {
        self.prefixes.iter().any(|own| std::ptr::eq(own.schema, schema) && own.text == prefix)
    }

    #[inline(never)]
    pub(super) fn bindings(&self, namespaces: &Namespaces<'_, Meaning<'_>>) -> Bindings {
        let mut bindings = Bindings::NONE;
        if namespaces.len() <= MAX_BINDINGS {
            for (index, own) in self.prefixes.iter().enumerate() {
                if let Some(binding) = namespaces.find(own.text.as_bytes())
                    && let Meaning::Schema(schema) = *namespaces.meaning(binding)
                    && std::ptr::eq(schema, own.schema)
                {
                    bindings.set(index, binding);
                }
            }
        }
        bindings
    }
}

impl<'s> Field<'s> {
    fn new(attribute: &'s Attribute, prefixes: &[(&str, &Schema)]) -> Self {
        let prefix = match attribute.schema {
            None => Some((NO_PREFIX, "")),
            Some(key) => prefixes
                .iter()
                .position(|(text, schema)| schema.key == key && !text.is_empty())
                .map(|index| (index, prefixes[index].0)),
        };
        let most = match attribute.datatype().kind {
            _ if attribute.fixed || attribute.datatype().has_length_limits() => 0,
            Kind::Ui1 => u8::MAX.into(),
            Kind::Ui2 => u16::MAX.into(),
            Kind::Ui4 => u32::MAX,
            _ => 0,
        };
        let name = prefix
            .map_or(Name::NEVER, |(index, text)| Name::new(index, text, &attribute.name, "="));
        Self { name, attribute, most, is_required: attribute.required }
    }
}
