//! The file that ties the modules together, and the enum of their roots.

use fdt_xdr::output::COPY_EXTENSION;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::docs::{code, paragraphs, plain};
use super::settings::Settings;
use super::tokens::{file_stem, ident, module_path, number};
use crate::shape::{Module, clone_room, root_variants};

pub(super) const FILE: &str = "mod.rs";

/// The files that an index refers to.
pub(super) fn listed_files(index: &str) -> Vec<String> {
    let mut files = Vec::new();
    for after_include in index.split("include!(\"").skip(1) {
        if let Some((stem, _)) = after_include.split_once(".rs\"") {
            files.push(format!("{stem}.{COPY_EXTENSION}"));
            files.push(format!("{stem}.rs"));
        }
    }
    files
}

pub(super) fn items(modules: &[Module], settings: &Settings) -> Vec<TokenStream> {
    let mut generated: Vec<_> = modules.iter().filter(|module| !module.unit.is_external).collect();
    generated.sort_by_key(|module| &module.path);

    let runtime = &settings.runtime;
    let mut items = vec![quote!(use #runtime::binding as rt;)];
    for module in module_tree(&generated, 0) {
        // The schema decides names and sizes, and a program need not use all of it.
        items.push(quote! {
            #[allow(dead_code, clippy::disallowed_names, clippy::enum_variant_names, clippy::large_enum_variant, clippy::module_inception, clippy::self_named_constructors, clippy::too_many_arguments, clippy::upper_case_acronyms)]
            #module
        });
    }

    let paths = generated.iter().map(|module| module_path(module));
    items.push(
        quote!(pub(crate) static BUNDLE: rt::Bundle = rt::Bundle::new(&[#(&#paths::SCHEMA),*]);),
    );
    items.push(any_document(modules));
    items
}

/// The `mod` items at one depth, for a sorted list of modules whose paths agree above that depth.
fn module_tree(modules: &[&Module], depth: usize) -> Vec<TokenStream> {
    let mut items = Vec::new();
    for members in modules.chunk_by(|left, right| left.path[depth] == right.path[depth]) {
        let first = members[0];
        let name = ident(&first.path[depth]);
        let is_schema = first.path.len() == depth + 1;
        if is_schema {
            let docs = module_docs(first);
            let file = format!("{}.rs", file_stem(&first.path));
            items.push(quote!(#docs pub mod #name { include!(#file); }));
        } else {
            let folder = first.unit.path.split('/').nth(depth).unwrap_or_default();
            let docs = paragraphs(&[&format!("The schemas in the folder {}.", code(folder))]);
            let inner = module_tree(members, depth + 1);
            items.push(quote!(#docs pub mod #name { #(#inner)* }));
        }
    }
    items
}

fn module_docs(module: &Module) -> TokenStream {
    let declarations = &module.unit.schema.declarations;
    let source = declarations
        .source
        .as_ref()
        .map(|source| format!(" Source: {}.", plain(source)))
        .unwrap_or_default();
    let reconstructed = "**A reconstruction**, not the official schema. What it does not declare is kept in `extra` with a warning, and its enumerations are open.";
    let methods: Vec<_> = declarations.methods.iter().map(|method| code(method)).collect();
    let methods = format!("The FDT methods that carry it: {}.", methods.join(", "));
    paragraphs(&[
        &plain(&declarations.description),
        if declarations.methods.is_empty() { "" } else { &methods },
        &format!("The types of {}.{source}", code(&declarations.namespace())),
        if declarations.reconstructed { reconstructed } else { "" },
    ])
}

/// The enum `AnyDocument`, with a variant for each root of each schema.
fn any_document(modules: &[Module]) -> TokenStream {
    let roots = root_variants(modules);
    let mut names = Vec::new();
    let mut variants = Vec::new();
    for (name, module, element) in &roots {
        let name = ident(name);
        variants.push(root_variant(&name, module, *element));
        names.push(name);
    }

    let room = clone_room(roots.iter().map(|(_, module, element)| module.structs[*element].size));
    let derived_clone = if room.is_none() { quote!(Clone,) } else { quote!() };
    let clone_with_room = room
        .map(number)
        .map(|room| quote!(rt::clone_with_room!(#room, enum AnyDocument { #(#names,)* Other });));
    let glue = root_glue(&names);

    quote! {
        /// A document of any kind: a variant for each element that no other of its schema contains.
        #[derive(Debug, #derived_clone PartialEq)]
        #[non_exhaustive]
        #[allow(dead_code, clippy::enum_variant_names, clippy::large_enum_variant)]
        pub enum AnyDocument {
            #(#variants)*
            /// Any other valid root, or one whose schemas were replaced at run time.
            Other(rt::AnyElement),
        }
        #clone_with_room
        #glue
        rt::documents!(AnyDocument);
    }
}

fn root_variant(name: &Ident, module: &Module, element: usize) -> TokenStream {
    let schema = &module.unit.schema;
    let xml_name = &schema.elements[element].name;
    let docs = paragraphs(&[&format!("{} of {}.", code(xml_name), code(schema.file_name()))]);
    let path = module_path(module);
    let of = ident(&module.structs[element].name);
    quote!(#docs #name(#path::#of),)
}

/// Implements `Root` for `AnyDocument`, by handing each call on to a variant.
fn root_glue(variants: &[Ident]) -> TokenStream {
    quote! {
        impl rt::Root for AnyDocument {
            const SCHEMAS: rt::Schemas = rt::Schemas::Any(&BUNDLE);
            #[inline]
            fn read_root(reader: &mut rt::Reader<'_>) -> rt::Result<Self> {
                reader.first_of(&[#(|reader| reader.root_as(Self::#variants)),*], Self::Other)
            }
            #[inline]
            fn write_root(&self, options: &rt::Options) -> rt::Result<String> {
                match self {
                    #(Self::#variants(root) => root.write_root(options),)*
                    Self::Other(root) => rt::write_tree(root, Self::SCHEMAS, options),
                }
            }
            #[allow(unused_variables)]
            #[inline]
            fn emit_root(&self, options: &rt::Options, events: &mut dyn rt::Events) -> bool {
                match self {
                    #(Self::#variants(root) => root.emit_root(options, events),)*
                    Self::Other(_) => false,
                }
            }
        }
    }
}
