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
mod diff;
mod infer;
mod sample;
mod xsd;

use std::path::Path;
use std::sync::Arc;

pub use check::check;
pub use diff::{Change, diff};
use fdt_runtime::{Result, SchemaSet};
pub use fdt_xdr::Output;
use fdt_xdr::declarations::{Declarations, SCHEME};
use fdt_xdr::model::{Schema, free_prefix, import_prefixes};
pub use infer::infer;
pub use sample::{Case, Suite, sample};
pub use xsd::xsd;

/// A schema, followed by all that it uses. A bare name that is no file is looked up in the set.
fn load(schema: &Path, schemas: &SchemaSet) -> Result<Vec<Arc<Schema>>> {
    if schema.is_dir() {
        let error = fdt_runtime::Error::new(
            fdt_runtime::Code::Io,
            "this is a folder; name the one schema file whose documents you want",
        );
        return Err(error.in_file(&fdt_xdr::files::shown(schema)));
    }
    let library = schemas.library();
    let root = match find_by_name(schema, schemas) {
        Some(declarations) => declarations,
        None => library.open(schema)?,
    };
    library.closure(&root)
}

/// The schema of the set that a bare name means, if the name is no file.
fn find_by_name(name: &Path, schemas: &SchemaSet) -> Option<Arc<Declarations>> {
    if name.components().count() != 1 || name.exists() {
        return None;
    }
    let name = name.to_str()?;
    let declarations = schemas.library().find(&format!("{SCHEME}{name}"), None).ok()?;

    // A namespace finds its schema whatever the extension. But `A.old` is a file, and `A.xml` must
    // not stand in for it.
    let is_file_name = declarations.origin.file_name.to_lowercase() == name.to_lowercase();
    let declared_name = declarations.name.as_deref().unwrap_or_default();
    let is_declared_name = declared_name.eq_ignore_ascii_case(name.trim_end_matches(".xml"));
    (is_file_name || is_declared_name).then_some(declarations)
}

/// A prefix for each schema of a closure, after those that the schemas use for each other.
fn prefixes(closure: &[Arc<Schema>], reserved: &[&str]) -> Vec<String> {
    let imported = import_prefixes(closure, reserved);
    // Only the first schema can be one that none imports.
    let own = free_prefix("own", &imported, reserved);
    imported.into_iter().map(|prefix| prefix.unwrap_or_else(|| own.clone())).collect()
}

/// The place of a schema in a closure.
fn position(closure: &[Arc<Schema>], key: fdt_xdr::declarations::Key) -> usize {
    closure.iter().position(|schema| schema.key == key).unwrap_or(0)
}
