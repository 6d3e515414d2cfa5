//! *Late* members, which were declared after their element's type was released. They stay in
//! `extra`, and generated accessors call these functions. An attribute is named by its slot, which
//! is its index in the type `T`.

use fdt_xdr::model::{Attribute, Schema};

use super::bundle::ElementType;
use super::content::ElementBinding;
use super::extra::{AT_END, Extra, Placed};
use super::late_order::rank;
use super::trees::{is_of_type, to_tree};
use super::value::Value;
use crate::{AnyAttribute, Error, Name, Node, Result};

/// The declaration of a late attribute, with the schema of its element.
#[derive(Clone, Copy)]
struct LateAttribute {
    schema: &'static Schema,
    declaration: &'static Attribute,
}

impl LateAttribute {
    fn of(owner: ElementType, slot: usize) -> Option<Self> {
        let owner = owner.resolve().ok()?;
        Some(Self { schema: owner.schema, declaration: owner.element.attributes.get(slot)? })
    }

    fn is(self, attribute: &AnyAttribute) -> bool {
        let namespace = attribute.name.namespace();
        let is_in_namespace = match self.declaration.schema {
            Some(key) => self.schema.is_namespace_of(key, namespace),
            None => namespace.is_empty(),
        };
        attribute.name.local() == self.declaration.name && is_in_namespace
    }

    fn text_in(self, extra: &Extra) -> Option<&str> {
        let attribute = extra.attributes().iter().find(|attribute| self.is(attribute))?;
        Some(self.declaration.datatype().kind.significant(&attribute.value))
    }
}

/// The name that an attribute of an element of this schema has in a tree.
pub(crate) fn attribute_name(schema: &Schema, attribute: &Attribute) -> Name {
    let namespace = attribute.schema.map(|key| schema.used(key).namespace());
    Name::new(namespace.unwrap_or_default(), &attribute.qualified_name())
}

pub fn text<T: ElementBinding>(extra: &Extra, slot: usize) -> Option<&str> {
    LateAttribute::of(T::TYPE, slot)?.text_in(extra)
}

/// It fails for a wrong value, which reading has kept with a warning.
pub fn attribute<T: ElementBinding, V: Value>(extra: &Extra, slot: usize) -> Result<Option<V>> {
    let Some(late) = LateAttribute::of(T::TYPE, slot) else { return Ok(None) };
    let Some(text) = late.text_in(extra) else { return Ok(None) };
    let datatype = late.declaration.datatype();
    if let Err(fault) = datatype.check(text)
        && late.declaration.sets_aside(text)
    {
        let path = format!("/@{}", late.declaration.qualified_name());
        let error = Error::new(fault.code(), datatype.explain(fault, text));
        return Err(error.edit(|diagnostic| diagnostic.path = path.clone()));
    }
    Ok(V::parse(text, datatype.kind))
}

pub fn set_attribute<T: ElementBinding, V: Value>(
    extra: &mut Extra,
    slot: usize,
    value: Option<V>,
) {
    let Some(late) = LateAttribute::of(T::TYPE, slot) else { return };
    extra.retain_attributes(|attribute| !late.is(attribute));
    if let Some(value) = value {
        let mut text = String::new();
        value.write(late.declaration.datatype().kind, &mut text);
        extra.set_attribute(attribute_name(late.schema, late.declaration), text);
    }
}

/// Replaces the children of type `C`. The new ones take the place of the first old one, or else their
/// place in the schema's order.
pub fn set_children<T: ElementBinding, C: ElementBinding>(
    extra: &mut Extra,
    children: impl IntoIterator<Item = C>,
) -> Result<()> {
    let parent = T::TYPE.resolve()?;
    let mut new_nodes = Vec::new();
    for child in children {
        new_nodes.push(Node::Element(to_tree(&child)?));
    }
    let new_rank = new_nodes.first().and_then(|node| rank(node, parent));

    let nodes = &mut extra.kept_mut().nodes;
    let is_replaced = |placed: &Placed<Node>| placed.node.as_element().is_some_and(is_of_type::<C>);
    let comes_later = |placed: &Placed<Node>| rank(&placed.node, parent) > new_rank;
    let index = nodes.iter().position(is_replaced).or_else(|| nodes.iter().position(comes_later));
    let position = index.map_or(AT_END, |index| nodes[index].position);

    let mut later_nodes = nodes.split_off(index.unwrap_or(nodes.len()));
    later_nodes.retain(|placed| !is_replaced(placed));
    nodes.extend(new_nodes.into_iter().map(|node| Placed { position, node }));
    nodes.extend(later_nodes);
    extra.shrink();
    Ok(())
}
