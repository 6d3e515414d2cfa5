//! What one schema file says, before its references are resolved.
//!
//! A *reconstruction* is a schema that was rebuilt from evidence because the official one is not at
//! hand, so it may lack things. A declaration in one is *late* if it was added after the generated
//! types were released. It must not change those types, so it gets no field.
//!
//! Every `offset` counts bytes in the text of the schema.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::Arc;

use crate::datatype::Datatype;
use crate::text::position_at;
use crate::{Code, Diagnostic, Severity};

/// What every namespace that names a schema starts with.
pub const SCHEME: &str = "x-schema:";

/// What follows [`SCHEME`] in a namespace name.
pub fn schema_reference(namespace: &str) -> Option<&str> {
    let (scheme, reference) = namespace.split_at_checked(SCHEME.len())?;
    scheme.eq_ignore_ascii_case(SCHEME).then_some(reference)
}

/// The last part of a path or URL in either notation.
pub fn last_segment(reference: &str) -> &str {
    reference.rsplit(['/', '\\']).next().unwrap_or(reference)
}

pub fn is_xdr_namespace(namespace: &str) -> bool {
    namespace == "urn:schemas-microsoft-com:xml-data"
        || namespace.eq_ignore_ascii_case("uuid:BDC6E3F0-6DA3-11D1-A2A3-00AA00C14882")
}

pub const DATATYPES: &str = "urn:schemas-microsoft-com:datatypes";

pub fn is_datatypes_namespace(namespace: &str) -> bool {
    namespace == DATATYPES
        || namespace.eq_ignore_ascii_case("uuid:C2F41010-65B3-11D1-A29F-00AA00C14882")
}

/// Identifies a schema by file name and content, so that copies are one schema.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Key(u64);

impl Key {
    pub(crate) fn new(file_name: &str, text: &str) -> Self {
        let mut hasher = DefaultHasher::new();
        file_name.to_lowercase().hash(&mut hasher);
        // Copies that differ only in line ends, as after a checkout on Windows, are the same.
        for line in text.trim_end().lines() {
            line.hash(&mut hasher);
        }
        Self(hasher.finish())
    }
}

/// Where a schema comes from.
#[derive(Debug, Clone)]
pub struct Origin {
    /// The name that its namespace uses: a file name, or `#name` for an inline schema.
    pub file_name: String,
    /// How messages name it.
    pub label: String,
    /// Where its relative imports start.
    pub folder: Option<PathBuf>,
}

impl Origin {
    pub fn in_memory(path: &str) -> Self {
        Self { file_name: last_segment(path).into(), label: path.into(), folder: None }
    }
}

/// One parsed schema file.
#[derive(Debug)]
pub struct Declarations {
    pub origin: Origin,
    pub key: Key,
    pub text: String,
    /// The offset of the `Schema` element in `text`.
    pub offset: usize,
    pub name: Option<String>,
    pub description: String,
    /// The clause of the standard, or the evidence for a reconstruction.
    pub source: Option<String>,
    /// The FDT methods that carry its documents, such as `IDtmParameter::GetParameters`.
    pub methods: Vec<String>,
    pub reconstructed: bool,
    /// The prefix that its elements have in the open content of other schemas' documents.
    pub prefix: Option<String>,
    /// The prefixes and names of the `x-schema:` namespaces that the root declares.
    pub namespaces: Vec<(String, String)>,
    pub attribute_types: Table<Arc<AttributeType>>,
    pub element_types: Table<ElementType>,
    pub warnings: Vec<Diagnostic>,
}

impl Declarations {
    /// The namespace by which documents name this schema.
    pub fn namespace(&self) -> String {
        [SCHEME, &self.origin.file_name].concat()
    }

    /// A diagnostic at a place in this schema.
    pub fn diagnostic(
        &self,
        severity: Severity,
        code: Code,
        offset: usize,
        message: &str,
    ) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(severity, code, message);
        diagnostic.file = Some(self.origin.label.clone());
        diagnostic.position = Some(position_at(&self.text, offset));
        diagnostic
    }
}

/// Declarations in file order, found by name.
#[derive(Debug)]
pub struct Table<T> {
    pub items: Vec<T>,
    indices: BTreeMap<String, usize>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { items: Vec::new(), indices: BTreeMap::new() }
    }
}

impl<T> Table<T> {
    /// Adds a declaration. Returns false if its name is taken.
    pub(crate) fn insert(&mut self, name: &str, declaration: T) -> bool {
        if self.indices.contains_key(name) {
            return false;
        }
        self.indices.insert(name.to_owned(), self.items.len());
        self.items.push(declaration);
        true
    }

    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.indices.get(name).copied()
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.index_of(name).map(|index| &self.items[index])
    }
}

#[derive(Debug)]
pub struct AttributeType {
    pub name: String,
    pub offset: usize,
    pub description: String,
    pub datatype: Datatype,
    pub required: bool,
    /// Shared by all uses, so that a schema cannot fill memory with copies of a long one.
    pub default: Option<Arc<str>>,
    /// Whether it was declared after its schema was released, when open elements took any value.
    pub late: bool,
}

/// What an element may hold.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Content {
    Empty,
    Text(Datatype),
    Elements,
    /// Elements with text between them.
    Mixed,
}

#[derive(Debug)]
pub struct ElementType {
    pub name: String,
    pub offset: usize,
    pub description: String,
    pub content: Content,
    /// Whether it may have attributes and children that it does not declare.
    pub open: bool,
    /// Whether it was declared after its schema's types were released.
    pub late: bool,
    /// The attribute types that are declared inside it.
    pub local_types: Table<Arc<AttributeType>>,
    pub attributes: Vec<AttributeUse>,
    pub model: Group,
}

/// The `type` of an `element` or `attribute`.
#[derive(Debug)]
pub struct Reference {
    pub prefix: String,
    /// The namespace of the prefix, if there is a prefix.
    pub namespace: Option<String>,
    pub name: String,
    pub offset: usize,
}

/// An `attribute`, by which an element type takes up an attribute type.
#[derive(Debug)]
pub struct AttributeUse {
    pub reference: Reference,
    pub required: bool,
    pub default: Option<String>,
    /// Whether it was declared after its element's type was released.
    pub late: bool,
    /// Whether its values are read as in lenient mode.
    pub lenient: bool,
    /// The child whose attribute of the same name says the same thing.
    pub twin: Option<String>,
}

/// Which occurrences of a child were declared after its parent's type was released. Programs
/// find those in `extra`, so they get no field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Late {
    None,
    AfterFirst,
    All,
}

/// How the members of a group occur.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// One after the other.
    Seq,
    /// Just one of them.
    One,
    /// Any of them, any number of times and in any order.
    Many,
}

#[derive(Debug)]
pub struct Group {
    pub order: Order,
    pub members: Vec<Member>,
}

/// An `element` or `group` in a content model, with how often it occurs.
#[derive(Debug)]
pub struct Member {
    pub item: Item,
    pub offset: usize,
    /// Whether `minOccurs` is 0, if it is written.
    pub optional: Option<bool>,
    /// Whether `maxOccurs` is `*`, if it is written.
    pub repeated: Option<bool>,
    pub late: Late,
}

#[derive(Debug)]
pub enum Item {
    Element(Reference),
    Group(Group),
}
