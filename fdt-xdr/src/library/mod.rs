//! Finds schemas by namespace, in folders and in memory, and keeps what it has loaded.

mod cache;
mod places;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::cache::Cache;
use self::places::{Folder, Loaded};
pub use self::places::{Places, Source};
use crate::declarations::{Declarations, Key, Origin, last_segment, schema_reference};
use crate::model::Schema;
use crate::text::{quoted, suggestion};
use crate::{Code, Diagnostic, Error, Severity, files};

/// The entries of one folder, by their names in lower case.
type Listing = BTreeMap<String, PathBuf>;

/// Finds, loads and keeps schemas. File names are compared without regard to case, as on Windows,
/// where FDT schemas come from.
#[derive(Debug, Default)]
pub struct Library {
    places: Places,
    listings: Cache<PathBuf, Arc<Listing>>,
    files: Cache<PathBuf, Loaded<Declarations>>,
    /// By key and folder, because copies in different folders may find different imports.
    compiled: Cache<(Key, Option<PathBuf>), Loaded<Schema>>,
    namespaces: Cache<String, Loaded<Schema>>,
}

impl Library {
    pub fn new(places: Places) -> Self {
        Self { places, ..Self::default() }
    }

    pub fn places(&self) -> &Places {
        &self.places
    }

    /// The schema that a document's namespace names.
    pub fn load(&self, namespace: &str) -> Loaded<Schema> {
        /// A document chooses the namespace, and must not fill the cache with long ones.
        const MAX_CACHED_LENGTH: usize = 1024;
        let referrer = None;
        let load = || self.compile(&self.find(namespace, referrer)?);
        if namespace.len() > MAX_CACHED_LENGTH {
            return load();
        }
        self.namespaces.get_or(namespace, load)
    }

    /// The declarations of a file that the caller names.
    pub fn open(&self, path: &Path) -> Loaded<Declarations> {
        self.files.get_or(path, || {
            let bytes = files::read_schema(path, self.places.limits.schema_size)?;
            let origin = Origin {
                file_name: files::file_name(path),
                label: files::shown(path),
                folder: Some(files::folder_of(path).to_owned()),
            };
            Declarations::from_bytes(&bytes, origin, &self.places.limits).map(Arc::new)
        })
    }

    pub fn compile(&self, declarations: &Arc<Declarations>) -> Loaded<Schema> {
        self.compiled.get_or(&(declarations.key, declarations.origin.folder.clone()), || {
            let find =
                |namespace: &str, referrer: &Declarations| self.find(namespace, Some(referrer));
            Schema::compile(declarations, &find, &self.places.limits).map(Arc::new)
        })
    }

    /// A schema, followed by all that it uses, directly or not.
    pub fn closure(&self, root: &Arc<Declarations>) -> Result<Vec<Arc<Schema>>, Error> {
        let mut schemas = vec![self.compile(root)?];
        let mut done = 0;
        while let Some(schema) = schemas.get(done).cloned() {
            for import in &schema.imports {
                if schemas.iter().all(|known| known.key != import.declarations.key) {
                    schemas.push(self.compile(&import.declarations)?);
                }
            }
            done += 1;
        }
        Ok(schemas)
    }

    /// Warnings for the imports that a schema declares, never uses, and could not load.
    pub fn missing_imports(&self, declarations: &Declarations) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for (prefix, namespace) in &declarations.namespaces {
            let Err(error) = self.find(namespace, Some(declarations)) else { continue };
            let message = format!(
                "the prefix `{prefix}` is never used, but Microsoft's validator would load it: {}",
                error.first().message
            );
            let offset = declarations.offset;
            warnings.push(declarations.diagnostic(
                Severity::Warning,
                error.code(),
                offset,
                &message,
            ));
        }
        warnings
    }

    /// The schema that a namespace names, in a document or in the schema `referrer`.
    pub fn find(&self, namespace: &str, referrer: Option<&Declarations>) -> Loaded<Declarations> {
        let Some(reference) = schema_reference(namespace) else {
            let message = format!(
                "the namespace {} names no schema: it does not start with `x-schema:`",
                quoted(namespace)
            );
            return Err(Error::new(Code::SchemaNotFound, message));
        };
        let near = referrer.and_then(|referrer| referrer.origin.folder.as_deref());

        // A schema that names itself means itself, whatever else has its name.
        if let Some(referrer) = referrer
            && let Some(folder) = near
            && referrer.origin.file_name.eq_ignore_ascii_case(reference)
        {
            return self.open(&folder.join(&referrer.origin.file_name));
        }

        let name = last_segment(reference).to_lowercase();
        if let Some(loaded) = self.by_file_name(reference, &name, near) {
            return loaded;
        }
        // An ending such as `.v2` can be a part of the name.
        if !files::is_xml(name.as_ref())
            && let Some(loaded) = self.by_declared_name(&name, near)
        {
            return loaded;
        }
        self.by_declared_name(files::stem(&name), near)
            .unwrap_or_else(|| Err(self.not_found(reference, near)))
    }

    /// Tries each place in turn. `name` is the last part of `reference` in lower case, and `near`
    /// is the folder of the referring schema. Returns `None` if no place has such a file.
    fn by_file_name(
        &self,
        reference: &str,
        name: &str,
        near: Option<&Path>,
    ) -> Option<Loaded<Declarations>> {
        let places = &self.places;
        let locate = |path: &str| places.bases(near).find_map(|base| self.locate(base, path));
        let relative = locate(reference);

        if let Some(source) = source_named(&places.sources, name) {
            return Some(source.declarations_up_to(places.limits.schema_size));
        }
        if let Some(loaded) = self.in_folders(&places.folders, name, relative.as_deref()) {
            return Some(loaded);
        }
        if let Some(path) = relative.or_else(|| locate(name)) {
            return Some(self.open(&path));
        }
        let preferred_copy = None;
        if let Some(loaded) = self.in_folders(&places.fallbacks, name, preferred_copy) {
            return Some(loaded);
        }
        if let Some(refusal) = places.bases(near).find_map(|base| self.refused_link(base, name)) {
            return Some(Err(refusal));
        }
        source_named(&places.bundled, name).map(|source| source.declarations())
    }

    /// The error for a link that was not followed, because whoever sent a document may have sent
    /// the link beside it too. Without the error, a bundled schema would silently take its place.
    fn refused_link(&self, base: &Path, name: &str) -> Option<Error> {
        let link = self.entry(base, name).filter(|path| path.is_symlink())?;
        let message = format!(
            "the schema `{}` is a link that leads outside its folder or nowhere, and was refused; links are followed in the folders that you give",
            files::shown(&link)
        );
        Some(Error::new(Code::SchemaNotFound, message))
    }

    /// The file of this name below the folders. Of several, it is the one that `relative` leads to.
    fn in_folders(
        &self,
        folders: &[Arc<Folder>],
        name: &str,
        relative: Option<&Path>,
    ) -> Option<Loaded<Declarations>> {
        let candidates: Vec<_> =
            folders.iter().filter_map(|folder| folder.files.get(name)).flatten().collect();
        if let Some(meant) = relative.and_then(|path| path.canonicalize().ok()) {
            let is_meant = |path: &Path| path.canonicalize().is_ok_and(|path| path == meant);
            if let Some(exact) = candidates.iter().find(|path| is_meant(path)) {
                return Some(self.open(exact));
            }
        }
        let (first, others) = candidates.split_first()?;
        Some(self.open_one_of_copies(first, others))
    }

    /// Opens the first file, and fails unless the others are copies of it.
    fn open_one_of_copies(&self, first: &Path, others: &[&PathBuf]) -> Loaded<Declarations> {
        let chosen = self.open(first)?;
        for other in others {
            if self.open(other)?.key != chosen.key {
                let message = format!(
                    "`{}` and `{}` have the same name but differ; keep only one of them in the schema folders",
                    files::shown(first),
                    files::shown(other)
                );
                return Err(Error::new(Code::SchemaConflict, message));
            }
        }
        Ok(chosen)
    }

    /// A schema is also known by its `Schema name`, where that differs from its file's.
    fn by_declared_name(&self, stem: &str, near: Option<&Path>) -> Option<Loaded<Declarations>> {
        let mut paths: Vec<_> = self
            .places
            .all_folders()
            .flat_map(|folder| &folder.files)
            .filter(|(name, _)| name.ends_with(".xml") || name.ends_with(".xdr"))
            .flat_map(|(_, paths)| paths)
            .collect();
        paths.sort();

        let in_memory = self.places.all_sources().map(|source| source.declarations());
        let in_folders = paths.into_iter().map(|path| self.open(path));
        let mut readable = in_memory.chain(in_folders).flatten();
        let named = readable.find(|declarations| {
            declarations.name.as_ref().is_some_and(|name| name.to_lowercase() == stem)
        })?;

        // A file of the same name in an earlier place replaces this one.
        let file_name = &named.origin.file_name;
        self.by_file_name(file_name, &file_name.to_lowercase(), near)
    }

    /// Follows a relative path as Windows would, without leaving the permitted folders.
    fn locate(&self, base: &Path, reference: &str) -> Option<PathBuf> {
        let mut path = base.to_owned();
        for segment in reference.split(['/', '\\']) {
            match segment {
                "." => {}
                ".." => path.push(".."),
                name => path = self.entry(&path, name)?,
            }
            if !self.is_permitted(&path, base) {
                return None;
            }
        }
        path.is_file().then_some(path)
    }

    /// The entry of a folder with this name, or else with this name in another case.
    fn entry(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let listing = self.listings.get_or(folder, || Arc::new(list(folder)));
        let in_any_case = listing.get(&name.to_lowercase())?;
        let exact = folder.join(name);
        Some(if exact.exists() { exact } else { in_any_case.clone() })
    }

    /// Whether a path really lies below `base`, the document's folder or one of the caller's.
    fn is_permitted(&self, path: &Path, base: &Path) -> bool {
        let Ok(path) = path.canonicalize() else { return false };
        let holds_path =
            |folder: &Path| folder.canonicalize().is_ok_and(|folder| path.starts_with(folder));
        self.places.all_folders().any(|folder| path.starts_with(&folder.canonical))
            || self.places.bases(Some(base)).any(holds_path)
    }

    fn not_found(&self, reference: &str, near: Option<&Path>) -> Error {
        let folders = self.places.folders().chain(self.places.bases(near));
        let mut searched: Vec<_> =
            folders.map(|folder| format!("`{}`", files::shown(folder))).collect();
        searched.dedup();
        if !self.places.sources.is_empty() {
            searched.push("the schemas given".into());
        }
        if !self.places.bundled.is_empty() {
            searched.push("the bundled schemas".into());
        }

        let name = last_segment(reference);
        let mut hint = suggestion(name, self.places.all_sources().map(|source| source.file_name()));
        if hint.is_empty() {
            hint = "; give the folder that holds it".into();
        }
        let message = format!(
            "the schema {} was not found; looked in {}{hint}",
            quoted(name),
            searched.join(", ")
        );
        Error::new(Code::SchemaNotFound, message)
    }
}

/// The source with this file name. `name` is in lower case.
fn source_named<'a>(sources: &'a [Arc<Source>], name: &str) -> Option<&'a Arc<Source>> {
    sources.iter().find(|source| source.file_name().to_lowercase() == name)
}

/// Lists a folder. One that cannot be read counts as empty.
fn list(folder: &Path) -> Listing {
    let Ok(entries) = fs::read_dir(folder) else { return Listing::new() };
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    // Of names that differ only in case, the same one must win on every system.
    paths.sort();
    paths.into_iter().map(|path| (files::file_name(&path).to_lowercase(), path)).collect()
}
