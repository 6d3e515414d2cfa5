//! Tools for those who maintain XDR (XML-Data Reduced) schemas, or test against them. Each function
//! does what the `fdt` command of the same name does.
//!
//! ```
//! use fdt_runtime::SchemaSet;
//!
//! let suite = fdt_tools::sample("FDTHARTCommunicationSchema.xml", &SchemaSet::bundled(), 1)?;
//! assert!(suite.cases.iter().any(|case| case.broken_rule.is_some()));
//! # Ok::<(), fdt_runtime::Error>(())
//! ```

mod check;
mod closure;
mod diff;
mod infer;
mod sample;
mod xml;
mod xsd;

pub use check::check;
pub use diff::{Change, diff};
pub use fdt_xdr::Output;
pub use infer::infer;
pub use sample::{Case, Suite, sample};
pub use xsd::xsd;
