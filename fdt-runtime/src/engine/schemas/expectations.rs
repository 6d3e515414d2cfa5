//! The bytes that start each declared child and attribute, under one choice of prefixes.

use std::sync::Arc;

use fdt_xdr::datatype::Kind;
use fdt_xdr::model::{Attribute, Child, Schema};

use super::declaration::DeclaredElement;
use crate::xml::QName;

/// How many bytes are compared at once. A name that does not fit is not expected.
pub(in crate::engine) const WIDTH: usize = 48;
/// Names with any further prefix are not expected.
pub(in crate::engine) const MAX_PREFIXES: usize = 31;

/// A prefix, and the schema that it is expected to stand for.
#[derive(Clone)]
pub(in crate::engine) struct Prefixed<'s> {
    pub prefix: String,
    pub schema: &'s Schema,
}

#[derive(Clone, Default)]
pub(in crate::engine) struct Expectations<'s> {
    /// A name is expected with the first prefix that its schema has here.
    prefixes: Vec<Prefixed<'s>>,
    /// Each schema of `prefixes` once.
    schemas: Vec<ExpectedSchema<'s>>,
    /// The children of all element types, one type after the other. It has `None` for a child whose
    /// schema has no prefix, or whose name is too long.
    children: Vec<Option<ExpectedChild<'s>>>,
}

#[derive(Clone)]
struct ExpectedSchema<'s> {
    schema: &'s Schema,
    /// In the order of the schema's elements.
    elements: Vec<ExpectedElement<'s>>,
}

/// What is expected after the name of an element of one type.
#[derive(Clone)]
pub(in crate::engine) struct ExpectedElement<'s> {
    /// In the order of the type's attributes.
    pub attributes: Arc<[ExpectedAttribute<'s>]>,
    pub children: ChildList,
}

/// Where the children of one element type start in [`Expectations::children`].
#[derive(Clone, Copy)]
pub(in crate::engine) struct ChildList(u32);

#[derive(Clone)]
pub(in crate::engine) struct ExpectedChild<'s> {
    pub name: ExpectedName,
    /// The index of the name's prefix.
    pub prefix: usize,
    pub declaration: DeclaredElement<'s>,
    pub element: ExpectedElement<'s>,
}

pub(in crate::engine) struct ExpectedAttribute<'s> {
    /// With the `=` after it.
    pub name: ExpectedName,
    /// The index of the name's prefix, if it has one.
    pub prefix: Option<usize>,
    pub declaration: &'s Attribute,
    /// Copied from the declaration, so that reading a number need not load the declaration.
    pub is_required: bool,
    /// The largest value, if being a whole number up to that is all that the schema asks.
    pub max_number: Option<u32>,
}

/// The bytes of a name, in a form that is compared without a branch.
#[derive(Clone)]
#[repr(align(16))] // So that vector instructions can read both arrays directly.
pub(in crate::engine) struct ExpectedName {
    /// Filled up with zeros.
    bytes: [u8; WIDTH],
    /// 0xFF for each of those bytes that counts.
    mask: [u8; WIDTH],
    local_start: u8,
    length: u8,
}

impl ExpectedName {
    /// It fits no input, because no byte is 1 when all its bits are masked out.
    const NEVER: Self = Self { bytes: [1; WIDTH], mask: [0; WIDTH], local_start: 0, length: 0 };

    /// The name, followed by `suffix`. `None` if that is too long.
    fn new(prefix: &str, local: &str, suffix: &str) -> Option<Self> {
        let colon = if prefix.is_empty() { "" } else { ":" };
        let local_start = prefix.len() + colon.len();
        let length = local_start + local.len();
        let compared = length + suffix.len();
        // One byte is left, to see that an element's name ends.
        if compared >= WIDTH {
            return None;
        }

        let mut bytes = [0; WIDTH];
        bytes[..compared].copy_from_slice([prefix, colon, local, suffix].concat().as_bytes());
        let mut mask = [0; WIDTH];
        mask[..compared].fill(0xFF);
        Some(Self { bytes, mask, local_start: local_start as u8, length: length as u8 })
    }

    /// Without its suffix.
    #[inline]
    pub fn length(&self) -> usize {
        self.length.into()
    }

    #[inline]
    pub fn is_start_of(&self, ahead: &[u8; WIDTH]) -> bool {
        let mut is_same = true;
        for (index, byte) in ahead.iter().enumerate() {
            is_same &= byte & self.mask[index] == self.bytes[index];
        }
        is_same
    }

    /// The name's place in the input, once it has been found at `start`.
    #[inline]
    pub fn found_at(&self, start: usize) -> QName {
        let local_start = start + usize::from(self.local_start);
        QName { start, local_start, end: start + self.length() }
    }
}

impl<'s> Expectations<'s> {
    pub fn new(mut prefixes: Vec<Prefixed<'s>>) -> Self {
        prefixes.truncate(MAX_PREFIXES);
        let mut expectations = Self { prefixes, ..Self::default() };
        // A child refers to what is expected of its type, so all types come first.
        expectations.add_element_types();
        expectations.add_children();
        expectations
    }

    fn add_element_types(&mut self) {
        let mut child_count = 0;
        for &Prefixed { schema, .. } in &self.prefixes {
            if self.schemas.iter().any(|known| std::ptr::eq(known.schema, schema)) {
                continue;
            }
            let mut elements = Vec::new();
            for element in &schema.elements {
                let attributes = element.attributes.iter();
                let attributes =
                    attributes.map(|attribute| self.expect_attribute(attribute)).collect();
                elements.push(ExpectedElement { attributes, children: ChildList(child_count) });
                child_count += element.children.len() as u32;
            }
            self.schemas.push(ExpectedSchema { schema, elements });
        }
    }

    fn add_children(&mut self) {
        let elements = self.schemas.iter().flat_map(|expected| &expected.schema.elements);
        let children = elements.flat_map(|element| &element.children);
        self.children = children.map(|child| self.expect_child(child)).collect();
    }

    fn expect_child(&self, child: &Child) -> Option<ExpectedChild<'s>> {
        let index = self.prefixes.iter().position(|known| known.schema.key == child.schema)?;
        let Prefixed { prefix, schema } = &self.prefixes[index];
        let declaration = DeclaredElement { schema, element: &schema.elements[child.index] };
        Some(ExpectedChild {
            name: ExpectedName::new(prefix, &declaration.element.name, "")?,
            prefix: index,
            declaration,
            element: self.of_element(declaration)?.clone(),
        })
    }

    fn expect_attribute(&self, attribute: &'s Attribute) -> ExpectedAttribute<'s> {
        // The default namespace does not apply to attributes.
        let prefix = self.prefixes.iter().position(|known| {
            Some(known.schema.key) == attribute.schema && !known.prefix.is_empty()
        });
        let name = match prefix {
            Some(index) => ExpectedName::new(&self.prefixes[index].prefix, &attribute.name, "="),
            None if attribute.schema.is_some() => None,
            // That declares a namespace, whatever a schema says.
            None if attribute.name == "xmlns" => None,
            None => ExpectedName::new("", &attribute.name, "="),
        };
        ExpectedAttribute {
            name: name.unwrap_or(ExpectedName::NEVER),
            prefix,
            declaration: attribute,
            is_required: attribute.required,
            max_number: max_number(attribute),
        }
    }

    pub fn prefixes(&self) -> &[Prefixed<'s>] {
        &self.prefixes
    }

    /// `None` if the element's schema has no prefix here.
    #[inline]
    pub fn of_element(&self, declaration: DeclaredElement<'_>) -> Option<&ExpectedElement<'s>> {
        let mut schemas = self.schemas.iter();
        let schema = schemas.find(|expected| std::ptr::eq(expected.schema, declaration.schema))?;
        schema.elements.get(declaration.element.index)
    }

    /// The child with this index among the children of an element type.
    #[inline]
    pub fn child(&self, list: ChildList, index: u32) -> Option<&ExpectedChild<'s>> {
        self.children.get((list.0 + index) as usize)?.as_ref()
    }
}

fn max_number(attribute: &Attribute) -> Option<u32> {
    if attribute.fixed || attribute.datatype().has_length_limits() {
        return None;
    }
    match attribute.datatype().kind {
        Kind::Ui1 => Some(u8::MAX.into()),
        Kind::Ui2 => Some(u16::MAX.into()),
        Kind::Ui4 => Some(u32::MAX),
        _ => None,
    }
}
