//! Changes that leave a scan or a catalogue valid, and change which entries fit its devices.

use std::collections::HashSet;

use fdt_xdr::conventions::{SUPPORT_LEVEL, holds_values, is_neutral, list_of, value_attributes};
use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::{Attribute, Element};

use super::element::path;
use super::side::Side;

/// The elements below the lists of a side's scans and catalogues, by their addresses.
pub(super) fn compared_elements(side: &Side) -> HashSet<*const Element> {
    let all = || side.modules.iter().flat_map(|module| &module.unit.schema.elements);
    let mut pending: Vec<_> = all().filter(|own| list_of(own) == Some(&own.name)).collect();
    let mut found = HashSet::new();
    while let Some(parent) = pending.pop() {
        for child in &parent.children {
            let element =
                side.schema(side.identity(child.schema)).and_then(|own| own.element(&child.name));
            pending.extend(element.filter(|own| found.insert(std::ptr::from_ref(*own))));
        }
    }
    found
}

/// Whether the values of two types are spelt and compared alike.
fn compare_alike(old: &Datatype, new: &Datatype) -> bool {
    old.kind == new.kind || [old, new].iter().all(|own| own.kind.integer_range().is_some())
}

fn names(element: &Element) -> impl Iterator<Item = &str> {
    let text = element.datatype().map(|_| &*element.name);
    value_attributes(element).map(|(_, own)| &*own.name).chain(text)
}

/// Whether the element is compared as a whole with its namesake in another schema. Then any part
/// that both come to have would pair the parts by name instead.
fn is_compared_whole(side: &Side, element: &Element) -> bool {
    let others = side.modules.iter().filter_map(|module| module.unit.schema.element(&element.name));
    let shares =
        |other: &Element| names(other).any(|a| names(element).any(|b| a.eq_ignore_ascii_case(b)));
    others.filter(|other| other.schema != element.schema).any(|other| !shares(other))
}

/// Each place at which a match may change, with the reason.
pub(super) fn losses(side: &Side, old: &Element, new: &Element) -> Vec<(String, &'static str)> {
    let is_item = side.modules.iter().flat_map(|module| &module.unit.schema.elements).any(|list| {
        list_of(list) == Some(&list.name) && list.child_index(old.schema, &old.name).is_some()
    });
    let counts = |(_, own): &(usize, &Attribute)| !is_item || own.name == SUPPORT_LEVEL;
    let before: Vec<_> = value_attributes(old).filter(counts).map(|(_, own)| own).collect();
    let (mut losses, mut places) = (Vec::new(), Vec::new());
    for (_, after) in value_attributes(new).filter(counts) {
        let place = before.iter().position(|own| own.name == after.name);
        let loss = match place.map(|place| before[place]) {
            known if known.is_none_or(|own| own.default.is_none()) && after.default.is_some() => {
                "matching then takes an absent value for the default"
            }
            Some(known) if !compare_alike(known.datatype(), after.datatype()) => {
                "matching then compares its values differently"
            }
            None if is_item || names(old).next().is_none() || is_compared_whole(side, old) => {
                "matching then pairs the values differently"
            }
            _ => "",
        };
        places.extend(place);
        losses.extend((!loss.is_empty()).then(|| (path(old, after), loss)));
    }
    let has_same_text = match (old.datatype(), new.datatype()) {
        (Some(old), Some(new)) => compare_alike(old, new),
        (old, new) => old.is_none() && new.is_none(),
    };
    let keeps_role = is_neutral(old) == is_neutral(new)
        && (holds_values(old) == holds_values(new) || names(old).next().is_some());
    let keeps_parts = places.is_sorted() && places.len() == before.len();
    if !(is_item || (keeps_parts && has_same_text && keeps_role)) {
        losses.push((old.name.clone(), "matching then reads another value from it"));
    }
    losses
}
