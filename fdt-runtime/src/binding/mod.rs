//! What generated code is built on. It changes with `fdt-codegen`, and is no public API, apart from
//! [`Extra`] and [`Parsed`], which the crate exports.
//!
//! Each of these uses only those before it:
//!
//! | | |
//! |---|---|
//! | `spelling`, `bundle`, `schemas` | The schemas that generated code carries |
//! | `value`, `extra`, `late_order` | What the fields of a generated type hold |
//! | `parsed`, `read`, `write` | The [`Reader`] and the [`Writer`], which know no generated type |
//! | `content`, `children`, `root` | The traits that generated types implement, and what is generic over them |
//! | `trees`, `late` | Generated values inside [`Extra`] |
//! | `macros` | What is the same for every generated type |
//!
//! Generated code finds all that it needs in this module, which therefore also exports a few items of
//! the layers above. Only generated code uses those. The one other reference upwards is
//! [`RUNTIME_BUNDLE`], this crate's generated list of schemas.

mod bundle;
mod children;
mod content;
mod extra;
pub mod late;
mod late_order;
mod macros;
mod parsed;
mod read;
mod root;
mod schemas;
mod spelling;
pub(crate) mod trees;
mod value;
mod write;

pub use fdt_xdr::datatype::Kind;
#[cfg(feature = "serde")]
pub use serde;

#[cfg(any(feature = "ident", feature = "serde"))]
pub(crate) use self::bundle::stopped_by_engine;
pub use self::bundle::{Bundle, ElementType, RUNTIME_BUNDLE, SchemaBinding};
pub use self::content::{Content, ElementBinding, Form};
pub use self::extra::Extra;
pub use self::parsed::Parsed;
pub use self::read::{Next, Reader};
#[cfg(feature = "serde")]
pub(crate) use self::read::{Origin, Source};
pub use self::root::{Root, write_tree};
pub use self::schemas::Schemas;
pub use self::value::{Value, constant, unlisted};
pub use self::write::{Events, Tag, Writer};
#[cfg(feature = "serde")]
pub use crate::json::{deserialize, serialize};
pub use crate::stack::with_room;
pub use crate::{
    __clone_with_room as clone_with_room, __documents as documents, __enumeration as enumeration,
    __identification as identification, AnyElement, Document, Node, Number, Options,
    ParseValueError, Result, Uuid, WithOffset, jiff,
};
