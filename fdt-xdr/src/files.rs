//! Finding, reading and safely replacing files.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::{Code, Error};

/// The files below a folder, sorted, one folder's entries at a time. Hidden entries are left out.
struct Walk {
    /// In reverse order, each with whether it is a folder.
    pending: Vec<(PathBuf, bool)>,
    /// The links to folders or to nothing, which are not followed.
    links: Option<Vec<PathBuf>>,
}

impl Walk {
    fn new(folder: &Path) -> Self {
        Self { pending: vec![(folder.to_owned(), true)], links: None }
    }

    fn enter(&mut self, folder: &Path) -> io::Result<()> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let (path, kind) = (entry.path(), entry.file_type()?);
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            } else if kind.is_dir() || kind.is_file() || path.is_file() {
                entries.push((path, kind.is_dir()));
            } else if let Some(links) = self.links.as_mut().filter(|_| kind.is_symlink()) {
                links.push(path);
            }
        }
        entries.sort_unstable_by(|a, b| b.cmp(a));
        self.pending.append(&mut entries);
        Ok(())
    }
}

impl Iterator for Walk {
    type Item = Result<PathBuf, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.pending.pop()? {
                (file, false) => return Some(Ok(file)),
                (folder, true) => {
                    if let Err(cause) = self.enter(&folder) {
                        return Some(Err(Error::io(&folder, &cause)));
                    }
                }
            }
        }
    }
}

pub fn walk(folder: &Path) -> impl Iterator<Item = Result<PathBuf, Error>> + use<> {
    Walk::new(folder)
}

/// The same for a folder that the user vouches for, whose links to folders are followed, each
/// folder once. A broken link counts as a file, so that opening it says what is wrong.
pub fn walk_through_links(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let (mut files, mut roots, mut walked) =
        (Vec::new(), vec![folder.to_owned()], Vec::<PathBuf>::new());
    while let Some(root) = roots.pop() {
        let canonical = root.canonicalize().map_err(|cause| Error::io(&root, &cause))?;
        // A link upwards would lead through the same files again.
        if walked.iter().any(|known| canonical.starts_with(known) || known.starts_with(&canonical))
        {
            continue;
        }
        walked.push(canonical);
        let mut walk = Walk { links: Some(Vec::new()), ..Walk::new(&root) };
        files.extend(walk.by_ref().collect::<Result<Vec<_>, _>>()?);
        let mut links = walk.links.unwrap_or_default();
        links.sort();
        files.extend(links.iter().filter(|link| !link.exists()).cloned());
        roots.extend(links.into_iter().rev().filter(|link| link.is_dir()));
    }
    files.sort();
    Ok(files)
}

/// Whether the extension is `.xml` or `.xdr`.
pub fn is_xml(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("xml") || extension.eq_ignore_ascii_case("xdr")
}

pub fn xml_files(folder: &Path) -> impl Iterator<Item = Result<PathBuf, Error>> + use<> {
    Walk::new(folder).filter(|path| path.as_ref().map_or(true, |path| is_xml(path)))
}

/// Files that cannot be told from schemas stay in, so that loading them says what is wrong.
pub fn schema_files(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    Ok(walk_through_links(folder)?
        .into_iter()
        .filter(|path| is_xml(path) && !is_document(path))
        .collect())
}

/// Whether the root is plainly something other than a schema.
pub fn is_document(path: &Path) -> bool {
    let root_is_schema = || -> Option<bool> {
        let mut start = Vec::new();
        fs::File::open(path).ok()?.take(1 << 16).read_to_end(&mut start).ok()?;
        let mut text = String::new();
        _ = crate::encoding::Decoder::detect(&start).ok()?.decode(&start, false, &mut text);
        let mut rest = text.split_once('<')?.1;
        while rest.starts_with(['?', '!']) {
            rest = rest
                .split_once(if rest.starts_with("!--") { "-->" } else { ">" })?
                .1
                .split_once('<')?
                .1;
        }
        let name = rest.split([' ', '\t', '\r', '\n', '/', '>']).next()?;
        Some(crate::text::split_name(name).1 == "Schema")
    };
    root_is_schema() == Some(false)
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A file name without its extension.
pub fn stem(file_name: &str) -> &str {
    file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem)
}

/// Whether Windows keeps the name for a device, whatever its extension.
pub fn is_device_name(file_name: &str) -> bool {
    let name = file_name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let port = name.strip_prefix("com").or_else(|| name.strip_prefix("lpt"));
    ["aux", "con", "nul", "prn"].contains(&&*name)
        || port
            .is_some_and(|number| number.chars().count() == 1 && "0123456789¹²³".contains(number))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn read_schema(path: &Path, limit: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    fs::File::open(path)
        .and_then(|file| file.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes))
        .map_err(|cause| Error::io(path, &cause))?;
    if bytes.len() > limit {
        return Err(schema_too_large(limit).in_file(&shown(path)));
    }
    Ok(bytes)
}

pub fn schema_too_large(limit: usize) -> Error {
    Error::new(
        Code::LimitExceeded,
        format!("the schema is larger than {limit} bytes (limit `schema_size`)"),
    )
}

/// Gives a file this content in one step.
pub fn replace(path: &Path, content: &[u8]) -> Result<(), Error> {
    let write = || {
        let mut replacement = Replacement::new(path)?;
        replacement.file().write_all(content)?;
        replacement.commit()
    };
    write().map_err(|cause| Error::io(path, &cause))
}

/// The new content of a file, beside it. Unless it is committed, it is removed again.
pub struct Replacement {
    file: Option<fs::File>,
    temporary: PathBuf,
    path: PathBuf,
}

impl Replacement {
    pub fn new(path: &Path) -> io::Result<Self> {
        let folder = folder_of(path);
        let temporary = folder.join(format!(".{}.{}.tmp", file_name(path), std::process::id()));
        fs::create_dir_all(folder)?;
        Ok(Self { file: Some(fs::File::create_new(&temporary)?), temporary, path: path.into() })
    }

    pub fn file(&mut self) -> &mut fs::File {
        self.file.as_mut().expect("it is taken only with the replacement")
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.file = None;
        fs::rename(&self.temporary, &self.path)
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        // Windows removes no open file.
        self.file = None;
        _ = fs::remove_file(&self.temporary);
    }
}

/// A path as it is printed. On Windows, where both separators work, it has only the system's own.
pub fn shown(path: &Path) -> String {
    let text = path.display().to_string();
    if cfg!(windows) { text.replace('/', "\\") } else { text }
}
