//! Files, folders and standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use fdt_runtime::{Code, Document, Error, Options, Parsed, Result};
use fdt_xdr::files;

/// How much of a stream is kept, to show the lines that diagnostics point at.
const KEPT_BYTES: usize = 4 << 20;

pub struct Input {
    path: PathBuf,
    /// The start of an input that cannot be read twice.
    kept: Mutex<Vec<u8>>,
}

impl Input {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), kept: Mutex::default() }
    }

    /// The files that a path stands for, as they are found. A folder without any is an error, not a
    /// success.
    pub fn expand(path: &Path) -> Box<dyn Iterator<Item = Result<Self>>> {
        if path == Path::new("-") || !path.is_dir() {
            return Box::new([Ok(Self::new(path))].into_iter());
        }
        let mut paths = files::xml_files(path).peekable();
        let is_empty = paths.peek().is_none().then(|| {
            Err(Error::new(Code::Io, "the folder holds no .xml or .xdr file")
                .in_file(&path.display().to_string()))
        });
        Box::new(paths.chain(is_empty).map(|path| path.map(Self::new)))
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    fn is_stdin(&self) -> bool {
        self.path == Path::new("-")
    }

    pub fn folder(&self) -> Option<&Path> {
        (!self.is_stdin()).then(|| files::folder_of(&self.path))
    }

    pub fn open(&self) -> Result<Box<dyn Read + '_>> {
        if self.is_stdin() {
            return Ok(Box::new(Keeping { source: io::stdin(), kept: &self.kept }));
        }
        let file = File::open(&self.path).map_err(|cause| Error::io(&self.path, &cause))?;
        let is_regular = file.metadata().is_ok_and(|metadata| metadata.is_file());
        Ok(if is_regular {
            Box::new(file)
        } else {
            Box::new(Keeping { source: file, kept: &self.kept })
        })
    }

    /// As much of the input as can be read again.
    pub fn reopen(&self) -> Box<dyn Read> {
        match (!self.is_stdin() && self.path.is_file()).then(|| File::open(&self.path)) {
            Some(Ok(file)) => Box::new(file),
            _ => Box::new(io::Cursor::new(
                self.kept.lock().unwrap_or_else(PoisonError::into_inner).clone(),
            )),
        }
    }

    pub fn read<T: Document>(&self, options: &Options) -> Result<Parsed<T>> {
        T::from_reader_with(self.open()?, options)
    }
}

struct Keeping<'k, R> {
    source: R,
    kept: &'k Mutex<Vec<u8>>,
}

impl<R: Read> Read for Keeping<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.source.read(buffer)?;
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let room = KEPT_BYTES - kept.len();
        kept.extend(&buffer[..length.min(room)]);
        Ok(length)
    }
}
