//! The shapes themselves: modules, their types, and the fields of those.

use fdt_xdr::datatype::Kind;

use crate::inputs::Unit;

/// The variant of an open enumeration for the values that it does not list.
pub(crate) const UNLISTED: &str = "Unlisted";

/// The types of one schema.
#[derive(Debug)]
pub struct Module {
    pub unit: Unit,
    pub path: Vec<String>,
    /// One for each element of the schema, in its order.
    pub structs: Vec<Struct>,
    pub choices: Vec<Choice>,
    /// The sequences inside content models that need a struct of their own.
    pub groups: Vec<Struct>,
    pub enumerations: Vec<Enumeration>,
}

impl Module {
    /// The names of all its types.
    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        let shapes = self.structs.iter().chain(&self.groups);
        let structs =
            shapes.flat_map(|shape| std::iter::once(&shape.name).chain(&shape.parts_name));
        let choices = self.choices.iter().map(|choice| &choice.name);
        let enumerations = self.enumerations.iter().map(|enumeration| &enumeration.name);
        structs.chain(choices).chain(enumerations).map(String::as_str)
    }
}

/// An element, or a sequence within one.
#[derive(Debug)]
pub struct Struct {
    pub name: String,
    /// The index of the element that it is, or is part of.
    pub element: usize,
    pub fields: Vec<Field>,
    /// The members that were declared after the type was released. A field would break its users,
    /// so they stay in `extra` and get accessors.
    pub late: Vec<Field>,
    /// The struct that names the arguments of `new`, if those are easy to mix up.
    pub parts_name: Option<String>,
    /// Whether it has no floating-point value at any depth.
    pub is_eq: bool,
    /// About how many bytes an element takes.
    pub size: usize,
    /// The stack that cloning one level needs, if it is too large or deep for a derived `Clone`.
    pub clone_room: Option<usize>,
}

/// An enum of the alternatives at one place in a content model.
#[derive(Debug)]
pub struct Choice {
    pub name: String,
    /// The index of the element that it is part of.
    pub element: usize,
    pub variants: Vec<Field>,
    pub is_eq: bool,
}

/// An enum of the values that an attribute or a text may have.
#[derive(Debug)]
pub struct Enumeration {
    pub name: String,
    /// The attribute or element that it is the type of.
    pub xml_name: String,
    /// Where that is declared.
    pub offset: usize,
    pub description: String,
    /// The Rust name of each variant, with its value in XML.
    pub variants: Vec<(String, String)>,
    /// Whether it has a further variant for the values that it does not list.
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

/// What a field stands for in XML.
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

/// How many values a field holds.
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

/// The type of one value of a field. `module` is an index into all modules, and `index` one into
/// that module's list of such types. A choice or group is always in the module of its field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Value(Kind),
    Enumeration { module: usize, index: usize },
    Element { module: usize, index: usize, boxed: bool },
    Choice(usize),
    Group(usize),
}

impl Field {
    /// Whether `new` takes it. It takes even an optional text, which is what its element is for.
    pub fn is_argument(&self) -> bool {
        self.count.is_required() || self.role == Role::Text
    }

    /// Whether it holds an element in a `Box`.
    pub(crate) fn is_boxed(&self) -> bool {
        matches!(self.of, Type::Element { boxed: true, .. })
    }

    /// Its type as Rust would print it in the module with the index `home`.
    pub fn type_text(&self, modules: &[Module], home: usize) -> String {
        let path = |module: usize, name: &str| {
            if module == home {
                return name.to_owned();
            }
            let runtime = if modules[module].unit.is_external { "fdt_runtime::" } else { "" };
            format!("{runtime}{}::{name}", modules[module].path.join("::"))
        };
        let single = match self.of {
            Type::Value(kind) => value_type(kind).to_owned(),
            Type::Enumeration { module, index } => {
                path(module, &modules[module].enumerations[index].name)
            }
            Type::Element { module, index, boxed } => {
                let element = path(module, &modules[module].structs[index].name);
                if boxed { format!("Box<{element}>") } else { element }
            }
            Type::Choice(index) => modules[home].choices[index].name.clone(),
            Type::Group(index) => modules[home].groups[index].name.clone(),
        };
        match self.count {
            Count::One => single,
            Count::Optional => format!("Option<{single}>"),
            Count::Many | Count::AtLeastOne => format!("Vec<{single}>"),
        }
    }
}

/// The Rust type of a datatype's values.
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
