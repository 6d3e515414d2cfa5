//! Structs, with their constructors.

use fdt_xdr::declarations::Content;
use fdt_xdr::model::Element;
use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{code, paragraphs, plain};
use super::emitter::Emitter;
use super::tokens::{ident, number};
use super::types::Argument;
use crate::shape::{Count, Field, Role, Struct};

const READ_AND_WRITE: &str =
    "[`from_xml`](rt::Document::from_xml) and [`to_xml`](rt::Document::to_xml)";

/// What a struct stands for. Only an element has the field `extra`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum StructKind {
    Element,
    Group,
}

impl Emitter<'_> {
    pub(super) fn element(&self, shape: &Struct) -> TokenStream {
        let element = self.schema_element(shape.element);
        let mut summary = format!("The {} element, with {READ_AND_WRITE}.", code(&element.name));
        if element.automaton.ambiguous {
            summary += " Its content model is ambiguous, so the children are one list, whose order is checked when it is written.";
        }
        if element.reconstructed {
            summary += " Its schema is a reconstruction.";
        }
        let description = plain(&self.declaration(self.index, shape.element).description);
        let docs = paragraphs(&[&description, &summary]);

        let structure = self.structure(shape, StructKind::Element);
        let glue = self.element_glue(shape, element);
        quote!(#docs #structure #glue)
    }

    pub(super) fn group(&self, shape: &Struct) -> TokenStream {
        let element = self.schema_element(shape.element);
        let docs =
            paragraphs(&[&format!("Children of {} that occur together.", code(&element.name))]);
        let structure = self.structure(shape, StructKind::Group);
        let glue = self.group_glue(shape);
        quote!(#docs #structure #glue)
    }

    /// The struct, followed by its methods, its `Clone` and its parts.
    fn structure(&self, shape: &Struct, kind: StructKind) -> TokenStream {
        let element = self.schema_element(shape.element);
        let name = ident(&shape.name);
        let derives = self.struct_derives(shape);
        let mut fields: Vec<_> =
            shape.fields.iter().map(|field| self.field(field, element)).collect();
        let mut methods = vec![self.constructor(shape, kind), self.methods(shape, element)];
        if kind == StructKind::Element {
            fields.push(extra_field(element));
            if element.content == Content::Mixed {
                methods.push(self.text_methods());
            }
        }
        let clone = clone_with_room(shape);
        let parts = self.parts(shape, element);

        quote! {
            #derives #[non_exhaustive]
            pub struct #name { #(#fields)* }
            impl #name { #(#methods)* }
            #clone
            #parts
        }
    }

    fn struct_derives(&self, shape: &Struct) -> TokenStream {
        let has_default = shape.fields.iter().all(|field| !field.count.is_required());
        let more: &[_] = if has_default { &["Default"] } else { &[] };
        let implemented: &[_] = if shape.clone_room.is_some() { &["Clone"] } else { &[] };
        self.derives_except(&shape.name, shape.is_eq, more, implemented)
    }

    fn field(&self, field: &Field, element: &Element) -> TokenStream {
        let docs = self.field_docs(field, element);
        let name = ident(&field.name);
        let of = self.field_type(field);
        quote!(#docs pub #name: #of,)
    }

    /// `new` is `inline`, so that it is compiled only if a program calls it.
    fn constructor(&self, shape: &Struct, kind: StructKind) -> TokenStream {
        let vec = self.std("Vec");
        let mut parameters = Vec::new();
        let mut initializers = Vec::new();
        for field in &shape.fields {
            let name = ident(&field.name);
            let Argument { of, converted } = self.argument(field, &quote!(#name));
            if field.is_argument() {
                parameters.push(quote!(#name: #of));
            }
            let is_taken_as_it_is = name == converted.to_string();
            initializers.push(match field.count {
                Count::Optional if field.role == Role::Text => quote!(#name: Some(#converted)),
                Count::Optional => quote!(#name: None),
                Count::Many => quote!(#name: #vec::new()),
                Count::One | Count::AtLeastOne if is_taken_as_it_is => quote!(#name),
                Count::One | Count::AtLeastOne => quote!(#name: #converted),
            });
        }
        if kind == StructKind::Element {
            initializers.push(quote!(extra: rt::Extra::default()));
        }
        let body = if parameters.is_empty() {
            quote!(Self::default())
        } else {
            quote!(Self { #(#initializers),* })
        };

        let mut summary = String::from("Makes one from what is required.");
        if let Some(parts) = &shape.parts_name {
            summary += &format!(" [`{parts}`] takes the same by name.");
        }
        let docs = paragraphs(&[&summary]);
        quote!(#docs #[inline] pub fn new(#(#parameters),*) -> Self { #body })
    }

    /// The struct that names the arguments of `new`, if the shape has one.
    fn parts(&self, shape: &Struct, element: &Element) -> Option<TokenStream> {
        let parts_name = shape.parts_name.as_ref()?;
        let parts = ident(parts_name);
        let name = ident(&shape.name);
        let from = self.std("From");
        let docs = paragraphs(&[&format!(
            "The arguments of [`{}::new`], by name. Convert it with `into`.",
            shape.name
        )]);
        let arguments: Vec<_> = shape.fields.iter().filter(|field| field.is_argument()).collect();

        let fields = arguments.iter().map(|field| {
            let docs = self.field_docs(field, element);
            let name = ident(&field.name);
            let of = if field.count.is_list() {
                self.field_type(field)
            } else {
                self.bare_type(field.of)
            };
            quote!(#docs pub #name: #of,)
        });
        let names = arguments.iter().map(|field| ident(&field.name));
        let derives = self.derives(parts_name, shape.is_eq, &[]);
        Some(quote! {
            #docs #derives pub struct #parts { #(#fields)* }
            impl #from<#parts> for #name {
                #[inline] fn from(parts: #parts) -> Self { Self::new(#(parts.#names),*) }
            }
        })
    }
}

fn extra_field(element: &Element) -> TokenStream {
    let docs = paragraphs(&[match (&element.content, element.open) {
        (Content::Mixed, true) => "The text, and the open content.",
        (Content::Mixed, false) => "The text, and whatever else has no field.",
        (_, true) => "The open content.",
        (_, false) => "Whatever has no field.",
    }]);
    quote!(#docs pub extra: rt::Extra,)
}

/// The `Clone` that minds the stack, for a struct that is too large or too deep for a derived one.
fn clone_with_room(shape: &Struct) -> Option<TokenStream> {
    let room = number(shape.clone_room?);
    let name = ident(&shape.name);
    let fields = shape.fields.iter().map(|field| ident(&field.name));
    Some(quote!(rt::clone_with_room!(#room, struct #name { #(#fields,)* extra });))
}
