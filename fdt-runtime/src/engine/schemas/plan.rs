//! What is known of a generated type's documents before any of them is read or written.

use std::sync::{Arc, OnceLock};

use fdt_xdr::declarations::{Key, SCHEME};
use fdt_xdr::library::Library;
use fdt_xdr::model::{Schema, import_prefixes};
use fdt_xdr::text::escaped;

use super::expectations::{Expectations, Prefixed};
use crate::Result;

/// A schema and all that it uses, with the prefixes that we give them when the root is in the first.
pub(crate) struct Plan {
    pub library: &'static Library,
    /// The root's schema comes first.
    pub schemas: Vec<PlannedSchema>,
    /// The `xmlns` attributes that we write on the root. The default namespace comes first.
    pub declarations: Vec<NamespaceDeclaration>,
    expectations: OnceLock<Expectations<'static>>,
}

pub(crate) struct PlannedSchema {
    pub schema: Arc<Schema>,
    pub key: Key,
    pub namespace: String,
    /// The root's schema has a prefix only if a schema of the plan imports it.
    pub prefix: Option<String>,
}

pub(crate) struct NamespaceDeclaration {
    /// The whole attribute, as we write it.
    pub text: String,
    pub prefix: String,
    /// An index into [`Plan::schemas`].
    pub schema: usize,
}

impl NamespaceDeclaration {
    fn new(prefix: &str, namespace: &str, schema: usize) -> Self {
        let colon = if prefix.is_empty() { "" } else { ":" };
        let text = format!("xmlns{colon}{prefix}=\"{}\"", escaped(namespace));
        Self { text, prefix: prefix.into(), schema }
    }
}

impl Plan {
    /// Compiles the library's schema with this file name, and all that it uses.
    pub fn new(library: &'static Library, file_name: &str) -> Result<Self> {
        let root = library.find(&[SCHEME, file_name].concat(), None)?;
        let closure = library.closure(&root)?;
        let prefixes = import_prefixes(&closure, &[]);

        let mut declarations = vec![NamespaceDeclaration::new("", &root.namespace(), 0)];
        let mut schemas = Vec::new();
        for (schema, prefix) in closure.into_iter().zip(prefixes) {
            let namespace = schema.declarations.namespace();
            let prefix = prefix.filter(|prefix| !prefix.is_empty());
            if let Some(prefix) = &prefix {
                declarations.push(NamespaceDeclaration::new(prefix, &namespace, schemas.len()));
            }
            schemas.push(PlannedSchema { key: schema.key, schema, namespace, prefix });
        }
        Ok(Self { library, schemas, declarations, expectations: OnceLock::new() })
    }

    /// The schema of the root.
    #[inline]
    pub fn root(&self) -> &Schema {
        &self.schemas[0].schema
    }

    /// What the tags look like with the prefixes of `declarations`.
    #[inline]
    pub(in crate::engine) fn expectations(&'static self) -> &'static Expectations<'static> {
        self.expectations.get_or_init(|| {
            let mut prefixes = Vec::new();
            for declaration in &self.declarations {
                let schema = &self.schemas[declaration.schema].schema;
                prefixes.push(Prefixed { prefix: declaration.prefix.clone(), schema });
            }
            Expectations::new(prefixes)
        })
    }
}
