//! Ids and the references to them, which can be chosen only once a document is complete.

use fdt_xdr::datatype::Kind;
use fdt_xdr::model::{Attribute, Element};

use super::generator::Generator;
use super::instance::Instance;
use super::plan::{ElementId, Plan};

/// Makes the ids of a document distinct, and points all references at the first of them. Returns
/// `None` if a required reference has no id to point at.
pub(super) fn linked(generator: &mut Generator<'_>, mut root: Instance) -> Option<Instance> {
    if let Some(linked) = with_present_ids(root.clone()) {
        return Some(linked);
    }
    add_optional_ids(generator, &mut root, &[]);
    with_present_ids(root)
}

fn with_present_ids(mut root: Instance) -> Option<Instance> {
    if let Some(first_id) = number_ids(&mut root) {
        root.visit(&mut |instance| {
            for reference in instance.values_mut().filter(|value| value.id_kind.is_some()) {
                reference.text.clone_from(&first_id);
            }
        });
        return Some(root);
    }

    // There is no id to point at, so the optional references are removed.
    let mut needs_id = false;
    root.visit(&mut |instance| {
        instance.attributes.retain(|(_, value)| value.id_kind.is_none() || !value.is_optional);
        if instance.text.as_ref().is_some_and(|text| text.id_kind.is_some()) {
            instance.text = None;
        }
        needs_id |= instance.values_mut().any(|value| value.id_kind.is_some());
    });
    if needs_id { None } else { Some(root) }
}

/// Gives each id its final text, so that only references have an `id_kind` left. Returns the first.
fn number_ids(root: &mut Instance) -> Option<String> {
    let mut ids = Vec::new();
    root.visit(&mut |instance| {
        for id in instance.values_mut().filter(|value| value.id_kind == Some(Kind::Id)) {
            // The id keeps its length if it can, because its type may have length limits.
            let digits = id.text.len().saturating_sub(1);
            id.text = format!("i{:0digits$}", ids.len());
            id.id_kind = None;
            ids.push(id.text.clone());
        }
    });
    ids.into_iter().next()
}

pub(super) fn id_attribute(element: &Element) -> Option<&Attribute> {
    element.attributes.iter().find(|attribute| attribute.datatype().kind == Kind::Id)
}

/// Gives references something to point at: an optional id, or an optional child that has one.
///
/// `added_above` has the types that were added on the way to this element. None is added again, since
/// a type that can hold itself would grow for ever.
fn add_optional_ids(
    generator: &mut Generator<'_>,
    instance: &mut Instance,
    added_above: &[ElementId],
) {
    let plan = generator.plan;
    if let Some(attribute) = id_attribute(plan.element(instance.element)) {
        generator.add_attribute(instance, attribute);
    }
    let mut added_position = None;
    if let Some(room) = room_for_child_with_id(plan, instance)
        && !added_above.contains(&room.element)
        && let Some(child) = generator.smallest(room.element)
    {
        instance.children.insert(room.position, child);
        added_position = Some(room.position);
    }

    for (position, child) in instance.children.iter_mut().enumerate() {
        let mut added = added_above.to_vec();
        if added_position == Some(position) {
            added.push(child.element);
        }
        add_optional_ids(generator, child, &added);
    }
}

/// A further child that a parent can take.
struct Room {
    element: ElementId,
    /// Where among the present children.
    position: usize,
}

fn room_for_child_with_id(plan: &Plan<'_>, parent: &Instance) -> Option<Room> {
    let declaration = plan.element(parent.element);
    let child_types: Vec<_> =
        (0..declaration.children.len()).map(|child| plan.child(parent.element, child)).collect();

    let mut present_run = Vec::new();
    for present in &parent.children {
        present_run.push(child_types.iter().position(|&element| element == present.element)?);
    }

    for (child, &element) in child_types.iter().enumerate() {
        if id_attribute(plan.element(element)).is_none() {
            continue;
        }
        for position in 0..=present_run.len() {
            let mut run = present_run.clone();
            run.insert(position, child);
            if declaration.automaton.accepts(&run) {
                return Some(Room { element, position });
            }
        }
    }
    None
}
