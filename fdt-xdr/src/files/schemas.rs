//! Telling schema files from documents, and reading them.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::names::{is_xml, shown};
use super::walk::walk_through_links;
use crate::encoding::Decoder;
use crate::text::split_name;
use crate::{Code, Error};

/// How far into a file its root element is looked for.
const ROOT_SEARCH_BYTES: u64 = 64 << 10;

/// The schema files below a folder. Files that cannot be told from schemas stay in, so that
/// loading them says what is wrong.
pub fn schema_files(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut files = walk_through_links(folder)?;
    files.retain(|path| is_xml(path) && !is_document(path));
    Ok(files)
}

/// Whether the root is plainly something other than a schema.
pub fn is_document(path: &Path) -> bool {
    let Some(start) = read_start(path) else { return false };
    root_name(&start).is_some_and(|name| split_name(name).1 != "Schema")
}

/// The start of a file as text, as far as it can be decoded.
fn read_start(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    fs::File::open(path).ok()?.take(ROOT_SEARCH_BYTES).read_to_end(&mut bytes).ok()?;
    let mut text = String::new();
    let ends_input = false;
    _ = Decoder::detect(&bytes).ok()?.decode(&bytes, ends_input, &mut text);
    Some(text)
}

/// The name of the first tag that is no comment, declaration or processing instruction.
fn root_name(text: &str) -> Option<&str> {
    let (_, mut tag) = text.split_once('<')?;
    while tag.starts_with(['?', '!']) {
        let end = if tag.starts_with("!--") { "-->" } else { ">" };
        let (_, rest) = tag.split_once(end)?;
        (_, tag) = rest.split_once('<')?;
    }
    tag.split([' ', '\t', '\r', '\n', '/', '>']).next()
}

/// The bytes of a file, unless it has more than `limit`.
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
