//! Listing the files below a folder.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::names::is_xml;
use crate::Error;

/// The files below a folder, sorted. Hidden entries and links to folders are left out.
pub fn walk(folder: &Path) -> impl Iterator<Item = Result<PathBuf, Error>> + use<> {
    Walk::new(folder)
}

/// The `.xml` and `.xdr` files that [`walk`] finds, and its errors.
pub fn xml_files(folder: &Path) -> impl Iterator<Item = Result<PathBuf, Error>> + use<> {
    Walk::new(folder).filter(|entry| match entry {
        Ok(path) => is_xml(path),
        Err(_) => true,
    })
}

/// Like [`walk`], for a folder that the user vouches for: links to folders are followed, each
/// folder once. A broken link counts as a file, so that opening it says what is wrong.
pub fn walk_through_links(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    let mut roots = vec![folder.to_owned()];
    let mut walked: Vec<PathBuf> = Vec::new();
    while let Some(root) = roots.pop() {
        let canonical = root.canonicalize().map_err(|cause| Error::io(&root, &cause))?;
        // A link upwards would lead through the same files again.
        let overlaps =
            |known: &PathBuf| canonical.starts_with(known) || known.starts_with(&canonical);
        if walked.iter().any(overlaps) {
            continue;
        }
        walked.push(canonical);

        let mut walk = Walk { links: Some(Vec::new()), ..Walk::new(&root) };
        for file in &mut walk {
            files.push(file?);
        }

        let mut links = walk.links.unwrap_or_default();
        links.sort();
        files.extend(links.iter().filter(|link| !link.exists()).cloned());
        roots.extend(links.into_iter().rev().filter(|link| link.is_dir()));
    }
    files.sort();
    Ok(files)
}

/// A depth-first walk that reads one folder at a time.
struct Walk {
    /// What is still to be visited. The next entry is the last.
    pending: Vec<Entry>,
    /// Collects the links to folders or to nothing, if the caller wants them. None is followed.
    links: Option<Vec<PathBuf>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    path: PathBuf,
    is_folder: bool,
}

impl Walk {
    fn new(folder: &Path) -> Self {
        Self { pending: vec![Entry { path: folder.to_owned(), is_folder: true }], links: None }
    }

    fn enter(&mut self, folder: &Path) -> io::Result<()> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let kind = entry.file_type()?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            let path = entry.path();
            // Unlike `kind`, `path` looks through a link.
            if kind.is_dir() || kind.is_file() || path.is_file() {
                entries.push(Entry { path, is_folder: kind.is_dir() });
            } else if kind.is_symlink()
                && let Some(links) = &mut self.links
            {
                links.push(path);
            }
        }
        entries.sort_unstable();
        self.pending.extend(entries.into_iter().rev());
        Ok(())
    }
}

impl Iterator for Walk {
    type Item = Result<PathBuf, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(Entry { path, is_folder }) = self.pending.pop() {
            if !is_folder {
                return Some(Ok(path));
            }
            if let Err(cause) = self.enter(&path) {
                return Some(Err(Error::io(&path, &cause)));
            }
        }
        None
    }
}
