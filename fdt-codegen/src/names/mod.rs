//! From XML names and values to Rust identifiers.

mod renames;
mod scope;
mod spelling;

pub(crate) use self::renames::{PathStep, Renames};
pub(crate) use self::scope::{Named, Request, Scope};
pub use self::spelling::type_name;
pub(crate) use self::spelling::{
    ModuleNames, field_name, is_keyword, is_reserved_module, module_name, schema_module_names,
};
