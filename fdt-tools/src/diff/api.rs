//! The public items that the generator makes of a schema.

use std::collections::{BTreeMap, HashSet};

use fdt_codegen::shape::{Field, Method, Module, Role, Struct, Type};
use fdt_xdr::declarations::Content;
use fdt_xdr::model::Element;

use super::side::Side;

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
    side: &'m Side,
    modules: &'m [Module],
    index: usize,
}

impl Api {
    pub fn new(side: &Side, index: usize) -> Self {
        let module = &side.modules[index];
        let mut collector = Collector { api: Self::default(), side, modules: &side.modules, index };
        if side.is_own(index) {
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
        for (variant, index) in side.roots.get(&schema.key).into_iter().flatten() {
            // The module of a file that was named has that file's name, which may differ.
            let variant = if side.identity(schema.key).is_empty() { "" } else { variant };
            let name = format!("the `AnyDocument` variant of `{}`", module.structs[*index].name);
            collector.add(name, &schema.elements[*index].name, variant);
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
            let known: HashSet<_> = old.iter().map(|(argument, _)| argument).collect();
            let added: Vec<_> =
                new.iter().filter(|(argument, _)| !known.contains(argument)).collect();
            for (argument, path) in &added {
                losses.push((path.clone(), format!("`{name}::new` also takes `{argument}`")));
            }
            if added.is_empty() && !old.iter().map(|own| &own.0).eq(new.iter().map(|own| &own.0)) {
                losses.push((element.clone(), format!("`{name}::new` takes other arguments")));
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
        if let Some(parts) = &item.parts_name {
            self.add(format!("`{parts}`"), &element.name, &format!("the parts of {name}"));
        }
        for (method, kind) in item.methods(&self.modules[self.index]) {
            let (field, result) = match kind {
                Method::Iter(field, variant) => (field, variant),
                Method::With(field)
                | Method::OrDefault(field)
                | Method::GetLate(field)
                | Method::SetLate(field)
                | Method::WithLate(field)
                | Method::Push(field) => (field, field),
            };
            self.add(
                format!("the method `{name}::{method}`"),
                &path_of(field, element),
                &self.signature(result, element),
            );
        }
        let arguments = item.fields.iter().filter(|field| field.is_argument());
        self.api.constructors.insert(
            name.clone(),
            (
                element.name.clone(),
                arguments.map(|field| (field.name.clone(), path_of(field, element))).collect(),
            ),
        );
    }

    /// With what it holds, because another member could take its name.
    fn signature(&self, field: &Field, element: &Element) -> String {
        let of = field.type_text(self.modules, self.index);
        let Role::Attribute(index) = field.role else { return of };
        let (schema, name) = super::element::identity(self.side, &element.attributes[index]);
        format!(
            "{of} for @{name}{}",
            schema.map(|schema| format!(" of {schema}")).unwrap_or_default()
        )
    }

    fn field(&mut self, owner: &str, field: &Field, element: &Element) {
        let path = path_of(field, element);
        self.add(format!("`{owner}::{}`", field.name), &path, &self.signature(field, element));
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
