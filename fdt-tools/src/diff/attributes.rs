//! Two versions of the attributes of an element.

use std::collections::HashMap;

use fdt_xdr::model::{Attribute, Element, Unknown};
use fdt_xdr::text::quoted;

use super::changes::{Breaks, Changes, attribute_path};
use super::side::{AttributeSymbol, Sides};
use super::values;

const REMOVED: &str = "the attribute was removed";

/// Finds the attributes that were changed, removed or added.
pub(super) fn compare_declared(
    sides: Sides<'_>,
    old: &Element,
    new: &Element,
    changes: &mut Changes,
) {
    let mut unpaired: HashMap<_, _> = new
        .attributes
        .iter()
        .map(|attribute| (sides.new.attribute_symbol(attribute), attribute))
        .collect();

    for old_attribute in &old.attributes {
        let path = attribute_path(old, old_attribute);
        if let Some(new_attribute) = unpaired.remove(&sides.old.attribute_symbol(old_attribute)) {
            compare(&path, old_attribute, new_attribute, changes);
        } else {
            // An open element takes any prefixed attribute, but supplies no default for it.
            let is_still_taken =
                new.open && old_attribute.schema.is_some() && old_attribute.default.is_none();
            changes.add(&path, REMOVED, Breaks::DOCUMENTS.only_if(!is_still_taken));
        }
    }

    for attribute in &new.attributes {
        if unpaired.contains_key(&sides.new.attribute_symbol(attribute)) {
            report_added(sides, old, attribute, changes);
        }
    }
}

fn report_added(sides: Sides<'_>, old: &Element, added: &Attribute, changes: &mut Changes) {
    let path = attribute_path(old, added);
    let kind = if added.required { "a required" } else { "an optional" };
    let mut description = format!("{kind} attribute was added");

    // Programs find an undeclared attribute in `extra`. It stays there only if it is marked late.
    let leaves_extra = !added.late && could_occur_undeclared(sides, old, added);
    let breaks = if leaves_extra {
        description += ", which programs found in `extra`";
        let may_refuse = added.required || added.fixed || !old.open || added.schema.is_none();
        Breaks::CODE | Breaks::DOCUMENTS.only_if(may_refuse)
    } else {
        Breaks::DOCUMENTS.only_if(added.required)
    };
    changes.add(&path, &description, breaks);
}

/// Whether a valid document could have an attribute that the old element did not declare.
fn could_occur_undeclared(sides: Sides<'_>, old: &Element, added: &Attribute) -> bool {
    if old.reconstructed {
        return true;
    }
    let Some(schema) = sides.new.attribute_symbol(added).schema else { return false };

    let was_named = unknown_attributes(old).any(|unknown| unknown.name == added.name);
    // A schema that the old version did not import may have had the type all along.
    let type_existed = sides.old.schema(schema).is_none_or(|old_schema| {
        old_schema.declarations.attribute_types.get(&added.name).is_some()
    });
    was_named || (old.open && type_existed)
}

/// The attributes that an element names, although their schema does not declare them.
fn unknown_attributes(element: &Element) -> impl Iterator<Item = &Unknown> {
    element.unknown.iter().filter(|unknown| unknown.is_attribute)
}

/// Finds the unknown attributes that the new element no longer names in any way.
pub(super) fn compare_unknown(
    sides: Sides<'_>,
    old: &Element,
    new: &Element,
    changes: &mut Changes,
) {
    for unknown in unknown_attributes(old) {
        let symbol = sides.old.unknown_symbol(unknown);
        let as_declared = AttributeSymbol { schema: Some(symbol.schema), name: symbol.name };
        let is_now_declared = new
            .attributes
            .iter()
            .any(|attribute| sides.new.attribute_symbol(attribute) == as_declared);
        let is_still_unknown =
            unknown_attributes(new).any(|other| sides.new.unknown_symbol(other) == symbol);

        if !is_now_declared && !is_still_unknown {
            changes.add(&format!("{}/@{}", old.name, unknown.name), REMOVED, Breaks::DOCUMENTS);
        }
    }
}

/// Compares two versions of one attribute.
pub(super) fn compare(path: &str, old: &Attribute, new: &Attribute, changes: &mut Changes) {
    if !has_same_default(old, new) {
        let description =
            format!("the default changed from {} to {}", shown_default(old), shown_default(new));
        // A document that relied on the default now means something else.
        changes.add(path, &description, Breaks::DOCUMENTS.only_if(old.default.is_some()));
    }

    if !old.fixed && new.fixed {
        changes.add(path, "the value is now fixed", Breaks::DOCUMENTS);
    } else if old.fixed && !new.fixed {
        changes.add(path, "the value is no longer fixed", Breaks::NOBODY);
    }

    if let Some(difference) = values::compare(old.datatype(), new.datatype()) {
        changes.add(path, &difference.description, difference.breaks);
    }

    if !old.required && new.required {
        changes.add(path, "the attribute is now required", Breaks::DOCUMENTS);
    } else if old.required && !new.required {
        changes.add(path, "the attribute is now optional", Breaks::NOBODY);
    }

    if old.twin != new.twin {
        let description = "the child that must agree with it in what is written has changed";
        changes.add(path, description, Breaks::NOBODY);
    }

    let is_stricter = (old.tolerant && !new.tolerant)
        || (old.lenient && !new.lenient)
        || (old.declaration.late && !new.declaration.late);
    if is_stricter {
        changes.add(path, "a wrong value is no longer tolerated", Breaks::DOCUMENTS);
    }
}

/// Another spelling of the same value is the same default.
fn has_same_default(old: &Attribute, new: &Attribute) -> bool {
    match (&old.default, &new.default) {
        (Some(old_default), Some(new_default)) => {
            old_default == new_default || new.datatype().same_value(old_default, new_default)
        }
        (None, None) => true,
        _ => false,
    }
}

fn shown_default(attribute: &Attribute) -> String {
    attribute.default.as_deref().map_or("none".into(), quoted)
}
