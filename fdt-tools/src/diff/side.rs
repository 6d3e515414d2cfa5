//! One version of the schemas, with the code that is generated of it.

use std::collections::HashMap;
use std::path::Path;

use fdt_codegen::Config;
use fdt_codegen::shape::{Module, root_variants};
use fdt_runtime::{Result, SchemaSet};
use fdt_xdr::declarations::Key;
use fdt_xdr::files;
use fdt_xdr::model::{Schema, import_prefixes};

/// A schema, by a name that is the same in both versions, and one of its elements or attributes.
pub(super) type Symbol<'s> = (&'s str, &'s str);

pub(super) struct Side {
    pub modules: Vec<Module>,
    /// Whether a file was named, which is paired with the other side's whatever their names.
    has_main: bool,
    by_key: HashMap<Key, (usize, String)>,
    by_identity: HashMap<String, usize>,
    /// For each schema, the variants of `AnyDocument` with their elements.
    pub roots: HashMap<Key, Vec<(String, usize)>>,
}

impl Side {
    pub fn load(path: &Path, schemas: &SchemaSet) -> Result<Self> {
        let config = schemas.library().places().folders().fold(Config::new(), Config::fallback_dir);
        let config = if path.is_dir() { config.schema_dir(path) } else { config.schema_file(path) };
        let (modules, main) = (config.modules()?, (!path.is_dir()).then(|| files::file_name(path)));
        let (mut by_key, mut by_identity, mut roots) =
            (HashMap::new(), HashMap::new(), HashMap::<_, Vec<_>>::new());
        for (index, schema) in modules.iter().map(|module| &module.unit.schema).enumerate() {
            let is_main = main.as_deref() == Some(schema.file_name());
            let identity = if is_main { String::new() } else { schema.file_name().to_lowercase() };
            by_identity.insert(identity.clone(), index);
            by_key.insert(schema.key, (index, identity));
        }
        for (name, module, element) in root_variants(&modules) {
            roots.entry(module.unit.schema.key).or_default().push((name, element));
        }
        Ok(Self { modules, has_main: main.is_some(), by_key, by_identity, roots })
    }

    pub fn is_folder(&self) -> bool {
        !self.has_main
    }

    /// Whether a schema is compared for its own sake, and not only as an import.
    pub fn is_own(&self, index: usize) -> bool {
        self.is_folder() && !self.modules[index].unit.is_external
    }

    /// What a schema is called in both versions.
    pub fn identity(&self, key: Key) -> &str {
        self.by_key.get(&key).map_or("", |(_, identity)| identity)
    }

    pub fn index_of(&self, identity: &str) -> Option<usize> {
        self.by_identity.get(identity).copied()
    }

    pub fn schema(&self, identity: &str) -> Option<&Schema> {
        Some(&self.modules[self.index_of(identity)?].unit.schema)
    }

    /// The prefix of each schema in a document whose root is of this one.
    pub fn prefixes(&self, root: usize) -> Vec<(&str, String)> {
        let (mut closure, mut done) = (vec![self.modules[root].unit.schema.clone()], 0);
        while let Some(schema) = closure.get(done).cloned() {
            for (index, _) in
                schema.imports.iter().filter_map(|import| self.by_key.get(&import.declarations.key))
            {
                let used = &self.modules[*index].unit.schema;
                closure.extend(
                    closure.iter().all(|known| known.key != used.key).then(|| used.clone()),
                );
            }
            done += 1;
        }
        let prefixes = closure.iter().zip(import_prefixes(&closure, &[]));
        prefixes.filter_map(|(schema, prefix)| Some((self.identity(schema.key), prefix?))).collect()
    }
}
