//! The closure of a schema: the schema itself, followed by all that it uses, directly or not.

use std::path::Path;
use std::sync::Arc;

use fdt_runtime::{Code, Error, Result, SchemaSet};
use fdt_xdr::declarations::{Declarations, Key, SCHEME};
use fdt_xdr::files;
use fdt_xdr::model::{Schema, free_prefix, import_prefixes};

/// The prefix of a schema that no other imports. Only the first of a closure can be such a one.
const UNIMPORTED_PREFIX: &str = "own";

/// Loads the closure of a schema file. A bare name that is no file is looked up in the set.
pub(crate) fn load(schema: &Path, schemas: &SchemaSet) -> Result<Vec<Arc<Schema>>> {
    if schema.is_dir() {
        let message = "this is a folder; name the one schema file whose documents you want";
        return Err(Error::new(Code::Io, message).in_file(&files::shown(schema)));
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
    let referrer = None;
    let declarations = schemas.library().find(&format!("{SCHEME}{name}"), referrer).ok()?;

    // A namespace finds its schema whatever the extension. But `A.old` is a file, and `A.xml` must
    // not stand in for it.
    let is_file_name = declarations.origin.file_name.to_lowercase() == name.to_lowercase();
    let declared_name = declarations.name.as_deref().unwrap_or_default();
    let is_declared_name = declared_name.eq_ignore_ascii_case(name.trim_end_matches(".xml"));
    if is_file_name || is_declared_name { Some(declarations) } else { None }
}

/// A distinct prefix for each schema, modelled on those that the schemas use for each other.
pub(crate) fn prefixes(closure: &[Arc<Schema>], reserved: &[&str]) -> Vec<String> {
    let imported = import_prefixes(closure, reserved);
    let fallback = free_prefix(UNIMPORTED_PREFIX, &imported, reserved);
    imported.into_iter().map(|prefix| prefix.unwrap_or_else(|| fallback.clone())).collect()
}

/// The index of a schema in a closure.
pub(crate) fn position(closure: &[Arc<Schema>], key: Key) -> usize {
    closure.iter().position(|schema| schema.key == key).unwrap_or(0)
}
