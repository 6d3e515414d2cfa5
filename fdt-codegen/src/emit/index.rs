//! The file that ties the modules together, and the enum of their roots.

use fdt_xdr::output::COPY_EXTENSION;
use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{code, paragraphs, plain};
use super::{Settings, file_stem, ident, module_path, number};
use crate::shape::{Module, clone_room, root_variants};

pub(super) const FILE: &str = "mod.rs";

/// The files that an index refers to.
pub(super) fn listed_files(index: &str) -> Vec<String> {
    let modules =
        index.split("include!(\"").skip(1).filter_map(|rest| Some(rest.split_once(".rs\"")?.0));
    modules.flat_map(|path| [format!("{path}.{COPY_EXTENSION}"), format!("{path}.rs")]).collect()
}

pub(super) fn items(modules: &[Module], settings: &Settings) -> Vec<TokenStream> {
    let (runtime, any_document) = (&settings.runtime, any_document(modules));
    let mut modules: Vec<_> = modules.iter().filter(|module| !module.unit.is_external).collect();
    modules.sort_by_key(|module| &module.path);
    let paths = modules.iter().map(|module| module_path(module));

    let mut items = vec![quote!(use #runtime::binding as rt;)];
    // Names and sizes are the schema's, and a program need not use all of it.
    items.extend(tree(&modules, 0).into_iter().map(|module| {
        quote! {
            #[allow(dead_code, clippy::disallowed_names, clippy::enum_variant_names, clippy::large_enum_variant, clippy::module_inception, clippy::self_named_constructors, clippy::too_many_arguments, clippy::upper_case_acronyms)]
            #module
        }
    }));
    items.push(
        quote!(pub(crate) static BUNDLE: rt::Bundle = rt::Bundle::new(&[#(&#paths::SCHEMA),*]);),
    );
    items.push(any_document);
    items
}

/// The modules at one depth, of a sorted list whose paths agree above it.
fn tree(modules: &[&Module], depth: usize) -> Vec<TokenStream> {
    let folders = modules.chunk_by(|a, b| a.path[depth] == b.path[depth]);
    let item = |members: &[&Module]| {
        let (first, name) = (members[0], ident(&members[0].path[depth]));
        if first.path.len() == depth + 1 {
            let (docs, file) = (module_docs(first), format!("{}.rs", file_stem(&first.path)));
            return quote!(#docs pub mod #name { include!(#file); });
        }
        let folder = first.unit.path.split('/').nth(depth).unwrap_or_default();
        let (docs, inner) = (
            paragraphs(&[&format!("The schemas in the folder {}.", code(folder))]),
            tree(members, depth + 1),
        );
        quote!(#docs pub mod #name { #(#inner)* })
    };
    folders.map(item).collect()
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

fn any_document(modules: &[Module]) -> TokenStream {
    let roots = root_variants(modules);
    let (mut variants, mut types, mut docs) = (Vec::new(), Vec::new(), Vec::new());
    for (name, module, index) in &roots {
        let (path, own_name, schema) =
            (module_path(module), ident(&module.structs[*index].name), &module.unit.schema);
        variants.push(ident(name));
        types.push(quote!(#path::#own_name));
        docs.push(paragraphs(&[&format!(
            "{} of {}.",
            code(&schema.elements[*index].name),
            code(schema.file_name())
        )]));
    }
    let room = clone_room(roots.iter().map(|(_, module, index)| module.structs[*index].size));
    let (derive, clone) = match room.map(number) {
        Some(room) => (
            quote!(),
            quote!(rt::clone_with_room!(#room, enum AnyDocument { #(#variants,)* Other });),
        ),
        None => (quote!(Clone,), quote!()),
    };
    quote! {
        /// A document of any kind: a variant for each element that no other of its schema contains.
        #[derive(Debug, #derive PartialEq)]
        #[non_exhaustive]
        #[allow(dead_code, clippy::enum_variant_names, clippy::large_enum_variant)]
        pub enum AnyDocument {
            #(#docs #variants(#types),)*
            /// Any other valid root, or one whose schemas were replaced at run time.
            Other(rt::AnyElement),
        }
        #clone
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
        rt::documents!(AnyDocument);
    }
}
