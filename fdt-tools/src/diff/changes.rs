//! The changes of one schema, as they are found.

use std::collections::{HashMap, HashSet};
use std::ops::BitOr;

use fdt_xdr::model::Schema;
use fdt_xdr::text::printable;

use super::Change;

/// Whom a change breaks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Breaks(u8);

impl Breaks {
    pub const NOBODY: Self = Self(0);
    /// Documents alone, by the way they are written or matched.
    pub const WRITING: Self = Self(1);
    pub const JSON: Self = Self(2);
    pub const CODE: Self = Self(4);
    /// The validity or the meaning of documents, and so of their JSON.
    pub const DOCUMENTS: Self = Self(1 | 2);
    pub const ALL: Self = Self(1 | 2 | 4);

    pub fn only_if(self, condition: bool) -> Self {
        if condition { self } else { Self::NOBODY }
    }

    fn has(self, whom: Self) -> bool {
        self.0 & whom.0 != 0
    }
}

impl BitOr for Breaks {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

pub(super) struct Changes {
    schema: String,
    list: Vec<(String, String, Breaks)>,
    last_at: HashMap<String, usize>,
    removed: HashSet<String>,
}

impl Changes {
    pub fn new(schema: &Schema) -> Self {
        let schema = printable(schema.file_name()).into();
        Self { schema, list: Vec::new(), last_at: HashMap::new(), removed: HashSet::new() }
    }

    pub fn add(&mut self, path: &str, description: &str, breaks: Breaks) {
        self.last_at.insert(path.into(), self.list.len());
        self.list.push((path.into(), description.into(), breaks));
    }

    pub fn remove_element(&mut self, name: &str) {
        self.removed.insert(name.into());
        self.add(name, "the element was removed", Breaks::ALL);
    }

    /// Puts a loss down to the change that caused it, which is the last at the same place.
    pub fn blame(&mut self, path: &str, loss: &str, whom: Breaks) {
        if self.removed.contains(path.split('/').next().unwrap_or(path)) {
            return;
        }
        match self.last_at.get(path).map(|&index| &mut self.list[index]) {
            Some((.., breaks)) if breaks.has(whom) => {}
            Some((_, description, breaks)) => {
                *description += &format!(" ({loss})");
                *breaks = *breaks | whom;
            }
            None => self.add(path, loss, whom),
        }
    }

    pub fn into_list(self) -> impl Iterator<Item = Change> {
        self.list.into_iter().map(move |(path, description, breaks)| Change {
            schema: self.schema.clone(),
            path,
            description: printable(&description).into(),
            breaks_documents: breaks.has(Breaks::WRITING),
            breaks_json: breaks.has(Breaks::JSON),
            breaks_code: breaks.has(Breaks::CODE),
        })
    }
}
