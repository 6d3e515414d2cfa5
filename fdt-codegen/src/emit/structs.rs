//! Structs, with their constructors and accessors.

use fdt_xdr::datatype::Datatype;
use fdt_xdr::declarations::{Content, ElementType};
use fdt_xdr::model::Element;
use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{code, paragraphs, plain};
use super::{Emitter, ident, number};
use crate::shape::{Count, Field, Method, Role, Struct, Type};

const READ_AND_WRITE: &str =
    "[`from_xml`](rt::Document::from_xml) and [`to_xml`](rt::Document::to_xml)";

fn type_sentence(datatype: &Datatype) -> String {
    let unit = if datatype.kind.is_binary() { "bytes" } else { "characters" };
    let length = match (datatype.min_length, datatype.max_length) {
        (Some(min), Some(max)) => format!(", {min} to {max} {unit}"),
        (Some(min), None) => format!(", at least {min} {unit}"),
        (None, Some(max)) => format!(", at most {max} {unit}"),
        (None, None) => String::new(),
    };
    format!("`{}`{length}", datatype.kind.name())
}

impl Emitter<'_> {
    pub(super) fn declaration(&self, module: usize, element: usize) -> &ElementType {
        &self.modules[module].unit.schema.declarations.element_types.items[element]
    }

    pub(super) fn element(&self, item: &Struct) -> TokenStream {
        let element = &self.module.unit.schema.elements[item.element];
        let mut summary = format!("The {} element, with {READ_AND_WRITE}.", code(&element.name));
        if element.automaton.ambiguous {
            summary += " Its content model is ambiguous, so the children are one list, whose order is checked when it is written.";
        }
        if element.reconstructed {
            summary += " Its schema is a reconstruction.";
        }
        let docs = paragraphs(&[
            &plain(&self.declaration(self.index, item.element).description),
            &summary,
        ]);
        let (structure, glue) =
            (self.structure(item, element, &docs, true), self.element_glue(item, element));
        quote!(#structure #glue)
    }

    pub(super) fn group(&self, item: &Struct) -> TokenStream {
        let element = &self.module.unit.schema.elements[item.element];
        let docs =
            paragraphs(&[&format!("Children of {} that occur together.", code(&element.name))]);
        let (structure, glue) =
            (self.structure(item, element, &docs, false), self.group_glue(item));
        quote!(#structure #glue)
    }

    pub(super) fn field_docs(&self, field: &Field, element: &Element) -> TokenStream {
        let at_least_one =
            if field.count == Count::AtLeastOne { " There must be at least one." } else { "" };
        let (description, facts) = match (field.role, field.of) {
            (Role::Attribute(index), _) => {
                let attribute = &element.attributes[index];
                let default = match &attribute.default {
                    Some(value) if attribute.fixed => format!(", fixed at {}", code(value)),
                    Some(value) => format!(", default {}", code(value)),
                    None => String::new(),
                };
                (
                    &*attribute.declaration.description,
                    format!(
                        "Attribute {}: {}{default}.",
                        code(&attribute.qualified_name()),
                        type_sentence(attribute.datatype())
                    ),
                )
            }
            (Role::Text, _) => (
                "",
                format!("The text: {}.", element.datatype().map(type_sentence).unwrap_or_default()),
            ),
            (Role::Child(child), Type::Element { module, index, .. }) => (
                &*self.declaration(module, index).description,
                format!("Child {}.", code(&element.children[child].qualified_name())),
            ),
            (_, Type::Choice(_)) if field.count.is_list() => {
                ("", "The children, in document order.".into())
            }
            (_, Type::Choice(_)) => ("", "One of several alternatives.".into()),
            _ => ("", "Children that occur together.".into()),
        };
        paragraphs(&[&format!("{} {facts}{at_least_one}", plain(description))])
    }

    fn structure(
        &self,
        item: &Struct,
        element: &Element,
        docs: &TokenStream,
        has_extra: bool,
    ) -> TokenStream {
        let name = ident(&item.name);
        let has_default = item.fields.iter().all(|field| !field.count.is_required());
        let clone = item.clone_room.map(number).map(|room| {
            let fields = item.fields.iter().map(|field| ident(&field.name));
            quote!(rt::clone_with_room!(#room, struct #name { #(#fields,)* extra });)
        });
        let more: &[_] = if has_default { &["Default"] } else { &[] };
        let derives = self.derives_except(
            &item.name,
            item.is_eq,
            more,
            if clone.is_some() { &["Clone"] } else { &[] },
        );
        let fields = item.fields.iter().map(|field| self.field(field, element));
        let extra = has_extra.then(|| {
            let docs = paragraphs(&[match (&element.content, element.open) {
                (Content::Mixed, true) => "The text, and the open content.",
                (Content::Mixed, false) => "The text, and whatever else has no field.",
                (_, true) => "The open content.",
                (_, false) => "Whatever has no field.",
            }]);
            quote!(#docs pub extra: rt::Extra,)
        });
        let (constructor, methods) =
            (self.constructor(item, has_extra), self.methods(item, element, has_extra));
        let parts = self.parts(item, element);
        quote! {
            #docs #derives #[non_exhaustive]
            pub struct #name { #(#fields)* #extra }
            impl #name { #constructor #(#methods)* }
            #clone
            #parts
        }
    }

    fn field(&self, field: &Field, element: &Element) -> TokenStream {
        let (docs, name, of) =
            (self.field_docs(field, element), ident(&field.name), self.field_type(field));
        quote!(#docs pub #name: #of,)
    }

    /// This and the accessors are `inline`, so that only those that a program calls are compiled.
    fn constructor(&self, item: &Struct, has_extra: bool) -> TokenStream {
        let (mut parameters, mut values) = (Vec::new(), Vec::new());
        for field in &item.fields {
            let name = ident(&field.name);
            let (of, value) = self.argument(field, &quote!(#name));
            if field.is_argument() {
                parameters.push(quote!(#name: #of));
            }
            let vec = self.std("Vec");
            values.push(match field.count {
                Count::Optional if field.role == Role::Text => quote!(#name: Some(#value)),
                Count::Optional => quote!(#name: None),
                Count::Many => quote!(#name: #vec::new()),
                _ if name == value.to_string() => quote!(#name),
                _ => quote!(#name: #value),
            });
        }
        let extra = has_extra.then(|| quote!(extra: rt::Extra::default()));
        let body = if parameters.is_empty() {
            quote!(Self::default())
        } else {
            quote!(Self { #(#values,)* #extra })
        };
        let named = item
            .parts_name
            .as_ref()
            .map(|parts| format!(" [`{parts}`] takes the same by name."))
            .unwrap_or_default();
        let docs = paragraphs(&[&format!("Makes one from what is required.{named}")]);

        quote!(#docs #[inline] pub fn new(#(#parameters),*) -> Self { #body })
    }

    fn parts(&self, item: &Struct, element: &Element) -> Option<TokenStream> {
        let parts_name = item.parts_name.as_ref()?;
        let (parts, name, from) = (ident(parts_name), ident(&item.name), self.std("From"));
        let docs = paragraphs(&[&format!(
            "The arguments of [`{}::new`], by name. Convert it with `into`.",
            item.name
        )]);
        let arguments: Vec<_> = item.fields.iter().filter(|field| field.is_argument()).collect();

        let fields = arguments.iter().map(|field| {
            let (docs, name) = (self.field_docs(field, element), ident(&field.name));
            let of = if field.count.is_list() {
                self.field_type(field)
            } else {
                self.bare_type(field.of)
            };
            quote!(#docs pub #name: #of,)
        });
        let names = arguments.iter().map(|field| ident(&field.name));
        let derives = self.derives(parts_name, item.is_eq, &[]);
        Some(quote! {
            #docs #derives pub struct #parts { #(#fields)* }
            impl #from<#parts> for #name {
                #[inline] fn from(parts: #parts) -> Self { Self::new(#(parts.#names),*) }
            }
        })
    }

    fn method(&self, name: &str, method: Method<'_>, element: &Element) -> TokenStream {
        let name = ident(name);
        match method {
            Method::With(field) => {
                let (of, value) = self.argument(field, &quote!(value));
                let value = if field.count.is_list() { value } else { quote!(Some(#value)) };
                let docs = paragraphs(&[&format!("Sets `{}`.", field.name)]);
                let field = ident(&field.name);
                quote!(#docs #[inline] #[must_use] pub fn #name(mut self, value: #of) -> Self { self.#field = #value; self })
            }
            Method::OrDefault(field) => {
                let Role::Attribute(index) = field.role else { return quote!() };
                let default = element.attributes[index].default.as_deref().unwrap_or_default();
                let (of, body) = self.defaulted(field, default);
                let docs = paragraphs(&[&format!(
                    "`{}`, or {} if it is absent.",
                    field.name,
                    code(default)
                )]);
                quote!(#docs #[inline] pub fn #name(&self) -> #of { #body })
            }
            Method::Iter(field, variant) => {
                let docs =
                    paragraphs(&[&format!("The `{}` entries of `{}`.", variant.name, field.name)]);
                let (list, choice, of) =
                    (ident(&field.name), self.bare_type(field.of), self.field_type(variant));
                let (variant, iterator) = (ident(&variant.name), self.std("Iterator"));
                quote! {
                    #docs #[inline] pub fn #name(&self) -> impl #iterator<Item = &#of> {
                        self.#list.iter().filter_map(|item| match item { #choice::#variant(item) => Some(item), _ => None })
                    }
                }
            }
            Method::Push(field) => {
                let docs = paragraphs(&[&format!("Adds to `{}`.", field.name)]);
                let (of, value) = self.argument(
                    &Field { name: String::new(), count: Count::One, ..*field },
                    &quote!(value),
                );
                let list = ident(&field.name);
                quote!(#docs #[inline] pub fn #name(&mut self, value: #of) { self.#list.push(#value); })
            }
            Method::GetLate(member) => self.late_getter(&name, member, element),
            Method::SetLate(member) => self.late_setter(&name, member),
            Method::WithLate(member) => self.late_builder(&name, member),
        }
    }

    fn methods(&self, item: &Struct, element: &Element, has_extra: bool) -> Vec<TokenStream> {
        let named = item.methods(self.module).into_iter();
        let mut methods: Vec<_> =
            named.map(|(name, method)| self.method(&name, method, element)).collect();
        if has_extra && element.content == Content::Mixed {
            let (string, into) = (self.std("String"), self.std("Into"));
            methods.push(quote! {
                /// The text between the children.
                #[inline] pub fn text(&self) -> #string { self.extra.text() }
                /// Adds text at the end.
                #[must_use]
                pub fn with_text(mut self, text: impl #into<#string>) -> Self {
                    self.extra.push_node(rt::Node::Text(text.into()));
                    self
                }
            });
        }
        methods
    }
}
