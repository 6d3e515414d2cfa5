//! The public items that the generator makes of a schema, and which of them a later version lacks.

use std::collections::{BTreeMap, HashSet};

use fdt_codegen::shape::{Field, Method, Module, Role, Struct, Type};
use fdt_xdr::declarations::Content;
use fdt_xdr::model::Element;

use super::changes::{Loss, WHOLE_SCHEMA, attribute_path};
use super::side::{NAMED_FILE, Side};

/// The signature of an item that code needs only to exist.
const NO_SIGNATURE: &str = "";

#[derive(Default)]
pub(super) struct Api {
    /// By the words that a message has for each, such as "the method `A::b`".
    items: BTreeMap<String, ApiItem>,
    /// By the name of the struct.
    constructors: BTreeMap<String, Constructor>,
}

struct ApiItem {
    /// The part of the schema that it comes from.
    path: String,
    /// What code relies on, such as a field's type.
    signature: String,
}

/// The `new` of a struct.
struct Constructor {
    element_name: String,
    arguments: Vec<Argument>,
}

struct Argument {
    name: String,
    /// The part of the schema that it comes from.
    path: String,
}

impl Api {
    pub fn new(side: &Side, module_index: usize) -> Self {
        let module = &side.modules[module_index];
        let mut collector = Collector { api: Self::default(), side, module, module_index };
        collector.add_module();
        collector.api
    }

    /// What code that uses this API would miss in a later one.
    pub fn lost_in(&self, later: &Self) -> Vec<Loss> {
        let mut losses = Vec::new();
        for (name, old) in &self.items {
            let description = match later.items.get(name) {
                None => format!("{name} is gone"),
                Some(new) if new.signature != old.signature => {
                    format!("{name} was `{}` and is `{}`", old.signature, new.signature)
                }
                Some(_) => continue,
            };
            losses.push(Loss::new(&old.path, description));
        }
        for (struct_name, old) in &self.constructors {
            if let Some(new) = later.constructors.get(struct_name) {
                losses.extend(old.lost_in(new, struct_name));
            }
        }
        losses
    }
}

impl Constructor {
    fn argument_names(&self) -> impl Iterator<Item = &String> {
        self.arguments.iter().map(|argument| &argument.name)
    }

    /// Why calls of this constructor do not fit the later one.
    fn lost_in(&self, later: &Self, struct_name: &str) -> Vec<Loss> {
        let old_names: HashSet<_> = self.argument_names().collect();
        let mut losses = Vec::new();
        for Argument { name, path } in &later.arguments {
            if !old_names.contains(name) {
                losses.push(Loss::new(path, format!("`{struct_name}::new` also takes `{name}`")));
            }
        }
        if losses.is_empty() && !self.argument_names().eq(later.argument_names()) {
            let description = format!("`{struct_name}::new` takes other arguments");
            losses.push(Loss::new(&self.element_name, description));
        }
        losses
    }
}

/// The part of the schema that a field comes from.
fn field_path(field: &Field, element: &Element) -> String {
    match field.role {
        Role::Attribute(index) => attribute_path(element, &element.attributes[index]),
        _ => element.name.clone(),
    }
}

/// Lists the items of one module.
struct Collector<'s> {
    api: Api,
    side: &'s Side,
    module: &'s Module,
    module_index: usize,
}

impl Collector<'_> {
    /// An item that several parts of the schema need keeps the path of the first.
    fn add(&mut self, name: String, path: &str, signature: &str) {
        self.api
            .items
            .entry(name)
            .or_insert_with(|| ApiItem { path: path.into(), signature: signature.into() });
    }

    fn add_module(&mut self) {
        let module = self.module;
        let schema = &module.unit.schema;
        if self.side.is_in_folder(self.module_index) {
            let name = format!("the module `{}`", module.path.join("::"));
            self.add(name, WHOLE_SCHEMA, NO_SIGNATURE);
        }

        for structure in module.structs.iter().chain(&module.groups) {
            let element = &schema.elements[structure.element];
            self.add_struct(structure, element);
            self.add_methods(structure, element);
            self.add_constructor(structure, element);
        }
        for choice in &module.choices {
            for variant in &choice.variants {
                self.add_field(&choice.name, variant, &schema.elements[choice.element]);
            }
        }
        for (index, enumeration) in module.enumerations.iter().enumerate() {
            self.add_enumeration(index, &format!("@{}", enumeration.xml_name));
        }

        // A variant is named after its file, and two files that the caller named may differ in that.
        let is_named_file = self.side.identity(schema.key) == NAMED_FILE;
        for variant in self.side.root_variants(schema.key) {
            let struct_name = &module.structs[variant.element].name;
            let name = format!("the `AnyDocument` variant of `{struct_name}`");
            let signature = if is_named_file { NO_SIGNATURE } else { &variant.name };
            self.add(name, &schema.elements[variant.element].name, signature);
        }
    }

    fn add_struct(&mut self, structure: &Struct, element: &Element) {
        let name = &structure.name;
        self.add(format!("`{name}`"), &element.name, &format!("<{}>", element.name));
        if structure.is_eq {
            self.add(format!("`Eq` for `{name}`"), &element.name, NO_SIGNATURE);
        }
        if element.content == Content::Mixed {
            self.add(format!("`{name}::text`"), &element.name, NO_SIGNATURE);
        }
        for field in &structure.fields {
            self.add_field(name, field, element);
        }
        if let Some(parts) = &structure.parts_name {
            self.add(format!("`{parts}`"), &element.name, &format!("the parts of {name}"));
        }
    }

    fn add_methods(&mut self, structure: &Struct, element: &Element) {
        for (method_name, method) in structure.methods(self.module) {
            // The type in a method's signature is that of its field, or of one variant in it.
            let (field, typed_like) = match method {
                Method::Iter(field, variant) => (field, variant),
                Method::With(field)
                | Method::OrDefault(field)
                | Method::GetLate(field)
                | Method::SetLate(field)
                | Method::WithLate(field)
                | Method::Push(field) => (field, field),
            };
            let name = format!("the method `{}::{method_name}`", structure.name);
            self.add(name, &field_path(field, element), &self.signature(typed_like, element));
        }
    }

    fn add_constructor(&mut self, structure: &Struct, element: &Element) {
        let arguments = structure
            .fields
            .iter()
            .filter(|field| field.is_argument())
            .map(|field| Argument { name: field.name.clone(), path: field_path(field, element) })
            .collect();
        let constructor = Constructor { element_name: element.name.clone(), arguments };
        self.api.constructors.insert(structure.name.clone(), constructor);
    }

    /// Adds a field of a struct, or a variant of a choice.
    fn add_field(&mut self, owner: &str, field: &Field, element: &Element) {
        let path = field_path(field, element);
        self.add(format!("`{owner}::{}`", field.name), &path, &self.signature(field, element));
        if let Type::Enumeration { module, index } = field.of
            && module == self.module_index
        {
            self.add_enumeration(index, &path);
        }
    }

    fn add_enumeration(&mut self, index: usize, path: &str) {
        let enumeration = &self.module.enumerations[index];
        let name = &enumeration.name;
        self.add(format!("`{name}`"), path, if enumeration.is_open { "open" } else { "closed" });
        for (variant, xml_value) in &enumeration.variants {
            self.add(format!("`{name}::{variant}`"), path, xml_value);
        }
    }

    /// The type of a field. It also says which attribute the field holds, because in a later
    /// version another attribute of the same type could take the field's name.
    fn signature(&self, field: &Field, element: &Element) -> String {
        let rust_type = field.type_text(&self.side.modules, self.module_index);
        let Role::Attribute(index) = field.role else { return rust_type };
        let attribute = self.side.attribute_symbol(&element.attributes[index]);
        match attribute.schema {
            Some(schema) => format!("{rust_type} for @{} of {schema}", attribute.name),
            None => format!("{rust_type} for @{}", attribute.name),
        }
    }
}
