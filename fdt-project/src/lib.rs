//! Finds FDT documents in project files, archives and logs, and lists a project's DTM instances.
//!
//! It looks into ZIP and gzip archives, OLE compound files, hex, base64, escaped XML, the strings of
//! JSON and CSV, and UTF-16 or single-byte text, however these are nested. In a log, it takes
//! out the prefixes and escaped line breaks that the logger has written into a document. It only reads.
//!
//! The feature `scan` adds `Inventory::compare`, which tells whether a scanned bus is as planned.
//! The default feature `protocols` switches on the default features of `fdt-runtime`. Finding
//! documents works without it.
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

#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "scan")]
mod comparison;
mod containers;
mod document;
mod finding;
mod head;
mod kinds;
mod layers;
mod limits;
#[doc(hidden)]
pub mod log;
mod lookalike;
mod projects;
mod search;
mod text;

use std::ops::ControlFlow;

#[cfg(feature = "scan")]
pub use comparison::{Comparison, State};
pub use document::Document;
pub use fdt_runtime::Uuid;
pub use fdt_xdr::{Code, Diagnostic, Error, Position};
pub use limits::Limits;
#[doc(hidden)]
pub use lookalike::Lookalike;
pub use projects::{Device, Inventory};

use self::search::Listing;

/// Searches the bytes of a file. The `name` that is given with them starts each
/// [source](Document::source). No file is opened.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Finder {
    limits: Limits,
    skips_comments: bool,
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

    /// Leaves out what stands in the comments of well-formed XML. By default that is searched too.
    pub fn skip_comments(mut self, skip: bool) -> Self {
        self.skips_comments = skip;
        self
    }

    /// Whether a file holds documents, rather than being one. Comments do not count. A broken
    /// document is never taken for the container of a whole one.
    ///
    /// The content decides. Only where it could be either, such as one document after some text, does
    /// a `name` that ends in `.xml` or `.xdr` make it a document.
    pub fn is_container(&self, name: &str, bytes: &[u8]) -> bool {
        kinds::is_container(self.limits, name, bytes)
    }

    /// Each document, and an error for what looks like one, or like a container, and cannot be read.
    /// A document comes before those inside it. The `file` of an error is its source. An error
    /// about a document has a `path`, unless that document is cut short.
    pub fn documents(&self, name: &str, bytes: &[u8]) -> Vec<Result<Document, Error>> {
        let mut findings = Vec::new();
        self.for_each(name, bytes, |finding| findings.push(finding));
        findings
    }

    /// Gives `visit` what [`documents`](Self::documents) returns, and holds only one at a time.
    pub fn for_each(
        &self,
        name: &str,
        bytes: &[u8],
        mut visit: impl FnMut(Result<Document, Error>),
    ) {
        let mut listing = Listing::new(|finding| {
            visit(finding);
            ControlFlow::Continue(())
        });
        layers::new_search(self.limits, name, &mut listing)
            .skip_comments(self.skips_comments)
            .run(bytes);
    }

    /// The DTM instances in a file: a topology export, or a project of SYCON.net, PACTware 4 or
    /// Control Expert.
    pub fn devices(&self, name: &str, bytes: &[u8]) -> Inventory {
        projects::list(self.limits, name, bytes)
    }
}

/// Whether a file starts like an archive or a compound file.
pub fn is_archive(start: &[u8]) -> bool {
    containers::is_start(start)
}
