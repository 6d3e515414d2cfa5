//! The one rule that is about spelling. FDT software looks names up with their prefixes.

use fdt_xdr::declarations::{last_segment, schema_reference};
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::{join_name, quoted, split_name};

use crate::engine::Engine;

const DATA_TYPES: &str = "FDTDataTypesSchema.xml";

fn is_data_types(namespace: &str) -> bool {
    schema_reference(namespace)
        .is_some_and(|own| last_segment(own).eq_ignore_ascii_case(DATA_TYPES))
}

/// For each name in the tag that has just started whose prefix is another than the usual one: that
/// usual prefix, and what is wrong. `parent` is the type of the element around it, and `is_root` says
/// that there is none.
pub(super) fn problems(
    engine: &Engine<'_>,
    parent: Option<(&Schema, &Element)>,
    is_root: bool,
) -> Vec<(String, String)> {
    let own = engine.declaration();
    // A reconstruction only guesses the prefixes of its imports.
    let verbatim =
        |declared: Option<(&Schema, &Element)>| declared.is_some_and(|(_, own)| !own.reconstructed);
    let of_element = own.and_then(|(schema, element)| match parent {
        _ if is_root => (element.name == "FDT").then_some(""),
        // A bare device type and its children may do without.
        Some((outer, _)) if outer.key == schema.key => None,
        _ if is_data_types(engine.namespace()) => Some("fdt"),
        Some((_, outer)) if verbatim(parent) => {
            Some(&*outer.children[outer.child_index(schema.key, &element.name)?].prefix)
        }
        _ => None,
    });
    let of_attributes = engine.all_attributes().filter_map(|(namespace, name, _)| {
        let is_named = |attribute: &&fdt_xdr::model::Attribute| {
            attribute.name == split_name(name).1
                && own
                    .zip(attribute.schema)
                    .is_some_and(|((schema, _), key)| schema.is_namespace_of(key, namespace))
        };
        let declared = || own.filter(|_| verbatim(own))?.1.attributes.iter().find(is_named);
        Some((name, if is_data_types(namespace) { "fdt" } else { &*declared()?.prefix }))
    });
    let all = of_element.map(|usual| (engine.open_name(0), usual)).into_iter().chain(of_attributes);
    let problem = |(name, usual): (&str, &str)| {
        let wanted = join_name(usual, split_name(name).1);
        (
            usual.into(),
            format!(
                "FDT software looks for {}, and does not find {}",
                quoted(&wanted),
                quoted(name)
            ),
        )
    };
    all.filter(|(name, usual)| split_name(name).0 != *usual).map(problem).collect()
}
