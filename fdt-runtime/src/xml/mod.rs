//! XML itself: input, tokens, namespaces, trees and their writing. Nothing here checks a schema.

mod compare;
mod input;
mod limits;
pub(crate) mod markup;
mod name;
mod namespaces;
mod output;
pub(crate) mod scan;
mod span;
mod stop;
pub(crate) mod tag;
pub(crate) mod text;
pub(crate) mod tree;
mod tree_writer;
mod words;

pub(crate) use fdt_xdr::text::same;

pub(crate) use self::input::{Input, Refill};
pub(crate) use self::limits::{MAX_DEPTH_IN_MEMORY, too_deep, too_large, too_long};
pub(crate) use self::markup::DECLARATION;
pub use self::name::Name;
#[cfg(feature = "serde")]
pub(crate) use self::name::check_name;
#[cfg(feature = "serde")]
pub(crate) use self::namespaces::XML_NAMESPACE;
pub(crate) use self::namespaces::{BUILT_IN, NO_NAMESPACE, Namespaces};
#[cfg(feature = "serde")]
pub(crate) use self::output::check_characters;
pub(crate) use self::output::{Layout, push_attribute_value, push_line, push_outside, push_text};
pub(crate) use self::span::{QName, Span};
pub(crate) use self::stop::Stop;
pub(crate) use self::tree_writer::TreeWriter;
