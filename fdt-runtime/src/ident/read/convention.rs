//! What a child of a device or of an entry means, from its declaration alone.

use fdt_xdr::conventions::value_attributes;
use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::Element;

use crate::ident::model::{Id, Key, Parts, Typing};

/// Where one part of a value comes from.
#[derive(Debug, Clone)]
pub(super) enum Origin {
    /// With its index among the declared attributes, if it is one.
    Attribute(String, Option<usize>),
    Text,
}

pub(super) fn key_of(element: &str) -> Key {
    let is_named = |key: &Key| key.element().eq_ignore_ascii_case(element);
    let fixed = Key::FIXED.into_iter().find(is_named);
    // That is what the annexes call it.
    fixed.or((element == "IdTag").then_some(Key::Tag)).unwrap_or_else(|| Key::named(element))
}

pub(super) fn typing_of(datatype: &Datatype) -> Typing {
    match datatype.kind {
        kind if kind.integer_range().is_some() => Typing::Number,
        kind if kind.is_numeric() => Typing::Decimal,
        _ => Typing::Text,
    }
}

/// The id that an element gives, without a value, and where the parts of that value come from.
pub(super) fn id_of(element: &Element) -> (Id, Vec<Origin>) {
    let attributes = value_attributes(element).map(|(slot, own)| {
        ((&*own.name, typing_of(own.datatype())), Origin::Attribute(own.name.clone(), Some(slot)))
    });
    let text = element.datatype().map(|own| ((&*element.name, typing_of(own)), Origin::Text));
    let (parts, origins): (Vec<_>, Vec<_>) = attributes.chain(text).unzip();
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
    (id, origins)
}
