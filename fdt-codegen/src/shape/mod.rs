//! The Rust items that schemas become, with their final names.

mod build;
mod builder;
mod graph;
mod items;
mod layout;
mod methods;
mod paths;

pub use self::build::first_module;
pub(crate) use self::build::modules;
pub(crate) use self::items::UNLISTED;
pub use self::items::{Choice, Count, Enumeration, Field, Module, Role, Struct, Type, value_type};
pub(crate) use self::layout::{clone_room, recursion_limit};
pub use self::methods::{Method, root_variants};
pub use crate::inputs::Unit;
pub use crate::names::type_name;
