//! The schemas that generated code carries as text. Each is compiled on first use.

use std::sync::{Arc, OnceLock};

use fdt_xdr::declarations::last_segment;
use fdt_xdr::library::{Library, Places, Source};
use fdt_xdr::model::Schema;

use super::spelling::{Spelling, spellings_of};
use crate::engine::{DeclaredElement, Plan};
use crate::{Code, Error, Result};

/// The schemas of this crate, which all other bundles fall back on.
pub static RUNTIME_BUNDLE: &Bundle = &crate::generated::BUNDLE;

/// The schemas of one run of the generator.
pub struct Bundle {
    pub(crate) schemas: &'static [&'static SchemaBinding],
    library: OnceLock<Arc<Library>>,
}

impl Bundle {
    pub const fn new(schemas: &'static [&'static SchemaBinding]) -> Self {
        Self { schemas, library: OnceLock::new() }
    }

    pub(super) fn is_of_runtime(&self) -> bool {
        std::ptr::eq(self, RUNTIME_BUNDLE)
    }

    pub(crate) fn library(&self) -> &Arc<Library> {
        self.library.get_or_init(|| {
            let mut places = Places::default();
            for schema in self.schemas {
                places.bundled.push(Source::new(schema.path, schema.bytes));
            }
            if !self.is_of_runtime() {
                places.bundled.extend_from_slice(&RUNTIME_BUNDLE.library().places().bundled);
            }
            Arc::new(Library::new(places))
        })
    }
}

/// One schema of a bundle, and so one generated module.
pub struct SchemaBinding {
    pub(crate) module: &'static str,
    path: &'static str,
    bytes: &'static [u8],
    pub(super) bundle: &'static Bundle,
    plan: OnceLock<Result<Plan>>,
    spellings: OnceLock<Vec<Spelling>>,
    conventional_prefix: OnceLock<String>,
}

impl SchemaBinding {
    pub const fn new(
        bundle: &'static Bundle,
        module: &'static str,
        path: &'static str,
        bytes: &'static [u8],
    ) -> Self {
        Self {
            module,
            path,
            bytes,
            bundle,
            plan: OnceLock::new(),
            spellings: OnceLock::new(),
            conventional_prefix: OnceLock::new(),
        }
    }

    pub const fn element(&'static self, index: usize) -> ElementType {
        ElementType { schema: self, index }
    }

    /// The plan for documents whose root is in this schema.
    #[inline]
    pub(crate) fn plan(&self) -> Result<&Plan> {
        match self.plan.get() {
            Some(Ok(plan)) => Ok(plan),
            _ => self.compile_plan(),
        }
    }

    #[cold]
    fn compile_plan(&self) -> Result<&Plan> {
        let compile = || Plan::new(self.bundle.library(), last_segment(self.path));
        self.plan.get_or_init(compile).as_ref().map_err(Error::clone)
    }

    /// How each schema of its plan is written.
    pub(super) fn spellings(&self) -> Result<&[Spelling]> {
        let plan = self.plan()?;
        Ok(self.spellings.get_or_init(|| spellings_of(plan)))
    }

    /// The prefix that the schema asks for, or else the one that the first to import it gives it.
    pub(crate) fn conventional_prefix(&self) -> Result<&str> {
        let plan = self.plan()?;
        Ok(self.conventional_prefix.get_or_init(|| {
            let asked_for = plan.root().declarations.prefix.clone();
            asked_for.or_else(|| prefix_in_importers(plan.root(), plan.library)).unwrap_or_default()
        }))
    }

    /// Rules out other schemas without compiling this one.
    pub(super) fn may_be(&self, schema: &Schema) -> bool {
        last_segment(self.path).eq_ignore_ascii_case(schema.file_name())
    }
}

fn prefix_in_importers(schema: &Schema, library: &Library) -> Option<String> {
    for source in &library.places().bundled {
        let Ok(importer) = source.declarations() else { continue };
        for (prefix, namespace) in &importer.namespaces {
            if schema.is_namespace_of(schema.key, namespace) {
                return Some(prefix.clone());
            }
        }
    }
    None
}

/// Names the element type that a Rust type was generated from.
#[derive(Clone, Copy)]
pub struct ElementType {
    pub(crate) schema: &'static SchemaBinding,
    /// Among the elements of that schema.
    pub(crate) index: usize,
}

impl ElementType {
    #[inline]
    pub(crate) fn resolve(self) -> Result<DeclaredElement<'static>> {
        let schema = self.schema.plan()?.root();
        let element = schema.elements.get(self.index).ok_or_else(out_of_step)?;
        Ok(DeclaredElement { schema, element })
    }
}

/// The error for what cannot happen with a valid document and unedited generated code.
#[cold]
pub(crate) fn out_of_step() -> Error {
    Error::new(
        Code::InvalidSchema,
        "the generated code does not fit the schema stored with it; generate it again",
    )
}

/// What a consumer gives up with once the engine has found errors. Nobody sees it, because the engine's
/// errors replace it.
#[cold]
pub(crate) fn stopped_by_engine() -> Error {
    out_of_step()
}
