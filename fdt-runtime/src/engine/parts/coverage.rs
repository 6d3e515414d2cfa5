//! What is known about a document whose root has no schema, or that names schemas that are missing.

use std::collections::BTreeSet;

use fdt_xdr::text::{alternatives, printable};

use crate::Diagnostic;

/// Documents choose the names of schemas. Past this many, each use of one is reported again.
const MAX_REMEMBERED: usize = 1024;

#[derive(Default)]
pub(in crate::engine) struct Coverage {
    /// Whether a root without a schema is read as a tree, with a warning.
    pub accepts_uncovered_root: bool,
    /// Whether the root names a schema that is missing. A root that names none may be a mere wrapper.
    pub root_schema_is_missing: bool,
    /// The diagnostic about the root. It waits for the end, because what follows may change it.
    deferred: Option<Box<Deferred>>,
    /// The file names of the schemas that have been reported, in lower case.
    reported: BTreeSet<String>,
}

struct Deferred {
    diagnostic: Diagnostic,
    other_missing_schemas: Vec<String>,
}

impl Coverage {
    pub fn defer(&mut self, diagnostic: Diagnostic) {
        self.deferred = Some(Box::new(Deferred { diagnostic, other_missing_schemas: Vec::new() }));
    }

    /// Withdraws the error about a root that names no schema. Such a root is a mere wrapper, and fine, if
    /// a schema covers something inside it.
    #[inline]
    pub fn withdraw_wrapper_error(&mut self) {
        if !self.root_schema_is_missing {
            self.deferred = None;
        }
    }

    /// Adds another missing schema to the diagnostic about the root's missing schema. Returns false if
    /// there is no such diagnostic.
    pub fn mention_with_root(&mut self, file_name: &str) -> bool {
        match &mut self.deferred {
            Some(deferred) if self.root_schema_is_missing => {
                deferred.other_missing_schemas.push(file_name.to_owned());
                true
            }
            _ => false,
        }
    }

    /// Notes that a schema is being reported. Returns false if it has been before.
    pub fn note_reported(&mut self, file_name: &str) -> bool {
        let file_name = file_name.to_lowercase();
        if self.reported.contains(&file_name) {
            return false;
        }
        if self.reported.len() < MAX_REMEMBERED {
            self.reported.insert(file_name);
        }
        true
    }

    /// The diagnostic about the root, if it still stands.
    #[inline]
    pub fn take_deferred(&mut self) -> Option<Diagnostic> {
        let Deferred { mut diagnostic, other_missing_schemas } = *self.deferred.take()?;
        if !other_missing_schemas.is_empty() {
            let others = alternatives(&other_missing_schemas);
            diagnostic.message += &printable(&format!("; nor was {others} found"));
        }
        Some(diagnostic)
    }
}
