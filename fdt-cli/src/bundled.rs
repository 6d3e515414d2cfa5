//! Bundled schemas, named on the command line by their module or their file.

use std::path::{Path, PathBuf};

use fdt_runtime::{BundledSchema, Code, Error, Result, bundled_schemas};
use fdt_xdr::files::stem;
use fdt_xdr::text::{quoted, suggestion};
use tempfile::TempDir;

pub fn named(name: &str) -> Result<BundledSchema> {
    let mut schemas = bundled_schemas()?;
    let is_it = |own: &BundledSchema| {
        own.module == name || stem(&own.file_name).eq_ignore_ascii_case(stem(name))
    };
    schemas.iter().position(is_it).map(|at| schemas.swap_remove(at)).ok_or_else(|| {
        let hint = suggestion(name, schemas.iter().flat_map(|own| [own.module, &own.file_name]));
        Error::new(
            Code::SchemaNotFound,
            format!("no bundled schema is named {}{hint}", quoted(name)),
        )
    })
}

/// The bundled schema that an argument means. A file of that name comes first.
fn meant(argument: &Path) -> Result<Option<BundledSchema>> {
    match argument.to_str().filter(|_| !argument.exists() && argument.components().count() == 1) {
        Some(module) if module.contains("::") => named(module).map(Some),
        name => Ok(name.and_then(|own| named(own).ok())),
    }
}

/// For the tools that look a file name up themselves.
pub fn file_name(argument: &Path) -> Result<PathBuf> {
    Ok(meant(argument)?.map_or(argument.into(), |own| own.file_name.into()))
}

/// Copies of bundled schemas, for the tools that take only files. They go when this is dropped.
#[derive(Default)]
pub struct Copies(Option<TempDir>);

impl Copies {
    pub fn file(&mut self, argument: &Path) -> Result<PathBuf> {
        let Some(schema) = meant(argument)? else { return Ok(argument.into()) };
        let failed = |cause| Error::io(&std::env::temp_dir(), &cause);
        let folder = self.0.take().map_or_else(tempfile::tempdir, Ok).map_err(failed)?;
        let path = self.0.insert(folder).path().join(schema.file_name);
        std::fs::write(&path, schema.text).map(|()| path).map_err(failed)
    }

    pub fn files(&mut self, arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
        arguments.iter().map(|own| self.file(own)).collect()
    }

    /// A copy is shown by its file name alone.
    pub fn shorten(&self, file: &mut String) {
        let short = self.0.as_ref().and_then(|own| Path::new(file).strip_prefix(own.path()).ok());
        *file = short.map_or(file.clone(), fdt_xdr::files::shown);
    }
}
