//! Files, folders and standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use fdt_runtime::{Code, Document, Error, Options, Parsed, Position, Result};
use fdt_xdr::files;

/// How much of a stream is kept, to show the lines that diagnostics point at.
const KEPT_BYTES: usize = 4 << 20;

pub struct Input {
    path: PathBuf,
    /// The start of an input that cannot be read twice.
    kept: Mutex<Vec<u8>>,
    /// It is out of a project file or a log.
    is_found: bool,
    document: Option<Box<fdt_project::Document>>,
}

impl Input {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), kept: Mutex::default(), is_found: false, document: None }
    }

    pub fn found(document: fdt_project::Document) -> Self {
        let named = Self::unreadable(document.source.clone());
        Self { document: Some(Box::new(document)), ..named }
    }

    /// A place in a project file or a log at which no document could be read.
    pub fn unreadable(source: String) -> Self {
        Self { is_found: true, ..Self::new(source) }
    }

    pub fn document(&self) -> Option<&fdt_project::Document> {
        self.document.as_deref()
    }

    /// The file and the place to show for a position.
    pub fn locate(&self, position: Position) -> (String, Position) {
        let found = self.document().and_then(|own| own.locate(position));
        found.map_or_else(|| (self.name(), position), |(file, found)| (file.into(), found))
    }

    /// Enough to tell what kind of file it is.
    pub fn start(&self) -> Vec<u8> {
        let mut start = Vec::new();
        _ = self.reopen().take(4096).read_to_end(&mut start);
        start
    }

    /// What to do with it, if it is something that is often taken for a document.
    pub fn advice(&self) -> Option<&'static str> {
        let start = self.start();
        let archive = "this is an archive or a project file; `fdt extract` takes out the documents that it holds";
        fdt_project::advice(&self.name(), &start)
            .or(fdt_project::is_archive(&start).then_some(archive))
    }

    /// All of a project file.
    pub fn bytes(&self, limits: &fdt_project::Limits) -> Result<Vec<u8>> {
        let (limit, mut bytes) = (limits.unpacked_size, Vec::new());
        let is_too_large = self.path.metadata().is_ok_and(|file| file.len() > limit as u64);
        let mut source =
            self.open()?.take(if is_too_large { 0 } else { (limit as u64).saturating_add(1) });
        source.read_to_end(&mut bytes).map_err(|cause| Error::io(&self.path, &cause))?;
        if is_too_large || bytes.len() > limit {
            let message = format!("the file is larger than {limit} bytes (limit `unpacked_size`)");
            return Err(Error::new(Code::LimitExceeded, message).in_file(&self.name()));
        }
        Ok(bytes)
    }

    pub fn is_file(&self) -> bool {
        !self.is_stdin() && !self.is_found && self.path.is_file()
    }

    /// The files that a path stands for, of any kind.
    pub fn expand_to_any(path: &Path) -> Vec<Result<Self>> {
        // SYCON.net keeps a project's network in the folder beside its stub.
        let is_stub = path.extension().is_some_and(|own| own.eq_ignore_ascii_case("spj"));
        let network = path.with_extension("").join("_S129/SYCON_net.xml");
        if is_stub && network.is_file() {
            return vec![Ok(Self::new(network))];
        } else if path == Path::new("-") || !path.is_dir() {
            return vec![Ok(Self::new(path))];
        }
        files::walk(path).map(|found| found.map(Self::new)).collect()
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
                .in_file(&files::shown(path)))
        });
        Box::new(paths.chain(is_empty).map(|path| path.map(Self::new)))
    }

    pub fn name(&self) -> String {
        if self.is_found { self.path.display().to_string() } else { files::shown(&self.path) }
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
    pub fn reopen(&self) -> Box<dyn Read + '_> {
        if let Some(document) = &self.document {
            return Box::new(document.xml.as_bytes());
        }
        match self.is_file().then(|| File::open(&self.path)) {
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
