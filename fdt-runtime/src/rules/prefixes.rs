//! The one rule that is about spelling. FDT software looks names up with their prefixes, so it
//! misses a name that has the right namespace and another prefix.

use fdt_xdr::declarations::{last_segment, schema_reference};
use fdt_xdr::text::{join_name, quoted, split_name};

use crate::engine::{DeclaredElement, Engine};

const DATA_TYPES_SCHEMA: &str = "FDTDataTypesSchema.xml";
const DATA_TYPES_PREFIX: &str = "fdt";

/// The element around the one whose prefixes are checked.
#[derive(Clone, Copy)]
pub(super) enum Parent<'s> {
    None,
    Undeclared,
    Declared(DeclaredElement<'s>),
}

/// A name whose prefix is not the usual one.
pub(super) struct OddPrefix {
    pub usual: String,
    pub problem: String,
}

/// The names with odd prefixes in the tag that has just started.
pub(super) fn odd_prefixes(engine: &Engine<'_>, parent: Parent<'_>) -> Vec<OddPrefix> {
    let mut odd = Vec::new();
    if let Some(usual) = usual_element_prefix(engine, parent) {
        odd.extend(compare(engine.element_name(), usual));
    }
    for attribute in engine.all_attributes() {
        if let Some(usual) = usual_attribute_prefix(engine, attribute.namespace, attribute.name) {
            odd.extend(compare(attribute.name, usual));
        }
    }
    odd
}

fn compare(name: &str, usual: &str) -> Option<OddPrefix> {
    let (prefix, local) = split_name(name);
    if prefix == usual {
        return None;
    }
    let wanted = quoted(&join_name(usual, local));
    let problem = format!("FDT software looks for {wanted}, and does not find {}", quoted(name));
    Some(OddPrefix { usual: usual.into(), problem })
}

/// The prefix that an element usually has. `None` if we do not know of one.
fn usual_element_prefix<'s>(engine: &Engine<'_>, parent: Parent<'s>) -> Option<&'s str> {
    let DeclaredElement { schema, element } = engine.declaration()?;
    match parent {
        Parent::None if element.name == "FDT" => Some(""),
        Parent::None => None,
        // An element of its parent's schema is spelt like that parent. So a bare device type and
        // its children may do without a prefix.
        Parent::Declared(parent) if parent.schema.key == schema.key => None,
        _ if is_data_types(engine.namespace()) => Some(DATA_TYPES_PREFIX),
        // A reconstructed schema only guesses the prefixes of its imports.
        Parent::Declared(parent) if !parent.element.reconstructed => {
            let index = parent.element.child_index(schema.key, &element.name)?;
            Some(&parent.element.children[index].prefix)
        }
        Parent::Declared(_) | Parent::Undeclared => None,
    }
}

/// The prefix that an attribute usually has. `None` if we do not know of one.
fn usual_attribute_prefix<'s>(engine: &Engine<'s>, namespace: &str, name: &str) -> Option<&'s str> {
    if is_data_types(namespace) {
        return Some(DATA_TYPES_PREFIX);
    }
    let DeclaredElement { schema, element } = engine.declaration()?;
    if element.reconstructed {
        return None;
    }

    let (_, local) = split_name(name);
    let declared = element.attributes.iter().find(|attribute| {
        attribute.name == local
            && attribute.schema.is_some_and(|key| schema.is_namespace_of(key, namespace))
    })?;
    Some(&declared.prefix)
}

fn is_data_types(namespace: &str) -> bool {
    schema_reference(namespace)
        .is_some_and(|reference| last_segment(reference).eq_ignore_ascii_case(DATA_TYPES_SCHEMA))
}
