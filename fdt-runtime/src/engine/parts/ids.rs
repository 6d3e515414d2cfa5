//! The ids of a document, and the references to them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::Position;

/// A path can be far longer than its reference. Past this total, a reference keeps only its position.
const MAX_PATH_BYTES: usize = 16 << 20;

/// Where an id was referred to.
#[derive(Clone)]
pub(in crate::engine) struct Reference {
    pub position: Position,
    pub path: Arc<str>,
}

#[derive(Default)]
pub(in crate::engine) struct Ids {
    defined: BTreeSet<Box<str>>,
    /// The first reference to each id that has not been defined yet.
    awaited: BTreeMap<Box<str>, Reference>,
    path_bytes: usize,
}

impl Ids {
    /// Returns false if the id has been defined before.
    pub fn define(&mut self, id: &str) -> bool {
        self.awaited.remove(id);
        self.defined.insert(id.into())
    }

    /// Whether the id has been neither defined nor referred to.
    pub fn is_new(&self, id: &str) -> bool {
        !self.defined.contains(id) && !self.awaited.contains_key(id)
    }

    pub fn keeps_paths(&self) -> bool {
        self.path_bytes < MAX_PATH_BYTES
    }

    /// Notes the reference for each new id in `ids`, which are separated by blanks.
    pub fn await_all(&mut self, ids: &str, reference: &Reference) {
        self.path_bytes += reference.path.len();
        for id in ids.split_ascii_whitespace() {
            if self.is_new(id) {
                self.awaited.insert(id.into(), reference.clone());
            }
        }
    }

    #[inline]
    pub fn has_unresolved(&self) -> bool {
        !self.awaited.is_empty()
    }

    /// Takes the ids that were never defined, in the order of their references.
    pub fn take_unresolved(&mut self) -> Vec<(Box<str>, Reference)> {
        let mut unresolved: Vec<_> = std::mem::take(&mut self.awaited).into_iter().collect();
        unresolved.sort_by_key(|(_, reference)| reference.position);
        unresolved
    }
}
