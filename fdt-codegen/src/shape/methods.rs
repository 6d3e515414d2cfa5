//! The names of a struct's methods, and of the variants of `AnyDocument`.

use std::collections::HashSet;

use super::{Field, Module, Role, Struct, Type};
use crate::names::{field_name, type_name};

/// What a method does, and with which member.
#[derive(Clone, Copy)]
pub enum Method<'s> {
    With(&'s Field),
    OrDefault(&'s Field),
    /// A list, and a variant of the choice that it holds.
    Iter(&'s Field, &'s Field),
    GetLate(&'s Field),
    SetLate(&'s Field),
    WithLate(&'s Field),
    Push(&'s Field),
}

/// The name, with as many `_` as make it new.
fn unique(mut name: String, taken: &mut HashSet<String>) -> String {
    while !taken.insert(name.clone()) {
        name.push('_');
    }
    name
}

impl Struct {
    /// Of two that want one name the earlier gets it, so a new kind of method must come last.
    pub fn methods<'s>(&'s self, module: &'s Module) -> Vec<(String, Method<'s>)> {
        let element = &module.unit.schema.elements[self.element];
        let stem = |field: &'s Field| field.name.trim_matches('_');
        let optional = self.fields.iter().filter(|field| !field.is_argument());
        let mut wanted: Vec<_> =
            optional.map(|field| (format!("with_{}", stem(field)), Method::With(field))).collect();
        for field in &self.fields {
            if matches!(field.role, Role::Attribute(index) if element.attributes[index].default.is_some())
            {
                wanted.push((
                    format!("{}_or_default", field.name.trim_end_matches('_')),
                    Method::OrDefault(field),
                ));
            }
            if let (Type::Choice(index), true) = (field.of, field.count.is_list()) {
                wanted.extend(module.choices[index].variants.iter().map(|variant| {
                    (format!("iter_{}", field_name(&variant.name)), Method::Iter(field, variant))
                }));
            }
        }
        for member in &self.late {
            wanted.extend([
                (member.name.clone(), Method::GetLate(member)),
                (format!("set_{}", stem(member)), Method::SetLate(member)),
                (format!("with_{}", stem(member)), Method::WithLate(member)),
            ]);
        }
        let lists = self.fields.iter().filter(|field| field.count.is_list());
        wanted.extend(lists.map(|field| (format!("push_{}", stem(field)), Method::Push(field))));
        let mut taken = HashSet::from(["new".into()]);
        wanted.into_iter().map(|(name, method)| (unique(name, &mut taken), method)).collect()
    }
}

/// The variants of `AnyDocument`, each with its module and its element.
pub fn root_variants(modules: &[Module]) -> Vec<(String, &Module, usize)> {
    let mut own: Vec<_> = modules.iter().filter(|module| !module.unit.is_external).collect();
    own.sort_by_key(|module| &module.path);
    let (mut taken, mut variants) = (HashSet::from(["Other".into()]), Vec::new());
    for module in own {
        let lead = type_name(&module.path.join(" "));
        for root in module.unit.schema.roots() {
            let name = [lead.trim_end_matches('_'), &module.structs[root.index].name].concat();
            variants.push((unique(name, &mut taken), module, root.index));
        }
    }
    variants
}
