//! From evidence to the text of schemas.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use fdt_xdr::declarations::{DATATYPES, SCHEME};
use fdt_xdr::files;
use fdt_xdr::text::join_name;
use quick_xml::events::{BytesStart, Event};

use super::evidence::{
    AttributeUse, ChildUse, ElementEvidence, Evidence, Member, Vocabulary, without_extension,
};
use super::{imports, order};
use crate::xml::{self, XmlWriter};

/// An attribute is declared as required only if at least this number of elements all had it,
/// because a missing attribute is an error.
const REQUIRED_OCCURRENCES: usize = 50;
/// An attribute is declared as required only if it was seen in at least this number of documents.
const REQUIRED_DOCUMENTS: usize = 10;
/// A child is declared to occur at most once if this number of parents had no second one. Few are
/// enough, because a second child is only a warning.
const SINGLE_PARENTS: usize = 5;
/// The most children that are declared as a sequence. The work for a sequence of optional children
/// grows with the square of their number.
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
        let origin = "infer. To keep your own changes, remove this line.";
        let declared_encoding = None;
        xml::document(declared_encoding, origin, |writer| self.write_schema(writer, schema_name))
    }

    fn write_schema(&self, writer: &mut XmlWriter<'_>, schema_name: &str) -> io::Result<()> {
        let root = self.root_tag(schema_name);
        writer.write_event(Event::Start(root.borrow()))?;
        for (name, values) in &self.vocabulary.attributes {
            writer
                .create_element("AttributeType")
                .with_attribute(xml::attribute("name", name))
                .with_attribute(("dt:type", values.datatype()))
                .write_empty()?;
        }
        for (name, element) in &self.vocabulary.elements {
            // A blank line sets each element type apart.
            writer.get_mut().push(b'\n');
            self.write_element_type(writer, name, element)?;
        }
        writer.write_event(Event::End(root.to_end()))
    }

    fn root_tag(&self, schema_name: &str) -> BytesStart<'static> {
        let mut tag = BytesStart::new("Schema");
        tag.push_attribute(xml::attribute("name", schema_name));
        push_on_new_line(&mut tag, "xmlns", "urn:schemas-microsoft-com:xml-data");
        push_on_new_line(&mut tag, "xmlns:dt", DATATYPES);
        for (key, prefix) in &self.prefixes {
            let namespace = format!("{SCHEME}{}", self.evidence.file_name(key));
            push_on_new_line(&mut tag, &format!("xmlns:{prefix}"), &namespace);
        }
        push_on_new_line(&mut tag, "xmlns:meta", "urn:fdt-rs:schema");
        push_on_new_line(&mut tag, "meta:reconstructed", "yes");
        push_on_new_line(&mut tag, "meta:source", "sample documents");
        tag
    }

    fn write_element_type(
        &self,
        writer: &mut XmlWriter<'_>,
        name: &str,
        element: &ElementEvidence,
    ) -> io::Result<()> {
        let sequence = sequence(element);
        let mut tag = BytesStart::new("ElementType");
        tag.push_attribute(xml::attribute("name", name));
        match self.content(element, sequence.is_some()) {
            InferredContent::Empty => tag.push_attribute(("content", "empty")),
            InferredContent::Text { datatype } => {
                tag.push_attribute(("content", "textOnly"));
                tag.push_attribute(("dt:type", datatype));
            }
            InferredContent::Sequence => tag.push_attribute(("content", "eltOnly")),
            InferredContent::AnyOrder => {
                tag.push_attribute(("content", "eltOnly"));
                tag.push_attribute(("order", "many"));
            }
            InferredContent::Mixed => tag.push_attribute(("content", "mixed")),
        }
        tag.push_attribute(("model", if self.is_open(element) { "open" } else { "closed" }));

        writer.write_event(Event::Start(tag.borrow()))?;
        self.write_attributes(writer, element)?;
        self.write_children(writer, element, sequence)?;
        writer.write_event(Event::End(tag.to_end()))
    }

    fn write_attributes(
        &self,
        writer: &mut XmlWriter<'_>,
        element: &ElementEvidence,
    ) -> io::Result<()> {
        let mut attributes: Vec<_> = element.attributes.iter().collect();
        attributes.sort_by_key(|(_, usage)| usage.position);
        for (attribute, usage) in attributes {
            let Some(reference) = self.reference(attribute) else { continue };
            let mut tag = BytesStart::new("attribute");
            tag.push_attribute(xml::attribute("type", &reference));
            tag.push_attribute((
                "required",
                if is_required(usage, element) { "yes" } else { "no" },
            ));
            if usage.has_quirk {
                tag.push_attribute(("meta:lenient", "yes"));
            }
            writer.write_event(Event::Empty(tag))?;
        }
        Ok(())
    }

    fn write_children(
        &self,
        writer: &mut XmlWriter<'_>,
        element: &ElementEvidence,
        sequence: Option<Vec<&Member>>,
    ) -> io::Result<()> {
        let is_sequence = sequence.is_some();
        for child in sequence.unwrap_or_else(|| element.children.keys().collect()) {
            let Some(reference) = self.reference(child) else { continue };
            let mut tag = BytesStart::new("element");
            tag.push_attribute(xml::attribute("type", &reference));
            // Outside a sequence, any child may occur any number of times.
            if is_sequence {
                tag.push_attribute(("minOccurs", "0"));
                tag.push_attribute(("maxOccurs", max_occurs(&element.children[child])));
            }
            writer.write_event(Event::Empty(tag))?;
        }
        Ok(())
    }
}

/// Adds an attribute on a line of its own, indented by four blanks. quick-xml's `new_line` would
/// align it with the first attribute, and so change the schemas that users have inferred before.
fn push_on_new_line(tag: &mut BytesStart<'static>, name: &str, value: &str) {
    let content: &str = tag;
    let name_length = tag.name().as_ref().len();
    // `push_attribute` adds the fourth blank.
    *tag = BytesStart::from_content(format!("{content}\n   "), name_length);
    tag.push_attribute(xml::attribute(name, value));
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
