//! Types and constant values as tokens.

use fdt_xdr::datatype::Kind;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Emitter, ident};
use crate::shape::{Count, Field, Type, UNLISTED, value_type};

impl Emitter<'_> {
    /// A name from the prelude, in full if a type of the schema hides it.
    pub(super) fn std(&self, name: &str) -> TokenStream {
        let item = ident(name);
        if !self.type_names.contains(name) {
            return quote!(#item);
        }
        let module = ident(match name {
            "Option" => "option",
            "Vec" => "vec",
            "String" => "string",
            "Box" => "boxed",
            "From" | "Into" => "convert",
            _ => "iter",
        });
        quote!(::std::#module::#item)
    }

    fn in_module(&self, module: usize, name: &str) -> TokenStream {
        let (alias, name) =
            (self.aliases.get(&module).map(|alias| ident(alias)).into_iter(), ident(name));
        quote!(#(#alias::)* #name)
    }

    /// The type of one item of a field, without its box.
    pub(super) fn bare_type(&self, of: Type) -> TokenStream {
        match of {
            Type::Value(kind) => self.value_type(kind),
            Type::Enumeration { module, index } => {
                self.in_module(module, &self.modules[module].enumerations[index].name)
            }
            Type::Element { module, index, .. } => {
                self.in_module(module, &self.modules[module].structs[index].name)
            }
            Type::Choice(index) => self.in_module(self.index, &self.module.choices[index].name),
            Type::Group(index) => self.in_module(self.index, &self.module.groups[index].name),
        }
    }

    fn value_type(&self, kind: Kind) -> TokenStream {
        let (vec, string) = (self.std("Vec"), self.std("String"));
        match value_type(kind) {
            "String" => string,
            "Vec<u8>" => quote!(#vec<u8>),
            "Vec<String>" => quote!(#vec<#string>),
            name if name.contains("::") || name.starts_with(char::is_uppercase) => {
                format!("rt::{}", name.replace('<', "<rt::")).parse().unwrap_or_default()
            }
            primitive => primitive.parse().unwrap_or_default(),
        }
    }

    pub(super) fn field_type(&self, field: &Field) -> TokenStream {
        let mut of = self.bare_type(field.of);
        let boxed = matches!(field.of, Type::Element { boxed: true, .. }).then_some("Box");
        let collected = match field.count {
            Count::One => None,
            Count::Optional => Some("Option"),
            Count::Many | Count::AtLeastOne => Some("Vec"),
        };
        for wrapper in boxed.into_iter().chain(collected).map(|name| self.std(name)) {
            of = quote!(#wrapper<#of>);
        }
        of
    }

    /// The type of an argument for a field, and how the argument becomes an item or list.
    pub(super) fn argument(&self, field: &Field, name: &TokenStream) -> (TokenStream, TokenStream) {
        let (of, into) = (self.bare_type(field.of), self.std("Into"));
        match field.of {
            _ if field.count.is_list() => {
                let into_iterator = self.std("IntoIterator");
                (quote!(impl #into_iterator<Item = #of>), quote!(#name.into_iter().collect()))
            }
            Type::Element { boxed: true, .. } => (of, quote!(#name.into())),
            Type::Value(kind) if matches!(value_type(kind), "String" | "Vec<u8>" | "Number") => {
                (quote!(impl #into<#of>), quote!(#name.into()))
            }
            Type::Choice(_) => (quote!(impl #into<#of>), quote!(#name.into())),
            _ => (of, name.clone()),
        }
    }

    /// The return type and the body of a method that gives an optional field or its default.
    pub(super) fn defaulted(&self, field: &Field, text: &str) -> (TokenStream, TokenStream) {
        let (of, name) = (self.bare_type(field.of), ident(&field.name));
        let or = |literal: TokenStream| quote!(self.#name.unwrap_or(#literal));
        let body = match field.of {
            Type::Enumeration { module, index } => {
                let enumeration = &self.modules[module].enumerations[index];
                let listed = enumeration
                    .variants
                    .iter()
                    .find(|(_, value)| value == text)
                    .map(|(variant, _)| ident(variant));
                let unlisted = ident(UNLISTED);
                match listed {
                    Some(variant) if enumeration.is_open => {
                        quote!(self.#name.clone().unwrap_or(#of::#variant))
                    }
                    Some(variant) => or(quote!(#of::#variant)),
                    None => {
                        quote!(self.#name.clone().unwrap_or_else(|| #of::#unlisted(#text.into())))
                    }
                }
            }
            Type::Value(kind) if value_type(kind) == "String" => {
                return (quote!(&str), quote!(self.#name.as_deref().unwrap_or(#text)));
            }
            Type::Value(Kind::Boolean) => {
                or(if matches!(text, "0" | "false") { quote!(false) } else { quote!(true) })
            }
            Type::Value(kind) => match text.parse().ok().filter(|_| kind.integer_range().is_some())
            {
                Some(integer) => {
                    or(Literal::i128_unsuffixed(integer).to_string().parse().unwrap_or_default())
                }
                None => {
                    let is_copy = !matches!(value_type(kind), "Number" | "Vec<u8>" | "Vec<String>");
                    let (clone, kind) =
                        ((!is_copy).then(|| quote!(.clone())), ident(&format!("{kind:?}")));
                    quote!(self.#name #clone.unwrap_or_else(|| rt::constant(rt::Kind::#kind, #text)))
                }
            },
            _ => TokenStream::new(),
        };
        (of, body)
    }
}
