//! What a program can rely on in generated code, read from that code itself.

use std::collections::BTreeSet;
use std::path::Path;

use quote::ToTokens;
use syn::{Attribute, Ident, ImplItem, Item, ItemEnum, ItemImpl, ItemStruct};

fn text(tokens: &impl ToTokens) -> String {
    tokens.to_token_stream().to_string()
}

/// The attribute or child that a field's documentation says it holds.
fn member(attributes: &[Attribute]) -> String {
    let docs: String = attributes.iter().map(text).collect();
    for lead in ["Attribute `", "Child `"] {
        if let Some((_, rest)) = docs.split_once(lead) {
            return rest.chars().take_while(|&character| character != '`').collect();
        }
    }
    String::new()
}

/// The facts about the types of one generated file.
struct FileApi<'a> {
    file: &'a str,
    facts: BTreeSet<String>,
}

impl FileApi<'_> {
    fn add(&mut self, owner: &impl ToTokens, fact: &str) {
        self.facts.insert(format!("{} {}: {fact}", self.file, text(owner)));
    }

    fn add_item(&mut self, item: &Item) {
        match item {
            Item::Struct(structure) => self.add_struct(structure),
            Item::Enum(enumeration) => self.add_enum(enumeration),
            Item::Impl(block) => self.add_impl(block),
            _ => {}
        }
    }

    fn add_derives(&mut self, owner: &Ident, attributes: &[Attribute]) {
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("derive")) {
            let traits = text(&attribute.meta.require_list().unwrap().tokens);
            // A type that is too deep to derive `Clone` implements it in another way.
            for name in traits.split(" , ").filter(|name| *name != "Clone") {
                self.add(owner, name);
            }
        }
    }

    fn add_struct(&mut self, structure: &ItemStruct) {
        self.add_derives(&structure.ident, &structure.attrs);

        let describe = |field: &syn::Field| {
            format!("{}: {} {}", text(&field.ident), text(&field.ty), member(&field.attrs))
        };
        let fields: BTreeSet<_> = structure.fields.iter().map(describe).collect();
        if structure.attrs.iter().any(|attribute| attribute.path().is_ident("non_exhaustive")) {
            for field in &fields {
                self.add(&structure.ident, field);
            }
        } else {
            // A struct literal names every field, so a new field breaks it too.
            self.add(&structure.ident, &format!("{fields:?}"));
        }
    }

    fn add_enum(&mut self, enumeration: &ItemEnum) {
        self.add_derives(&enumeration.ident, &enumeration.attrs);
        for variant in &enumeration.variants {
            let spelling = variant.attrs.iter().map(text).find(|docs| docs.contains("Written as"));
            let fact = format!("{}{} {spelling:?}", variant.ident, text(&variant.fields));
            self.add(&enumeration.ident, &fact);
        }
    }

    fn add_impl(&mut self, block: &ItemImpl) {
        if let Some((implemented, _)) = &block.trait_ {
            self.add(&block.self_ty, &text(implemented));
            return;
        }
        for item in &block.items {
            if let ImplItem::Fn(method) = item {
                // A trailing comma says only that the signature took several lines.
                self.add(&block.self_ty, &text(&method.sig).replace(" ,)", ")"));
            }
        }
    }
}

/// The facts about the code that is generated from these schemas, one a line. A program may break
/// when a fact is lost, but not when one is added.
pub fn of_folder(folder: &Path) -> BTreeSet<String> {
    let output = fdt_codegen::Config::new().schema_dir(folder).render().unwrap();
    let mut facts = BTreeSet::new();
    for (file, code) in output.files().filter(|(file, _)| file.ends_with(".rs")) {
        let mut api = FileApi { file, facts: BTreeSet::new() };
        for item in syn::parse_file(str::from_utf8(code).unwrap()).unwrap().items {
            api.add_item(&item);
        }
        facts.extend(api.facts);
    }
    facts
}
