//! The valid cases for one element. Most are edits of its smallest instance.

use std::collections::HashSet;

use fdt_xdr::declarations::Content;
use fdt_xdr::text::quoted;

use super::draft::{Draft, TriedTypes};
use super::generator::Generator;
use super::instance::{Instance, Value};
use super::plan::{ElementId, Plan, START};
use super::values;

/// How many cases with random content an element gets.
const RANDOM_CASES: usize = 2;
/// How many elements of such a case are random.
const RANDOM_ELEMENTS: usize = 40;

pub(super) fn drafts(
    generator: &mut Generator<'_>,
    id: ElementId,
    tried: &mut TriedTypes,
) -> Vec<Draft> {
    let Some(smallest) = generator.smallest(id) else { return Vec::new() };

    let mut drafts = vec![Draft::valid(smallest.clone(), "only what is required")];
    drafts.extend(every_attribute(generator, &smallest));
    drafts.extend(boundary_values(generator.plan, &smallest, tried));
    drafts.extend(boundary_texts(generator.plan, &smallest));
    drafts.extend(each_child(generator, id));
    drafts.extend(random_contents(generator, id));
    drafts
}

fn every_attribute(generator: &mut Generator<'_>, smallest: &Instance) -> Option<Draft> {
    let element = generator.plan.element(smallest.element);
    let has_optional_attributes = element.attributes.len() > element.required_attributes;
    if !has_optional_attributes {
        return None;
    }
    let mut instance = smallest.clone();
    for attribute in &element.attributes {
        generator.add_attribute(&mut instance, attribute);
    }
    Some(Draft::valid(instance, "every attribute"))
}

fn boundary_values(plan: &Plan<'_>, smallest: &Instance, tried: &mut TriedTypes) -> Vec<Draft> {
    let mut drafts = Vec::new();
    for attribute in &plan.element(smallest.element).attributes {
        let is_free = !attribute.fixed && !attribute.datatype().kind.is_id_related();
        if !is_free || !tried.insert(attribute) {
            continue;
        }
        let name = plan.attribute_name(attribute);
        for boundary in values::boundaries(attribute.datatype()) {
            let description = format!("`{name}` is {}", quoted(&boundary));
            let mut instance = smallest.clone();
            instance.set(&name, Value::chosen(boundary));
            drafts.push(Draft::valid(instance, description));
        }
    }
    drafts
}

fn boundary_texts(plan: &Plan<'_>, smallest: &Instance) -> Vec<Draft> {
    let texts = match &plan.element(smallest.element).content {
        Content::Text(datatype) if datatype.kind.is_id_related() => vec![String::new()],
        Content::Text(datatype) => {
            // No text at all is valid whatever the type, and is always tried last.
            let mut texts = values::boundaries(datatype);
            texts.retain(|text| !text.is_empty());
            texts.push(String::new());
            texts
        }
        Content::Mixed => vec!["text & more".into()],
        Content::Empty | Content::Elements => Vec::new(),
    };

    let mut drafts = Vec::new();
    for text in texts {
        let description = format!("the text is {}", quoted(&text));
        let instance = Instance { text: Some(Value::chosen(text)), ..smallest.clone() };
        drafts.push(Draft::valid(instance, description));
    }
    drafts
}

/// Each child at each of its places, once and, where it may repeat, twice.
fn each_child(generator: &mut Generator<'_>, id: ElementId) -> Vec<Draft> {
    let plan = generator.plan;
    let element = plan.element(id);
    let shortest_run = plan.completion(id, START).unwrap_or_default();
    let mut tried_runs = HashSet::from([shortest_run]);

    let mut drafts = Vec::new();
    for alternative in plan.alternatives(id) {
        let name = element.children[alternative.child].qualified_name();
        for (count, description) in
            [(1, format!("with `{name}`")), (2, format!("with `{name}` twice"))]
        {
            let run = alternative.with_child_times(count);
            if element.automaton.accepts(&run) && tried_runs.insert(run.clone()) {
                drafts.push(Draft::valid(generator.with_children(id, &run), description));
            }
        }
    }
    drafts
}

fn random_contents(generator: &mut Generator<'_>, id: ElementId) -> Vec<Draft> {
    if generator.plan.element(id).children.is_empty() {
        return Vec::new();
    }
    let mut drafts = Vec::new();
    for _ in 0..RANDOM_CASES {
        let mut budget = RANDOM_ELEMENTS;
        if let Some(instance) = generator.random(id, &mut budget) {
            drafts.push(Draft::valid(instance, "random content"));
        }
    }
    drafts
}
