//! Accessors for *late* members: those that were declared after their type was released.

use fdt_xdr::model::Element;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::docs::paragraphs;
use super::emitter::Emitter;
use super::tokens::number;
use super::types::Argument;
use crate::shape::{Field, Role, Type, value_type};

impl Emitter<'_> {
    pub(super) fn late_getter(
        &self,
        name: &Ident,
        member: &Field,
        element: &Element,
    ) -> TokenStream {
        let docs = self.field_docs(member, element);
        let kept = paragraphs(&["It is kept in `extra`."]);
        let of = self.field_type(member);
        let option = self.std("Option");
        let (result, body) = match (member.role, member.of) {
            (Role::Attribute(index), Type::Value(kind)) if value_type(kind) == "String" => {
                let index = number(index);
                (quote!(#option<&str>), quote!(rt::late::text::<Self>(&self.extra, #index)))
            }
            (Role::Attribute(index), _) => {
                let index = number(index);
                let body = quote!(rt::late::attribute::<Self, _>(&self.extra, #index));
                (quote!(rt::Result<#of>), body)
            }
            _ if member.count.is_list() => (quote!(rt::Result<#of>), quote!(self.extra.get_all())),
            _ => (quote!(rt::Result<#of>), quote!(self.extra.get())),
        };
        quote!(#docs #kept #[inline] pub fn #name(&self) -> #result { #body })
    }

    pub(super) fn late_setter(&self, name: &Ident, member: &Field) -> TokenStream {
        let docs = paragraphs(&[&format!("Replaces or removes `{}`.", member.name)]);
        let of = self.field_type(member);
        let set = self.late_set(member, &quote!(value));
        let result = if can_fail_to_set(member) { quote!(-> rt::Result<()>) } else { quote!() };
        quote!(#docs #[inline] pub fn #name(&mut self, value: #of) #result { #set })
    }

    pub(super) fn late_builder(&self, name: &Ident, member: &Field) -> TokenStream {
        let docs = paragraphs(&[&format!("Sets `{}`.", member.name)]);
        let Argument { of, converted } = self.argument(member, &quote!(value));
        let value = if member.count.is_list() { quote!(value) } else { quote!(Some(#converted)) };
        let set = self.late_set(member, &value);
        if can_fail_to_set(member) {
            quote! {
                #docs #[inline]
                pub fn #name(mut self, value: #of) -> rt::Result<Self> { #set.map(|()| self) }
            }
        } else {
            quote! {
                #docs #[inline] #[must_use]
                pub fn #name(mut self, value: #of) -> Self { #set; self }
            }
        }
    }

    /// The call that stores a member in `extra`.
    fn late_set(&self, member: &Field, value: &TokenStream) -> TokenStream {
        let of = self.bare_type(member.of);
        match member.role {
            Role::Attribute(index) => {
                let index = number(index);
                quote!(rt::late::set_attribute::<Self, #of>(&mut self.extra, #index, #value))
            }
            _ => quote!(rt::late::set_children::<Self, #of>(&mut self.extra, #value)),
        }
    }
}

/// Storing children returns a `Result`, and storing an attribute does not.
fn can_fail_to_set(member: &Field) -> bool {
    !matches!(member.role, Role::Attribute(_))
}
