//! What all the code of one module has to know: its neighbours, and the names that are in use.

use std::collections::{BTreeMap, HashSet};

use fdt_xdr::declarations::ElementType;
use fdt_xdr::model::Element;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::settings::Settings;
use super::tokens::ident;
use crate::names::module_name;
use crate::shape::{Module, Type};

/// Emits the items of one module. The files beside this one add a method for each kind of item.
pub(super) struct Emitter<'a> {
    pub modules: &'a [Module],
    /// The index of `module` in `modules`.
    pub index: usize,
    pub module: &'a Module,
    pub settings: &'a Settings,
    /// The name under which it imports each other module that it uses, by that module's index.
    pub aliases: BTreeMap<usize, String>,
    pub type_names: HashSet<&'a str>,
}

impl<'a> Emitter<'a> {
    pub fn new(modules: &'a [Module], index: usize, settings: &'a Settings) -> Self {
        let module = &modules[index];
        let aliases = import_aliases(modules, index);
        Self {
            modules,
            index,
            module,
            settings,
            aliases,
            type_names: module.type_names().collect(),
        }
    }

    /// An element of this module's schema.
    pub fn schema_element(&self, index: usize) -> &'a Element {
        &self.module.unit.schema.elements[index]
    }

    /// The declaration of an element of any module.
    pub fn declaration(&self, module: usize, element: usize) -> &'a ElementType {
        &self.modules[module].unit.schema.declarations.element_types.items[element]
    }

    /// The `derive` attribute of a type: the usual traits, then `more`, then the user's.
    pub fn derives(&self, type_name: &str, is_eq: bool, more: &[&str]) -> TokenStream {
        self.derives_except(type_name, is_eq, more, &[])
    }

    /// Like [`Self::derives`], without the traits that the type implements in another way.
    pub fn derives_except(
        &self,
        type_name: &str,
        is_eq: bool,
        more: &[&str],
        implemented: &[&str],
    ) -> TokenStream {
        let mut standard = vec!["Debug", "Clone", "PartialEq"];
        if is_eq {
            standard.extend(["Eq", "Hash"]);
        }
        standard.extend(more);

        let mut traits: Vec<_> =
            standard.iter().map(|name| ident(name).into_token_stream()).collect();
        for derive in &self.settings.derives {
            if derive.applies_to(self.module, type_name) {
                traits.push(derive.path.clone());
            }
        }

        let mut seen: HashSet<_> = implemented.iter().map(|&name| name.to_owned()).collect();
        traits.retain(|path| seen.insert(path.to_string()));
        quote!(#[derive(#(#traits),*)])
    }
}

/// An alias for each other module that a field uses. It is made from the prefix of the import.
fn import_aliases(modules: &[Module], index: usize) -> BTreeMap<usize, String> {
    let module = &modules[index];
    let structs = module.structs.iter().chain(&module.groups);
    let fields = structs.flat_map(|shape| shape.fields.iter().chain(&shape.late));
    let variants = module.choices.iter().flat_map(|choice| &choice.variants);

    let mut aliases = BTreeMap::new();
    for field in fields.chain(variants) {
        let used = match field.of {
            Type::Element { module, .. } | Type::Enumeration { module, .. } => module,
            Type::Value(_) | Type::Choice(_) | Type::Group(_) => continue,
        };
        if used == index || aliases.contains_key(&used) {
            continue;
        }
        let key = modules[used].unit.schema.key;
        let imports = &module.unit.schema.imports;
        if let Some(import) = imports.iter().find(|import| import.declarations.key == key) {
            let mut alias = module_name(&import.prefix);
            while aliases.values().any(|other| *other == alias) {
                alias.push('_');
            }
            aliases.insert(used, alias);
        }
    }
    aliases
}
