//! The names of a struct's methods, and of the variants of `AnyDocument`.

use std::collections::HashSet;

use super::items::{Field, Module, Role, Struct, Type};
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

/// A field's name as it stands after a word such as `with_`.
fn stem(field: &Field) -> &str {
    field.name.trim_matches('_')
}

impl Struct {
    /// The accessors and builders of its fields and late members, each with its name. A late
    /// member was declared after the type was released, and has no field.
    ///
    /// Of two that want one name the earlier gets it, so a new kind of method must come last.
    pub fn methods<'s>(&'s self, module: &'s Module) -> Vec<(String, Method<'s>)> {
        let element = &module.unit.schema.elements[self.element];
        let mut taken = HashSet::from(["new".into()]);
        let mut methods = Vec::new();
        let mut add = |name: String, method| methods.push((unique(name, &mut taken), method));

        for field in self.fields.iter().filter(|field| !field.is_argument()) {
            add(format!("with_{}", stem(field)), Method::With(field));
        }
        for field in &self.fields {
            if let Role::Attribute(index) = field.role
                && element.attributes[index].default.is_some()
            {
                let name = format!("{}_or_default", field.name.trim_end_matches('_'));
                add(name, Method::OrDefault(field));
            }
            if let Type::Choice(index) = field.of
                && field.count.is_list()
            {
                for variant in &module.choices[index].variants {
                    add(
                        format!("iter_{}", field_name(&variant.name)),
                        Method::Iter(field, variant),
                    );
                }
            }
        }
        for member in &self.late {
            add(member.name.clone(), Method::GetLate(member));
            add(format!("set_{}", stem(member)), Method::SetLate(member));
            add(format!("with_{}", stem(member)), Method::WithLate(member));
        }
        for field in self.fields.iter().filter(|field| field.count.is_list()) {
            add(format!("push_{}", stem(field)), Method::Push(field));
        }
        methods
    }
}

/// The variants of `AnyDocument`: each name, with its module and the index of its element.
pub fn root_variants(modules: &[Module]) -> Vec<(String, &Module, usize)> {
    let mut generated: Vec<_> = modules.iter().filter(|module| !module.unit.is_external).collect();
    generated.sort_by_key(|module| &module.path);

    let mut taken = HashSet::from(["Other".into()]);
    let mut variants = Vec::new();
    for module in generated {
        let prefix = type_name(&module.path.join(" "));
        for root in module.unit.schema.roots() {
            let name = [prefix.trim_end_matches('_'), &module.structs[root.index].name].concat();
            variants.push((unique(name, &mut taken), module, root.index));
        }
    }
    variants
}
