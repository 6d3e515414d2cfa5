//! The accessors and builders of a struct.
//!
//! They are `inline`, so that only those that a program calls are compiled.

use fdt_xdr::datatype::Kind;
use fdt_xdr::model::Element;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::docs::{code, paragraphs};
use super::emitter::Emitter;
use super::tokens::ident;
use super::types::Argument;
use crate::shape::{Enumeration, Field, Method, Role, Struct, Type, UNLISTED, value_type};

impl Emitter<'_> {
    pub(super) fn methods(&self, shape: &Struct, element: &Element) -> TokenStream {
        let mut methods = TokenStream::new();
        for (name, method) in shape.methods(self.module) {
            let name = ident(&name);
            methods.extend(match method {
                Method::With(field) => self.with_method(&name, field),
                Method::OrDefault(field) => self.or_default_method(&name, field, element),
                Method::Iter(list, variant) => self.iter_method(&name, list, variant),
                Method::Push(list) => self.push_method(&name, list),
                Method::GetLate(member) => self.late_getter(&name, member, element),
                Method::SetLate(member) => self.late_setter(&name, member),
                Method::WithLate(member) => self.late_builder(&name, member),
            });
        }
        methods
    }

    /// The methods for the text of an element with mixed content, which is kept in `extra`.
    pub(super) fn text_methods(&self) -> TokenStream {
        let string = self.std("String");
        let into = self.std("Into");
        quote! {
            /// The text between the children.
            #[inline] pub fn text(&self) -> #string { self.extra.text() }
            /// Adds text at the end.
            #[must_use]
            pub fn with_text(mut self, text: impl #into<#string>) -> Self {
                self.extra.push_node(rt::Node::Text(text.into()));
                self
            }
        }
    }

    fn with_method(&self, name: &Ident, field: &Field) -> TokenStream {
        let docs = paragraphs(&[&format!("Sets `{}`.", field.name)]);
        let Argument { of, converted } = self.argument(field, &quote!(value));
        let value = if field.count.is_list() { converted } else { quote!(Some(#converted)) };
        let field = ident(&field.name);
        quote! {
            #docs #[inline] #[must_use]
            pub fn #name(mut self, value: #of) -> Self { self.#field = #value; self }
        }
    }

    fn iter_method(&self, name: &Ident, list: &Field, variant: &Field) -> TokenStream {
        let docs = paragraphs(&[&format!("The `{}` entries of `{}`.", variant.name, list.name)]);
        let iterator = self.std("Iterator");
        let choice = self.bare_type(list.of);
        let of = self.field_type(variant);
        let list = ident(&list.name);
        let variant = ident(&variant.name);
        quote! {
            #docs #[inline] pub fn #name(&self) -> impl #iterator<Item = &#of> {
                self.#list.iter().filter_map(|item| match item {
                    #choice::#variant(item) => Some(item),
                    _ => None
                })
            }
        }
    }

    fn push_method(&self, name: &Ident, list: &Field) -> TokenStream {
        let docs = paragraphs(&[&format!("Adds to `{}`.", list.name)]);
        let Argument { of, converted } = self.single_argument(list.of, &quote!(value));
        let list = ident(&list.name);
        quote!(#docs #[inline] pub fn #name(&mut self, value: #of) { self.#list.push(#converted); })
    }

    /// The method that gives an optional attribute, or else the schema's default for it.
    fn or_default_method(&self, name: &Ident, field: &Field, element: &Element) -> TokenStream {
        let Role::Attribute(index) = field.role else { return quote!() };
        let default = element.attributes[index].default.as_deref().unwrap_or_default();
        let docs =
            paragraphs(&[&format!("`{}`, or {} if it is absent.", field.name, code(default))]);

        let of = self.bare_type(field.of);
        let (result, unwrap) = match field.of {
            Type::Value(kind) if value_type(kind) == "String" => {
                (quote!(&str), quote!(.as_deref().unwrap_or(#default)))
            }
            Type::Value(kind) => (of, unwrap_value(kind, default)),
            Type::Enumeration { module, index } => {
                let unwrap =
                    unwrap_variant(&self.modules[module].enumerations[index], &of, default);
                (of, unwrap)
            }
            // No attribute has such a type.
            Type::Element { .. } | Type::Choice(_) | Type::Group(_) => return quote!(),
        };
        let field = ident(&field.name);
        quote!(#docs #[inline] pub fn #name(&self) -> #result { self.#field #unwrap })
    }
}

/// The calls that turn an optional enumeration of the type `of` into its value or the default.
fn unwrap_variant(enumeration: &Enumeration, of: &TokenStream, default: &str) -> TokenStream {
    let Some((variant, _)) = enumeration.variants.iter().find(|(_, value)| value == default) else {
        let unlisted = ident(UNLISTED);
        return quote!(.clone().unwrap_or_else(|| #of::#unlisted(#default.into())));
    };
    let variant = ident(variant);
    // An open enumeration is not `Copy`.
    if enumeration.is_open {
        quote!(.clone().unwrap_or(#of::#variant))
    } else {
        quote!(.unwrap_or(#of::#variant))
    }
}

/// The calls that turn an optional value, other than a string, into its value or the default.
fn unwrap_value(kind: Kind, default: &str) -> TokenStream {
    if kind == Kind::Boolean {
        let default = !matches!(default, "0" | "false");
        return quote!(.unwrap_or(#default));
    }
    if kind.integer_range().is_some()
        && let Ok(integer) = default.parse()
    {
        let default = Literal::i128_unsuffixed(integer);
        return quote!(.unwrap_or(#default));
    }

    // The other types get no literal, so the runtime parses the default.
    let is_copy = !matches!(value_type(kind), "Number" | "Vec<u8>" | "Vec<String>");
    let clone = if is_copy { quote!() } else { quote!(.clone()) };
    let kind = ident(&format!("{kind:?}"));
    quote!(#clone.unwrap_or_else(|| rt::constant(rt::Kind::#kind, #default)))
}
