//! Changes that leave a scan or a catalogue valid, and change which entries fit its devices.
//!
//! Both have a *list* element. Its *items* are the devices of a scan, or the entries of a
//! catalogue. Below an item are the values that matching compares. The *parts* of a value are its
//! attributes and its text.

use std::collections::HashSet;
use std::ptr;

use fdt_xdr::conventions::{SUPPORT_LEVEL, holds_values, is_neutral, list_of, value_attributes};
use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::{Attribute, Element};

use super::changes::{Loss, attribute_path};
use super::side::Side;

/// The elements that matching reads: all that can occur below a list. They are kept by address.
pub(super) struct MatchedElements(HashSet<*const Element>);

impl MatchedElements {
    pub fn of(side: &Side) -> Self {
        let mut addresses = HashSet::new();
        let mut pending: Vec<_> = lists(side).collect();
        while let Some(parent) = pending.pop() {
            for child in &parent.children {
                if let Some(schema) = side.schema(side.identity(child.schema))
                    && let Some(element) = schema.element(&child.name)
                    && addresses.insert(ptr::from_ref(element))
                {
                    pending.push(element);
                }
            }
        }
        Self(addresses)
    }

    pub fn contains(&self, element: &Element) -> bool {
        self.0.contains(&ptr::from_ref(element))
    }
}

fn lists(side: &Side) -> impl Iterator<Item = &Element> {
    side.elements().filter(|element| list_of(element) == Some(&element.name))
}

/// Each place of an element at which a match may change.
pub(super) fn losses(old_side: &Side, old: &Element, new: &Element) -> Vec<Loss> {
    let is_item = lists(old_side).any(|list| list.child_index(old.schema, &old.name).is_some());
    let old_attributes = matched_attributes(old, is_item);

    let mut losses = Vec::new();
    let mut old_indices = Vec::new();
    for attribute in matched_attributes(new, is_item) {
        let old_index = old_attributes.iter().position(|other| other.name == attribute.name);
        old_indices.extend(old_index);
        let predecessor = old_index.map(|index| old_attributes[index]);
        let had_default = predecessor.is_some_and(|predecessor| predecessor.default.is_some());

        let description = if attribute.default.is_some() && !had_default {
            "matching then takes an absent value for the default"
        } else if let Some(predecessor) = predecessor {
            if are_compared_alike(predecessor.datatype(), attribute.datatype()) {
                continue;
            }
            "matching then compares its values differently"
        } else if is_item || !has_parts(old) || is_compared_whole(old_side, old) {
            "matching then pairs the values differently"
        } else {
            continue;
        };
        losses.push(Loss::new(attribute_path(old, attribute), description));
    }

    let keeps_attributes = old_indices.is_sorted() && old_indices.len() == old_attributes.len();
    let keeps_value = keeps_attributes && keeps_text(old, new) && keeps_role(old, new);
    if !is_item && !keeps_value {
        losses.push(Loss::new(&old.name, "matching then reads another value from it"));
    }
    losses
}

/// The attributes that matching reads. Of an item, that is only the support level.
fn matched_attributes(element: &Element, is_item: bool) -> Vec<&Attribute> {
    value_attributes(element)
        .map(|(_, attribute)| attribute)
        .filter(|attribute| !is_item || attribute.name == SUPPORT_LEVEL)
        .collect()
}

/// Whether the values of two types are spelt and compared alike.
fn are_compared_alike(old: &Datatype, new: &Datatype) -> bool {
    let are_integers = old.kind.integer_range().is_some() && new.kind.integer_range().is_some();
    old.kind == new.kind || are_integers
}

fn keeps_text(old: &Element, new: &Element) -> bool {
    match (old.datatype(), new.datatype()) {
        (Some(old_text), Some(new_text)) => are_compared_alike(old_text, new_text),
        (None, None) => true,
        _ => false,
    }
}

/// Whether matching still takes the element for the same kind of thing: a value of the neutral form,
/// a value of a protocol, or a mere holder of other values.
fn keeps_role(old: &Element, new: &Element) -> bool {
    is_neutral(old) == is_neutral(new) && (holds_values(old) == holds_values(new) || has_parts(old))
}

/// The text of an element goes by the element's name.
fn part_names(element: &Element) -> impl Iterator<Item = &str> {
    let attributes = value_attributes(element).map(|(_, attribute)| attribute.name.as_str());
    let text = element.datatype().is_some().then_some(element.name.as_str());
    attributes.chain(text)
}

fn has_parts(element: &Element) -> bool {
    part_names(element).next().is_some()
}

/// Whether another schema has an element of the same name, and the two have no part in common.
/// Matching compares such values as a whole. A new part that both have would make it compare only
/// that part.
fn is_compared_whole(side: &Side, element: &Element) -> bool {
    let shares_a_part = |namesake: &Element| {
        part_names(namesake)
            .any(|name| part_names(element).any(|other| name.eq_ignore_ascii_case(other)))
    };
    side.schemas()
        .filter_map(|schema| schema.element(&element.name))
        .any(|namesake| namesake.schema != element.schema && !shares_a_part(namesake))
}
