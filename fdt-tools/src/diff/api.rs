//! The public items that the generator makes of a schema.

use std::collections::BTreeMap;

use fdt_codegen::shape::{Field, Module, Role, Struct, Type};
use fdt_xdr::declarations::Content;
use fdt_xdr::model::Element;

use super::Side;

struct Item {
    /// The part of the schema that it comes from.
    path: String,
    /// What code relies on, such as a field's type.
    signature: String,
}

#[derive(Default)]
pub(super) struct Api {
    items: BTreeMap<String, Item>,
    /// For each `new`, its element and its arguments.
    constructors: BTreeMap<String, (String, Vec<(String, String)>)>,
}

struct Collector<'m> {
    api: Api,
    modules: &'m [Module],
    index: usize,
}

impl Api {
    pub fn new(side: &Side, index: usize) -> Self {
        let module = &side.modules[index];
        let mut collector = Collector { api: Self::default(), modules: &side.modules, index };
        if side.main.is_none() && !module.unit.is_external {
            collector.add(format!("the module `{}`", module.path.join("::")), "", "");
        }
        let schema = &module.unit.schema;
        for item in module.structs.iter().chain(&module.groups) {
            collector.structure(item, &schema.elements[item.element]);
        }
        for choice in &module.choices {
            choice.variants.iter().for_each(|variant| {
                collector.field(&choice.name, variant, &schema.elements[choice.element])
            });
        }
        for (index, enumeration) in module.enumerations.iter().enumerate() {
            collector.enumeration(index, &format!("@{}", enumeration.xml_name));
        }
        for root in schema.roots() {
            collector.add(
                format!("the `AnyDocument` variant of `{}`", module.structs[root.index].name),
                &root.name,
                "",
            );
        }
        collector.api
    }

    /// What code that uses this API would miss in a later one, and where that comes from.
    pub fn lost_in(&self, later: &Self) -> Vec<(String, String)> {
        let mut losses = Vec::new();
        for (name, Item { path, signature }) in &self.items {
            match later.items.get(name) {
                None => losses.push((path.clone(), format!("{name} is gone"))),
                Some(item) if item.signature != *signature => losses.push((
                    path.clone(),
                    format!("{name} was `{signature}` and is `{}`", item.signature),
                )),
                Some(_) => {}
            }
        }
        for (name, (element, old)) in &self.constructors {
            let Some((_, new)) = later.constructors.get(name) else { continue };
            let is_new =
                |(argument, _): &&(String, String)| old.iter().all(|(known, _)| known != argument);
            losses.extend(new.iter().filter(is_new).map(|(argument, path)| {
                (path.clone(), format!("`{name}::new` also takes `{argument}`"))
            }));
            if old != new
                && old.len() == new.len()
                && !new.iter().any(|argument| is_new(&argument))
                && old.iter().zip(new).any(|(a, b)| a.0 != b.0)
            {
                losses.push((
                    element.clone(),
                    format!("`{name}::new` takes its arguments in another order"),
                ));
            }
        }
        losses
    }
}

fn path_of(field: &Field, element: &Element) -> String {
    match field.role {
        Role::Attribute(index) => {
            format!("{}/@{}", element.name, element.attributes[index].qualified_name())
        }
        _ => element.name.clone(),
    }
}

impl Collector<'_> {
    /// An item belongs to the first part of the schema that needs it.
    fn add(&mut self, name: String, path: &str, signature: &str) {
        self.api
            .items
            .entry(name)
            .or_insert_with(|| Item { path: path.into(), signature: signature.into() });
    }

    fn structure(&mut self, item: &Struct, element: &Element) {
        let name = &item.name;
        self.add(format!("`{name}`"), &element.name, &format!("<{}>", element.name));
        if item.is_eq {
            self.add(format!("`Eq` for `{name}`"), &element.name, "");
        }
        if element.content == Content::Mixed {
            self.add(format!("`{name}::text`"), &element.name, "");
        }
        item.fields.iter().for_each(|field| self.field(name, field, element));
        item.late.iter().for_each(|member| self.field(&format!("{name}::extra"), member, element));
        let arguments = item.fields.iter().filter(|field| field.is_argument());
        self.api.constructors.insert(
            name.clone(),
            (
                element.name.clone(),
                arguments.map(|field| (field.name.clone(), path_of(field, element))).collect(),
            ),
        );
    }

    fn field(&mut self, owner: &str, field: &Field, element: &Element) {
        let path = path_of(field, element);
        self.add(
            format!("`{owner}::{}`", field.name),
            &path,
            &field.type_text(self.modules, self.index),
        );
        if field.is_argument() && field.count.is_list() {
            self.add(format!("the argument `{}` of `{owner}::new`", field.name), &path, "");
        }
        if matches!(field.role, Role::Attribute(index) if element.attributes[index].default.is_some())
        {
            self.add(format!("`{owner}::{}_or_default`", field.name), &path, "");
        }
        match field.of {
            Type::Enumeration { module, index } if module == self.index => {
                self.enumeration(index, &path)
            }
            _ => {}
        }
    }

    fn enumeration(&mut self, index: usize, path: &str) {
        let enumeration = &self.modules[self.index].enumerations[index];
        let name = &enumeration.name;
        self.add(format!("`{name}`"), path, if enumeration.is_open { "open" } else { "closed" });
        for (variant, value) in &enumeration.variants {
            self.add(format!("`{name}::{variant}`"), path, value);
        }
    }
}
