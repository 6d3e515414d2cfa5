//! Members that were declared after their element's type was released. They stay in `extra`, and
//! generated accessors call these functions with their index in the element's declaration.

use fdt_xdr::declarations::Late;
use fdt_xdr::model::{Attribute, Element, Schema};

use super::{ElementBinding, ElementType, Value};
use crate::extra::{AT_END, Kept, is_of_type, to_tree};
use crate::{AnyAttribute, Error, Extra, Name, Node, Result};

fn declaration(owner: ElementType, index: usize) -> Option<(&'static Schema, &'static Attribute)> {
    let (schema, element) = owner.resolve().ok()?;
    Some((schema, element.attributes.get(index)?))
}

pub(crate) fn attribute_name(schema: &Schema, attribute: &Attribute) -> Name {
    let namespace = attribute.schema.map(|key| schema.used(key).namespace());
    Name::new(namespace.unwrap_or_default(), &attribute.qualified_name())
}

fn is_named(found: &AnyAttribute, schema: &Schema, attribute: &Attribute) -> bool {
    let namespace = found.name.namespace();
    found.name.local() == attribute.name
        && attribute
            .schema
            .map_or(namespace.is_empty(), |key| schema.is_namespace_of(key, namespace))
}

pub fn text<T: ElementBinding>(extra: &Extra, index: usize) -> Option<&str> {
    let (schema, attribute) = declaration(T::TYPE, index)?;
    let found = extra.attributes().iter().find(|found| is_named(found, schema, attribute))?;
    Some(attribute.datatype().kind.significant(&found.value))
}

pub fn attribute<T: ElementBinding, V: Value>(extra: &Extra, index: usize) -> Result<Option<V>> {
    let Some((text, (_, attribute))) = text::<T>(extra, index).zip(declaration(T::TYPE, index))
    else {
        return Ok(None);
    };
    let datatype = attribute.datatype();
    match datatype.check(text) {
        Err(fault) if attribute.sets_aside(text) => {
            let error = Error::new(fault.code(), datatype.explain(fault, text));
            Err(error.edit(|d| d.path = format!("/@{}", attribute.qualified_name())))
        }
        _ => Ok(V::parse(text, datatype.kind)),
    }
}

pub fn set_attribute<T: ElementBinding, V: Value>(
    extra: &mut Extra,
    index: usize,
    value: Option<V>,
) {
    let Some((schema, attribute)) = declaration(T::TYPE, index) else { return };
    extra.retain_attributes(|found| !is_named(found, schema, attribute));
    if let Some(value) = value {
        let mut text = String::new();
        value.write(attribute.datatype().kind, &mut text);
        extra.set_attribute(attribute_name(schema, attribute), text);
    }
}

/// Replaces the children of type `C`, in the place of the first or else in the schema's order.
pub fn set_children<T: ElementBinding, C: ElementBinding>(
    extra: &mut Extra,
    children: impl IntoIterator<Item = C>,
) -> Result<()> {
    let (schema, element) = T::TYPE.resolve()?;
    let trees: Vec<Node> =
        children.into_iter().map(|child| Ok(to_tree(&child)?.into())).collect::<Result<_>>()?;
    let nodes = &mut extra.kept_mut().nodes;
    let is_old = |node: &Node| node.as_element().is_some_and(is_of_type::<C>);
    let own_rank = trees.first().and_then(|tree| rank(tree, schema, element));
    let at = nodes
        .iter()
        .position(|(_, node)| is_old(node))
        .or_else(|| nodes.iter().position(|(_, node)| rank(node, schema, element) > own_rank));
    let (at, position) = at.map_or((nodes.len(), AT_END), |at| (at, nodes[at].0));
    let later: Vec<_> = nodes.split_off(at).into_iter().filter(|(_, node)| !is_old(node)).collect();
    nodes.extend(trees.into_iter().map(|tree| (position, tree)).chain(later));
    extra.shrink();
    Ok(())
}

/// The place of a late child among all that its parent's model names.
fn rank(node: &Node, schema: &Schema, parent: &Element) -> Option<usize> {
    let name = &node.as_element()?.name;
    parent.children.iter().position(|child| {
        child.late != Late::None
            && child.name == name.local()
            && schema.is_namespace_of(child.schema, name.namespace())
    })
}

/// If all nodes are late children: in the schema's order, each with the number of children with
/// fields before it. `declared` has the ranks of those.
pub(super) fn in_schema_order<'k>(
    kept: &'k Kept,
    schema: &Schema,
    parent: &Element,
    declared: &[usize],
) -> Option<Vec<(usize, &'k Node)>> {
    let ranked = kept.nodes.iter().map(|(_, node)| Some((rank(node, schema, parent)?, node)));
    let mut nodes = ranked.collect::<Option<Vec<_>>>()?;
    nodes.sort_by_key(|(rank, _)| *rank);
    for (place, _) in &mut nodes {
        *place = declared.partition_point(|rank| rank <= place);
    }
    Some(nodes)
}

/// Ends reading. Late children that came in the schema's order stay in it whatever is added, which
/// [`AT_END`] says. Others stay where they were.
#[cold]
pub(super) fn settle(kept: &mut Kept, schema: &Schema, parent: &Element, fields: &[usize]) {
    let ranks = (0..parent.children.len()).filter(|&rank| parent.children[rank].late != Late::All);
    let ranks: Vec<_> = ranks.collect();
    let mut declared: Vec<_> = fields.iter().map(|&field| ranks[field]).collect();
    declared.sort_unstable();
    let Some(ordered) = in_schema_order(kept, schema, parent, &declared) else { return };
    let is_in_order = kept.order.is_empty()
        && ordered.iter().zip(&kept.nodes).all(|((wanted, late), (position, node))| {
            std::ptr::eq(*late, node) && *wanted == fields.len().min(*position)
        });
    for (position, _) in &mut kept.nodes {
        *position = if is_in_order { AT_END } else { fields.len().min(*position) };
    }
}
