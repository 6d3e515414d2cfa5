//! The XML-Data Reduced (XDR) schema language: decoding, loading, resolving, content automata,
//! datatypes and diagnostics.
//!
//! Use `fdt-runtime`, `fdt-codegen` or `fdt-tools` rather than this crate. They re-export the
//! types documented here. The hidden modules are their shared internals, and change with them.

mod diagnostic;
mod limits;
mod position;
#[cfg(feature = "serde")]
mod serialize;

#[doc(hidden)]
pub mod automaton;
#[doc(hidden)]
pub mod conventions;
#[doc(hidden)]
pub mod datatype;
#[doc(hidden)]
pub mod declarations;
#[doc(hidden)]
pub mod encoding;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod keys;
#[doc(hidden)]
pub mod library;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod text;

#[doc(hidden)]
mod parse;
mod resolve;

#[doc(inline)]
pub use datatype::number::{Number, ParseValueError};
#[doc(inline)]
pub use datatype::temporal::WithOffset;
pub use diagnostic::{Code, Diagnostic, Error, Severity};
pub use limits::Limits;
#[doc(inline)]
pub use output::Output;
pub use position::Position;
