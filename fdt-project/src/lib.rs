//! Finds FDT documents in project files, archives and logs, and lists a project's DTM instances.
//!
//! It looks into ZIP and gzip archives, OLE compound files, hex, base64 and escaped text inside XML,
//! and UTF-16 or single-byte text anywhere, however these are nested. It only reads.
//!
//! ```
//! let log = r#"10:02 sent <Abort xmlns="x-schema:FDTHARTCommunicationSchema.xml"/>
//! 10:03 got <FDT xmlns="x-schema:FDTHARTCommunicationSchema.xml"><Conn"#;
//! let found = fdt_project::Finder::new().documents("frame.log", log.as_bytes());
//!
//! let document = found[0].as_ref().unwrap();
//! assert_eq!((&*document.source, &*document.root), ("frame.log!line 1", "Abort"));
//! assert!(found[1].as_ref().unwrap_err().to_string().contains("cut short"));
//! ```

mod containers;
mod devices;
mod documents;
mod quoted;
mod scanner;
mod search;
mod signatures;
mod sycon;
mod tags;
mod topology;
mod utf16;
mod values;

pub use devices::{Device, Inventory};
pub use fdt_xdr::{Code, Diagnostic, Error};

use self::search::Search;

/// A well-formed document whose root is in an `x-schema:` namespace. It has not been validated.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Document {
    /// Where it was: the name of the file and each step into it, joined by `!`.
    pub source: String,
    /// The local name of its root.
    pub root: String,
    /// The namespace of its root.
    pub namespace: String,
    /// Its text, with the namespace declarations that it inherited. It can be stored as UTF-8.
    pub xml: String,
    /// What had to be assumed to read it.
    pub warnings: Vec<Diagnostic>,
}

impl Document {
    /// The file name of its root's schema.
    pub fn schema(&self) -> &str {
        let reference = fdt_xdr::declarations::schema_reference(&self.namespace);
        fdt_xdr::declarations::last_segment(reference.unwrap_or(&self.namespace))
    }
}

/// What one file may cost. Going past one gives [`Code::LimitExceeded`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The bytes of one member of an archive, which is held in memory. By default 256 MiB.
    pub member_size: usize,
    /// The bytes of all that is unpacked and decoded. By default 1 GiB.
    pub unpacked_size: usize,
    /// How deep containers and encodings may nest. By default 16.
    pub nesting: usize,
    /// How many members and streams there may be in all. By default 100,000.
    pub members: usize,
    /// How many problems are reported one by one. By default 1,000.
    pub diagnostics: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            member_size: 256 << 20,
            unpacked_size: 1 << 30,
            nesting: 16,
            members: 100_000,
            diagnostics: 1000,
        }
    }
}

/// Searches the bytes of a file. Its `name` is only the start of each source.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Finder {
    limits: Limits,
}

impl Finder {
    /// A finder with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Each document, and an error for what looks like one, or like a container, and cannot be read.
    /// A document comes before those inside it. The `file` of an error is its source.
    pub fn documents(&self, name: &str, bytes: &[u8]) -> Vec<Result<Document, Error>> {
        let mut all = Vec::new();
        self.for_each(name, bytes, |found| all.push(found));
        all
    }

    /// The same, holding one at a time.
    pub fn for_each(
        &self,
        name: &str,
        bytes: &[u8],
        mut visit: impl FnMut(Result<Document, Error>),
    ) {
        Search::new(self.limits, name, &mut visit).run(bytes);
    }

    /// The DTM instances in the topology exports and SYCON.net networks of a file.
    pub fn devices(&self, name: &str, bytes: &[u8]) -> Inventory {
        devices::list(self, name, bytes)
    }
}

/// Whether a file starts like an archive or a compound file.
pub fn is_archive(start: &[u8]) -> bool {
    signatures::SIGNATURES.iter().any(|(magic, _)| start.starts_with(magic))
}
