//! Replacing a file in one step, so that nobody reads half of it.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::names::{file_name, folder_of};
use crate::Error;

/// Gives a file this content in one step.
pub fn replace(path: &Path, content: &[u8]) -> Result<(), Error> {
    let write = || {
        let mut replacement = Replacement::new(path)?;
        replacement.file().write_all(content)?;
        replacement.commit()
    };
    write().map_err(|cause| Error::io(path, &cause))
}

/// A temporary file that takes another's place when it is committed, and is removed otherwise.
pub struct Replacement {
    /// `None` once it is closed, which only `commit` and `drop` do.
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
        self.file.as_mut().expect("the file stays open until `commit` or `drop`")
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
