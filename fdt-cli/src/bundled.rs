//! Bundled schemas, named on the command line by their module or their file.

use std::path::{Path, PathBuf};

use fdt_runtime::{BundledSchema, Code, Error, Result, SchemaSet, bundled_schemas};
use fdt_xdr::declarations::SCHEME;
use fdt_xdr::files::{shown, stem};
use fdt_xdr::text::{quoted, suggestion};
use tempfile::TempDir;

/// The bundled schema with this module or file name. No file can be meant here, so any extension
/// will do.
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

/// What a `SCHEMA` argument stands for.
enum Meaning {
    /// A file or a folder, which may not exist.
    Path,
    Module(BundledSchema),
    FileName(BundledSchema),
}

impl Meaning {
    fn of(argument: &Path) -> Result<Self> {
        let is_bare_name = !argument.exists() && argument.components().count() == 1;
        let Some(name) = argument.to_str() else { return Ok(Self::Path) };
        if !is_bare_name {
            return Ok(Self::Path);
        }
        if name.contains("::") {
            let schema = named(name)?;
            return Ok(if schema.module == name { Self::Module(schema) } else { Self::Path });
        }
        // With another extension, such as `.old`, it is a file of the user's that is missing.
        for schema in bundled_schemas()? {
            let file_name = &schema.file_name;
            if name.eq_ignore_ascii_case(file_name) || name.eq_ignore_ascii_case(stem(file_name)) {
                return Ok(Self::FileName(schema));
            }
        }
        Ok(Self::Path)
    }
}

/// The argument, for the tools that look a file name up themselves.
pub fn file_name(argument: &Path) -> Result<PathBuf> {
    Ok(match Meaning::of(argument)? {
        Meaning::Path => argument.into(),
        Meaning::Module(schema) | Meaning::FileName(schema) => schema.file_name.into(),
    })
}

/// The file that stands in for a bundled schema in the user's schema folders, if there is one.
fn replacement(bundled: &BundledSchema, schemas: &SchemaSet) -> Result<Option<PathBuf>> {
    let namespace = format!("{SCHEME}{}", bundled.file_name);
    let declarations = schemas.library().find(&namespace, None)?;
    let origin = &declarations.origin;
    Ok(origin.folder.as_ref().map(|folder| folder.join(&origin.file_name)))
}

/// Copies of bundled schemas, for the tools that take only files. They go when this is dropped.
#[derive(Default)]
pub struct Copies {
    folder: Option<TempDir>,
}

impl Copies {
    /// The file that an argument means. A file name is looked up in `schemas`, so the user's folders
    /// come before the bundled schemas.
    pub fn file(&mut self, argument: &Path, schemas: &SchemaSet) -> Result<PathBuf> {
        match Meaning::of(argument)? {
            Meaning::Path => Ok(argument.into()),
            Meaning::Module(bundled) => self.copy(&bundled),
            Meaning::FileName(bundled) => match replacement(&bundled, schemas)? {
                Some(users_file) => Ok(users_file),
                None => self.copy(&bundled),
            },
        }
    }

    pub fn files(&mut self, arguments: &[PathBuf], schemas: &SchemaSet) -> Result<Vec<PathBuf>> {
        arguments.iter().map(|argument| self.file(argument, schemas)).collect()
    }

    /// A copy is shown by its file name alone.
    pub fn shorten(&self, file: &mut String) {
        if let Some(folder) = &self.folder
            && let Ok(file_name) = Path::new(file).strip_prefix(folder.path())
        {
            *file = shown(file_name);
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
