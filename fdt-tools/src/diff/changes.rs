//! The changes of one schema, as they are found.

use std::collections::{HashMap, HashSet};
use std::ops::BitOr;

use fdt_xdr::model::{Attribute, Element, Schema};
use fdt_xdr::text::printable;

/// One difference.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The file name of the schema.
    pub schema: String,
    /// `Element`, `Element/@attribute` or `@attributeType`; empty for the whole schema.
    pub path: String,
    /// What changed.
    pub description: String,
    /// Whether a document that was valid is now invalid, means something else, is matched
    /// differently, or is written with other prefixes.
    pub breaks_documents: bool,
    /// Whether JSON that was written of a document no longer opens, or means something else.
    pub breaks_json: bool,
    /// Whether Rust code that worked with the generated types may no longer.
    pub breaks_code: bool,
}

impl Change {
    /// Whether it breaks documents, stored JSON or code.
    pub fn is_breaking(&self) -> bool {
        self.breaks_documents || self.breaks_json || self.breaks_code
    }
}

/// The path of a change that belongs to no single declaration.
pub(super) const WHOLE_SCHEMA: &str = "";

pub(super) fn attribute_path(element: &Element, attribute: &Attribute) -> String {
    format!("{}/@{}", element.name, attribute.qualified_name())
}

/// Whom a change breaks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Breaks {
    documents: bool,
    json: bool,
    code: bool,
}

impl Breaks {
    pub const NOBODY: Self = Self { documents: false, json: false, code: false };
    /// Documents stay valid, but are written or matched differently.
    pub const DOCUMENTS_ONLY: Self = Self { documents: true, ..Self::NOBODY };
    /// Documents become invalid or mean something else, and so does their JSON.
    pub const DOCUMENTS: Self = Self { documents: true, json: true, code: false };
    pub const JSON: Self = Self { json: true, ..Self::NOBODY };
    pub const CODE: Self = Self { code: true, ..Self::NOBODY };
    pub const ALL: Self = Self { documents: true, json: true, code: true };

    pub fn only_if(self, condition: bool) -> Self {
        if condition { self } else { Self::NOBODY }
    }

    fn includes(self, other: Self) -> bool {
        self | other == self
    }
}

impl BitOr for Breaks {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            documents: self.documents || other.documents,
            json: self.json || other.json,
            code: self.code || other.code,
        }
    }
}

/// A change without its place.
pub(super) struct Difference {
    pub description: String,
    pub breaks: Breaks,
}

/// Something that users had and no longer have, such as a method or a JSON key. It is the
/// consequence of a change.
pub(super) struct Loss {
    path: String,
    description: String,
}

impl Loss {
    pub fn new(path: impl Into<String>, description: impl Into<String>) -> Self {
        Self { path: path.into(), description: description.into() }
    }
}

pub(super) struct Changes {
    file_name: String,
    /// Each difference with its path.
    list: Vec<(String, Difference)>,
    /// For each path, the index in `list` of its latest difference.
    latest: HashMap<String, usize>,
    removed_elements: HashSet<String>,
}

impl Changes {
    pub fn new(schema: &Schema) -> Self {
        Self {
            file_name: printable(schema.file_name()).into(),
            list: Vec::new(),
            latest: HashMap::new(),
            removed_elements: HashSet::new(),
        }
    }

    pub fn add(&mut self, path: &str, description: &str, breaks: Breaks) {
        self.latest.insert(path.into(), self.list.len());
        self.list.push((path.into(), Difference { description: description.into(), breaks }));
    }

    pub fn add_removed_element(&mut self, name: &str) {
        self.removed_elements.insert(name.into());
        self.add(name, "the element was removed", Breaks::ALL);
    }

    /// Puts a loss down to the latest change at the same path, unless that is known to break the
    /// same users already. Without such a change, the loss becomes one.
    pub fn blame(&mut self, loss: &Loss, breaks: Breaks) {
        let element_name = loss.path.split('/').next().unwrap_or_default();
        if self.removed_elements.contains(element_name) {
            return;
        }
        let Some(&index) = self.latest.get(&loss.path) else {
            self.add(&loss.path, &loss.description, breaks);
            return;
        };

        let (_, cause) = &mut self.list[index];
        if !cause.breaks.includes(breaks) {
            cause.description += &format!(" ({})", loss.description);
            cause.breaks = cause.breaks | breaks;
        }
    }

    pub fn into_list(self) -> impl Iterator<Item = Change> {
        self.list.into_iter().map(move |(path, Difference { description, breaks })| Change {
            schema: self.file_name.clone(),
            path,
            description: printable(&description).into(),
            breaks_documents: breaks.documents,
            breaks_json: breaks.json,
            breaks_code: breaks.code,
        })
    }
}
