//! One version of the schemas, with the code that is generated of it.
//!
//! A schema's [`Key`] changes with its text, so it cannot pair the two versions. Its *identity*
//! does: that is its file name in lower case, or [`NAMED_FILE`].

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use fdt_codegen::Config;
use fdt_codegen::shape::{Module, root_variants};
use fdt_runtime::{Result, SchemaSet};
use fdt_xdr::declarations::Key;
use fdt_xdr::files;
use fdt_xdr::model::{Attribute, Child, Element, Schema, Unknown, import_prefixes};

/// The identity of a file that the caller named. Two such files are a pair whatever their names.
pub(super) const NAMED_FILE: &str = "";

/// Names an element or a global attribute type in the same way in both versions.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Symbol<'s> {
    /// The identity of its schema.
    pub schema: &'s str,
    pub name: &'s str,
}

/// Tells an attribute from the others of its element, in the same way in both versions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct AttributeSymbol<'s> {
    /// The identity of its schema, if documents write it with a prefix.
    pub schema: Option<&'s str>,
    pub name: &'s str,
}

/// A variant of the generated `AnyDocument`.
pub(super) struct RootVariant {
    pub name: String,
    /// The index of its element in the schema.
    pub element: usize,
}

/// The prefix that documents get for a schema.
pub(super) struct WrittenPrefix<'s> {
    /// The identity of the schema.
    pub schema: &'s str,
    pub prefix: String,
}

#[derive(Clone, Copy)]
pub(super) struct Sides<'s> {
    pub old: &'s Side,
    pub new: &'s Side,
}

pub(super) struct Side {
    /// One for each schema. The index of a schema is that of its module.
    pub modules: Vec<Module>,
    /// Whether the caller named a folder, and not a file.
    pub is_folder: bool,
    /// In the order of `modules`.
    identities: Vec<String>,
    index_by_key: HashMap<Key, usize>,
    index_by_identity: HashMap<String, usize>,
    root_variants: HashMap<Key, Vec<RootVariant>>,
}

impl Side {
    pub fn load(path: &Path, schemas: &SchemaSet) -> Result<Self> {
        let config = schemas.library().places().folders().fold(Config::new(), Config::fallback_dir);
        if path.is_dir() {
            let named_file = None;
            Ok(Self::new(config.schema_dir(path).modules()?, named_file))
        } else {
            Ok(Self::new(config.schema_file(path).modules()?, Some(&files::file_name(path))))
        }
    }

    fn new(modules: Vec<Module>, named_file: Option<&str>) -> Self {
        let mut identities = Vec::new();
        let mut index_by_key = HashMap::new();
        let mut index_by_identity = HashMap::new();
        for (index, module) in modules.iter().enumerate() {
            let schema = &module.unit.schema;
            let identity = if named_file == Some(schema.file_name()) {
                NAMED_FILE.to_owned()
            } else {
                schema.file_name().to_lowercase()
            };
            index_by_key.insert(schema.key, index);
            index_by_identity.insert(identity.clone(), index);
            identities.push(identity);
        }

        let mut variants: HashMap<Key, Vec<RootVariant>> = HashMap::new();
        for (name, module, element) in root_variants(&modules) {
            variants.entry(module.unit.schema.key).or_default().push(RootVariant { name, element });
        }

        Self {
            modules,
            is_folder: named_file.is_none(),
            identities,
            index_by_key,
            index_by_identity,
            root_variants: variants,
        }
    }

    pub fn schemas(&self) -> impl Iterator<Item = &Arc<Schema>> {
        self.modules.iter().map(|module| &module.unit.schema)
    }

    /// The elements of all schemas.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.schemas().flat_map(|schema| &schema.elements)
    }

    /// Whether a schema is compared as a part of a folder, and not only as a bundled import.
    pub fn is_in_folder(&self, index: usize) -> bool {
        self.is_folder && !self.modules[index].unit.is_external
    }

    pub fn identity(&self, key: Key) -> &str {
        match self.index_by_key.get(&key) {
            Some(&index) => &self.identities[index],
            None => NAMED_FILE,
        }
    }

    pub fn index_of(&self, identity: &str) -> Option<usize> {
        self.index_by_identity.get(identity).copied()
    }

    pub fn schema(&self, identity: &str) -> Option<&Schema> {
        Some(&self.modules[self.index_of(identity)?].unit.schema)
    }

    pub fn child_symbol<'s>(&'s self, child: &'s Child) -> Symbol<'s> {
        Symbol { schema: self.identity(child.schema), name: &child.name }
    }

    pub fn unknown_symbol<'s>(&'s self, unknown: &'s Unknown) -> Symbol<'s> {
        Symbol { schema: self.identity(unknown.schema), name: &unknown.name }
    }

    pub fn attribute_symbol<'s>(&'s self, attribute: &'s Attribute) -> AttributeSymbol<'s> {
        let schema = attribute.schema.map(|key| self.identity(key));
        AttributeSymbol { schema, name: &attribute.name }
    }

    pub fn root_variants(&self, schema: Key) -> &[RootVariant] {
        self.root_variants.get(&schema).map_or(&[], Vec::as_slice)
    }

    /// The prefixes in a document whose root is of the schema with this index.
    pub fn written_prefixes(&self, root: usize) -> Vec<WrittenPrefix<'_>> {
        let closure = self.closure(root);
        let mut written = Vec::new();
        for (schema, prefix) in closure.iter().zip(import_prefixes(&closure, &[])) {
            if let Some(prefix) = prefix {
                written.push(WrittenPrefix { schema: self.identity(schema.key), prefix });
            }
        }
        written
    }

    /// A schema, followed by all that it uses, directly or not.
    fn closure(&self, root: usize) -> Vec<Arc<Schema>> {
        let mut closure = vec![self.modules[root].unit.schema.clone()];
        let mut next = 0;
        while let Some(importer) = closure.get(next).cloned() {
            for import in &importer.imports {
                let key = import.declarations.key;
                if let Some(&index) = self.index_by_key.get(&key)
                    && closure.iter().all(|known| known.key != key)
                {
                    closure.push(self.modules[index].unit.schema.clone());
                }
            }
            next += 1;
        }
        closure
    }
}
