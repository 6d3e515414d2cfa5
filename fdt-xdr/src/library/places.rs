//! The places in which schemas are looked for: memory and folders.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::declarations::{Declarations, Origin, last_segment};
use crate::{Error, Limits, files};

/// The outcome of loading something. A failure is kept and shared just like a success.
pub(super) type Loaded<T> = Result<Arc<T>, Error>;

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

    /// All libraries share the result, so no library's limits are applied here.
    pub fn declarations(&self) -> Loaded<Declarations> {
        let limits = Limits { schema_size: usize::MAX, ..Limits::default() };
        let parse = || {
            Declarations::from_bytes(&self.bytes, Origin::in_memory(&self.path), &limits)
                .map(Arc::new)
        };
        self.parsed.get_or_init(parse).clone()
    }

    /// The declarations, unless the file has more than `max_size` bytes.
    pub(super) fn declarations_up_to(&self, max_size: usize) -> Loaded<Declarations> {
        if self.bytes.len() > max_size {
            return Err(files::schema_too_large(max_size).in_file(&self.path));
        }
        self.declarations()
    }

    pub(super) fn file_name(&self) -> &str {
        last_segment(&self.path)
    }
}

/// A folder that the caller has named, as it was at that time.
#[derive(Debug)]
pub(super) struct Folder {
    /// The path as the caller wrote it.
    given: PathBuf,
    pub canonical: PathBuf,
    /// The files at any depth, by their names in lower case.
    pub files: BTreeMap<String, Vec<PathBuf>>,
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

/// Where to look, in this order.
#[derive(Debug, Clone, Default)]
pub struct Places {
    /// The caller's schemas in memory.
    pub sources: Vec<Arc<Source>>,
    pub(super) folders: Vec<Arc<Folder>>,
    /// The folder of the document.
    pub beside: Option<PathBuf>,
    /// Folders that come after the referring file's own.
    pub(super) fallbacks: Vec<Arc<Folder>>,
    pub bundled: Vec<Arc<Source>>,
    pub limits: Limits,
}

impl Places {
    pub fn add_folder(&mut self, folder: &Path) -> Result<(), Error> {
        self.folders.push(Folder::read(folder)?);
        Ok(())
    }

    pub fn add_fallback_folder(&mut self, folder: &Path) -> Result<(), Error> {
        self.fallbacks.push(Folder::read(folder)?);
        Ok(())
    }

    /// The folders that are searched.
    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.all_folders().map(|folder| folder.given.as_path())
    }

    pub(super) fn all_folders(&self) -> impl Iterator<Item = &Arc<Folder>> {
        self.folders.iter().chain(&self.fallbacks)
    }

    pub(super) fn all_sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.sources.iter().chain(&self.bundled)
    }

    /// The folders at which a relative path may start: the referring schema's, then the document's.
    pub(super) fn bases<'a>(&'a self, near: Option<&'a Path>) -> impl Iterator<Item = &'a Path> {
        near.into_iter().chain(self.beside.as_deref())
    }
}
