//! Finds schemas by namespace, in folders and in memory, and keeps what it has loaded.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use crate::declarations::{Declarations, Key, Origin, last_segment, schema_reference};
use crate::model::Schema;
use crate::text::{quoted, suggestion};
use crate::{Code, Diagnostic, Error, Limits, Severity, files};

type Loaded<T> = Result<Arc<T>, Error>;

/// What lives as long as the program is in B-trees: leak checkers take a hash table as lost.
#[derive(Debug)]
struct Cache<K, V>(RwLock<BTreeMap<K, V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}

impl<K: Ord, V: Clone> Cache<K, V> {
    /// Documents choose some of the keys, so a long-running program must not keep them all.
    const CAPACITY: usize = 4096;

    fn get_or<Q>(&self, key: &Q, make: impl FnOnce() -> V) -> V
    where
        Q: Ord + ToOwned<Owned = K> + ?Sized,
        K: std::borrow::Borrow<Q>,
    {
        if let Some(value) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(key) {
            return value.clone();
        }
        let value = make();
        let mut map = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if map.len() < Self::CAPACITY {
            map.insert(key.to_owned(), value.clone());
        }
        value
    }
}

/// A schema file in memory, parsed when it is first needed.
#[derive(Debug)]
pub struct Source {
    path: Cow<'static, str>,
    bytes: Cow<'static, [u8]>,
    parsed: OnceLock<Loaded<Declarations>>,
}

impl Source {
    pub fn new(
        path: impl Into<Cow<'static, str>>,
        bytes: impl Into<Cow<'static, [u8]>>,
    ) -> Arc<Self> {
        Arc::new(Self { path: path.into(), bytes: bytes.into(), parsed: OnceLock::new() })
    }

    /// Every library shares the result, so the limits of none apply to it.
    pub fn declarations(&self) -> Loaded<Declarations> {
        let limits = Limits { schema_size: usize::MAX, ..Limits::default() };
        let parse = || {
            Declarations::from_bytes(&self.bytes, Origin::in_memory(&self.path), &limits)
                .map(Arc::new)
        };
        self.parsed.get_or_init(parse).clone()
    }
}

#[derive(Debug)]
struct Folder {
    given: PathBuf,
    canonical: PathBuf,
    /// The files at any depth, by their names in lower case.
    files: BTreeMap<String, Vec<PathBuf>>,
}

/// Where to look, in this order.
#[derive(Debug, Clone, Default)]
pub struct Places {
    /// The caller's schemas in memory.
    pub sources: Vec<Arc<Source>>,
    folders: Vec<Arc<Folder>>,
    /// The folder of the document.
    pub beside: Option<PathBuf>,
    /// Folders that come after the referring file's own.
    fallbacks: Vec<Arc<Folder>>,
    pub bundled: Vec<Arc<Source>>,
    pub limits: Limits,
}

impl Folder {
    fn read(folder: &Path) -> Result<Arc<Self>, Error> {
        let canonical = folder.canonicalize().map_err(|cause| Error::io(folder, &cause))?;
        let mut index: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for path in files::walk_through_links(folder)? {
            index.entry(files::file_name(&path).to_lowercase()).or_default().push(path);
        }
        Ok(Arc::new(Self { given: folder.to_owned(), canonical, files: index }))
    }
}

impl Places {
    pub fn add_folder(&mut self, folder: &Path) -> Result<(), Error> {
        Folder::read(folder).map(|folder| self.folders.push(folder))
    }

    pub fn add_fallback_folder(&mut self, folder: &Path) -> Result<(), Error> {
        Folder::read(folder).map(|folder| self.fallbacks.push(folder))
    }

    /// The folders that are searched.
    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.all_folders().map(|folder| folder.given.as_path())
    }

    fn all_folders(&self) -> impl Iterator<Item = &Arc<Folder>> {
        self.folders.iter().chain(&self.fallbacks)
    }
}

#[derive(Debug, Default)]
pub struct Library {
    places: Places,
    listings: Cache<PathBuf, Arc<BTreeMap<String, PathBuf>>>,
    files: Cache<PathBuf, Loaded<Declarations>>,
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
        let load = || self.compile(&self.find(namespace, None)?);
        if namespace.len() > 1024 { load() } else { self.namespaces.get_or(namespace, load) }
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
        let missing = declarations.namespaces.iter().filter_map(|(prefix, namespace)| {
            let error = self.find(namespace, Some(declarations)).err()?;
            let message = format!(
                "the prefix `{prefix}` is never used, but Microsoft's validator would load it: {}",
                error.first().message
            );
            Some(declarations.diagnostic(
                Severity::Warning,
                error.code(),
                declarations.offset,
                &message,
            ))
        });
        missing.collect()
    }

    pub fn find(&self, namespace: &str, referrer: Option<&Declarations>) -> Loaded<Declarations> {
        let Some(reference) = schema_reference(namespace) else {
            let message = format!(
                "the namespace {} names no schema: it does not start with `x-schema:`",
                quoted(namespace)
            );
            return Err(Error::new(Code::SchemaNotFound, message));
        };
        let near = referrer.and_then(|referrer| referrer.origin.folder.as_deref());
        let name = last_segment(reference).to_lowercase();
        if let Some(referrer) =
            referrer.filter(|referrer| referrer.origin.file_name.eq_ignore_ascii_case(reference))
        {
            // A schema that names itself means itself, whatever else has its name.
            if let Some(folder) = near {
                return self.open(&folder.join(&referrer.origin.file_name));
            }
        }
        self.by_file_name(reference, &name, near)
            // An ending such as `.v2` can be a part of the name.
            .or_else(|| {
                (!files::is_xml(name.as_ref())).then(|| self.by_declared_name(&name, near))?
            })
            .or_else(|| self.by_declared_name(files::stem(&name), near))
            .unwrap_or_else(|| Err(self.not_found(reference, near)))
    }

    fn by_file_name(
        &self,
        reference: &str,
        name: &str,
        near: Option<&Path>,
    ) -> Option<Loaded<Declarations>> {
        let in_memory = |sources: &[Arc<Source>], max_size: usize| {
            let source =
                sources.iter().find(|source| last_segment(&source.path).to_lowercase() == name)?;
            Some(if source.bytes.len() > max_size {
                Err(files::schema_too_large(max_size).in_file(&source.path))
            } else {
                source.declarations()
            })
        };
        let bases = || near.into_iter().chain(self.places.beside.as_deref());
        let relative = bases().find_map(|base| self.locate(base, reference));
        in_memory(&self.places.sources, self.places.limits.schema_size)
            .or_else(|| self.in_folders(&self.places.folders, name, relative.as_deref()))
            .or_else(|| {
                let path = relative.or_else(|| bases().find_map(|base| self.locate(base, name)));
                Some(self.open(&path?))
            })
            .or_else(|| self.in_folders(&self.places.fallbacks, name, None))
            .or_else(|| bases().find_map(|base| self.refused_link(base, name)).map(Err))
            .or_else(|| in_memory(&self.places.bundled, usize::MAX))
    }

    /// Whoever sent a document may have sent the link beside it too. But a bundled schema must not
    /// judge in the link's place without a word.
    fn refused_link(&self, base: &Path, name: &str) -> Option<Error> {
        let link = self.entry(base, name).filter(|path| path.is_symlink())?;
        let message = format!(
            "the schema `{}` is a link that leads outside its folder or nowhere, and was refused; links are followed in the folders that you give (`--schemas DIR`)",
            files::shown(&link)
        );
        Some(Error::new(Code::SchemaNotFound, message))
    }

    fn in_folders(
        &self,
        folders: &[Arc<Folder>],
        name: &str,
        relative: Option<&Path>,
    ) -> Option<Loaded<Declarations>> {
        let candidates: Vec<_> =
            folders.iter().filter_map(|folder| folder.files.get(name)).flatten().collect();
        let relative = relative.and_then(|path| path.canonicalize().ok());
        if let Some(exact) = candidates
            .iter()
            .find(|path| relative.is_some() && path.canonicalize().ok() == relative)
        {
            return Some(self.open(exact));
        }
        let (first, others) = candidates.split_first()?;
        Some(self.open(first).and_then(|chosen| {
            for other in others {
                if self.open(other)?.key != chosen.key {
                    let message = format!("`{}` and `{}` have the same name but differ; keep only one of them in the schema folders", files::shown(first), files::shown(other));
                    return Err(Error::new(Code::SchemaConflict, message));
                }
            }
            Ok(chosen)
        }))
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
        let in_folders = paths.into_iter().map(|path| self.open(path));
        let in_memory = self
            .places
            .sources
            .iter()
            .chain(&self.places.bundled)
            .map(|source| source.declarations());
        let is_named = |found: &Arc<Declarations>| {
            found.name.as_ref().is_some_and(|name| name.to_lowercase() == stem)
        };
        let file_name =
            in_memory.chain(in_folders).flatten().find(is_named)?.origin.file_name.clone();
        self.by_file_name(&file_name, &file_name.to_lowercase(), near)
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
            self.is_permitted(&path, Some(base)).then_some(())?;
        }
        path.is_file().then_some(path)
    }

    fn entry(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let listing = self.listings.get_or(folder, || {
            let entries = fs::read_dir(folder).into_iter().flatten().flatten();
            let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
            paths.sort();
            Arc::new(
                paths
                    .into_iter()
                    .map(|path| (files::file_name(&path).to_lowercase(), path))
                    .collect(),
            )
        });
        let listed = listing.get(&name.to_lowercase())?;
        Some(
            Some(folder.join(name))
                .filter(|exact| exact.exists())
                .unwrap_or_else(|| listed.clone()),
        )
    }

    fn is_permitted(&self, path: &Path, base: Option<&Path>) -> bool {
        let Ok(path) = path.canonicalize() else { return false };
        let mut near = base.into_iter().chain(self.places.beside.as_deref());
        self.places.all_folders().any(|folder| path.starts_with(&folder.canonical))
            || near.any(|folder| folder.canonicalize().is_ok_and(|folder| path.starts_with(folder)))
    }

    fn not_found(&self, reference: &str, near: Option<&Path>) -> Error {
        let folders = self.places.folders().chain(near).chain(self.places.beside.as_deref());
        let mut places: Vec<_> =
            folders.map(|folder| format!("`{}`", files::shown(folder))).collect();
        places.dedup();
        if !self.places.sources.is_empty() {
            places.push("the schemas given".into());
        }
        if !self.places.bundled.is_empty() {
            places.push("the bundled schemas".into());
        }
        let name = last_segment(reference);
        let known = self
            .places
            .sources
            .iter()
            .chain(&self.places.bundled)
            .map(|source| last_segment(&source.path));
        let hint = Some(suggestion(name, known)).filter(|hint| !hint.is_empty());
        let hint = hint.as_deref().unwrap_or("; give the folder that holds it (`--schemas DIR`)");
        let message = format!(
            "the schema {} was not found; looked in {}{hint}",
            quoted(name),
            places.join(", ")
        );
        Error::new(Code::SchemaNotFound, message)
    }
}
