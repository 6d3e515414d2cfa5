//! The types of fields and of arguments, as tokens.

use fdt_xdr::datatype::Kind;
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::tokens::ident;
use crate::shape::{Count, Field, Type, value_type};

/// How a method takes the value of a field.
pub(super) struct Argument {
    /// The type of the parameter.
    pub of: TokenStream,
    /// The expression that turns the parameter into one value of the field, or into its whole list.
    pub converted: TokenStream,
}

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

    /// The path of a type of any module, as this module writes it.
    fn in_module(&self, module: usize, name: &str) -> TokenStream {
        let name = ident(name);
        let Some(alias) = self.aliases.get(&module) else { return quote!(#name) };
        let alias = ident(alias);
        quote!(#alias::#name)
    }

    /// The type of one value of a field, without its box.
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
        let vec = self.std("Vec");
        let string = self.std("String");
        match value_type(kind) {
            "String" => string,
            "Vec<u8>" => quote!(#vec<u8>),
            "Vec<String>" => quote!(#vec<#string>),
            // The runtime has or re-exports the other types that are not primitive.
            name if name.contains("::") || name.starts_with(char::is_uppercase) => {
                format!("rt::{}", name.replace('<', "<rt::")).parse().unwrap_or_default()
            }
            primitive => primitive.parse().unwrap_or_default(),
        }
    }

    /// The whole type of a field, with its `Box`, `Option` or `Vec`.
    pub(super) fn field_type(&self, field: &Field) -> TokenStream {
        let mut single = self.bare_type(field.of);
        if field.is_boxed() {
            single = self.wrapped_in("Box", &single);
        }
        match field.count {
            Count::One => single,
            Count::Optional => self.wrapped_in("Option", &single),
            Count::Many | Count::AtLeastOne => self.wrapped_in("Vec", &single),
        }
    }

    fn wrapped_in(&self, wrapper: &str, inner: &TokenStream) -> TokenStream {
        let wrapper = self.std(wrapper);
        quote!(#wrapper<#inner>)
    }

    /// How the parameter `name` takes a field: one value of it, or all if it is a list.
    pub(super) fn argument(&self, field: &Field, name: &TokenStream) -> Argument {
        if !field.count.is_list() {
            return self.single_argument(field.of, name);
        }
        let of = self.bare_type(field.of);
        let into_iterator = self.std("IntoIterator");
        Argument {
            of: quote!(impl #into_iterator<Item = #of>),
            converted: quote!(#name.into_iter().collect()),
        }
    }

    /// How the parameter `name` takes one value of a type.
    pub(super) fn single_argument(&self, of: Type, name: &TokenStream) -> Argument {
        let bare = self.bare_type(of);
        let takes_into = match of {
            Type::Value(kind) => matches!(value_type(kind), "String" | "Vec<u8>" | "Number"),
            Type::Choice(_) => true,
            _ => false,
        };
        if takes_into {
            let into = self.std("Into");
            Argument { of: quote!(impl #into<#bare>), converted: quote!(#name.into()) }
        } else if matches!(of, Type::Element { boxed: true, .. }) {
            Argument { of: bare, converted: quote!(#name.into()) }
        } else {
            Argument { of: bare, converted: name.clone() }
        }
    }
}
