//! What connects the types to the runtime's reader and writer.
//!
//! All of it is `inline`, so that a program compiles it only for the types that it uses.

use fdt_xdr::conventions::{SCAN_LIST, list_of};
use fdt_xdr::model::Element;
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::tokens::{ident, number};
use crate::shape::{Choice, Count, Field, Role, Struct};

/// The call that reads the value of a field.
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
    let name = ident(&field.name);
    let read = read(field);
    quote!(#name: #read?)
}

/// The call that writes `value` as a field. Messages call the field by its Rust name.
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
    pub(super) fn element_glue(&self, shape: &Struct, element: &Element) -> TokenStream {
        let name = ident(&shape.name);
        let index = number(shape.element);
        let read = if element.any_order {
            self.read_in_any_order(shape)
        } else {
            let fields = shape.fields.iter().map(read_field);
            quote!(Ok(Self { #(#fields,)* extra: reader.finish()? }))
        };
        let writes = shape.fields.iter().map(write_field);
        let mutable = if shape.fields.is_empty() { quote!() } else { quote!(mut) };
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

    /// The body of `read` that gathers the children in a tuple, and then moves them to fields.
    fn read_in_any_order(&self, shape: &Struct) -> TokenStream {
        let (attributes, children): (Vec<_>, Vec<_>) =
            shape.fields.iter().partition(|field| matches!(field.role, Role::Attribute(_)));
        let attributes = attributes.into_iter().map(read_field);

        let vec = self.std("Vec");
        let empty_slots = children
            .iter()
            .map(|child| if child.count.is_list() { quote!(#vec::new()) } else { quote!(None) });
        let slots = if children.is_empty() {
            quote!()
        } else {
            quote!(let mut children = (#(#empty_slots,)*);)
        };

        let indices: Vec<_> = (0..children.len()).map(number).collect();
        let fields = children.iter().zip(&indices).map(|(child, index)| {
            let name = ident(&child.name);
            if child.count == Count::One {
                quote!(#name: reader.required(children.#index)?)
            } else {
                quote!(#name: children.#index)
            }
        });
        quote! {
            #slots
            Ok(Self {
                #(#attributes,)*
                extra: reader.any_order(&mut [#(&mut children.#indices),*])?,
                #(#fields),*
            })
        }
    }

    /// Implements `Content` for a group or choice. A form is one way in which it can occur: a test
    /// of the next child, and how to read it if that test passes.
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

    /// The test whether the next child can be the start of a field.
    fn starts(&self, field: &Field) -> TokenStream {
        let of = self.bare_type(field.of);
        quote!(next.starts::<#of>())
    }

    pub(super) fn group_glue(&self, shape: &Struct) -> TokenStream {
        // A sequence starts with any field up to the first that cannot be left out.
        let first_required = shape.fields.iter().position(|field| field.count.is_required());
        let leading = match first_required {
            Some(index) => &shape.fields[..=index],
            None => &shape.fields[..],
        };
        let starts = leading.iter().map(|field| self.starts(field));
        let fields = shape.fields.iter().map(read_field);
        let writes = shape.fields.iter().map(write_field);
        let form = quote!((|next| #(#starts)||*, |reader| Ok(Self { #(#fields),* })));
        Self::content_glue(&shape.name, &[form], &quote!(#(#writes?;)* Ok(())))
    }

    pub(super) fn choice_glue(&self, choice: &Choice) -> TokenStream {
        let mut forms = Vec::new();
        let mut arms = Vec::new();
        for variant in &choice.variants {
            let name = ident(&variant.name);
            let starts = self.starts(variant);
            let read = read(variant);
            let write = write(variant, &quote!(value));
            forms.push(quote!((|next| #starts, |reader| #read.map(Self::#name))));
            arms.push(quote!(Self::#name(value) => #write,));
        }
        Self::content_glue(&choice.name, &forms, &quote!(match self { #(#arms)* }))
    }
}
