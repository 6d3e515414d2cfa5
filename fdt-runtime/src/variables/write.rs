//! Puts a value into a variable's element, and changes as little as it can.

use super::Value;
use super::value::hex;
use crate::base::data_types::EnumeratorEntry;
use crate::{AnyAttribute, AnyElement, Name, Node};

const FORMS: [&str; 7] = [
    "NumberData",
    "StringData",
    "TimeData",
    "BinaryVariable",
    "EnumeratorVariable",
    "BitEnumeratorVariable",
    "StructuredVariable",
];
/// What comes before any child that is added here.
const EARLIER: [&str; 3] = ["SemanticInformation", "TimeStamp", "Quality"];

fn is(node: &Node, names: &[&str]) -> bool {
    node.as_element().is_some_and(|own| names.contains(&own.name.local()))
}

/// An element of the schema of data types, named as its parent is if that is of it too.
fn new(parent: &AnyElement, local: &str) -> AnyElement {
    let (namespace, prefix) = match parent.name.local() {
        "DtmItem" => ("x-schema:FDTDataTypesSchema.xml", "fdt"),
        _ => (parent.name.namespace(), parent.name.prefix()),
    };
    let mut name = Name::new(namespace, local);
    name.set_prefix(prefix);
    AnyElement::new(name)
}

/// The child of this name, which is added if it is missing. `rivals` are removed.
fn child<'e>(parent: &'e mut AnyElement, name: &str, rivals: &[&str]) -> &'e mut AnyElement {
    parent.children.retain(|own| is(own, &[name]) || !is(own, rivals));
    let at = parent.children.iter().position(|own| is(own, &[name])).unwrap_or_else(|| {
        let at = parent.children.iter().rposition(|own| is(own, &EARLIER)).map_or(0, |at| at + 1);
        parent.children.insert(at, new(parent, name).into());
        at
    });
    parent.children[at].as_element_mut().expect("it was found or added as an element")
}

fn set(element: &mut AnyElement, attribute: &str, value: String) {
    match element.attributes.iter_mut().find(|own| own.name.local() == attribute) {
        Some(own) => own.value = value,
        None => element.attributes.push(AnyAttribute::new(attribute, value)),
    }
}

fn set_entries(parent: &mut AnyElement, entries: &[EnumeratorEntry]) {
    parent.children.retain(|own| !is(own, &["EnumeratorEntry"]));
    for EnumeratorEntry { index, name, descriptor, .. } in entries {
        let mut entry = new(parent, "EnumeratorEntry").with_attribute("index", index.to_string());
        set(&mut entry, "name", name.clone());
        descriptor.iter().for_each(|own| set(&mut entry, "descriptor", own.clone()));
        parent.children.push(entry.into());
    }
}

fn set_parts(structure: &mut AnyElement, parts: &[String]) -> Result<(), String> {
    let lists = structure.children.iter_mut().filter(|own| is(own, &["StructuredElements"]));
    let elements = lists.filter_map(Node::as_element_mut).flat_map(|own| &mut own.children);
    let elements: Vec<_> = elements.filter(|own| is(own, &["StructuredElement"])).collect();
    if elements.len() != parts.len() {
        return Err(format!("it has {} parts, not {}", elements.len(), parts.len()));
    }
    for (element, part) in elements.into_iter().filter_map(Node::as_element_mut).zip(parts) {
        if !part.is_empty() || element.children.iter().any(|own| is(own, &["Display"])) {
            set(child(element, "Display", &[]), "string", part.clone());
        }
    }
    Ok(())
}

/// On an error, the variable stays as it was.
pub(super) fn value(variable: &mut AnyElement, value: &Value) -> Result<(), String> {
    let mut changed = variable.clone();
    let holder = match (variable.name.local(), value) {
        ("DtmVariable", _) => child(&mut changed, "Value", &[]),
        ("DtmItem", Value::Display(_)) => return Err("an item has no display string".into()),
        ("DtmItem", _) => &mut changed,
        _ => return Err("this list only describes it; values are in a `DtmItemList`".into()),
    };
    fn form<'e>(holder: &'e mut AnyElement, name: &str) -> &'e mut AnyElement {
        // A display string beside the value would still show the old one.
        child(child(holder, "Variant", &["Display", "ItemError"]), name, &FORMS)
    }
    match value {
        Value::Display(text) => set(child(holder, "Display", &[]), "string", text.clone()),
        Value::Number(_) => set(form(holder, "NumberData"), "number", value.to_string()),
        Value::Text(_) => set(form(holder, "StringData"), "string", value.to_string()),
        Value::Time(_) => set(form(holder, "TimeData"), "time", value.to_string()),
        Value::Bytes(_) => set(form(holder, "BinaryVariable"), "binData", value.to_string()),
        Value::Enumerator(own) => set_entries(
            child(form(holder, "EnumeratorVariable"), "Variable", &[]),
            std::slice::from_ref(own),
        ),
        Value::Bits(all) => {
            set_entries(child(form(holder, "BitEnumeratorVariable"), "BitVariable", &[]), all)
        }
        Value::Structure { bytes, parts } => {
            let structure = form(holder, "StructuredVariable");
            set(child(structure, "BinaryVariable", &[]), "binData", hex(bytes));
            set_parts(structure, parts)?;
        }
    }
    *variable = changed;
    Ok(())
}
