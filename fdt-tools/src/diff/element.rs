//! Two versions of one element, and of its attributes.

use std::collections::HashMap;
use std::sync::Arc;

use fdt_xdr::declarations::Content;
use fdt_xdr::model::{Attribute, Element};
use fdt_xdr::text::quoted;

use super::changes::{Breaks, Changes};
use super::side::Side;
use super::{content, values};

/// What tells an attribute from the others of its element, in both versions.
pub(super) fn identity<'s>(side: &'s Side, attribute: &'s Attribute) -> (Option<&'s str>, &'s str) {
    (attribute.schema.map(|key| side.identity(key)), &attribute.name)
}

pub(super) fn path(element: &Element, attribute: &Attribute) -> String {
    format!("{}/@{}", element.name, attribute.qualified_name())
}

pub(super) fn compare(sides: [&Side; 2], old: &Element, new: &Element, changes: &mut Changes) {
    let mut added: HashMap<_, _> =
        new.attributes.iter().map(|after| (identity(sides[1], after), after)).collect();
    for before in &old.attributes {
        match added.remove(&identity(sides[0], before)) {
            Some(after) => attribute(&path(old, before), before, after, changes),
            None => {
                let is_still_taken =
                    new.open && before.schema.is_some() && before.default.is_none();
                changes.add(
                    &path(old, before),
                    "the attribute was removed",
                    Breaks::DOCUMENTS.only_if(!is_still_taken),
                );
            }
        }
    }
    for after in
        new.attributes.iter().filter(|after| added.contains_key(&identity(sides[1], after)))
    {
        let kind = if after.required { "a required" } else { "an optional" };
        let description = format!("{kind} attribute was added");
        if !after.late && could_occur(sides, old, after) {
            let may_refuse = after.required || after.fixed || !old.open || after.schema.is_none();
            let breaks = Breaks::CODE | Breaks::DOCUMENTS.only_if(may_refuse);
            changes.add(
                &path(old, after),
                &(description + ", which programs found in `extra`"),
                breaks,
            );
        } else {
            changes.add(&path(old, after), &description, Breaks::DOCUMENTS.only_if(after.required));
        }
    }
    let can_be_open =
        |element: &Element| matches!(element.content, Content::Elements | Content::Mixed);
    if old.open != new.open && (old.open || can_be_open(old)) {
        let description =
            if new.open { "the model is now open" } else { "the model is now closed" };
        changes.add(&old.name, description, Breaks::DOCUMENTS.only_if(old.open));
    }
    let is_kept = |unknown: &&fdt_xdr::model::Unknown| {
        let schema = sides[0].identity(unknown.schema);
        let has_attribute = new
            .attributes
            .iter()
            .any(|after| identity(sides[1], after) == (Some(schema), &unknown.name));
        let is_unknown = |other: &fdt_xdr::model::Unknown| {
            (sides[1].identity(other.schema), &other.name, other.is_attribute)
                == (schema, &unknown.name, true)
        };
        !unknown.is_attribute || has_attribute || new.unknown.iter().any(is_unknown)
    };
    for unknown in old.unknown.iter().filter(|unknown| !is_kept(unknown)) {
        changes.add(
            &format!("{}/@{}", old.name, unknown.name),
            "the attribute was removed",
            Breaks::DOCUMENTS,
        );
    }
    if let Some((description, breaks)) = content::compare(sides, old, new) {
        changes.add(&old.name, &description, breaks);
    }
}

/// Whether a valid document could have an attribute that the earlier element did not declare.
fn could_occur(sides: [&Side; 2], old: &Element, attribute: &Attribute) -> bool {
    let Some(schema) = attribute.schema.map(|key| sides[1].identity(key)) else {
        return old.reconstructed;
    };
    let is_named =
        |unknown: &fdt_xdr::model::Unknown| unknown.is_attribute && unknown.name == attribute.name;
    let existed = sides[0]
        .schema(schema)
        .is_none_or(|known| known.declarations.attribute_types.get(&attribute.name).is_some());
    old.reconstructed || old.unknown.iter().any(is_named) || (old.open && existed)
}

pub(super) fn attribute(path: &str, old: &Attribute, new: &Attribute, changes: &mut Changes) {
    let mut add = |description: &str, breaks: bool| {
        changes.add(path, description, Breaks::DOCUMENTS.only_if(breaks))
    };
    let is_same = |(a, b): (&Arc<str>, &Arc<str>)| new.datatype().same_value(a, b);
    if old.default != new.default
        && !old.default.as_ref().zip(new.default.as_ref()).is_some_and(is_same)
    {
        let [from, to] =
            [old, new].map(|attribute| attribute.default.as_deref().map_or("none".into(), quoted));
        // A document that leaves the attribute out then means something else.
        add(&format!("the default changed from {from} to {to}"), old.default.is_some());
    }
    if old.fixed != new.fixed {
        add(
            if new.fixed { "the value is now fixed" } else { "the value is no longer fixed" },
            new.fixed,
        );
    }
    if let Some((description, narrows)) = values::compare(old.datatype(), new.datatype()) {
        add(&description, narrows);
    }
    if old.required != new.required {
        add(
            if new.required {
                "the attribute is now required"
            } else {
                "the attribute is now optional"
            },
            new.required,
        );
    }
    if old.twin != new.twin {
        add("the child that must agree with it in what is written has changed", false);
    }
    let is_lax =
        |attribute: &Attribute| [attribute.tolerant, attribute.lenient, attribute.declaration.late];
    if is_lax(old).into_iter().zip(is_lax(new)).any(|(before, after)| before && !after) {
        add("a wrong value is no longer tolerated", true);
    }
}
