//! Sorts the members of an element's object into attributes, keyed children and reserved keys.

use std::borrow::Cow;

use fdt_xdr::keys::Member;
use fdt_xdr::model::Element;
use fdt_xdr::text::{alternatives, quoted, suggestion};

use super::resolver::Resolved;
use crate::json::expect::{invalid, mismatch};
use crate::json::reserved::{ATTRIBUTES, CHILDREN, ELEMENT, NAMESPACE, PREFIX, TEXT};
use crate::json::scalars;
use crate::json::tape::{Kind, Value};
use crate::{Error, Result};

/// A member whose key names an attribute or a child of the element's type.
#[derive(Clone, Copy)]
pub(super) struct DeclaredMember<'j> {
    /// Its index among the type's attributes, or among its children.
    pub index: usize,
    pub json: Value<'j>,
}

/// The members `$text`, `$attributes` and `$children`.
#[derive(Default)]
pub(super) struct ReservedMembers<'j> {
    text: Option<Value<'j>>,
    pub attributes: Option<Value<'j>>,
    pub children: Option<Value<'j>>,
}

impl<'j> ReservedMembers<'j> {
    /// The XML text of a text-only element's value. `json` is the whole element.
    #[inline]
    pub fn text(&self, json: Value<'j>, owner: &Resolved<'j>) -> Result<Option<Cow<'j, str>>> {
        let Some(text) = self.text else { return Ok(None) };
        if let Some(datatype) = owner.element.datatype() {
            scalars::xml_text(text, datatype.kind, || owner.name.local)
        } else if json.kind() == Kind::Object {
            Err(invalid(format!(
                "`{TEXT}` is only for text-only elements; put mixed text in `{CHILDREN}`"
            )))
        } else {
            Err(mismatch(owner.name.local, json, "an object"))
        }
    }
}

/// Adds an element's declared attributes to `attributes`, and returns its reserved members. Its
/// keyed children go onto the stack `keyed_children`, so that they pop in the order of the schema.
#[inline]
pub(super) fn sort_members<'j>(
    json: Value<'j>,
    owner: &Resolved<'j>,
    attributes: &mut Vec<DeclaredMember<'j>>,
    keyed_children: &mut Vec<DeclaredMember<'j>>,
) -> Result<ReservedMembers<'j>> {
    let mut reserved = ReservedMembers::default();
    if json.kind() != Kind::Object {
        // A text-only element may be just its value.
        reserved.text = Some(json);
        return Ok(reserved);
    }

    let keys = owner.element.keys();
    let first_child = keyed_children.len();
    let mut likely_next_key = 0;
    for member in json.items() {
        match keys.find(member.key_bytes(), &mut likely_next_key) {
            Some(Member::Attribute(index)) => {
                attributes.push(DeclaredMember { index, json: member });
            }
            Some(Member::Child(index)) => {
                keyed_children.push(DeclaredMember { index, json: member });
            }
            None => match member.key() {
                TEXT => reserved.text = Some(member),
                ATTRIBUTES => reserved.attributes = Some(member),
                CHILDREN => reserved.children = Some(member),
                // Any element may have a label, if that says what the element is known to be.
                NAMESPACE if member.as_string() == Some(owner.name.namespace) => {}
                PREFIX if member.as_string() == Some(owner.name.prefix) => {}
                ELEMENT if member.as_string() == Some(owner.name.local) => {}
                key => return Err(unknown_key(key, owner.element)),
            },
        }
    }

    // Keys have no order in JSON.
    let children = &mut keyed_children[first_child..];
    if children.len() > 1 {
        children.sort_by_key(|child| child.index);
        children.reverse();
    }
    Ok(reserved)
}

#[cold]
fn unknown_key(key: &str, element: &Element) -> Error {
    invalid(format!("unknown key {}{}", quoted(key), hint_for_key(key, element)))
}

fn hint_for_key(key: &str, element: &Element) -> String {
    if element.children.iter().any(|child| child.name == key) {
        return format!("; this element's children go in `{CHILDREN}`");
    }
    let known_keys = || element.keys().attributes.iter().chain(&element.keys().children);
    let similar_key = suggestion(key, known_keys());
    if similar_key.is_empty() {
        format!("; expected {}", alternatives(known_keys()))
    } else {
        similar_key
    }
}
