//! What a program can rely on in generated code, read from that code itself.

use std::collections::BTreeSet;
use std::path::Path;

use quote::ToTokens;
use syn::{Attribute, Item};

fn text(tokens: &impl ToTokens) -> String {
    tokens.to_token_stream().to_string()
}

/// The attribute or child that a field's documentation says it holds.
fn member(attributes: &[Attribute]) -> String {
    let docs: String = attributes.iter().map(text).collect();
    let named = ["Attribute `", "Child `"]
        .iter()
        .find_map(|lead| docs.split_once(lead)?.1.split('`').next());
    named.unwrap_or_default().into()
}

fn add(file: &str, item: &Item, api: &mut BTreeSet<String>) {
    let mut note = |owner: String, fact: String| api.insert(format!("{file} {owner}: {fact}"));
    let mut derives = |name: &syn::Ident, attributes: &[Attribute]| {
        for list in attributes
            .iter()
            .filter_map(|a| a.meta.require_list().ok())
            .filter(|list| list.path.is_ident("derive"))
        {
            // A type that is too deep for the derived `Clone` has another.
            text(&list.tokens)
                .split(" , ")
                .filter(|name| *name != "Clone")
                .for_each(|derived| _ = note(text(name), derived.into()));
        }
    };
    match item {
        Item::Struct(item) => {
            derives(&item.ident, &item.attrs);
            let fields = item.fields.iter().map(|field| {
                format!("{}: {} {}", text(&field.ident), text(&field.ty), member(&field.attrs))
            });
            let fields: BTreeSet<_> = fields.collect();
            if item.attrs.iter().any(|attribute| attribute.path().is_ident("non_exhaustive")) {
                fields.into_iter().for_each(|field| _ = note(text(&item.ident), field));
            } else {
                note(text(&item.ident), format!("{fields:?}"));
            }
        }
        Item::Enum(item) => {
            derives(&item.ident, &item.attrs);
            for variant in &item.variants {
                let written =
                    variant.attrs.iter().map(text).find(|docs| docs.contains("Written as"));
                note(
                    text(&item.ident),
                    format!("{}{} {written:?}", variant.ident, text(&variant.fields)),
                );
            }
        }
        Item::Impl(item) => match &item.trait_ {
            Some((implemented, _)) => _ = note(text(&item.self_ty), text(implemented)),
            None => {
                for method in &item.items {
                    if let syn::ImplItem::Fn(method) = method {
                        note(text(&item.self_ty), text(&method.sig).replace(" ,)", ")"));
                    }
                }
            }
        },
        _ => {}
    }
}

pub fn of_folder(folder: &Path) -> BTreeSet<String> {
    let (output, mut api) =
        (fdt_codegen::Config::new().schema_dir(folder).render().unwrap(), BTreeSet::new());
    for (file, code) in output.files().filter(|(file, _)| file.ends_with(".rs")) {
        let items = syn::parse_file(str::from_utf8(code).unwrap()).unwrap().items;
        items.iter().for_each(|item| add(file, item, &mut api));
    }
    api
}
