//! What a child of a device or of an entry means, from its declaration alone.

use fdt_xdr::conventions::value_attributes;
use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::Element;

use crate::ident::model::{Id, Key, Parts, Typing};

/// Where one part of a value comes from.
#[derive(Debug, Clone)]
pub(super) enum PartSource {
    Attribute {
        name: String,
        /// Its index among the element's declared attributes, if it is one of them.
        slot: Option<usize>,
    },
    /// The text of the element.
    Text,
}

pub(super) fn key_of(element: &str) -> Key {
    // The annexes say `IdTag` where neutral XML says `IdDeviceTag`.
    if element == "IdTag" {
        return Key::Tag;
    }
    let fixed = Key::FIXED.into_iter().find(|key| key.element().eq_ignore_ascii_case(element));
    fixed.unwrap_or_else(|| Key::named(element))
}

pub(super) fn typing_of(datatype: &Datatype) -> Typing {
    if datatype.kind.integer_range().is_some() {
        Typing::Number
    } else if datatype.kind.is_numeric() {
        Typing::Decimal
    } else {
        Typing::Text
    }
}

/// The id that an element gives, without a value, and where the parts of that value come from.
pub(super) fn id_of(element: &Element) -> (Id, Vec<PartSource>) {
    let mut parts: Vec<(&str, Typing)> = Vec::new();
    let mut sources = Vec::new();
    for (slot, attribute) in value_attributes(element) {
        parts.push((&attribute.name, typing_of(attribute.datatype())));
        sources.push(PartSource::Attribute { name: attribute.name.clone(), slot: Some(slot) });
    }
    if let Some(datatype) = element.datatype() {
        parts.push((&element.name, typing_of(datatype)));
        sources.push(PartSource::Text);
    }

    let key = key_of(&element.name);
    let id = match parts[..] {
        [] => Id::typed(key, &element.name, Typing::Text),
        [(name, typing)] => Id::typed(key, name, typing),
        _ => {
            let names: Vec<_> = parts.iter().map(|(name, _)| *name).collect();
            let mut id = Id::typed(key, &names.join("/"), Typing::Unknown);
            id.set_parts(Some(Parts::named(parts.into_iter())));
            id
        }
    };
    (id, sources)
}
