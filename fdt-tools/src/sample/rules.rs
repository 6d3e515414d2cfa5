//! Makes a sample keep the rules of its annex, wherever its case is about something else.

use fdt_runtime::rules::{self, Keeping};
use fdt_xdr::text::split_name;

use super::generator::Generator;
use super::instance::Instance;

fn local(name: &str) -> &str {
    split_name(name).1
}

/// Replaces the random values of an attribute, in each element with this name.
fn replace(
    generator: &Generator<'_>,
    root: &mut Instance,
    [element, attribute]: [&str; 2],
    mut next: impl FnMut() -> String,
) {
    root.visit(&mut |own| {
        let mut declared = generator.element(own.target).attributes.iter();
        let Some(declared) =
            declared.find(|known| known.name == attribute && local(&own.name) == element)
        else {
            return;
        };
        for (_, value) in own
            .attributes
            .iter_mut()
            .filter(|(name, own)| local(name) == attribute && own.is_random)
        {
            // A user's own copy of a schema may have another type.
            value.text = Some(next())
                .filter(|text| declared.datatype().check(text).is_ok())
                .unwrap_or(value.text.clone());
        }
    });
}

pub(super) fn keep(generator: &mut Generator<'_>, document: &mut Instance) {
    document.visit(&mut |own| {
        let element = generator.element(own.target);
        for keeping in rules::about(generator.file_name(own.target), &element.name)
            .flat_map(|rule| rule.keeping)
        {
            match *keeping {
                Keeping::Value(element, attribute, text) => {
                    replace(generator, own, [element, attribute], || text.into())
                }
                Keeping::Distinct(element, attribute) => {
                    let mut numbers = 1000..;
                    replace(generator, own, [element, attribute], || {
                        numbers.next().unwrap_or(0).to_string()
                    });
                }
                Keeping::Child(name)
                    if own.children.iter().all(|child| local(&child.name) != name) =>
                {
                    let child = element.children.iter().position(|child| child.name == name);
                    own.children.extend(
                        child.and_then(|child| {
                            generator.smallest(generator.child(own.target, child))
                        }),
                    );
                }
                Keeping::Child(_) => {}
            }
        }
    });
}
