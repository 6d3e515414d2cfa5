//! The Rust items that schemas become, with their final names.

mod build;
mod graph;
mod layout;
mod methods;
mod paths;

use std::sync::Arc;

use fdt_xdr::Error;
use fdt_xdr::datatype::Kind;
use fdt_xdr::model::Schema;

pub(crate) use self::build::{UNLISTED, modules};
pub(crate) use self::layout::{clone_room, recursion_limit};
pub use self::methods::{Method, root_variants};
pub use crate::inputs::Unit;
pub use crate::names::type_name;

/// The module of the first of some schemas, which use no others.
pub fn first_module(closure: &[Arc<Schema>]) -> Result<Module, Error> {
    let unit = |schema: &Arc<Schema>| Unit {
        schema: schema.clone(),
        path: schema.file_name().into(),
        is_external: false,
        warnings: Vec::new(),
    };
    Ok(modules(closure.iter().map(unit).collect(), &Default::default(), &[])?.swap_remove(0))
}

#[derive(Debug)]
pub struct Module {
    pub unit: Unit,
    pub path: Vec<String>,
    /// One for each element of the schema, in its order.
    pub structs: Vec<Struct>,
    pub choices: Vec<Choice>,
    pub groups: Vec<Struct>,
    pub enumerations: Vec<Enumeration>,
}

impl Module {
    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        let structs = self.structs.iter().chain(&self.groups);
        let structs = structs.flat_map(|item| std::iter::once(&item.name).chain(&item.parts_name));
        let enums = self
            .choices
            .iter()
            .map(|item| &item.name)
            .chain(self.enumerations.iter().map(|item| &item.name));
        structs.chain(enums).map(String::as_str)
    }
}

/// An element, or a sequence within one.
#[derive(Debug)]
pub struct Struct {
    pub name: String,
    /// The index of the element that it is, or is part of.
    pub element: usize,
    pub fields: Vec<Field>,
    /// The members that stay in `extra`, and get accessors.
    pub late: Vec<Field>,
    /// The struct that names the arguments of `new`, if those are easy to mix up.
    pub parts_name: Option<String>,
    /// Whether it has no floating-point value at any depth.
    pub is_eq: bool,
    /// About how many bytes an element takes.
    pub size: usize,
    /// The stack that cloning one level needs, if it is too large or too deep for a derived `Clone`.
    pub clone_room: Option<usize>,
}

#[derive(Debug)]
pub struct Choice {
    pub name: String,
    pub element: usize,
    pub variants: Vec<Field>,
    pub is_eq: bool,
}

#[derive(Debug)]
pub struct Enumeration {
    pub name: String,
    /// The attribute or element that it is the type of.
    pub xml_name: String,
    /// Where that is declared.
    pub offset: usize,
    pub description: String,
    /// Names and values.
    pub variants: Vec<(String, String)>,
    pub is_open: bool,
}

/// A field of a struct, or a variant of a choice.
#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub role: Role,
    pub of: Type,
    pub count: Count,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// An index into the element's attributes.
    Attribute(usize),
    Text,
    /// An index into the element's children.
    Child(usize),
    /// A choice or a sequence.
    Group,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    Many,
    AtLeastOne,
}

impl Count {
    pub fn is_required(self) -> bool {
        matches!(self, Self::One | Self::AtLeastOne)
    }

    pub fn is_list(self) -> bool {
        matches!(self, Self::Many | Self::AtLeastOne)
    }
}

/// Indices are of modules, and of the items of that kind within one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Value(Kind),
    Enumeration { module: usize, index: usize },
    Element { module: usize, index: usize, boxed: bool },
    Choice(usize),
    Group(usize),
}

impl Field {
    /// Whether `new` takes it. The text of an element may be absent, but is what one makes it for.
    pub fn is_argument(&self) -> bool {
        self.count.is_required() || self.role == Role::Text
    }

    /// Its type as Rust would print it, with types of other modules under their paths.
    pub fn type_text(&self, modules: &[Module], own: usize) -> String {
        let path = |module: usize, name: &str| {
            if module == own {
                name.to_owned()
            } else {
                let runtime = if modules[module].unit.is_external { "fdt_runtime::" } else { "" };
                format!("{runtime}{}::{name}", modules[module].path.join("::"))
            }
        };
        let item = match self.of {
            Type::Value(kind) => value_type(kind).to_owned(),
            Type::Enumeration { module, index } => {
                path(module, &modules[module].enumerations[index].name)
            }
            Type::Element { module, index, boxed: true } => {
                format!("Box<{}>", path(module, &modules[module].structs[index].name))
            }
            Type::Element { module, index, .. } => {
                path(module, &modules[module].structs[index].name)
            }
            Type::Choice(index) => modules[own].choices[index].name.clone(),
            Type::Group(index) => modules[own].groups[index].name.clone(),
        };
        match self.count {
            Count::One => item,
            Count::Optional => format!("Option<{item}>"),
            Count::Many | Count::AtLeastOne => format!("Vec<{item}>"),
        }
    }
}

pub fn value_type(kind: Kind) -> &'static str {
    match kind {
        Kind::Boolean => "bool",
        Kind::Char => "char",
        Kind::I1 => "i8",
        Kind::I2 => "i16",
        Kind::I4 | Kind::Int => "i32",
        Kind::I8 => "i64",
        Kind::Ui1 => "u8",
        Kind::Ui2 => "u16",
        Kind::Ui4 => "u32",
        Kind::Ui8 => "u64",
        Kind::R4 => "f32",
        Kind::Float | Kind::R8 => "f64",
        Kind::Number | Kind::Decimal | Kind::Fixed => "Number",
        Kind::Date => "jiff::civil::Date",
        Kind::DateTime => "jiff::civil::DateTime",
        Kind::Time => "jiff::civil::Time",
        Kind::DateTimeTz => "WithOffset<jiff::civil::DateTime>",
        Kind::TimeTz => "WithOffset<jiff::civil::Time>",
        Kind::Hex | Kind::Base64 => "Vec<u8>",
        Kind::Uuid => "Uuid",
        Kind::Idrefs | Kind::Nmtokens | Kind::Entities => "Vec<String>",
        Kind::String
        | Kind::Enumeration
        | Kind::Uri
        | Kind::Id
        | Kind::Idref
        | Kind::Nmtoken
        | Kind::Entity
        | Kind::Notation => "String",
    }
}
