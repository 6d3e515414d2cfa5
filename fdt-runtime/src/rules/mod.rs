//! The rules of the annexes that their schemas cannot state, in one table a protocol.

mod common;
mod hart;
mod interbus;
mod modbus;
mod prefixes;
mod profinet_io;
mod rule;

use fdt_xdr::declarations::{last_segment, schema_reference};
use fdt_xdr::text::{printable, split_name};

use self::rule::{INFERENCE, Seen};
pub use self::rule::{Keeping, Rule};
use crate::engine::{Engine, Event};
use crate::{Code, Diagnostic};

/// Of a longer list, rules see only the start. That bounds the memory for a large scan.
const MAX_CHILDREN: usize = 4096;

/// The rules about an element of a schema.
pub fn about<'n>(file_name: &'n str, element: &'n str) -> impl Iterator<Item = &'static Rule> + 'n {
    let tables = [common::RULES, hart::RULES, interbus::RULES, modbus::RULES, profinet_io::RULES];
    let name = file_name.trim_start_matches('#');
    tables.into_iter().flatten().filter(move |rule| {
        rule.element == element
            && name
                .get(..rule.schema.len())
                .is_some_and(|own| own.eq_ignore_ascii_case(rule.schema))
    })
}

fn warn(engine: &mut Engine<'_>, mut blank: Diagnostic, code: Code, problem: &str, basis: &str) {
    (blank.code, blank.message) = (code, printable(&format!("{problem} ({basis})")).into());
    engine.add_warning(blank);
}

/// Reads the whole document, and adds a warning for each rule that it breaks.
pub(crate) fn apply(engine: &mut Engine<'_>) {
    // For each open element: what has been seen of it; and its type, its rules and its place.
    let mut open: Vec<Seen> = Vec::new();
    let mut awaited: Vec<(Option<_>, Vec<&Rule>, Option<Diagnostic>)> = Vec::new();
    let mut odd_prefixes = Vec::new();
    loop {
        match engine.next() {
            Event::Declared | Event::Other => {
                let parent = awaited.last().and_then(|(declaration, ..)| *declaration);
                for (usual, problem) in prefixes::problems(engine, parent, open.is_empty()) {
                    if !odd_prefixes.contains(&usual) {
                        odd_prefixes.push(usual);
                        let blank = engine.blank_warning();
                        warn(engine, blank, Code::UnconventionalPrefix, &problem, INFERENCE);
                    }
                }
                let name = split_name(engine.open_name(0)).1.to_owned();
                let file_name = schema_reference(engine.namespace()).map(last_segment);
                let rules: Vec<_> =
                    file_name.into_iter().flat_map(|file| about(file, &name)).collect();
                let blank = (!rules.is_empty()).then(|| engine.blank_warning());
                awaited.push((engine.declaration(), rules, blank));
                let attributes = engine
                    .all_attributes()
                    .map(|(_, name, value)| (split_name(name).1.into(), value.into()));
                open.push(Seen { name, attributes: attributes.collect(), children: Vec::new() });
            }
            Event::End => {
                let Some((mut seen, (_, rules, blank))) = open.pop().zip(awaited.pop()) else {
                    continue;
                };
                for (rule, blank) in rules.iter().zip(blank.iter().cycle()) {
                    if let Some(problem) = (rule.check)(&seen, &open) {
                        warn(engine, blank.clone(), rule.code, &problem, rule.basis);
                    }
                }
                // No rule looks deeper, and dropping a deep tree would recurse.
                let below = seen
                    .children
                    .iter_mut()
                    .flat_map(|own| &mut own.children)
                    .flat_map(|own| &mut own.children);
                below.for_each(|own| own.children.clear());
                open.last_mut()
                    .filter(|own| own.children.len() < MAX_CHILDREN)
                    .into_iter()
                    .zip([seen])
                    .for_each(|(parent, seen)| parent.children.push(seen));
            }
            Event::Text | Event::Comment => {}
            Event::Done => return,
        }
    }
}
