//! The valid cases for one element.

use std::collections::HashSet;
use std::sync::Arc;

use fdt_xdr::declarations::{AttributeType, Content};
use fdt_xdr::model::Attribute;
use fdt_xdr::text::quoted;

use super::generator::Generator;
use super::instance::Target;
use super::{Draft, values};

const RANDOM_CASES: usize = 2;
const RANDOM_ELEMENTS: usize = 40;

/// The attribute types whose values have been tried, once valid and once not.
#[derive(Default)]
pub(super) struct Covered(HashSet<(*const AttributeType, bool)>);

impl Covered {
    pub fn is_first(&mut self, attribute: &Attribute, is_valid: bool) -> bool {
        self.0.insert((Arc::as_ptr(&attribute.declaration), is_valid))
    }
}

/// For each way to add a child, the shortest content that takes it, and its place there.
pub(super) fn alternatives(generator: &Generator<'_>, target: Target) -> Vec<(Vec<usize>, usize)> {
    let automaton = &generator.element(target).automaton;
    let (mut seen, mut found) = (HashSet::new(), Vec::new());
    for (from, state) in (0..).zip(&automaton.states) {
        for edge in state.edges.iter().filter(|edge| {
            seen.insert((edge.child, edge.target))
                && generator.can_make(target, edge.child as usize)
        }) {
            if let (Some((before, _)), Some(after)) = (
                generator.lead_in(target, |state| state == from),
                generator.completion(target, edge.target),
            ) {
                found.push(([&before[..], &[edge.child as usize], &after].concat(), before.len()));
            }
        }
    }
    found
}

pub(super) fn drafts(
    generator: &mut Generator<'_>,
    target: Target,
    covered: &mut Covered,
) -> Vec<Draft> {
    let element = generator.element(target);
    let Some(smallest) = generator.smallest(target) else { return Vec::new() };
    let mut drafts = vec![(smallest.clone(), "only what is required".to_owned())];

    if element.attributes.len() > element.required_attributes {
        let mut instance = smallest.clone();
        element
            .attributes
            .iter()
            .for_each(|attribute| generator.add_attribute(&mut instance, attribute));
        drafts.push((instance, "every attribute".into()));
    }
    for attribute in element
        .attributes
        .iter()
        .filter(|a| !a.fixed && !a.datatype().kind.is_id_related() && covered.is_first(a, true))
    {
        for value in values::boundaries(attribute.datatype()) {
            let (mut instance, name) = (smallest.clone(), generator.attribute_name(attribute));
            let description = format!("`{name}` is {}", quoted(&value));
            instance.set(&name, value);
            drafts.push((instance, description));
        }
    }
    let texts = match &element.content {
        Content::Text(datatype) if datatype.kind.is_id_related() => vec![String::new()],
        Content::Text(datatype) => values::boundaries(datatype)
            .into_iter()
            .filter(|text| !text.is_empty())
            .chain([String::new()])
            .collect(),
        Content::Mixed => vec!["text & more".into()],
        Content::Empty | Content::Elements => Vec::new(),
    };
    for text in texts {
        let description = format!("the text is {}", quoted(&text));
        drafts.push((super::Instance { text: Some(text.into()), ..smallest.clone() }, description));
    }

    let mut runs = HashSet::from([generator.completion(target, 0).unwrap_or_default()]);
    for (children, at) in alternatives(generator, target) {
        let name = element.children[children[at]].qualified_name();
        let twice = [&children[..=at], &children[at..]].concat();
        for (run, description) in
            [(children, format!("with `{name}`")), (twice, format!("with `{name}` twice"))]
        {
            if element.automaton.accepts(&run) && runs.insert(run.clone()) {
                drafts.push((generator.with_children(target, &run), description));
            }
        }
    }
    for _ in (0..RANDOM_CASES).filter(|_| !element.children.is_empty()) {
        drafts.extend(
            generator
                .random(target, &mut { RANDOM_ELEMENTS })
                .map(|instance| (instance, "random content".into())),
        );
    }
    drafts
        .into_iter()
        .map(|(instance, description)| Draft { instance, description, broken_rule: None })
        .collect()
}
