use std::path::{Path, PathBuf};
use std::sync::Arc;

use fdt_xdr::declarations::Declarations;
use fdt_xdr::library::{Library, Places, Source};

use crate::{Document, Limits, Result, generated};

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
    pub(crate) root: Option<Arc<Declarations>>,
}

impl SchemaSet {
    /// The bundled schemas.
    pub fn bundled() -> Self {
        Self { library: generated::BUNDLE.library().clone(), root: None }
    }

    /// The schemas that were generated together with a type, and then the bundled ones. With
    /// these, a [`Validator`](crate::Validator) or an identification knows your own bindings' schemas.
    pub fn of<T: Document>() -> Self {
        Self { library: T::SCHEMAS.bundle().library().clone(), root: None }
    }

    /// Adds a folder with all its sub-folders. Two files of one name must be identical.
    pub fn with_dir(self, folder: impl AsRef<Path>) -> Result<Self> {
        let mut places = self.library.places().clone();
        places.add_folder(folder.as_ref())?;
        Ok(self.changed(|old| *old = places))
    }

    /// Adds a schema from memory, as the namespace `x-schema:` + `file_name`.
    pub fn with_source(self, file_name: &str, schema: impl Into<Vec<u8>>) -> Self {
        self.changed(|places| {
            places.sources.insert(0, Source::new(file_name.to_owned(), schema.into()))
        })
    }

    /// Sets the folder of the documents, where their relative references start.
    pub fn with_document_dir(self, folder: impl Into<PathBuf>) -> Self {
        self.changed(|places| places.beside = Some(folder.into()))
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
        self.changed(|places| places.limits = limits)
    }

    #[doc(hidden)]
    pub fn library(&self) -> &Library {
        &self.library
    }

    fn changed(self, change: impl FnOnce(&mut Places)) -> Self {
        let mut places = self.library.places().clone();
        change(&mut places);
        Self { library: Arc::new(Library::new(places)), root: self.root }
    }
}

impl Default for SchemaSet {
    fn default() -> Self {
        Self::bundled()
    }
}

/// A schema that this crate has bindings for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BundledSchema {
    /// The module of its types, such as `hart::communication`.
    pub module: &'static str,
    /// The name that its namespace has after `x-schema:`.
    pub file_name: String,
    /// The clause of the standard, or the evidence for a reconstruction.
    pub source: Option<String>,
    /// The FDT methods that carry its documents, such as `IDtmParameter::GetParameters`. It is empty
    /// where our sources do not name them.
    pub methods: Vec<String>,
    /// Whether it stands in for an official schema that was not available.
    pub reconstructed: bool,
    /// The schema itself.
    pub text: String,
}

/// The bundled schemas, sorted by module.
pub fn bundled_schemas() -> Result<Vec<BundledSchema>> {
    let describe = |binding: &&'static crate::binding::SchemaBinding| {
        let declarations = &binding.plan()?.root().declarations;
        Ok(BundledSchema {
            module: binding.module,
            file_name: declarations.origin.file_name.clone(),
            source: declarations.source.clone(),
            methods: declarations.methods.clone(),
            reconstructed: declarations.reconstructed,
            text: declarations.text.clone(),
        })
    };
    generated::BUNDLE.schemas.iter().map(describe).collect()
}
