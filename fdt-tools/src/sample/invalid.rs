//! The invalid cases for one element. Most are edits of its smallest instance. The caller keeps
//! those that break exactly their rule.

use std::collections::HashSet;

use fdt_runtime::Code;
use fdt_xdr::declarations::Content;
use fdt_xdr::model::Attribute;
use fdt_xdr::text::{join_name, quoted, split_name};

use super::draft::{Draft, TriedTypes};
use super::generator::Generator;
use super::ids::id_attribute;
use super::instance::{Instance, Value};
use super::plan::{ElementId, Plan, START, SplitRun};
use super::values::{self, Violation};

/// A name that no schema is likely to declare.
const UNDECLARED: &str = "undeclared.name";

pub(super) fn drafts(
    generator: &mut Generator<'_>,
    id: ElementId,
    tried: &mut TriedTypes,
) -> Vec<Draft> {
    let Some(smallest) = generator.smallest(id) else { return Vec::new() };
    let plan = generator.plan;

    let mut drafts = vec![undeclared_attribute(&smallest)];
    for attribute in &plan.element(id).attributes {
        if attribute.required {
            drafts.push(missing_attribute(plan, &smallest, attribute));
            drafts.push(wrong_prefix(plan, &smallest, attribute));
        }
        drafts.extend(wrong_values(plan, &smallest, attribute, tried));
    }
    drafts.extend(wrong_texts(plan, &smallest));
    drafts.push(undeclared_child(&smallest));
    drafts.extend(wrong_children(generator, id));
    drafts
}

fn undeclared_attribute(smallest: &Instance) -> Draft {
    let mut instance = smallest.clone();
    instance.set(UNDECLARED, Value::chosen("1"));
    Draft::invalid(instance, Code::UndeclaredAttribute, "an attribute that is not declared")
}

fn missing_attribute(plan: &Plan<'_>, smallest: &Instance, attribute: &Attribute) -> Draft {
    let name = plan.attribute_name(attribute);
    let mut instance = smallest.clone();
    instance.attributes.retain(|(present, _)| *present != name);
    Draft::invalid(instance, Code::MissingAttribute, format!("`{name}` is missing"))
}

/// Drops the prefix of an attribute that needs one, and gives one to an attribute that has none.
fn wrong_prefix(plan: &Plan<'_>, smallest: &Instance, attribute: &Attribute) -> Draft {
    let name = plan.attribute_name(attribute);
    let wrong_name = if attribute.schema.is_some() {
        attribute.name.clone()
    } else {
        join_name(plan.prefix(plan.element(smallest.element).schema), &attribute.name)
    };

    let mut instance = smallest.clone();
    for (present, _) in &mut instance.attributes {
        if *present == name {
            present.clone_from(&wrong_name);
        }
    }
    Draft::invalid(instance, Code::AttributePrefix, format!("`{name}` is written `{wrong_name}`"))
}

fn wrong_values(
    plan: &Plan<'_>,
    smallest: &Instance,
    attribute: &Attribute,
    tried: &mut TriedTypes,
) -> Vec<Draft> {
    let mut violations = Vec::new();
    if let Some(fixed_value) = attribute.fixed_value()
        && let Some(other_value) = values::other_than(attribute.datatype(), fixed_value)
    {
        violations.push(Violation::new(other_value, Code::FixedValue));
    }
    if tried.insert(attribute) {
        violations.extend(values::violations(attribute.datatype()));
    }

    let name = plan.attribute_name(attribute);
    let mut drafts = Vec::new();
    for Violation { text, rule } in violations {
        let description = format!("`{name}` is {}", quoted(&text));
        let mut instance = smallest.clone();
        instance.set(&name, Value::chosen(text));
        drafts.push(Draft::invalid(instance, rule, description));
    }
    drafts
}

fn wrong_texts(plan: &Plan<'_>, smallest: &Instance) -> Vec<Draft> {
    let unexpected = |text| Violation::new(text, Code::UnexpectedText);
    let violations = match &plan.element(smallest.element).content {
        Content::Text(datatype) => values::violations(datatype),
        Content::Empty => vec![unexpected("text"), unexpected(" ")],
        Content::Elements => vec![unexpected("text")],
        Content::Mixed => Vec::new(),
    };

    let mut drafts = Vec::new();
    for Violation { text, rule } in violations {
        let description = format!("the text is {}", quoted(&text));
        let instance = Instance { text: Some(Value::chosen(text)), ..smallest.clone() };
        drafts.push(Draft::invalid(instance, rule, description));
    }
    drafts
}

fn undeclared_child(smallest: &Instance) -> Draft {
    // It has no element type, so it borrows that of its parent.
    let (prefix, _) = split_name(&smallest.name);
    let child = Instance::empty(smallest.element, join_name(prefix, UNDECLARED));

    let mut instance = smallest.clone();
    instance.children.push(child);
    Draft::invalid(instance, Code::UndeclaredElement, "a child that is not declared")
}

fn wrong_children(generator: &mut Generator<'_>, id: ElementId) -> Vec<Draft> {
    let plan = generator.plan;
    let automaton = &plan.element(id).automaton;
    let mut tried_runs = HashSet::new();

    let mut drafts = Vec::new();
    for alternative in plan.alternatives(id) {
        for EditedRun { run, rule, description } in edits(plan, id, &alternative) {
            if !automaton.accepts(&run) && tried_runs.insert(run.clone()) {
                drafts.push(Draft::invalid(generator.with_children(id, &run), rule, description));
            }
        }
        drafts.extend(duplicate_id(generator, id, &alternative));
    }
    drafts
}

/// A run of children that the content model may or may not refuse.
struct EditedRun {
    run: Vec<usize>,
    /// The rule that it breaks if it is refused.
    rule: Code,
    description: String,
}

/// Leaves the child of interest out, doubles it, moves it to the end, and adds a further child.
fn edits(plan: &Plan<'_>, id: ElementId, valid: &SplitRun) -> Vec<EditedRun> {
    let children = &plan.element(id).children;
    let name = children[valid.child].qualified_name();

    let mut edits = vec![
        EditedRun {
            run: valid.with_child_times(0),
            rule: Code::MissingElement,
            description: format!("`{name}` is missing"),
        },
        EditedRun {
            run: valid.with_child_times(2),
            rule: Code::UnexpectedElement,
            description: format!("`{name}` occurs twice"),
        },
    ];
    if !valid.after.is_empty() {
        let mut run = valid.with_child_times(0);
        run.push(valid.child);
        let description = format!("`{name}` comes last");
        edits.push(EditedRun { run, rule: Code::UnexpectedElement, description });
    }
    if let Some(shortest_run) = plan.completion(id, START)
        && let Some(&surplus) = shortest_run.last()
        && surplus != valid.child
    {
        let mut run = valid.with_child_times(1);
        run.push(surplus);
        let description =
            format!("`{name}` is followed by a surplus `{}`", children[surplus].qualified_name());
        edits.push(EditedRun { run, rule: Code::UnexpectedElement, description });
    }
    edits
}

/// Two of the child of interest with the same id, if it has an id and may repeat.
fn duplicate_id(
    generator: &mut Generator<'_>,
    parent: ElementId,
    valid: &SplitRun,
) -> Option<Draft> {
    let plan = generator.plan;
    let attribute = id_attribute(plan.element(plan.child(parent, valid.child)))?;
    let run = valid.with_child_times(2);
    if !plan.element(parent).automaton.accepts(&run) {
        return None;
    }

    let id_name = plan.attribute_name(attribute);
    let mut instance = generator.with_children(parent, &run);
    let first = valid.before.len();
    for child in &mut instance.children[first..first + 2] {
        child.set(&id_name, Value::chosen("same"));
    }

    let name = plan.element(parent).children[valid.child].qualified_name();
    let description = format!("two `{name}` have the same `{id_name}`");
    Some(Draft::invalid(instance, Code::DuplicateId, description))
}
