//! The documentation of a field or variant: what the schema says of it, and what it is in XML.

use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::{Attribute, Element};
use proc_macro2::TokenStream;

use super::docs::{code, paragraphs, plain};
use super::emitter::Emitter;
use crate::shape::{Count, Field, Role, Type};

impl Emitter<'_> {
    pub(super) fn field_docs(&self, field: &Field, element: &Element) -> TokenStream {
        let description = match (field.role, field.of) {
            (Role::Attribute(index), _) => &element.attributes[index].declaration.description,
            (_, Type::Element { module, index, .. }) => {
                &self.declaration(module, index).description
            }
            _ => "",
        };
        let mut text = format!("{} {}", plain(description), field_sentence(field, element));
        if field.count == Count::AtLeastOne {
            text += " There must be at least one.";
        }
        paragraphs(&[&text])
    }
}

fn field_sentence(field: &Field, element: &Element) -> String {
    match field.role {
        Role::Attribute(index) => attribute_sentence(&element.attributes[index]),
        Role::Text => {
            format!("The text: {}.", element.datatype().map(type_phrase).unwrap_or_default())
        }
        Role::Child(index) => format!("Child {}.", code(&element.children[index].qualified_name())),
        Role::Group => match field.of {
            Type::Choice(_) if field.count.is_list() => "The children, in document order.".into(),
            Type::Choice(_) => "One of several alternatives.".into(),
            _ => "Children that occur together.".into(),
        },
    }
}

fn attribute_sentence(attribute: &Attribute) -> String {
    let default = match &attribute.default {
        Some(value) if attribute.fixed => format!(", fixed at {}", code(value)),
        Some(value) => format!(", default {}", code(value)),
        None => String::new(),
    };
    let name = code(&attribute.qualified_name());
    format!("Attribute {name}: {}{default}.", type_phrase(attribute.datatype()))
}

fn type_phrase(datatype: &Datatype) -> String {
    let unit = if datatype.kind.is_binary() { "bytes" } else { "characters" };
    let length = match (datatype.min_length, datatype.max_length) {
        (Some(min), Some(max)) => format!(", {min} to {max} {unit}"),
        (Some(min), None) => format!(", at least {min} {unit}"),
        (None, Some(max)) => format!(", at most {max} {unit}"),
        (None, None) => String::new(),
    };
    format!("`{}`{length}", datatype.kind.name())
}
