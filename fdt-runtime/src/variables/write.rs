//! Puts a value into a variable's element, and changes as little as it can.

use super::value::{Value, hex};
use crate::base::data_types::EnumeratorEntry;
use crate::{AnyAttribute, AnyElement, Name, Node};

/// The elements that can hold the value of a `Variant`. It has only one of them.
const VALUE_ELEMENTS: [&str; 7] = [
    "NumberData",
    "StringData",
    "TimeData",
    "BinaryVariable",
    "EnumeratorVariable",
    "BitEnumeratorVariable",
    "StructuredVariable",
];

/// The elements that the schemas put before any child that is added here.
const LEADING_ELEMENTS: [&str; 3] = ["SemanticInformation", "TimeStamp", "Quality"];

/// Sets the value in a variable's element. On an error, the variable stays as it was.
pub(super) fn set_value(variable: &mut AnyElement, value: &Value) -> Result<(), String> {
    let mut changed = variable.clone();
    let holder = match (variable.name.local(), value) {
        ("DtmVariable", _) => child_or_new(&mut changed, "Value"),
        ("DtmItem", Value::Display(_)) => return Err("an item has no display string".into()),
        ("DtmItem", _) => &mut changed,
        _ => return Err("this list only describes it; values are in a `DtmItemList`".into()),
    };
    fill_holder(holder, value)?;
    *variable = changed;
    Ok(())
}

/// The holder is the element around the value: a variable's `Value`, or an item itself.
fn fill_holder(holder: &mut AnyElement, value: &Value) -> Result<(), String> {
    let mut set_text = |element, attribute| {
        set_attribute(value_element(holder, element), attribute, value.to_string());
    };
    match value {
        Value::Number(_) => set_text("NumberData", "number"),
        Value::Text(_) => set_text("StringData", "string"),
        Value::Time(_) => set_text("TimeData", "time"),
        Value::Bytes(_) => set_text("BinaryVariable", "binData"),
        Value::Display(text) => set_display_string(holder, text),
        Value::Enumerator(entry) => {
            let enumerator = value_element(holder, "EnumeratorVariable");
            set_entries(child_or_new(enumerator, "Variable"), std::slice::from_ref(entry));
        }
        Value::Bits(entries) => {
            let enumerator = value_element(holder, "BitEnumeratorVariable");
            set_entries(child_or_new(enumerator, "BitVariable"), entries);
        }
        Value::Structure { bytes, parts } => {
            let structure = value_element(holder, "StructuredVariable");
            set_attribute(child_or_new(structure, "BinaryVariable"), "binData", hex(bytes));
            set_parts(structure, parts)?;
        }
    }
    Ok(())
}

/// The element of this name in the holder's `Variant`, after all that would contradict it is
/// removed.
fn value_element<'e>(holder: &'e mut AnyElement, name: &str) -> &'e mut AnyElement {
    // A display string beside the value would still show the old one.
    holder.children.retain(|node| !is_named(node, "Display") && !is_named(node, "ItemError"));

    let variant = child_or_new(holder, "Variant");
    variant.children.retain(|node| is_named(node, name) || !is_any_of(node, &VALUE_ELEMENTS));
    child_or_new(variant, name)
}

fn set_display_string(parent: &mut AnyElement, text: &str) {
    set_attribute(child_or_new(parent, "Display"), "string", text.into());
}

fn set_entries(parent: &mut AnyElement, entries: &[EnumeratorEntry]) {
    parent.children.retain(|node| !is_named(node, "EnumeratorEntry"));
    for EnumeratorEntry { index, name, descriptor, .. } in entries {
        let mut element = new_child(parent, "EnumeratorEntry");
        set_attribute(&mut element, "index", index.to_string());
        set_attribute(&mut element, "name", name.clone());
        if let Some(descriptor) = descriptor {
            set_attribute(&mut element, "descriptor", descriptor.clone());
        }
        parent.children.push(element.into());
    }
}

fn set_parts(structure: &mut AnyElement, parts: &[String]) -> Result<(), String> {
    let elements: Vec<_> = children_mut(structure, "StructuredElements")
        .flat_map(|list| children_mut(list, "StructuredElement"))
        .collect();
    if elements.len() != parts.len() {
        return Err(format!("it has {} parts, not {}", elements.len(), parts.len()));
    }

    for (element, part) in elements.into_iter().zip(parts) {
        // A part without a display string is read as empty, so an empty one need not be added.
        if !part.is_empty() || element.children.iter().any(|node| is_named(node, "Display")) {
            set_display_string(element, part);
        }
    }
    Ok(())
}

fn is_named(node: &Node, name: &str) -> bool {
    is_any_of(node, &[name])
}

fn is_any_of(node: &Node, names: &[&str]) -> bool {
    node.as_element().is_some_and(|element| names.contains(&element.name.local()))
}

fn children_mut<'e>(
    parent: &'e mut AnyElement,
    name: &'e str,
) -> impl Iterator<Item = &'e mut AnyElement> {
    let elements = parent.children.iter_mut().filter_map(Node::as_element_mut);
    elements.filter(move |child| child.name.local() == name)
}

/// The child of this name, which is added if it is missing.
fn child_or_new<'e>(parent: &'e mut AnyElement, name: &str) -> &'e mut AnyElement {
    let index = match parent.children.iter().position(|node| is_named(node, name)) {
        Some(index) => index,
        None => {
            let last_leading =
                parent.children.iter().rposition(|node| is_any_of(node, &LEADING_ELEMENTS));
            let index = last_leading.map_or(0, |last| last + 1);
            parent.children.insert(index, new_child(parent, name).into());
            index
        }
    };
    parent.children[index].as_element_mut().expect("it was found or added as an element")
}

/// An element of the schema of data types. Every parent but an item is of that schema too, and then
/// the child gets its spelling of the namespace and its prefix.
fn new_child(parent: &AnyElement, local: &str) -> AnyElement {
    let (namespace, prefix) = match parent.name.local() {
        "DtmItem" => ("x-schema:FDTDataTypesSchema.xml", "fdt"),
        _ => (parent.name.namespace(), parent.name.prefix()),
    };
    let mut name = Name::new(namespace, local);
    name.set_prefix(prefix);
    AnyElement::new(name)
}

/// An attribute that is there already keeps its namespace and its place.
fn set_attribute(element: &mut AnyElement, local: &str, value: String) {
    match element.attributes.iter_mut().find(|attribute| attribute.name.local() == local) {
        Some(attribute) => attribute.value = value,
        None => element.attributes.push(AnyAttribute::new(local, value)),
    }
}
