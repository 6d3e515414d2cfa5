//! Whether the JSON that was written of an element still reads as the same.

use std::collections::HashMap;

use fdt_xdr::datatype::Kind;
use fdt_xdr::keys::Member;
use fdt_xdr::model::{Element, Term};

use super::changes::{Loss, attribute_path};
use super::side::Sides;

pub(super) const OTHER_TYPE: &str = "stored JSON has it as another type";

/// Whether the JSON of a value of the old kind can be read as the new kind.
pub(super) fn stays_readable(old: Kind, new: Kind) -> bool {
    let keeps_booleans = (old == Kind::Boolean) == (new == Kind::Boolean);
    let keeps_numbers = new.is_numeric() || !old.is_numeric();
    keeps_booleans && keeps_numbers
}

pub(super) fn losses(sides: Sides<'_>, old: &Element, new: &Element) -> Vec<Loss> {
    let mut losses = attribute_losses(sides, old, new);
    losses.extend(text_loss(old, new));
    losses.extend(keyed_child_losses(sides, old, new));
    losses.extend(listed_child_losses(sides, old, new));
    losses
}

fn key_is_gone(key: &str) -> String {
    format!("the JSON key `{key}` is gone")
}

fn attribute_losses(sides: Sides<'_>, old: &Element, new: &Element) -> Vec<Loss> {
    let mut losses = Vec::new();
    for (attribute, key) in old.attributes.iter().zip(&old.keys().attributes) {
        if let Some(&Member::Attribute(index)) = new.keys().members.get(key)
            && let successor = &new.attributes[index]
            && sides.old.attribute_symbol(attribute) == sides.new.attribute_symbol(successor)
        {
            if !stays_readable(attribute.datatype().kind, successor.datatype().kind) {
                losses.push(Loss::new(attribute_path(old, attribute), OTHER_TYPE));
            }
        } else {
            losses.push(Loss::new(attribute_path(old, attribute), key_is_gone(key)));
        }
    }
    losses
}

fn text_loss(old: &Element, new: &Element) -> Option<Loss> {
    let old_kind = old.datatype()?.kind;
    if new.datatype().is_some_and(|datatype| stays_readable(old_kind, datatype.kind)) {
        return None;
    }
    Some(Loss::new(&old.name, OTHER_TYPE))
}

/// The losses of the children that have a key each.
fn keyed_child_losses(sides: Sides<'_>, old: &Element, new: &Element) -> Vec<Loss> {
    let mut losses = Vec::new();
    let mut new_indices = Vec::new();
    for (child, key) in old.children.iter().zip(&old.keys().children) {
        if let Some(&Member::Child(index)) = new.keys().members.get(key)
            && let successor = &new.children[index]
            && sides.old.child_symbol(child) == sides.new.child_symbol(successor)
        {
            new_indices.push(index);
            if child.is_listed() != successor.is_listed() {
                let description =
                    format!("the JSON key `{key}` changes between one value and an array");
                losses.push(Loss::new(&old.name, description));
            }
        } else {
            losses.push(Loss::new(&old.name, key_is_gone(key)));
        }
    }

    // Keys have no order, so the children are read in the order of the model.
    if !new_indices.is_sorted() && !is_plain_choice(old) {
        let description = "the children in stored JSON would be read in another order";
        losses.push(Loss::new(&old.name, description));
    }
    losses
}

/// Whether an element holds one of its children and nothing else, so that there is no order to keep.
fn is_plain_choice(element: &Element) -> bool {
    let Term::Choice(alternatives) = &element.particle.term else { return false };
    let has_no_groups = alternatives.iter().all(|alternative| alternative.members().is_empty());
    has_no_groups && !element.open && !element.reconstructed
}

/// The losses of the children in the list `$children`. An item there has no `$namespace` if only
/// one child has its name. It is read as the first child of that name. If there is none, it is read
/// as an element of the parent's schema.
fn listed_child_losses(sides: Sides<'_>, old: &Element, new: &Element) -> Vec<Loss> {
    let mut old_name_counts: HashMap<&str, usize> = HashMap::new();
    for child in &old.children {
        *old_name_counts.entry(&child.name).or_default() += 1;
    }
    let mut first_of_name = HashMap::new();
    for child in &new.children {
        first_of_name.entry(&child.name).or_insert(child);
    }

    let mut losses = Vec::new();
    for child in old.children.iter().filter(|child| old_name_counts[child.name.as_str()] == 1) {
        let is_read_as_before = match first_of_name.get(&child.name) {
            Some(successor) => sides.new.child_symbol(successor) == sides.old.child_symbol(child),
            None => child.schema == old.schema,
        };
        if !is_read_as_before {
            let description = format!("`{}` in stored JSON would name another element", child.name);
            losses.push(Loss::new(&old.name, description));
        }
    }
    losses
}
