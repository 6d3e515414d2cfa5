//! Enumerations and choices.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{code, paragraphs, plain};
use super::emitter::Emitter;
use super::tokens::ident;
use crate::shape::{Choice, Enumeration, Field, UNLISTED};

/// An enumeration holds no float, so it can always be `Eq`.
const ENUMERATION_IS_EQ: bool = true;

/// The pieces in which an open enumeration differs from a closed one.
struct Openness {
    derives: TokenStream,
    /// The variant for unlisted values, and its arm in `as_str`.
    unlisted_variant: TokenStream,
    unlisted_arm: TokenStream,
    /// What `from_str` gives for an unlisted value.
    parse_unlisted: TokenStream,
    /// What `as_str` returns.
    text_type: TokenStream,
    /// What follows the name in `rt::enumeration!`.
    macro_arguments: TokenStream,
}

impl Emitter<'_> {
    pub(super) fn enumeration(&self, enumeration: &Enumeration) -> TokenStream {
        let name = ident(&enumeration.name);
        let docs = paragraphs(&[
            &plain(&enumeration.description),
            &format!("The values of {}.", code(&enumeration.xml_name)),
        ]);
        let variants: Vec<_> =
            enumeration.variants.iter().map(|(variant, _)| ident(variant)).collect();
        let values: Vec<_> = enumeration.variants.iter().map(|(_, value)| value).collect();
        let value_docs =
            values.iter().map(|value| paragraphs(&[&format!("Written as {}.", code(value))]));
        let Openness {
            derives,
            unlisted_variant,
            unlisted_arm,
            parse_unlisted,
            text_type,
            macro_arguments,
        } = if enumeration.is_open { self.open(enumeration) } else { self.closed(enumeration) };

        quote! {
            #docs #derives #[non_exhaustive]
            pub enum #name { #(#value_docs #variants,)* #unlisted_variant }
            impl #name {
                /// The value as XML has it.
                pub fn as_str(&self) -> #text_type {
                    match self { #(Self::#variants => #values,)* #unlisted_arm }
                }
            }
            impl ::std::str::FromStr for #name {
                type Err = rt::ParseValueError;
                fn from_str(text: &str) -> rt::Result<Self, rt::ParseValueError> {
                    match text { #(#values => Ok(Self::#variants),)* _ => #parse_unlisted }
                }
            }
            rt::enumeration!(#name #macro_arguments);
        }
    }

    fn open(&self, enumeration: &Enumeration) -> Openness {
        let unlisted = ident(UNLISTED);
        let string = self.std("String");
        Openness {
            // The runtime's macro compares and hashes by text.
            derives: self.derives_except(
                &enumeration.name,
                ENUMERATION_IS_EQ,
                &[],
                &["PartialEq", "Hash"],
            ),
            unlisted_variant: quote! {
                /// A value that the reconstructed schema does not list. A later version may, and
                /// the new variant then equals this one with its text.
                #unlisted(#string),
            },
            unlisted_arm: quote!(Self::#unlisted(text) => text,),
            parse_unlisted: quote!(Ok(Self::#unlisted(text.into()))),
            text_type: quote!(&str),
            macro_arguments: quote!(, open),
        }
    }

    fn closed(&self, enumeration: &Enumeration) -> Openness {
        let values = enumeration.variants.iter().map(|(_, value)| value);
        Openness {
            derives: self.derives(&enumeration.name, ENUMERATION_IS_EQ, &["Copy"]),
            unlisted_variant: quote!(),
            unlisted_arm: quote!(),
            parse_unlisted: quote!(Err(rt::unlisted(text, &[#(#values),*]))),
            text_type: quote!(&'static str),
            macro_arguments: quote!(),
        }
    }

    pub(super) fn choice(&self, choice: &Choice) -> TokenStream {
        let element = self.schema_element(choice.element);
        let name = ident(&choice.name);
        let docs =
            paragraphs(&[&format!("A choice among the children of {}.", code(&element.name))]);
        let derives = self.derives(&choice.name, choice.is_eq, &[]);
        let variants = choice.variants.iter().map(|variant| {
            let docs = self.field_docs(variant, element);
            let name = ident(&variant.name);
            let of = self.field_type(variant);
            quote!(#docs #name(#of),)
        });
        let conversions = choice.variants.iter().map(|variant| self.conversion(choice, variant));
        let glue = self.choice_glue(choice);

        quote! {
            #docs #derives #[non_exhaustive]
            pub enum #name { #(#variants)* }
            #(#conversions)*
            #glue
        }
    }

    /// The `From` that wraps a value in its variant, and boxes the value if need be.
    fn conversion(&self, choice: &Choice, variant: &Field) -> TokenStream {
        let (of, value) = if variant.is_boxed() {
            (self.bare_type(variant.of), quote!(value.into()))
        } else {
            (self.field_type(variant), quote!(value))
        };
        let from = self.std("From");
        let choice = ident(&choice.name);
        let variant = ident(&variant.name);
        quote! {
            impl #from<#of> for #choice {
                #[inline] fn from(value: #of) -> Self { Self::#variant(#value) }
            }
        }
    }
}
