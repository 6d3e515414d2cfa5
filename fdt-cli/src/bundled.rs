//! Bundled schemas, named on the command line by their module or their file.

use std::path::{Path, PathBuf};

use fdt_runtime::{BundledSchema, Code, Diagnostic, Error, Result, SchemaSet, bundled_schemas};
use fdt_xdr::declarations::SCHEME;
use fdt_xdr::files::{file_name, shown, stem};
use fdt_xdr::text::{quoted, suggestion};
use tempfile::TempDir;

/// The bundled schema with this module, or with this file name in any extension.
pub fn named(name: &str) -> Result<BundledSchema> {
    let mut schemas = bundled_schemas()?;
    let is_named = |schema: &BundledSchema| {
        schema.module == name || stem(&schema.file_name).eq_ignore_ascii_case(stem(name))
    };
    if let Some(index) = schemas.iter().position(is_named) {
        return Ok(schemas.swap_remove(index));
    }
    let known_names = schemas.iter().flat_map(|schema| [schema.module, &schema.file_name]);
    let hint = suggestion(name, known_names);
    Err(Error::new(
        Code::SchemaNotFound,
        format!("no bundled schema is named {}{hint}", quoted(name)),
    ))
}

/// The bundled schema with exactly this file name, which may lack its extension. With another one, such
/// as `.old`, the name means a file of the user's.
fn with_file_name(name: &str) -> Result<Option<BundledSchema>> {
    let is_named = |schema: &BundledSchema| {
        name.eq_ignore_ascii_case(&schema.file_name)
            || name.eq_ignore_ascii_case(stem(&schema.file_name))
    };
    Ok(bundled_schemas()?.into_iter().find(is_named))
}

/// The file with this name in the user's schema folders, if there is one.
fn in_users_folders(name: &str, schemas: &SchemaSet) -> Result<Option<PathBuf>> {
    let found = match schemas.library().find(&format!("{SCHEME}{name}"), None) {
        Ok(declarations) => {
            let origin = &declarations.origin;
            origin.folder.as_ref().map(|folder| folder.join(&origin.file_name))
        }
        Err(error) if error.code() == Code::SchemaConflict => return Err(error),
        // If the file is there and cannot be read, the command will say why.
        Err(error) => error.first().file.as_ref().map(PathBuf::from),
    };
    // A namespace finds its schema whatever the extension, and an argument does not.
    Ok(found.filter(|path| file_name(path).to_lowercase() == name.to_lowercase()))
}

/// The argument as text, if it is neither a path with a folder nor the name of something that exists.
fn bare_name(argument: &Path) -> Option<&str> {
    if argument.exists() || argument.components().count() != 1 {
        return None;
    }
    argument.to_str()
}

/// Copies of bundled schemas, so that every tool can be given a file. They go when this is dropped.
#[derive(Default)]
pub struct Copies {
    folder: Option<TempDir>,
}

impl Copies {
    /// The file that a `SCHEMA` argument means. A module always means a bundled schema. A file name is
    /// looked for in the current folder, in the user's folders in `schemas`, and among the bundled ones.
    pub fn file(&mut self, argument: &Path, schemas: &SchemaSet) -> Result<PathBuf> {
        let Some(name) = bare_name(argument) else { return Ok(argument.into()) };
        if name.contains("::") {
            return self.copy(&named(name)?);
        }
        let bundled = with_file_name(name)?;
        let full_name = bundled.as_ref().map_or(name, |bundled| &bundled.file_name);
        if let Some(users_file) = in_users_folders(full_name, schemas)? {
            return Ok(users_file);
        }
        match &bundled {
            Some(bundled) => self.copy(bundled),
            None => Ok(argument.into()),
        }
    }

    pub fn files(&mut self, arguments: &[PathBuf], schemas: &SchemaSet) -> Result<Vec<PathBuf>> {
        arguments.iter().map(|argument| self.file(argument, schemas)).collect()
    }

    /// Makes diagnostics name a copy by its file name alone. Its folder is gone by the time the user
    /// reads them.
    pub fn hide_folder_in(&self, diagnostics: &mut [Diagnostic]) {
        let Some(folder) = &self.folder else { return };
        for diagnostic in diagnostics {
            if let Some(file) = &mut diagnostic.file
                && let Ok(file_name) = Path::new(file.as_str()).strip_prefix(folder.path())
            {
                *file = shown(file_name);
            }
        }
    }

    fn copy(&mut self, schema: &BundledSchema) -> Result<PathBuf> {
        let failed = |cause| Error::io(&std::env::temp_dir(), &cause);
        let folder = match &self.folder {
            Some(folder) => folder,
            None => self.folder.insert(tempfile::tempdir().map_err(failed)?),
        };
        let path = folder.path().join(&schema.file_name);
        std::fs::write(&path, &schema.text).map_err(failed)?;
        Ok(path)
    }
}
