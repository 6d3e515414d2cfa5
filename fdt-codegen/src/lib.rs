//! Generates validated Rust types from schemas in XDR (XML-Data Reduced), the language in which FDT
//! defines its documents.
//!
//! In `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), fdt_codegen::Error> {
//!     fdt_codegen::Config::new().schema_dir("schemas").generate()
//! }
//! ```
//!
//! Then `fdt_runtime::include_bindings!();` puts a module for each schema wherever it stands.
//! Types of the bundled schemas, such as `fdt:CommunicationData`, come from `fdt-runtime`, unless
//! the folder has its own file of that name.

mod cargo;
mod config;
mod emit;
#[doc(hidden)]
mod inputs;
mod names;
#[doc(hidden)]
pub mod shape;

pub use config::Config;
pub use fdt_xdr::{Code, Diagnostic, Error, Output, Position, Severity};
