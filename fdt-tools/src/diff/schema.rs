//! Two versions of one schema: its names, its prefixes and its global declarations.

use std::collections::HashSet;

use fdt_codegen::shape::value_type;
use fdt_runtime::SchemaSet;
use fdt_xdr::datatype::Datatype;
use fdt_xdr::declarations::{AttributeType, Declarations, SCHEME};
use fdt_xdr::model::{Attribute, Element, Schema};
use fdt_xdr::text::quoted;

use super::api::Api;
use super::changes::{Breaks, Changes};
use super::side::Side;
use super::{element, json, matching};

pub(super) fn compare(
    versions: [(&Side, usize); 2],
    compared: &HashSet<*const Element>,
    changes: &mut Changes,
) {
    let sides = versions.map(|(side, _)| side);
    let units = versions.map(|(side, index)| &side.modules[index].unit);
    let [old, new] = units.map(|unit| &*unit.schema);
    match units.map(|unit| unit.is_external) {
        [true, false] => changes.add(
            "",
            "it replaces the bundled schema, so its types are no longer those of `fdt_runtime`",
            Breaks::CODE,
        ),
        [false, true] => changes.add(
            "",
            "the bundled schema replaces it, so its types are now those of `fdt_runtime`",
            Breaks::CODE,
        ),
        _ => {}
    }
    identity(&old.declarations, &new.declarations, sides[0], changes);
    let [before, after] = versions.map(|(side, index)| side.prefixes(index));
    for (schema, prefix) in &before {
        if let Some((_, other)) =
            after.iter().find(|(known, other)| known == schema && other != prefix)
        {
            let description = format!(
                "the prefix `{prefix}` is now `{other}`, and FDT software matches prefixes literally"
            );
            changes.add("", &description, Breaks::WRITING);
        }
    }

    for element in &old.elements {
        let Some(changed) = new.element(&element.name) else {
            changes.remove_element(&element.name);
            continue;
        };
        element::compare(sides, element, changed, changes);
        for (path, loss) in json::losses(sides, element, changed) {
            changes.blame(&path, &loss, Breaks::JSON);
        }
        if compared.contains(&std::ptr::from_ref(element)) {
            for (path, loss) in matching::losses(sides[0], element, changed) {
                changes.blame(&path, loss, Breaks::WRITING);
            }
        }
    }
    for element in new.elements.iter().filter(|element| old.element(&element.name).is_none()) {
        if old.declarations.reconstructed && !takes_anything(element) {
            let description = "the element was added, and the reconstruction took any before; mark it `late` and require nothing";
            changes.add(&element.name, description, Breaks::DOCUMENTS);
        } else {
            changes.add(&element.name, "the element was added", Breaks::NOBODY);
        }
    }
    attribute_types(old, new, changes);
    let [before, after] = versions.map(|(side, index)| Api::new(side, index));
    for (path, loss) in before.lost_in(&after) {
        changes.blame(&path, &loss, Breaks::CODE);
    }
}

/// A schema that only the later folder has.
pub(super) fn added(schema: &Schema, schemas: &SchemaSet, changes: &mut Changes) {
    let bundled =
        schemas.library().places().bundled.iter().flat_map(|source| source.declarations());
    let is_replaced = |other: &Declarations| {
        other.key != schema.key && other.origin.file_name.eq_ignore_ascii_case(schema.file_name())
    };
    if bundled.into_iter().any(|other| is_replaced(&other)) {
        changes.add(
            "",
            "the schema was added, and judges documents in place of the bundled one",
            Breaks::DOCUMENTS,
        );
    } else {
        changes.add("", "the schema was added", Breaks::NOBODY);
    }
}

/// Whether a reconstruction only warns of whatever such an element holds.
fn takes_anything(element: &Element) -> bool {
    let is_lax = |attribute: &Attribute| {
        attribute.tolerant
            || (!attribute.required
                && !attribute.fixed
                && *attribute.datatype() == Datatype::default())
    };
    element.reconstructed
        && element.particle.optional
        && (element.any_order || element.automaton.states.iter().all(|state| state.accepting))
        && element.datatype().is_none_or(|datatype| *datatype == Datatype::default())
        && element.attributes.iter().all(is_lax)
}

fn identity(old: &Declarations, new: &Declarations, old_side: &Side, changes: &mut Changes) {
    match (old.reconstructed, new.reconstructed) {
        (true, false) => changes.add(
            "",
            "it is no longer a reconstruction, so undeclared content is refused",
            Breaks::DOCUMENTS,
        ),
        (false, true) => changes.add("", "it is now a reconstruction", Breaks::NOBODY),
        _ => {}
    }
    let [before, after] =
        [old, new].map(|schema| schema.name.as_ref().map(|name| name.to_lowercase()));
    if before != after {
        let show = |schema: &Declarations| schema.name.as_deref().map_or("none".into(), quoted);
        let mut description =
            format!("the `Schema name` changed from {} to {}", show(old), show(new));
        let is_anothers = after.is_some()
            && old_side.modules.iter().any(|module| {
                module.unit.schema.declarations.name.as_ref().map(|name| name.to_lowercase())
                    == after
            });
        if let Some(name) = &old.name {
            description += &format!("; documents could name it `{SCHEME}{name}`");
        }
        changes.add("", &description, Breaks::DOCUMENTS.only_if(before.is_some() || is_anothers));
    }
}

/// Any other schema may use a global attribute type, and so may any open element.
fn attribute_types(old: &Schema, new: &Schema, changes: &mut Changes) {
    let [before, after] = [old, new].map(|schema| &schema.declarations.attribute_types);
    for declaration in &before.items {
        let path = format!("@{}", declaration.name);
        let Some(changed) = after.get(&declaration.name) else {
            changes.add(&path, "the global attribute type was removed", Breaks::ALL);
            continue;
        };
        let [declaration, changed] = [declaration, changed].map(Attribute::bare);
        element::attribute(&path, &declaration, &changed, changes);
        let field =
            |attribute: &Attribute| (value_type(attribute.datatype().kind), attribute.required);
        if field(&declaration) != field(&changed) {
            changes.blame(&path, "the fields that hold it change their type", Breaks::CODE);
        }
        if !json::reads(changed.datatype().kind, declaration.datatype().kind) {
            changes.blame(&path, json::OTHER_TYPE, Breaks::JSON);
        }
    }
    let uses = new.elements.iter().flat_map(|element| &element.attributes);
    let used: HashSet<_> =
        uses.filter(|used| !used.local && used.schema.is_none()).map(|used| &used.name).collect();
    let is_lax = |added: &AttributeType| {
        !(added.required && added.default.is_some())
            && (added.late || added.datatype == Datatype::default())
    };
    for added in after.items.iter().filter(|added| before.get(&added.name).is_none()) {
        let path = format!("@{}", added.name);
        if old.declarations.reconstructed && !is_lax(added) {
            let description = "the attribute type was added, and the reconstruction took any value before; mark it `late`";
            changes.add(&path, description, Breaks::DOCUMENTS);
        } else if !used.contains(&added.name) {
            changes.add(&path, "the attribute type was added", Breaks::NOBODY);
        }
    }
}
