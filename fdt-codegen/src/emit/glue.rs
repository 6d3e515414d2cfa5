//! What connects the types to the runtime's reader and writer.
//!
//! All of it is `inline`, so that a program compiles it only for the types that it uses.

use fdt_xdr::conventions::{SCAN_LIST, list_of};
use fdt_xdr::model::Element;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, ident, number};
use crate::shape::{Choice, Count, Field, Role, Struct};

fn read(field: &Field) -> TokenStream {
    let method = ident(match (field.role, field.count) {
        (Role::Attribute(_), Count::One) => "attribute",
        (Role::Attribute(_), _) => "optional_attribute",
        (Role::Text, Count::One) => "text",
        (Role::Text, _) => "optional_text",
        (_, Count::One) => "one",
        (_, Count::Optional) => "optional",
        (_, Count::Many | Count::AtLeastOne) => "many",
    });
    quote!(reader.#method())
}

fn read_field(field: &Field) -> TokenStream {
    let (name, read) = (ident(&field.name), read(field));
    quote!(#name: #read?)
}

fn write(field: &Field, value: &TokenStream) -> TokenStream {
    let label = &field.name;
    match (field.role, field.count) {
        (Role::Attribute(_), Count::One) => quote!(tag.attribute(#label, #value)),
        (Role::Attribute(_), _) => quote!(tag.optional_attribute(#label, #value)),
        (Role::Text, Count::One) => quote!(tag.text(#label, #value)),
        (Role::Text, _) => quote!(tag.optional_text(#label, #value)),
        (_, Count::One) => quote!(tag.one(#value)),
        (_, Count::Optional) => quote!(tag.optional(#value)),
        (_, Count::Many) => quote!(tag.many(#label, #value)),
        (_, Count::AtLeastOne) => quote!(tag.at_least_one(#label, #value)),
    }
}

fn write_field(field: &Field) -> TokenStream {
    let name = ident(&field.name);
    write(field, &quote!(&self.#name))
}

impl Emitter<'_> {
    pub(super) fn element_glue(&self, item: &Struct, element: &Element) -> TokenStream {
        let (name, index) = (ident(&item.name), number(item.element));
        let read = if element.any_order {
            self.read_in_any_order(item)
        } else {
            let fields = item.fields.iter().map(read_field);
            quote!(Ok(Self { #(#fields,)* extra: reader.finish()? }))
        };
        let (writes, mutable) =
            (item.fields.iter().map(write_field), (!item.fields.is_empty()).then(|| quote!(mut)));
        let identification = list_of(element).map(|list| {
            let neutral = ident(if list == SCAN_LIST { "Scan" } else { "Catalog" });
            quote!(rt::identification!(#name, #neutral);)
        });
        quote! {
            #identification
            impl rt::ElementBinding for #name {
                const TYPE: rt::ElementType = SCHEMA.element(#index);
                #[inline]
                fn read(reader: &mut rt::Reader<'_>) -> rt::Result<Self> { #read }
                #[inline]
                fn write(&self, writer: &mut rt::Writer<'_>) -> rt::Result<()> {
                    let #mutable tag = writer.start(Self::TYPE, &self.extra)?;
                    #(#writes?;)*
                    tag.end()
                }
            }
        }
    }

    fn read_in_any_order(&self, item: &Struct) -> TokenStream {
        let (attributes, children): (Vec<_>, Vec<_>) =
            item.fields.iter().partition(|field| matches!(field.role, Role::Attribute(_)));
        let (attributes, vec) = (attributes.into_iter().map(read_field), self.std("Vec"));
        let slots = children
            .iter()
            .map(|child| if child.count.is_list() { quote!(#vec::new()) } else { quote!(None) });
        let indices: Vec<_> = (0..children.len()).map(number).collect();
        let fields = children.iter().zip(&indices).map(|(child, index)| {
            let name = ident(&child.name);
            if child.count == Count::One {
                quote!(#name: reader.required(children.#index)?)
            } else {
                quote!(#name: children.#index)
            }
        });
        let slots = (!children.is_empty()).then(|| quote!(let mut children = (#(#slots,)*);));
        quote! {
            #slots
            Ok(Self { #(#attributes,)* extra: reader.any_order(&mut [#(&mut children.#indices),*])?, #(#fields),* })
        }
    }

    fn content_glue(name: &str, forms: &[TokenStream], write: &TokenStream) -> TokenStream {
        let name = ident(name);
        quote! {
            impl rt::Content for #name {
                const FORMS: &'static [rt::Form<Self>] = &[#(#forms),*];
                #[inline]
                fn write_into(&self, tag: &mut rt::Tag<'_, '_>) -> rt::Result<()> { #write }
            }
        }
    }

    fn starts(&self, field: &Field) -> TokenStream {
        let of = self.bare_type(field.of);
        quote!(next.starts::<#of>())
    }

    pub(super) fn group_glue(&self, item: &Struct) -> TokenStream {
        // A sequence starts with any field up to the first that cannot be left out.
        let leading = item
            .fields
            .iter()
            .position(|field| field.count.is_required())
            .map_or(item.fields.len(), |index| index + 1);
        let starts = item.fields[..leading].iter().map(|field| self.starts(field));
        let (fields, writes) =
            (item.fields.iter().map(read_field), item.fields.iter().map(write_field));
        let form = quote!((|next| #(#starts)||*, |reader| Ok(Self { #(#fields),* })));
        Self::content_glue(&item.name, &[form], &quote!(#(#writes?;)* Ok(())))
    }

    pub(super) fn choice_glue(&self, item: &Choice) -> TokenStream {
        let (mut forms, mut arms) = (Vec::new(), Vec::new());
        for variant in &item.variants {
            let (name, starts, read, write) = (
                ident(&variant.name),
                self.starts(variant),
                read(variant),
                write(variant, &quote!(value)),
            );
            forms.push(quote!((|next| #starts, |reader| #read.map(Self::#name))));
            arms.push(quote!(Self::#name(value) => #write,));
        }
        Self::content_glue(&item.name, &forms, &quote!(match self { #(#arms)* }))
    }
}
