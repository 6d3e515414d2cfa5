//! The schemas that this crate has bindings for.

use crate::binding::{RUNTIME_BUNDLE, SchemaBinding};
use crate::{Document, Result, SchemaSet};

impl SchemaSet {
    /// The bundled schemas.
    pub fn bundled() -> Self {
        Self::new(RUNTIME_BUNDLE.library().clone())
    }

    /// The schemas that were generated together with a type, and then the bundled ones. With
    /// these, a [`Validator`](crate::Validator) or an identification knows your own bindings' schemas.
    pub fn of<T: Document>() -> Self {
        Self::new(T::SCHEMAS.bundle().library().clone())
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
    /// The clause of the standard, or the evidence for a schema that we had to reconstruct.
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
    RUNTIME_BUNDLE.schemas.iter().map(|binding| describe(binding)).collect()
}

fn describe(binding: &SchemaBinding) -> Result<BundledSchema> {
    let declarations = &binding.plan()?.root().declarations;
    Ok(BundledSchema {
        module: binding.module,
        file_name: declarations.origin.file_name.clone(),
        source: declarations.source.clone(),
        methods: declarations.methods.clone(),
        reconstructed: declarations.reconstructed,
        text: declarations.text.clone(),
    })
}
