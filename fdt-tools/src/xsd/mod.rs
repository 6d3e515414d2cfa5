//! XDR schemas as W3C XML Schemas that accept the same documents.

mod content;
mod node;
mod types;

use std::path::Path;
use std::sync::Arc;

use fdt_runtime::{Code, Diagnostic, Error, Result, SchemaSet, Severity};
use fdt_xdr::datatype::Kind;
use fdt_xdr::declarations::{Content, ElementType};
use fdt_xdr::files::stem;
use fdt_xdr::model::{Attribute, Element, Particle, Schema, Term};
use fdt_xdr::output::MARKER;

use self::node::Node;
use crate::Output;

/// Makes `NAME.xsd` for a schema file, or a schema of the set by its file name, and for each
/// schema that it uses.
///
/// Where XSD cannot express a rule, the output has a warning and the file an annotation.
pub fn xsd(schema: impl AsRef<Path>, schemas: &SchemaSet) -> Result<Output> {
    let closure = crate::closure::load(schema.as_ref(), schemas)?;
    let prefixes = crate::closure::prefixes(&closure, &["xs"]);
    let mut output = Output::default();
    for schema in &closure {
        let name = xsd_name(schema);
        if output.files().any(|(taken, _)| taken.eq_ignore_ascii_case(&name)) {
            return Err(Error::new(
                Code::SchemaConflict,
                format!("two of the schemas would both become `{name}`"),
            ));
        }
        let mut exporter =
            Exporter { closure: &closure, prefixes: &prefixes, schema, notes: Vec::new() };
        let mut text =
            format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- {MARKER} xsd -->\n");
        exporter.schema().write(&mut text, 0);
        output.add(name, text);
        output.warn(exporter.notes);
    }
    Ok(output)
}

fn xsd_name(schema: &Schema) -> String {
    format!("{}.xsd", stem(schema.file_name()))
}

/// A file name as a relative URI.
fn location(file_name: &str) -> String {
    let encode = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"._-".contains(&byte) {
            char::from(byte).into()
        } else {
            format!("%{byte:02X}")
        }
    };
    file_name.bytes().map(encode).collect()
}

struct Exporter<'a> {
    closure: &'a [Arc<Schema>],
    prefixes: &'a [String],
    schema: &'a Schema,
    notes: Vec<Diagnostic>,
}

impl Exporter<'_> {
    fn note(&mut self, offset: usize, message: &str) {
        self.notes.push(self.schema.declarations.diagnostic(
            Severity::Warning,
            Code::Inexpressible,
            offset,
            message,
        ));
    }

    /// Annotates a declaration with its description and the notes from `first_note` on.
    fn annotated(&self, node: Node, description: &str, first_note: usize) -> Node {
        let notes = self.notes[first_note..]
            .iter()
            .map(|note| format!("Differs from the XDR schema: {}", note.message));
        let texts: Vec<_> = (!description.is_empty())
            .then(|| description.to_owned())
            .into_iter()
            .chain(notes)
            .collect();
        node.first((!texts.is_empty()).then(|| {
            Node::new("annotation")
                .children(texts.iter().map(|text| Node::new("documentation").text(text)))
        }))
    }

    fn reference(&self, schema: fdt_xdr::declarations::Key, name: &str) -> String {
        format!("{}:{name}", self.prefixes[crate::closure::position(self.closure, schema)])
    }

    fn schema(&mut self) -> Node {
        let (schema, declarations) = (self.schema, &self.schema.declarations);
        let mut root = Node::new("schema").with("xmlns:xs", "http://www.w3.org/2001/XMLSchema");
        for (used, prefix) in self.closure.iter().zip(self.prefixes) {
            if used.key == schema.key
                || schema.imports.iter().any(|import| import.declarations.key == used.key)
            {
                root = root.with(&format!("xmlns:{prefix}"), used.declarations.namespace());
                let import = Node::new("import")
                    .with("namespace", used.declarations.namespace())
                    .with("schemaLocation", location(&xsd_name(used)));
                root = root.children((used.key != schema.key).then_some(import));
            }
        }
        root = root
            .with("targetNamespace", declarations.namespace())
            .with("elementFormDefault", "qualified");
        if declarations.reconstructed {
            self.note(declarations.offset, "XSD has no warnings, so it refuses the undeclared content and other orders that this reconstruction lets through");
        }
        if schema.elements.iter().any(|element| element.open) {
            self.note(declarations.offset, "in open content, XSD skips what it does not know of other namespaces, inline schemas included, and refuses prefixed attributes of this schema");
        }
        root = self.annotated(root, &declarations.description, 0);

        for declaration in &declarations.attribute_types.items {
            let first_note = self.notes.len();
            let attribute = Node::new("attribute")
                .with("name", &declaration.name)
                .child(self.simple_type(&declaration.datatype, declaration.offset));
            // For other schemas that fix it: libxml2 ignores `fixed` on a reference.
            let fixed = declaration
                .default
                .as_ref()
                .and_then(|default| types::default(&declaration.datatype, default))
                .map(|default| {
                    let qualified =
                        attribute.clone().with("form", "qualified").with("fixed", default);
                    Node::new("attributeGroup")
                        .with("name", format!("{}.fixed", declaration.name))
                        .child(qualified)
                });
            root = root
                .child(self.annotated(attribute, &declaration.description, first_note))
                .children(fixed);
        }
        root.children(
            schema
                .elements
                .iter()
                .zip(&declarations.element_types.items)
                .flat_map(|(element, declaration)| self.element(element, declaration))
                .collect::<Vec<_>>(),
        )
    }

    fn simple_type(&mut self, datatype: &fdt_xdr::datatype::Datatype, offset: usize) -> Node {
        let (node, loss) = types::simple_type(datatype);
        let is_new =
            |notes: &[Diagnostic], loss: &str| notes.iter().all(|note| note.message != loss);
        if let Some(loss) = loss.filter(|loss| is_new(&self.notes, loss)) {
            self.note(offset, loss);
        }
        node
    }

    /// The element, after the named type of its text if it needs one.
    fn element(&mut self, element: &Element, declaration: &ElementType) -> Vec<Node> {
        let first_note = self.notes.len();
        let attributes: Vec<_> =
            element.attributes.iter().map(|attribute| self.attribute(attribute)).collect();
        let mut nodes = Vec::new();
        let definition = match &element.content {
            Content::Text(datatype) => {
                let text =
                    types::or_empty(self.simple_type(datatype, declaration.offset), datatype);
                if attributes.is_empty() {
                    text
                } else {
                    nodes.push(text.with("name", &element.name));
                    let extension = Node::new("extension")
                        .with("base", self.reference(element.schema, &element.name));
                    Node::new("complexType")
                        .child(Node::new("simpleContent").child(extension.children(attributes)))
                }
            }
            _ => {
                let open_attributes = element.open.then(|| {
                    Node::new("anyAttribute")
                        .with("namespace", "##other")
                        .with("processContents", "lax")
                });
                let mixed = (element.content == Content::Mixed).then_some("true");
                Node::new("complexType")
                    .with_optional("mixed", mixed)
                    .children(self.content(element, declaration.offset))
                    .children(attributes)
                    .children(open_attributes)
            }
        };
        nodes.push(self.annotated(
            Node::new("element").with("name", &element.name).child(definition),
            &declaration.description,
            first_note,
        ));
        nodes
    }

    fn attribute(&mut self, attribute: &Attribute) -> Node {
        let datatype = attribute.datatype();
        let default =
            attribute.default.as_ref().and_then(|default| types::default(datatype, default));
        if attribute.default.is_some() && default.is_none() {
            let message = format!(
                "XSD's type would refuse the default of `{}`, so it has none",
                attribute.name
            );
            self.note(attribute.offset, &message);
        }
        let node = match attribute.schema {
            Some(schema)
                if attribute.fixed
                    && default.is_some()
                    && attribute.default == attribute.declaration.default =>
            {
                return Node::new("attributeGroup")
                    .with("ref", self.reference(schema, &format!("{}.fixed", attribute.name)));
            }
            Some(schema) => {
                Node::new("attribute").with("ref", self.reference(schema, &attribute.name))
            }
            None => Node::new("attribute")
                .with("name", &attribute.name)
                .child(self.simple_type(datatype, attribute.offset)),
        };
        if attribute.fixed && matches!(datatype.kind, Kind::Uuid | Kind::Hex) {
            self.note(
                attribute.offset,
                &format!(
                    "XSD takes the fixed value of `{}` only in upper case and its usual spelling",
                    attribute.name
                ),
            );
        }
        let node = node
            .with_optional("use", attribute.required.then_some("required"))
            .with_optional(if attribute.fixed { "fixed" } else { "default" }, default);
        self.annotated(node, &attribute.declaration.description, self.notes.len())
    }

    fn content(&mut self, element: &Element, offset: usize) -> Option<Node> {
        let (model, loss) = content::deterministic(element);
        if let Some(loss) = loss {
            self.note(offset, &format!("in `{}`, {loss}", element.name));
        }
        let any = |namespace, process| {
            Node::new("any").with("namespace", namespace).with("processContents", process)
        };
        let wildcard = element.open.then(|| {
            let options =
                [any("##targetNamespace", "strict"), any("##other", "lax"), any("##local", "lax")];
            Node::new("choice")
                .with("minOccurs", "0")
                .with("maxOccurs", "unbounded")
                .children(options)
        });
        let items =
            model.iter().flat_map(Particle::top_level).map(|item| self.particle(item, element));
        let items: Vec<_> = items.chain(wildcard).collect();
        (!items.is_empty()).then(|| Node::new("sequence").children(items))
    }

    fn particle(&self, particle: &Particle, element: &Element) -> Node {
        let node = match particle.term {
            Term::Child(child) => Node::new("element").with(
                "ref",
                self.reference(element.children[child].schema, &element.children[child].name),
            ),
            Term::Sequence(_) => Node::new("sequence"),
            Term::Choice(_) => Node::new("choice"),
        };
        node.with_optional("minOccurs", particle.optional.then_some("0"))
            .with_optional("maxOccurs", particle.repeated.then_some("unbounded"))
            .children(particle.members().iter().map(|member| self.particle(member, element)))
    }
}
