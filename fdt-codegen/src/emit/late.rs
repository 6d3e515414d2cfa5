//! Accessors for the members that were declared after their type was released.

use fdt_xdr::model::Element;
use proc_macro2::TokenStream;
use quote::quote;

use super::docs::paragraphs;
use super::structs::Methods;
use super::{Emitter, number};
use crate::shape::{Field, Role, Type, value_type};

impl Emitter<'_> {
    pub(super) fn late_accessors(
        &self,
        member: &Field,
        element: &Element,
        names: &mut Methods,
    ) -> TokenStream {
        let stem = member.name.trim_matches('_');
        let [get, set, with] = [member.name.clone(), format!("set_{stem}"), format!("with_{stem}")]
            .map(|name| names.name(name));
        let (docs, of, item) =
            (self.field_docs(member, element), self.field_type(member), self.bare_type(member.of));
        let kept = paragraphs(&["It is kept in `extra`."]);
        let set_docs =
            paragraphs(&[&format!("Replaces or removes what [`{get}`](Self::{get}) gives.")]);
        let with_docs = paragraphs(&[&format!("Sets what [`{get}`](Self::{get}) gives.")]);
        let (argument, value) = self.argument(member, &quote!(value));
        let value = if member.count.is_list() { value } else { quote!(Some(#value)) };

        let Role::Attribute(index) = member.role else {
            let read = if member.count.is_list() { quote!(get_all) } else { quote!(get) };
            return quote! {
                #docs #kept pub fn #get(&self) -> rt::Result<#of> { self.extra.#read() }
                #set_docs pub fn #set(&mut self, value: #of) -> rt::Result<()> {
                    rt::late::set_children::<Self, #item>(&mut self.extra, value)
                }
                #with_docs pub fn #with(mut self, value: #argument) -> rt::Result<Self> {
                    self.#set(#value).map(|()| self)
                }
            };
        };
        let (index, option) = (number(index), self.std("Option"));
        let (result, read) = match member.of {
            Type::Value(kind) if value_type(kind) == "String" => {
                (quote!(#option<&str>), quote!(text::<Self>))
            }
            _ => (quote!(rt::Result<#of>), quote!(attribute::<Self, _>)),
        };
        quote! {
            #docs #kept pub fn #get(&self) -> #result { rt::late::#read(&self.extra, #index) }
            #set_docs pub fn #set(&mut self, value: #of) {
                rt::late::set_attribute::<Self, _>(&mut self.extra, #index, value);
            }
            #with_docs #[must_use] pub fn #with(mut self, value: #argument) -> Self {
                self.#set(#value);
                self
            }
        }
    }
}
