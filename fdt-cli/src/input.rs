//! What commands read: files, folders, standard input, and the documents inside project files.

use std::fs::File;
use std::io::{self, Read};
use std::iter;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use fdt_runtime::{Code, Diagnostic, Document, Error, Options, Parsed, Position, Result};
use fdt_xdr::files;

/// How much of a stream is kept, to show the lines that diagnostics point at.
const KEPT_BYTES: usize = 4 << 20;
/// How much of a file is enough to tell its kind.
const START_BYTES: u64 = 4096;

const ARCHIVE_ADVICE: &str =
    "this is an archive or a project file; `fdt extract` takes out the documents that it holds";

/// Whether reading fails with this code if the input is another kind of file, such as a log.
pub fn suggests_no_document(code: Code) -> bool {
    matches!(code, Code::MalformedXml | Code::Encoding | Code::SchemaNotFound)
}

pub struct Input {
    /// For a part of a container, this is the name of its place, such as `plant.zef!DTM/a.xml`.
    path: PathBuf,
    kind: Kind,
    /// The start of an input that cannot be read twice, such as a pipe.
    kept: Mutex<Vec<u8>>,
}

enum Kind {
    /// A path of the file system, or `-` for standard input.
    Path,
    /// A document out of a container, which is a project file, an archive or a log.
    Found(Box<fdt_project::Document>),
    /// A place in a container at which no document could be read.
    Unreadable,
}

/// A place to show to the user.
pub struct Location {
    pub file: String,
    pub position: Position,
}

impl Input {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self::of_kind(path, Kind::Path)
    }

    /// A document out of a project file or a log.
    pub fn found(document: fdt_project::Document) -> Self {
        Self::of_kind(document.source.clone(), Kind::Found(Box::new(document)))
    }

    /// A place in a project file or a log at which no document could be read.
    pub fn unreadable(source: String) -> Self {
        Self::of_kind(source, Kind::Unreadable)
    }

    fn of_kind(path: impl Into<PathBuf>, kind: Kind) -> Self {
        Self { path: path.into(), kind, kept: Mutex::default() }
    }

    /// The files that an argument stands for, of any kind.
    pub fn expand_to_any(path: &Path) -> Vec<Result<Self>> {
        if let Some(network) = sycon_network(path) {
            return vec![Ok(Self::new(network))];
        }
        if !is_folder(path) {
            return vec![Ok(Self::new(path))];
        }
        files::walk(path).map(|file| file.map(Self::new)).collect()
    }

    /// The XML files that an argument stands for, as they are found. A folder without any is an
    /// error, not a success.
    pub fn expand_to_xml(path: &Path) -> Box<dyn Iterator<Item = Result<Self>>> {
        if !is_folder(path) {
            return Box::new(iter::once(Ok(Self::new(path))));
        }
        let mut xml_files = files::xml_files(path).peekable();
        if xml_files.peek().is_none() {
            let error = Error::new(Code::Io, "the folder holds no .xml or .xdr file");
            return Box::new(iter::once(Err(error.in_file(&files::shown(path)))));
        }
        Box::new(xml_files.map(|file| file.map(Self::new)))
    }

    pub fn name(&self) -> String {
        match self.kind {
            Kind::Path => files::shown(&self.path),
            Kind::Found(_) | Kind::Unreadable => self.path.display().to_string(),
        }
    }

    pub fn is_file(&self) -> bool {
        !self.is_stdin() && matches!(self.kind, Kind::Path) && self.path.is_file()
    }

    pub fn is_stdin(&self) -> bool {
        self.path == Path::new("-")
    }

    pub fn folder(&self) -> Option<&Path> {
        if self.is_stdin() { None } else { Some(files::folder_of(&self.path)) }
    }

    /// The document, if it is out of a container.
    pub fn document(&self) -> Option<&fdt_project::Document> {
        match &self.kind {
            Kind::Found(document) => Some(document),
            Kind::Path | Kind::Unreadable => None,
        }
    }

    /// Where a position in the input is for the user. For a document in a log, that is in the log.
    pub fn locate(&self, position: Position) -> Location {
        match self.document().and_then(|document| document.locate(position)) {
            Some((file, position)) => Location { file: file.into(), position },
            None => Location { file: self.name(), position },
        }
    }

    /// The position to show for a diagnostic that reading this input gave.
    pub fn position_of(&self, diagnostic: &Diagnostic) -> Option<Position> {
        let position = diagnostic.position?;
        let is_about_other_file = diagnostic.file.is_some();
        Some(if is_about_other_file { position } else { self.locate(position).position })
    }

    /// What to do with the input, if it is something that is often taken for a document.
    pub fn advice(&self) -> Option<String> {
        let start = self.start();
        crate::advice::for_file(&self.name(), &start)
            .or_else(|| fdt_project::is_archive(&start).then(|| ARCHIVE_ADVICE.into()))
    }

    pub fn open(&self) -> Result<Box<dyn Read + '_>> {
        if self.is_stdin() {
            return Ok(Box::new(KeepingReader { source: io::stdin(), kept: &self.kept }));
        }
        let file = File::open(&self.path).map_err(|cause| Error::io(&self.path, &cause))?;
        let is_regular = file.metadata().is_ok_and(|metadata| metadata.is_file());
        if is_regular {
            Ok(Box::new(file))
        } else {
            Ok(Box::new(KeepingReader { source: file, kept: &self.kept }))
        }
    }

    /// As much of the input as can be read again.
    pub fn reopen(&self) -> Box<dyn Read + '_> {
        if let Some(document) = self.document() {
            return Box::new(document.xml.as_bytes());
        }
        if self.is_file()
            && let Ok(file) = File::open(&self.path)
        {
            return Box::new(file);
        }
        let kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        Box::new(io::Cursor::new(kept.clone()))
    }

    /// The first bytes, which are enough to tell what kind of file it is.
    pub fn start(&self) -> Vec<u8> {
        let mut start = Vec::new();
        _ = self.reopen().take(START_BYTES).read_to_end(&mut start);
        start
    }

    /// The whole input, unless it is larger than a project file may be.
    pub fn bytes(&self, limits: &fdt_project::Limits) -> Result<Vec<u8>> {
        let limit = limits.unpacked_size;
        let too_large = || {
            let message = format!("the file is larger than {limit} bytes (limit `unpacked_size`)");
            Error::new(Code::LimitExceeded, message).in_file(&self.name())
        };

        let source = self.open()?;
        if self.path.metadata().is_ok_and(|metadata| metadata.len() > limit as u64) {
            return Err(too_large());
        }

        // A stream states no length. One byte beyond the limit shows that it is too long.
        let mut source = source.take((limit as u64).saturating_add(1));
        let mut bytes = Vec::new();
        source.read_to_end(&mut bytes).map_err(|cause| Error::io(&self.path, &cause))?;
        if bytes.len() > limit {
            return Err(too_large());
        }
        Ok(bytes)
    }

    pub fn read<T: Document>(&self, options: &Options) -> Result<Parsed<T>> {
        T::from_reader_with(self.open()?, options)
    }
}

/// `-` is standard input, also if a folder has that name.
fn is_folder(path: &Path) -> bool {
    path != Path::new("-") && path.is_dir()
}

/// The `.spj` file of a SYCON.net project is only a stub. Its network is in the folder beside it.
fn sycon_network(path: &Path) -> Option<PathBuf> {
    if !path.extension()?.eq_ignore_ascii_case("spj") {
        return None;
    }
    let network = path.with_extension("").join("_S129/SYCON_net.xml");
    network.is_file().then_some(network)
}

/// Keeps a copy of the first `KEPT_BYTES` that are read through it.
struct KeepingReader<'k, R> {
    source: R,
    kept: &'k Mutex<Vec<u8>>,
}

impl<R: Read> Read for KeepingReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.source.read(buffer)?;
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let room = KEPT_BYTES - kept.len();
        kept.extend(&buffer[..length.min(room)]);
        Ok(length)
    }
}
