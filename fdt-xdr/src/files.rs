//! Finding, reading and safely replacing files.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::{Code, Error};

/// Every file below a folder, sorted. Hidden entries and links to folders are left out.
pub fn walk(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    let mut folders = vec![folder.to_owned()];
    while let Some(folder) = folders.pop() {
        let failed = |cause| Error::io(&folder, &cause);
        for entry in fs::read_dir(&folder).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            let kind = entry.file_type().map_err(failed)?;
            if kind.is_dir() {
                folders.push(entry.path());
            } else if kind.is_file() || entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}

/// Whether the extension is `.xml` or `.xdr`.
pub fn is_xml(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("xml") || extension.eq_ignore_ascii_case("xdr")
}

pub fn xml_files(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    Ok(walk(folder)?.into_iter().filter(|path| is_xml(path)).collect())
}

/// Files that cannot be told from schemas stay in, so that loading them says what is wrong.
pub fn schema_files(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    Ok(xml_files(folder)?.into_iter().filter(|path| !is_document(path)).collect())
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
        return Err(schema_too_large(limit).in_file(&path.display().to_string()));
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
    let folder = folder_of(path);
    let temporary = folder.join(format!(".{}.{}.tmp", file_name(path), std::process::id()));
    let write = || -> io::Result<()> {
        fs::create_dir_all(folder)?;
        let mut file = fs::File::create_new(&temporary)?;
        let written = io::Write::write_all(&mut file, content);
        drop(file);
        written.and_then(|()| fs::rename(&temporary, path)).inspect_err(|_| {
            _ = fs::remove_file(&temporary);
        })
    };
    write().map_err(|cause| Error::io(path, &cause))
}
