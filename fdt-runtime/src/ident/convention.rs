//! What a child of a device or of an entry means, from its declaration alone.

use std::borrow::Cow;

use fdt_xdr::conventions::{NODE_ID, PATTERN, SCHEMA_VERSION};
use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::Element;
use fdt_xdr::text::is_ncname;

use super::model::{Form, Id, Key, Typing};

/// Joins the attributes of one element, and their names.
pub(super) const SEPARATOR: char = '/';
/// The INTERBUS stylesheet's name for its joined type, whose parts are all numbers.
pub(super) const INTERBUS_TYPE: &str = "Ident-Code/PDLength/PALength";

/// Where one part of a value comes from.
#[derive(Debug, Clone)]
pub(super) enum Part<'s> {
    /// With its index among the declared attributes, if it is one.
    Attribute(Cow<'s, str>, Option<usize>),
    Text,
}

pub(super) fn key_of(element: &str) -> Key {
    let is_named = |key: &Key| key.element().eq_ignore_ascii_case(element);
    let fixed = Key::FIXED.into_iter().find(is_named);
    // That is what the annexes call it.
    fixed.or((element == "IdTag").then_some(Key::Tag)).unwrap_or_else(|| Key::named(element))
}

/// Whether the children of an element are values themselves.
pub(super) fn is_holder(element: &Element) -> bool {
    element.children.iter().any(|child| child.name != PATTERN)
}

/// Whether an element says what it is in attributes, as those of the neutral form do.
pub(super) fn is_neutral(element: &Element) -> bool {
    let has = |name| element.attributes.iter().any(|attribute| attribute.name == name);
    has("value") && (has("protocolSpecificName") || (element.name == "IdValue" && has("name")))
}

pub(super) fn typing_of(datatype: &Datatype) -> Typing {
    if datatype.kind.is_numeric() { Typing::Number } else { Typing::Text }
}

/// The id that an element gives, without a value, and the parts of that value.
pub(super) fn id_of(element: &Element) -> (Id, Vec<Part<'_>>) {
    let attributes = element.attributes.iter().enumerate();
    let values = attributes.filter(|(_, own)| own.name != NODE_ID && own.name != SCHEMA_VERSION);
    let (mut names, mut typings, mut parts) = (Vec::new(), Vec::new(), Vec::new());
    for (slot, attribute) in values {
        names.push(&*attribute.name);
        typings.push(typing_of(attribute.datatype()));
        parts.push(Part::Attribute(Cow::Borrowed(&attribute.name), Some(slot)));
    }
    if let Some(datatype) = element.datatype() {
        names.push(&element.name);
        typings.push(typing_of(datatype));
        parts.push(Part::Text);
    }
    let name =
        if names.is_empty() { element.name.clone() } else { names.join(&SEPARATOR.to_string()) };
    let mut id =
        Id::typed(key_of(&element.name), &name, typings.first().copied().unwrap_or(Typing::Text));
    if parts.len() > 1 {
        id.form =
            Form { separator: Some(SEPARATOR), parts: Some(typings.into()), ..Form::default() };
    }
    (id, parts)
}

/// Neutral XML shows that a value has parts only by its protocol's name for it.
pub(super) fn neutral_form(protocol_specific_name: Option<&str>) -> Form {
    match protocol_specific_name {
        Some(INTERBUS_TYPE) => Form { separator: Some(SEPARATOR), ..Form::default() },
        Some(name) if name.contains(SEPARATOR) && name.split(SEPARATOR).all(is_ncname) => {
            let parts = name.split(SEPARATOR).map(|_| Typing::Unknown).collect();
            Form { separator: Some(SEPARATOR), parts: Some(parts), ..Form::default() }
        }
        _ => Form::default(),
    }
}

/// Appends one of several parts, which must not seem to be two.
pub(super) fn push_part(out: &mut String, part: &str) {
    if part.contains([SEPARATOR, '%']) {
        out.push_str(&part.replace('%', "%25").replace(SEPARATOR, "%2F"));
    } else {
        out.push_str(part);
    }
}
