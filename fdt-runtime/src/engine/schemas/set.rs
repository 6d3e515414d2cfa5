//! The schemas that a caller offers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fdt_xdr::declarations::Declarations;
use fdt_xdr::library::{Library, Places, Source};

use crate::{Limits, Result};

/// Where schemas are looked for at run time: those given in memory, then the folders, then
/// beside the document, then among the bundled ones.
///
/// A document can make the library open a file only inside the folders given here. Schemas are
/// loaded when first needed and then kept; clones share them, also between threads.
///
/// ```
/// use fdt_runtime::{Options, SchemaSet, Validator};
///
/// let schema = r#"<Schema xmlns="urn:schemas-microsoft-com:xml-data">
///     <ElementType name="Ping" content="empty"/>
/// </Schema>"#;
/// let schemas = SchemaSet::bundled().with_source("Ping.xml", schema);
/// let validator = Validator::new(Options::new().schemas(schemas));
/// assert!(validator.validate_xml(r#"<Ping xmlns="x-schema:Ping.xml"/>"#).is_valid());
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct SchemaSet {
    library: Arc<Library>,
    root: Option<Arc<Declarations>>,
}

impl SchemaSet {
    pub(crate) fn new(library: Arc<Library>) -> Self {
        Self { library, root: None }
    }

    /// Adds a folder with all its sub-folders. Two files of one name must be identical.
    pub fn with_dir(self, folder: impl AsRef<Path>) -> Result<Self> {
        let mut places = self.library.places().clone();
        places.add_folder(folder.as_ref())?;
        Ok(self.with_places(places))
    }

    /// Adds a schema from memory, as the namespace `x-schema:` + `file_name`.
    pub fn with_source(self, file_name: &str, schema: impl Into<Vec<u8>>) -> Self {
        let mut places = self.library.places().clone();
        places.sources.insert(0, Source::new(file_name.to_owned(), schema.into()));
        self.with_places(places)
    }

    /// Sets the folder of the documents, where their relative references start.
    pub fn with_document_dir(self, folder: impl Into<PathBuf>) -> Self {
        let mut places = self.library.places().clone();
        places.beside = Some(folder.into());
        self.with_places(places)
    }

    /// Validates the root's namespace with this file, whatever the namespace is, and also if
    /// there is none. The file is loaded at once, so add folders first.
    pub fn with_root_schema(mut self, file: impl AsRef<Path>) -> Result<Self> {
        let root = self.library.open(file.as_ref())?;
        self.library.compile(&root)?;
        self.root = Some(root);
        Ok(self)
    }

    /// Sets the limits on the size and complexity of schemas.
    pub fn with_limits(self, limits: Limits) -> Self {
        let mut places = self.library.places().clone();
        places.limits = limits;
        self.with_places(places)
    }

    #[doc(hidden)]
    pub fn library(&self) -> &Library {
        &self.library
    }

    /// The schema that was given for the root.
    #[inline]
    pub(crate) fn root(&self) -> Option<&Arc<Declarations>> {
        self.root.as_ref()
    }

    /// A library keeps what it has loaded, so other places need a new one.
    fn with_places(self, places: Places) -> Self {
        Self { library: Arc::new(Library::new(places)), root: self.root }
    }
}
