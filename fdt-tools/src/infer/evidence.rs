//! What the sample documents show of each element and attribute.
//!
//! Schemas are known here by their [`schema_key`].

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use fdt_runtime::Number;
use fdt_xdr::files;

#[derive(Default)]
pub(super) struct Evidence {
    /// For each schema that is missing.
    pub vocabularies: BTreeMap<String, Vocabulary>,
    /// For each schema that the documents use, missing or not.
    pub spellings: BTreeMap<String, Spellings>,
    /// The namespaces whose last segment is no safe file name.
    pub unusable_namespaces: BTreeSet<String>,
    /// How many documents have been studied.
    pub documents: usize,
}

impl Evidence {
    /// How to spell a schema's file name: as a document does, and with an extension if one does so.
    pub fn file_name<'e>(&'e self, key: &'e str) -> &'e str {
        let spellings = &self.spellings[key].file_names;
        let with_extension = spellings.iter().find(|name| files::is_xml(Path::new(name)));
        with_extension.or(spellings.first()).map_or(key, String::as_str)
    }
}

/// The same text for all the names that would find one file.
pub(super) fn schema_key(file_name: &str) -> String {
    without_extension(file_name).to_lowercase()
}

/// Drops the extension of an XML file. Any other ending, such as `.v1`, is a part of the name.
pub(super) fn without_extension(file_name: &str) -> &str {
    if files::is_xml(file_name.as_ref()) { files::stem(file_name) } else { file_name }
}

/// The ways in which the documents refer to one schema.
#[derive(Default)]
pub(super) struct Spellings {
    pub file_names: BTreeSet<String>,
    pub prefixes: BTreeSet<String>,
}

/// The attributes and elements of a namespace without a schema, by their local names.
#[derive(Default)]
pub(super) struct Vocabulary {
    pub attributes: BTreeMap<String, Values>,
    pub elements: BTreeMap<String, ElementEvidence>,
}

/// An attribute or a child of an element.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Member {
    /// The schema that declares it, if that is not the schema of the element.
    pub schema: Option<String>,
    pub name: String,
}

#[derive(Default)]
pub(super) struct ElementEvidence {
    pub occurrences: usize,
    /// In how many documents it occurred.
    pub documents: usize,
    /// The number of the last of those, counted from 1.
    last_document: usize,
    pub attributes: BTreeMap<Member, AttributeUse>,
    pub children: BTreeMap<Member, ChildUse>,
    /// Pairs of different children, of which the first came right before the second.
    pub successions: BTreeSet<(Member, Member)>,
    /// `None` if it never had text other than white space.
    pub text: Option<Values>,
    /// Whether it ever had white space as its only text.
    pub has_white_space: bool,
    /// Whether it held something that its schema cannot refer to.
    pub has_foreign_content: bool,
}

impl ElementEvidence {
    pub fn count_occurrence(&mut self, document_number: usize) {
        self.occurrences += 1;
        if self.last_document != document_number {
            self.last_document = document_number;
            self.documents += 1;
        }
    }

    /// Its attributes and its children.
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.attributes.keys().chain(self.children.keys())
    }
}

#[derive(Default)]
pub(super) struct AttributeUse {
    pub occurrences: usize,
    /// The highest index that it had among the attributes of a tag.
    pub position: usize,
    /// Whether it had a value that only lenient mode reads.
    pub has_quirk: bool,
    /// Whether its schema gives it a default. Requiring it would then fix its value.
    pub has_default: bool,
}

#[derive(Default)]
pub(super) struct ChildUse {
    /// In how many parents it occurred.
    pub parents: usize,
    /// Whether it occurred twice in one parent.
    pub repeats: bool,
}

/// What the values of an attribute, or the texts of an element, have in common.
#[derive(Default)]
pub(super) struct Values {
    has_other_than_numbers: bool,
}

impl Values {
    pub fn add(&mut self, value: &str) {
        // A number that would be written back otherwise, such as `007` or `1.10`, may be a name.
        let is_number = value.parse::<Number>().is_ok_and(|number| number.as_str() == value);
        self.has_other_than_numbers |= !is_number;
    }

    /// The `dt:type` that takes them all.
    pub fn datatype(&self) -> &'static str {
        if self.has_other_than_numbers { "string" } else { "number" }
    }
}
