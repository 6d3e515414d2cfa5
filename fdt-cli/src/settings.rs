//! How documents are read, once the arguments are checked and their schemas loaded.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use fdt_runtime::{Options, SchemaSet};

use crate::input::Input;

pub struct Settings {
    schemas: SchemaSet,
    options: Options,
    pub project_limits: fdt_project::Limits,
    /// The documents of one folder come one after another. They share a set, so that the schemas
    /// beside them are loaded only once.
    last_folder: RefCell<Option<FolderSchemas>>,
}

/// A set of schemas that also looks into one folder of documents.
struct FolderSchemas {
    folder: PathBuf,
    schemas: SchemaSet,
}

impl Settings {
    pub fn new(schemas: SchemaSet, options: Options, project_limits: fdt_project::Limits) -> Self {
        Self { schemas, options, project_limits, last_folder: RefCell::default() }
    }

    /// The options with only the bundled schemas.
    pub fn without_schemas(&self) -> Options {
        self.options.clone()
    }

    /// The options for a document, whose folder is searched for schemas too.
    pub fn options(&self, input: &Input) -> Options {
        let schemas = match input.folder() {
            Some(folder) => self.schemas_with_folder(folder),
            None => self.schemas.clone(),
        };
        self.options.clone().schemas(schemas)
    }

    fn schemas_with_folder(&self, folder: &Path) -> SchemaSet {
        let mut last_folder = self.last_folder.borrow_mut();
        if let Some(last) = &*last_folder
            && last.folder == folder
        {
            return last.schemas.clone();
        }

        let schemas = self.schemas.clone().with_document_dir(folder);
        *last_folder = Some(FolderSchemas { folder: folder.into(), schemas: schemas.clone() });
        schemas
    }
}
