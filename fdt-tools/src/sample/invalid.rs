//! The invalid cases for one element. The caller keeps those that break exactly their rule.

use fdt_runtime::Code;
use fdt_xdr::datatype::Kind;
use fdt_xdr::declarations::Content;
use fdt_xdr::text::{join_name, quoted, split_name};

use super::generator::Generator;
use super::instance::{Instance, Target};
use super::valid::{Covered, alternatives};
use super::{Draft, values};

const UNDECLARED: &str = "undeclared.name";

struct Drafts {
    base: Instance,
    list: Vec<Draft>,
}

impl Drafts {
    fn add(&mut self, rule: Code, description: String, edit: impl FnOnce(&mut Instance)) {
        let mut instance = self.base.clone();
        edit(&mut instance);
        self.list.push(Draft { instance, description, broken_rule: Some(rule) });
    }
}

pub(super) fn drafts(
    generator: &mut Generator<'_>,
    target: Target,
    covered: &mut Covered,
) -> Vec<Draft> {
    let Some(base) = generator.smallest(target) else { return Vec::new() };
    let mut drafts = Drafts { base, list: Vec::new() };
    attributes(generator, target, covered, &mut drafts);
    text(generator, target, &mut drafts);
    children(generator, target, &mut drafts);
    drafts.list
}

fn attributes(
    generator: &mut Generator<'_>,
    target: Target,
    covered: &mut Covered,
    drafts: &mut Drafts,
) {
    let element = generator.element(target);
    drafts.add(Code::UndeclaredAttribute, "an attribute that is not declared".into(), |instance| {
        instance.set(UNDECLARED, "1".to_owned())
    });
    for attribute in &element.attributes {
        let (name, datatype) = (generator.attribute_name(attribute), attribute.datatype());
        if attribute.required {
            drafts.add(Code::MissingAttribute, format!("`{name}` is missing"), |instance| {
                instance.attributes.retain(|(known, _)| *known != name)
            });
            let wrong = join_name(
                if attribute.schema.is_some() { "" } else { generator.prefix(element.schema) },
                &attribute.name,
            );
            drafts.add(
                Code::AttributePrefix,
                format!("`{name}` is written `{wrong}`"),
                |instance| {
                    instance
                        .attributes
                        .iter_mut()
                        .filter(|(known, _)| *known == name)
                        .for_each(|(known, _)| known.clone_from(&wrong));
                },
            );
        }
        let other = |fixed| {
            values::boundaries(datatype)
                .into_iter()
                .find(|value| !value.is_empty() && !datatype.same_value(value, fixed))
        };
        let mut values: Vec<_> = attribute
            .fixed_value()
            .and_then(other)
            .map(|value| (value, Code::FixedValue))
            .into_iter()
            .collect();
        if covered.is_first(attribute, false) {
            values.extend(values::violations(datatype));
        }
        for (value, rule) in values {
            drafts.add(rule, format!("`{name}` is {}", quoted(&value)), |instance| {
                instance.set(&name, value)
            });
        }
    }
}

fn text(generator: &Generator<'_>, target: Target, drafts: &mut Drafts) {
    let texts = match &generator.element(target).content {
        Content::Text(datatype) => values::violations(datatype),
        Content::Empty => {
            vec![("text".into(), Code::UnexpectedText), (" ".into(), Code::UnexpectedText)]
        }
        Content::Elements => vec![("text".into(), Code::UnexpectedText)],
        Content::Mixed => Vec::new(),
    };
    for (text, rule) in texts {
        drafts.add(rule, format!("the text is {}", quoted(&text)), |instance| {
            instance.text = Some(text.into())
        });
    }
}

fn children(generator: &mut Generator<'_>, target: Target, drafts: &mut Drafts) {
    let element = generator.element(target);
    drafts.add(Code::UndeclaredElement, "a child that is not declared".into(), |instance| {
        let name = join_name(split_name(&instance.name).0, UNDECLARED);
        instance.children.push(Instance {
            target,
            name,
            attributes: Vec::new(),
            text: None,
            children: Vec::new(),
        });
    });
    let mut seen = std::collections::HashSet::new();
    for (run, at) in alternatives(generator, target) {
        let child = &element.children[run[at]];
        let name = child.qualified_name();
        let twice = [&run[..=at], &run[at..]].concat();
        let mut edits = vec![
            (
                [&run[..at], &run[at + 1..]].concat(),
                Code::MissingElement,
                format!("`{name}` is missing"),
            ),
            (twice.clone(), Code::UnexpectedElement, format!("`{name}` occurs twice")),
        ];
        if at + 1 < run.len() {
            edits.push((
                [&run[..at], &run[at + 1..], &run[at..=at]].concat(),
                Code::UnexpectedElement,
                format!("`{name}` comes last"),
            ));
        }
        if let Some(&other) = generator
            .completion(target, 0)
            .unwrap_or_default()
            .last()
            .filter(|&&other| other != run[at])
        {
            edits.push((
                [&run[..], &[other]].concat(),
                Code::UnexpectedElement,
                format!(
                    "`{name}` is followed by a surplus `{}`",
                    element.children[other].qualified_name()
                ),
            ));
        }
        for (edited, rule, description) in edits.into_iter().filter(|(edited, ..)| {
            !element.automaton.accepts(edited) && seen.insert(edited.clone())
        }) {
            drafts.add(rule, description, |instance| {
                *instance = generator.with_children(target, &edited)
            });
        }

        let id = generator
            .element(generator.child(target, run[at]))
            .attributes
            .iter()
            .find(|attribute| attribute.datatype().kind == Kind::Id);
        if let Some(id) =
            id.filter(|_| element.automaton.accepts(&twice)).map(|id| generator.attribute_name(id))
        {
            drafts.add(
                Code::DuplicateId,
                format!("two `{name}` have the same `{id}`"),
                |instance| {
                    *instance = generator.with_children(target, &twice);
                    instance.children[at..at + 2]
                        .iter_mut()
                        .for_each(|child| child.set(&id, "same".to_owned()));
                },
            );
        }
    }
}
