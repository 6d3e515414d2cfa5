//! Makes a sample keep the rules of its annex, wherever its case is about something else.
//!
//! An annex is the part of the standard for one protocol. Some of its rules are in no schema, and
//! the runtime's table of those says for each what a document must have to keep it.

use fdt_runtime::rules::{self, Keeping};
use fdt_xdr::text::split_name;

use super::generator::Generator;
use super::instance::Instance;
use super::plan::Plan;

/// Values that must be distinct count up from here.
const FIRST_DISTINCT_NUMBER: usize = 1000;

pub(super) fn keep(generator: &mut Generator<'_>, root: &mut Instance) {
    let plan = generator.plan;
    root.visit(&mut |instance| {
        let element = plan.element(instance.element);
        for rule in rules::about(plan.file_name(instance.element), &element.name) {
            for keeping in rule.keeping {
                apply(generator, instance, keeping);
            }
        }
    });
}

fn apply(generator: &mut Generator<'_>, instance: &mut Instance, keeping: &Keeping) {
    match *keeping {
        Keeping::Value(element, attribute, text) => {
            replace_random_values(generator.plan, instance, element, attribute, || text.into());
        }
        Keeping::Distinct(element, attribute) => {
            let mut next_number = FIRST_DISTINCT_NUMBER;
            replace_random_values(generator.plan, instance, element, attribute, || {
                let text = next_number.to_string();
                next_number += 1;
                text
            });
        }
        Keeping::Child(name) => add_child_if_absent(generator, instance, name),
    }
}

/// Replaces the random values of an attribute, in each element of this name in or below `top`.
fn replace_random_values(
    plan: &Plan<'_>,
    top: &mut Instance,
    element_name: &str,
    attribute_name: &str,
    mut next_text: impl FnMut() -> String,
) {
    top.visit(&mut |instance| {
        if local_name(&instance.name) != element_name {
            return;
        }
        let mut attributes = plan.element(instance.element).attributes.iter();
        let Some(declared) = attributes.find(|attribute| attribute.name == attribute_name) else {
            return;
        };

        for (name, value) in &mut instance.attributes {
            if local_name(name) == attribute_name && value.is_random {
                let text = next_text();
                // A user's copy of a schema may give the attribute another type.
                if declared.datatype().check(&text).is_ok() {
                    value.text = text;
                }
            }
        }
    });
}

fn add_child_if_absent(generator: &mut Generator<'_>, parent: &mut Instance, name: &str) {
    if parent.children.iter().any(|child| local_name(&child.name) == name) {
        return;
    }
    let plan = generator.plan;
    let declared = &plan.element(parent.element).children;
    if let Some(index) = declared.iter().position(|child| child.name == name)
        && let Some(child) = generator.smallest(plan.child(parent.element, index))
    {
        parent.children.push(child);
    }
}

fn local_name(qualified_name: &str) -> &str {
    let (_prefix, name) = split_name(qualified_name);
    name
}
