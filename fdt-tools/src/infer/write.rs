//! From evidence to the text of schemas.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use fdt_xdr::files;
use fdt_xdr::output::MARKER;
use fdt_xdr::text::{escaped, join_name};

use super::evidence::{
    AttributeUse, ChildUse, ElementEvidence, Evidence, Member, Vocabulary, without_extension,
};
use super::{imports, order};

/// A missing attribute is an error, so one is required only if this many elements all had it.
const REQUIRED_OCCURRENCES: usize = 50;
/// Those elements must also come from this many documents.
const REQUIRED_DOCUMENTS: usize = 10;
/// A second child is only a warning, so fewer parents show that there is at most one.
const SINGLE_PARENTS: usize = 5;
/// The work for a sequence of optional children grows with the square of their number.
const MAX_SEQUENCE: usize = 200;

pub(super) struct SchemaFile {
    pub name: String,
    pub text: String,
}

pub(super) fn schemas(evidence: &Evidence) -> Vec<SchemaFile> {
    let import_graph = imports::acyclic_graph(evidence);
    let mut schema_files = Vec::new();
    for (key, vocabulary) in &evidence.vocabularies {
        let prefixes = imports::prefixes(evidence, &import_graph[key.as_str()]);
        let schema = InferredSchema { evidence, vocabulary, prefixes };

        // Tools look only at files with the extension of XML. A namespace that lacks it still finds
        // the schema, by its `Schema name`.
        let spelling = evidence.file_name(key);
        let has_extension = files::is_xml(Path::new(spelling));
        let name = if has_extension { spelling.to_owned() } else { format!("{spelling}.xml") };
        schema_files.push(SchemaFile { name, text: schema.text(without_extension(spelling)) });
    }
    schema_files
}

/// What an element type is declared to hold.
enum InferredContent {
    Empty,
    Text { datatype: &'static str },
    Sequence,
    AnyOrder,
    Mixed,
}

struct InferredSchema<'e> {
    evidence: &'e Evidence,
    vocabulary: &'e Vocabulary,
    /// By the key of each import.
    prefixes: BTreeMap<&'e str, String>,
}

impl InferredSchema<'_> {
    /// The name by which this schema refers to a member. `None` if it does not import its schema.
    fn reference(&self, member: &Member) -> Option<String> {
        let prefix = match &member.schema {
            Some(key) => self.prefixes.get(key.as_str())?,
            None => "",
        };
        Some(join_name(prefix, &member.name))
    }

    /// An element is open if it held something that this schema cannot declare.
    fn is_open(&self, element: &ElementEvidence) -> bool {
        element.has_foreign_content
            || element.members().any(|member| self.reference(member).is_none())
    }

    fn content(&self, element: &ElementEvidence, has_order: bool) -> InferredContent {
        let is_open = self.is_open(element);
        let has_children = element.children.keys().any(|child| self.reference(child).is_some());
        match &element.text {
            None if has_children && has_order => InferredContent::Sequence,
            None if has_children => InferredContent::AnyOrder,
            // An empty element refuses even a line break, and neither it nor a text can be open.
            None if !is_open && !element.has_white_space => InferredContent::Empty,
            Some(texts) if !is_open && !has_children => {
                InferredContent::Text { datatype: texts.datatype() }
            }
            _ => InferredContent::Mixed,
        }
    }

    fn text(&self, schema_name: &str) -> String {
        let mut out = format!(
            "<?xml version=\"1.0\"?>\n<!-- {MARKER} infer. To keep your own changes, remove this line. -->\n"
        );
        _ = writeln!(out, "<Schema name=\"{}\"", escaped(schema_name));
        out += "    xmlns=\"urn:schemas-microsoft-com:xml-data\"\n    xmlns:dt=\"urn:schemas-microsoft-com:datatypes\"\n";
        for (key, prefix) in &self.prefixes {
            let file_name = escaped(self.evidence.file_name(key));
            _ = writeln!(out, "    xmlns:{prefix}=\"x-schema:{file_name}\"");
        }
        out += "    xmlns:meta=\"urn:fdt-rs:schema\"\n    meta:reconstructed=\"yes\"\n    meta:source=\"sample documents\">\n";

        for (name, values) in &self.vocabulary.attributes {
            let datatype = values.datatype();
            _ = writeln!(out, "  <AttributeType name=\"{name}\" dt:type=\"{datatype}\"/>");
        }
        for (name, element) in &self.vocabulary.elements {
            self.write_element_type(&mut out, name, element);
        }
        out + "</Schema>\n"
    }

    fn write_element_type(&self, out: &mut String, name: &str, element: &ElementEvidence) {
        let sequence = sequence(element);
        let content = match self.content(element, sequence.is_some()) {
            InferredContent::Empty => "content=\"empty\"".into(),
            InferredContent::Text { datatype } => {
                format!("content=\"textOnly\" dt:type=\"{datatype}\"")
            }
            InferredContent::Sequence => "content=\"eltOnly\"".into(),
            InferredContent::AnyOrder => "content=\"eltOnly\" order=\"many\"".into(),
            InferredContent::Mixed => "content=\"mixed\"".into(),
        };
        let model = if self.is_open(element) { "open" } else { "closed" };

        _ = writeln!(out, "\n  <ElementType name=\"{name}\" {content} model=\"{model}\">");
        self.write_attributes(out, element);
        self.write_children(out, element, sequence);
        *out += "  </ElementType>\n";
    }

    fn write_attributes(&self, out: &mut String, element: &ElementEvidence) {
        let mut attributes: Vec<_> = element.attributes.iter().collect();
        attributes.sort_by_key(|(_, usage)| usage.position);
        for (attribute, usage) in attributes {
            let Some(reference) = self.reference(attribute) else { continue };
            let required = if is_required(usage, element) { "yes" } else { "no" };
            let quirk = if usage.has_quirk { " meta:lenient=\"yes\"" } else { "" };
            _ = writeln!(
                out,
                "    <attribute type=\"{reference}\" required=\"{required}\"{quirk}/>"
            );
        }
    }

    fn write_children(
        &self,
        out: &mut String,
        element: &ElementEvidence,
        sequence: Option<Vec<&Member>>,
    ) {
        let is_sequence = sequence.is_some();
        for child in sequence.unwrap_or_else(|| element.children.keys().collect()) {
            let Some(reference) = self.reference(child) else { continue };
            _ = write!(out, "    <element type=\"{reference}\"");
            // Outside a sequence, any child may occur any number of times.
            if is_sequence {
                let max_occurs = max_occurs(&element.children[child]);
                _ = write!(out, " minOccurs=\"0\" maxOccurs=\"{max_occurs}\"");
            }
            *out += "/>\n";
        }
    }
}

/// The children in the order in which to declare them, if the element is to have an order.
fn sequence(element: &ElementEvidence) -> Option<Vec<&Member>> {
    if element.text.is_some() || element.children.len() > MAX_SEQUENCE {
        return None;
    }
    order::common_order(element)
}

fn is_required(attribute: &AttributeUse, element: &ElementEvidence) -> bool {
    attribute.occurrences == element.occurrences
        && element.occurrences >= REQUIRED_OCCURRENCES
        && element.documents >= REQUIRED_DOCUMENTS
        && !attribute.has_quirk
        && !attribute.has_default
}

fn max_occurs(child: &ChildUse) -> &'static str {
    if child.repeats || child.parents < SINGLE_PARENTS { "*" } else { "1" }
}
