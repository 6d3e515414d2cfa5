//! Enumerations and choices.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{code, paragraphs, plain};
use super::{Emitter, ident};
use crate::shape::{Choice, Enumeration, Field, Type, UNLISTED};

impl Emitter<'_> {
    pub(super) fn enumeration(&self, item: &Enumeration) -> TokenStream {
        let (name, unlisted, string) = (ident(&item.name), ident(UNLISTED), self.std("String"));
        let docs = paragraphs(&[
            &plain(&item.description),
            &format!("The values of {}.", code(&item.xml_name)),
        ]);
        let (derives, open) = if item.is_open {
            (self.derives_except(&item.name, true, &[], &["PartialEq", "Hash"]), quote!(, open))
        } else {
            (self.derives(&item.name, true, &["Copy"]), quote!())
        };
        let variants: Vec<_> = item.variants.iter().map(|(variant, _)| ident(variant)).collect();
        let values: Vec<_> = item.variants.iter().map(|(_, value)| value).collect();
        let value_docs =
            values.iter().map(|value| paragraphs(&[&format!("Written as {}.", code(value))]));
        let (other, other_text, parse_other, text_type) = if item.is_open {
            let other = quote! {
                /// A value that the reconstructed schema does not list. A later version may, and
                /// the new variant then equals this one with its text.
                #unlisted(#string),
            };
            (
                other,
                quote!(Self::#unlisted(text) => text,),
                quote!(Ok(Self::#unlisted(text.into()))),
                quote!(&str),
            )
        } else {
            (
                quote!(),
                quote!(),
                quote!(Err(rt::unlisted(text, &[#(#values),*]))),
                quote!(&'static str),
            )
        };
        quote! {
            #docs #derives #[non_exhaustive]
            pub enum #name { #(#value_docs #variants,)* #other }
            impl #name {
                /// The value as XML has it.
                pub fn as_str(&self) -> #text_type {
                    match self { #(Self::#variants => #values,)* #other_text }
                }
            }
            impl ::std::str::FromStr for #name {
                type Err = rt::ParseValueError;
                fn from_str(text: &str) -> rt::Result<Self, rt::ParseValueError> {
                    match text { #(#values => Ok(Self::#variants),)* _ => #parse_other }
                }
            }
            rt::enumeration!(#name #open);
        }
    }

    pub(super) fn choice(&self, item: &Choice) -> TokenStream {
        let element = &self.module.unit.schema.elements[item.element];
        let (name, from) = (ident(&item.name), self.std("From"));
        let docs =
            paragraphs(&[&format!("A choice among the children of {}.", code(&element.name))]);
        let derives = self.derives(&item.name, item.is_eq, &[]);
        let variants = item.variants.iter().map(|variant| {
            let (docs, name, of) =
                (self.field_docs(variant, element), ident(&variant.name), self.field_type(variant));
            quote!(#docs #name(#of),)
        });
        let conversions = item.variants.iter().map(|variant: &Field| {
            let (of, value) = match variant.of {
                Type::Element { boxed: true, .. } => (self.bare_type(variant.of), quote!(value.into())),
                _ => (self.field_type(variant), quote!(value)),
            };
            let variant = ident(&variant.name);
            quote!(impl #from<#of> for #name { #[inline] fn from(value: #of) -> Self { Self::#variant(#value) } })
        });
        let glue = self.choice_glue(item);
        quote! {
            #docs #derives #[non_exhaustive]
            pub enum #name { #(#variants)* }
            #(#conversions)*
            #glue
        }
    }
}
