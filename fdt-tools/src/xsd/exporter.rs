//! The declarations of one XDR schema as a tree of XSD elements.

use std::sync::Arc;

use fdt_runtime::{Code, Diagnostic, Severity};
use fdt_xdr::datatype::{Datatype, Kind};
use fdt_xdr::declarations::{AttributeType, Content, ElementType, Key};
use fdt_xdr::files::stem;
use fdt_xdr::model::{Attribute, Element, Particle, Schema, Term};

use super::node::Node;
use super::{content, types};
use crate::closure;

pub(super) fn xsd_name(schema: &Schema) -> String {
    format!("{}.xsd", stem(schema.file_name()))
}

pub(super) struct Exporter<'a> {
    schema: &'a Schema,
    closure: &'a [Arc<Schema>],
    /// One for each schema of the closure.
    prefixes: &'a [String],
    /// The rules so far that XSD cannot express.
    notes: Vec<Diagnostic>,
}

impl<'a> Exporter<'a> {
    pub fn new(schema: &'a Schema, closure: &'a [Arc<Schema>], prefixes: &'a [String]) -> Self {
        Self { schema, closure, prefixes, notes: Vec::new() }
    }

    pub fn into_notes(self) -> Vec<Diagnostic> {
        self.notes
    }

    /// The root, `xs:schema`, with all that is in it.
    pub fn schema(&mut self) -> Node {
        let schema = self.schema;
        let declarations = &schema.declarations;
        if declarations.reconstructed {
            self.note(declarations.offset, "XSD has no warnings, so it refuses the undeclared content and other orders that this reconstruction lets through");
        }
        if schema.elements.iter().any(|element| element.open) {
            self.note(declarations.offset, "in open content, XSD skips what it does not know of other namespaces, inline schemas included, and refuses prefixed attributes of this schema");
        }

        let mut root = annotated(self.root_with_imports(), &declarations.description, &self.notes);
        for declaration in &declarations.attribute_types.items {
            root = root.children(self.global_attribute(declaration));
        }
        for (element, declaration) in schema.elements.iter().zip(&declarations.element_types.items)
        {
            root = root.children(self.element(element, declaration));
        }
        root
    }

    fn note(&mut self, offset: usize, message: &str) {
        let declarations = &self.schema.declarations;
        let note = declarations.diagnostic(Severity::Warning, Code::Inexpressible, offset, message);
        self.notes.push(note);
    }

    /// The qualified name of a global declaration.
    fn reference(&self, schema: Key, name: &str) -> String {
        format!("{}:{name}", self.prefixes[closure::position(self.closure, schema)])
    }

    fn root_with_imports(&self) -> Node {
        let schema = self.schema;
        let mut root = Node::new("schema").with("xmlns:xs", "http://www.w3.org/2001/XMLSchema");
        for (other, prefix) in self.closure.iter().zip(self.prefixes) {
            let namespace = other.declarations.namespace();
            if other.key == schema.key {
                root = root.with(&format!("xmlns:{prefix}"), namespace);
            } else if schema.imports.iter().any(|import| import.declarations.key == other.key) {
                let import = Node::new("import")
                    .with("namespace", &namespace)
                    .with("schemaLocation", relative_uri(&xsd_name(other)));
                root = root.with(&format!("xmlns:{prefix}"), namespace).child(import);
            }
        }
        root.with("targetNamespace", schema.declarations.namespace())
            .with("elementFormDefault", "qualified")
    }

    /// The attribute, followed by its [fixed group](fixed_group_name) if it has a default.
    fn global_attribute(&mut self, declaration: &AttributeType) -> Vec<Node> {
        let first_note = self.notes.len();
        let simple_type = self.simple_type(&declaration.datatype, declaration.offset);
        let attribute = Node::new("attribute").with("name", &declaration.name).child(simple_type);
        let mut nodes =
            vec![annotated(attribute.clone(), &declaration.description, &self.notes[first_note..])];

        if let Some(default) = &declaration.default
            && let Some(default) = types::default_value(&declaration.datatype, default)
        {
            let fixed = attribute.with("form", "qualified").with("fixed", default);
            let group_name = fixed_group_name(&declaration.name);
            nodes.push(Node::new("attributeGroup").with("name", group_name).child(fixed));
        }
        nodes
    }

    /// What a type fails to say is noted only once in each schema.
    fn simple_type(&mut self, datatype: &Datatype, offset: usize) -> Node {
        if let Some(loss) = types::loss(datatype)
            && self.notes.iter().all(|note| note.message != loss)
        {
            self.note(offset, loss);
        }
        types::simple_type(datatype)
    }

    /// The element, after the named type of its text if it needs one.
    fn element(&mut self, element: &Element, declaration: &ElementType) -> Vec<Node> {
        let first_note = self.notes.len();
        let attributes: Vec<_> =
            element.attributes.iter().map(|attribute| self.attribute(attribute)).collect();

        let mut nodes = Vec::new();
        let definition = if let Content::Text(datatype) = &element.content {
            let text = types::or_empty(self.simple_type(datatype, declaration.offset), datatype);
            if attributes.is_empty() {
                text
            } else {
                // Attributes can only be added to a text type that has a name.
                nodes.push(text.with("name", &element.name));
                let base = self.reference(element.schema, &element.name);
                let extension = Node::new("extension").with("base", base).children(attributes);
                Node::new("complexType").child(Node::new("simpleContent").child(extension))
            }
        } else {
            self.complex_type(element, attributes, declaration.offset)
        };

        let node = Node::new("element").with("name", &element.name).child(definition);
        nodes.push(annotated(node, &declaration.description, &self.notes[first_note..]));
        nodes
    }

    /// The type of an element that is not text-only.
    fn complex_type(&mut self, element: &Element, attributes: Vec<Node>, offset: usize) -> Node {
        let mut node = Node::new("complexType");
        if element.content == Content::Mixed {
            node = node.with("mixed", "true");
        }
        if let Some(sequence) = self.content_model(element, offset) {
            node = node.child(sequence);
        }
        node = node.children(attributes);
        if element.open {
            node = node.child(wildcard("anyAttribute", "##other", "lax"));
        }
        node
    }

    /// The use of an attribute in an element.
    fn attribute(&mut self, attribute: &Attribute) -> Node {
        let name = &attribute.name;
        let default = self.default_value(attribute);
        let fixes_declared_default = attribute.fixed
            && default.is_some()
            && attribute.default == attribute.declaration.default;

        let mut node = match attribute.schema {
            Some(schema) if fixes_declared_default => {
                let group = self.reference(schema, &fixed_group_name(name));
                return Node::new("attributeGroup").with("ref", group);
            }
            Some(schema) => Node::new("attribute").with("ref", self.reference(schema, name)),
            None => {
                let simple_type = self.simple_type(attribute.datatype(), attribute.offset);
                Node::new("attribute").with("name", name).child(simple_type)
            }
        };

        if attribute.fixed && matches!(attribute.datatype().kind, Kind::Uuid | Kind::Hex) {
            let message = format!(
                "XSD takes the fixed value of `{name}` only in upper case and its usual spelling"
            );
            self.note(attribute.offset, &message);
        }
        if attribute.required {
            node = node.with("use", "required");
        }
        if let Some(default) = default {
            node = node.with(if attribute.fixed { "fixed" } else { "default" }, default);
        }
        // The notes on an attribute stand in the annotation of its element.
        annotated(node, &attribute.declaration.description, &[])
    }

    /// The default of an attribute as XSD can have it. Notes one that must be left out.
    fn default_value(&mut self, attribute: &Attribute) -> Option<String> {
        let default = types::default_value(attribute.datatype(), attribute.default.as_ref()?);
        if default.is_none() {
            let message = format!(
                "XSD's type would refuse the default of `{}`, so it has none",
                attribute.name
            );
            self.note(attribute.offset, &message);
        }
        default
    }

    /// The `xs:sequence` of an element's children. `None` if it can have none.
    fn content_model(&mut self, element: &Element, offset: usize) -> Option<Node> {
        let model = content::deterministic(element);
        if let Some(loss) = model.loss {
            self.note(offset, &format!("in `{}`, {loss}", element.name));
        }

        let particles = model.particle.iter().flat_map(Particle::top_level);
        let mut members: Vec<_> =
            particles.map(|particle| self.particle(particle, element)).collect();
        if element.open {
            members.push(any_further_children());
        }
        if members.is_empty() { None } else { Some(Node::new("sequence").children(members)) }
    }

    fn particle(&self, particle: &Particle, element: &Element) -> Node {
        let mut node = match particle.term {
            Term::Child(index) => {
                let child = &element.children[index];
                Node::new("element").with("ref", self.reference(child.schema, &child.name))
            }
            Term::Sequence(_) => Node::new("sequence"),
            Term::Choice(_) => Node::new("choice"),
        };
        if particle.optional {
            node = node.with("minOccurs", "0");
        }
        if particle.repeated {
            node = node.with("maxOccurs", "unbounded");
        }
        node.children(particle.members().iter().map(|member| self.particle(member, element)))
    }
}

/// libxml2 ignores `fixed` on a reference to an attribute. So a global attribute with a default also
/// gets a group in which it is fixed, and the schemas that fix it refer to that.
fn fixed_group_name(attribute_name: &str) -> String {
    format!("{attribute_name}.fixed")
}

/// Puts the description of a declaration, and the notes on it, before its other content.
fn annotated(node: Node, description: &str, notes: &[Diagnostic]) -> Node {
    let mut texts = Vec::new();
    if !description.is_empty() {
        texts.push(description.to_owned());
    }
    texts.extend(notes.iter().map(|note| format!("Differs from the XDR schema: {}", note.message)));
    if texts.is_empty() {
        return node;
    }
    let documentation = texts.iter().map(|text| Node::new("documentation").text(text));
    node.first_child(Node::new("annotation").children(documentation))
}

fn wildcard(kind: &str, namespace: &str, process_contents: &str) -> Node {
    Node::new(kind).with("namespace", namespace).with("processContents", process_contents)
}

/// What an open element takes after its required children.
fn any_further_children() -> Node {
    Node::new("choice")
        .with("minOccurs", "0")
        .with("maxOccurs", "unbounded")
        .child(wildcard("any", "##targetNamespace", "strict"))
        .child(wildcard("any", "##other", "lax"))
        .child(wildcard("any", "##local", "lax"))
}

/// Percent-encodes a file name.
fn relative_uri(file_name: &str) -> String {
    let mut uri = String::new();
    for byte in file_name.bytes() {
        if byte.is_ascii_alphanumeric() || b"._-".contains(&byte) {
            uri.push(char::from(byte));
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri
}
