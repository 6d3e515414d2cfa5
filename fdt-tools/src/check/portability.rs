//! What loads here, and not in Microsoft's .NET validator. A test finds these cases by trying both
//! on edited schemas.
//!
//! Most of them are matters of spelling and order, which the model no longer shows. So the text of
//! the schema is parsed again.

use std::collections::HashSet;

use fdt_runtime::Code;
use fdt_xdr::datatype::{Datatype, Kind};
use fdt_xdr::declarations::{Content, is_datatypes_namespace, is_xdr_namespace};
use fdt_xdr::model::Schema;
use fdt_xdr::text::{is_nmtoken, quoted, split_name};
use roxmltree::{Attribute, Document, Node, NodeId, ParsingOptions};

use super::problem::Problem;

/// The length of `YYYY-MM-DD`.
const DATE_LENGTH: usize = 10;
/// The length of a UUID that has brackets around its 32 digits, and no hyphens.
const BRACKETED_UUID_LENGTH: usize = 34;

pub(super) fn problems(schema: &Schema) -> Vec<Problem> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let Ok(document) = Document::parse_with_options(&schema.declarations.text, options) else {
        return Vec::new();
    };
    let mut checker =
        Checker { schema, problems: Vec::new(), declared: HashSet::new(), is_mixed: false };
    checker.check_node(document.root_element());
    checker.check_defaults();
    checker.problems
}

/// The name of an element of the XDR language, such as `ElementType`. Empty for any other node.
fn xdr_name<'a>(node: Node<'a, '_>) -> &'a str {
    if node.tag_name().namespace().is_some_and(is_xdr_namespace) {
        node.tag_name().name()
    } else {
        ""
    }
}

/// A facet is an attribute such as `dt:type`. It stands on a declaration or on its `datatype` child.
fn facet<'a>(declaration: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let datatypes = declaration.children().filter(|child| xdr_name(*child) == "datatype");
    declaration
        .attributes()
        .chain(datatypes.flat_map(|datatype| datatype.attributes()))
        .find(|attribute| attribute.name() == name && is_facet(attribute))
        .map(|attribute| attribute.value())
}

fn is_facet(attribute: &Attribute<'_, '_>) -> bool {
    attribute.namespace().is_some_and(is_datatypes_namespace)
}

/// Whether Microsoft's validator allows this facet on the node.
fn allows_facet(node: Node<'_, '_>, name: &str) -> bool {
    match xdr_name(node) {
        "datatype" => true,
        "AttributeType" | "ElementType" => {
            matches!(name, "type" | "values" | "minLength" | "maxLength")
        }
        _ => false,
    }
}

/// Whether an attribute has blanks around its value where Microsoft's validator allows none.
fn has_stray_blanks(node: Node<'_, '_>, attribute: &Attribute<'_, '_>) -> bool {
    let trimmed = attribute.value().trim_ascii();
    let allows_blanks =
        xdr_name(node) == "Schema" || attribute.name() == "default" || matches!(trimmed, "0" | "1");
    attribute.namespace().is_none() && attribute.value() != trimmed && !allows_blanks
}

/// Walks through the text of a schema from top to bottom.
struct Checker<'a> {
    schema: &'a Schema,
    problems: Vec<Problem>,
    /// The attribute types so far: the `Schema` or `ElementType` that holds each, and its name.
    declared: HashSet<(NodeId, &'a str)>,
    /// Whether the current element type has mixed content.
    is_mixed: bool,
}

impl<'a> Checker<'a> {
    /// `behaviour` continues the sentence "Microsoft's validator …".
    fn report(&mut self, offset: usize, behaviour: &str) {
        let message = format!("Microsoft's validator {behaviour}");
        self.problems.push(Problem::new(Code::NotPortable, offset, message));
    }

    fn report_refusal(&mut self, node: Node<'_, '_>, refused: &str) {
        self.report(node.range().start, &format!("refuses {refused}"));
    }

    fn check_node(&mut self, node: Node<'a, '_>) {
        let name = node.attribute("name").unwrap_or_default().trim_ascii();
        match xdr_name(node) {
            "Schema" | "datatype" => {}
            "AttributeType" => {
                if let Some(holder) = node.parent() {
                    self.declared.insert((holder.id(), name));
                }
                self.check_datatype(node);
            }
            "ElementType" => {
                let declaration = self.schema.declarations.element_types.get(name);
                self.is_mixed =
                    declaration.is_some_and(|element| element.content == Content::Mixed);
                self.check_datatype(node);
            }
            "group" => self.check_group(node),
            "attribute" | "element" => self.check_reference(node),
            _ => return,
        }

        self.check_attributes(node);
        for child in node.children() {
            self.check_node(child);
        }
    }

    fn check_attributes(&mut self, node: Node<'a, '_>) {
        for attribute in node.attributes() {
            let name = attribute.name();
            if is_facet(&attribute) && !allows_facet(node, name) {
                let refused =
                    format!("`dt:{name}` on `{}`, where it has no effect here", xdr_name(node));
                self.report_refusal(node, &refused);
            } else if has_stray_blanks(node, &attribute) {
                self.report_refusal(node, &format!("blanks around the value of `{name}`"));
            }
        }
    }

    fn check_datatype(&mut self, declaration: Node<'a, '_>) {
        let written_type = facet(declaration, "type").unwrap_or("string");
        if let Some(kind) = Kind::from_name(written_type.trim_ascii())
            && kind.name() != written_type
        {
            let refused = format!("the type {}; write `{}`", quoted(written_type), kind.name());
            self.report_refusal(declaration, &refused);
        }

        for value in facet(declaration, "values").unwrap_or_default().split_ascii_whitespace() {
            if !is_nmtoken(value) {
                let refused = format!(
                    "the value {}: an enumeration takes only the characters of XML names",
                    quoted(value)
                );
                self.report_refusal(declaration, &refused);
            }
        }

        let min_length = self.checked_length(declaration, "minLength");
        let max_length = self.checked_length(declaration, "maxLength");
        if let (Some(min), Some(max)) = (min_length, max_length)
            && min > max
        {
            self.report_refusal(declaration, "a `dt:minLength` above `dt:maxLength`");
        }
    }

    /// Reads a length facet, and reports one that Microsoft's validator cannot read.
    fn checked_length(&mut self, declaration: Node<'a, '_>, name: &str) -> Option<u32> {
        let text = facet(declaration, name)?.trim_ascii();
        if !text.starts_with('+')
            && let Ok(length) = text.parse()
        {
            return Some(length);
        }
        let refused = format!("the `dt:{name}` {}; it takes 32 bits, without a sign", quoted(text));
        self.report_refusal(declaration, &refused);
        None
    }

    fn check_group(&mut self, group: Node<'a, '_>) {
        // A group without an order inherits that of what holds it.
        let is_many = match group.ancestors().find_map(|holder| holder.attribute("order")) {
            Some(order) => order.trim_ascii() == "many",
            None => self.is_mixed,
        };
        if self.is_mixed && !is_many {
            self.report_refusal(
                group,
                "a `seq` or `one` group in mixed content; give the element `content=\"eltOnly\"`",
            );
        }
        if is_many && group.attribute("maxOccurs").is_some_and(|max| max.trim_ascii() == "1") {
            // It depends on which of the two attributes comes first.
            let behaviour = "may refuse `maxOccurs=\"1\"` on a group whose order is `many`";
            self.report(group.range().start, behaviour);
        }
    }

    /// Checks the `type` of an `attribute` or `element`.
    fn check_reference(&mut self, node: Node<'a, '_>) {
        let (prefix, name) = split_name(node.attribute("type").unwrap_or_default().trim_ascii());
        let root = node.document().root_element();
        let offset = node.range().start;

        if let Some(namespace) = node.lookup_namespace_uri(Some(prefix)) {
            if root.namespaces().all(|declared| declared.uri() != namespace) {
                let behaviour = format!(
                    "loads only the imports that `Schema` itself declares; move `xmlns:{prefix}` there"
                );
                self.report(offset, &behaviour);
            }
        } else if xdr_name(node) == "attribute"
            && let Some(element_type) = node.parent()
        {
            let is_local = element_type.children().any(|child| {
                xdr_name(child) == "AttributeType" && child.attribute("name") == Some(name)
            });
            let holder = if is_local { element_type } else { root };
            if !self.declared.contains(&(holder.id(), name)) {
                let behaviour = format!(
                    "loses the type of `{name}`, which is declared after its use; move it up"
                );
                self.report(offset, &behaviour);
            }
        }
    }

    /// Checks the defaults of all attribute types, and of the uses that have a default of their own.
    fn check_defaults(&mut self) {
        let schema = self.schema;
        let global_types = schema.declarations.attribute_types.items.iter();
        let element_types = schema.declarations.element_types.items.iter();
        let local_types = element_types.flat_map(|element| &element.local_types.items);
        for declaration in global_types.chain(local_types) {
            if let Some(default) = &declaration.default {
                self.check_default(&declaration.datatype, default, declaration.offset);
            }
        }

        for attribute in schema.elements.iter().flat_map(|element| &element.attributes) {
            if attribute.default != attribute.declaration.default
                && let Some(default) = &attribute.default
            {
                self.check_default(attribute.datatype(), default, attribute.offset);
            }
        }
    }

    fn check_default(&mut self, datatype: &Datatype, default: &str, offset: usize) {
        if is_unusual(datatype, default) {
            let behaviour =
                format!("may refuse the default {} as `{}`", quoted(default), datatype.kind.name());
            self.report(offset, &behaviour);
        }
    }
}

/// Whether a value is in one of the spellings that only we read.
fn is_unusual(datatype: &Datatype, text: &str) -> bool {
    match datatype.kind {
        Kind::Date | Kind::DateTime | Kind::DateTimeTz => {
            let canonical = datatype.canonical(text);
            text.get(..DATE_LENGTH) != canonical.get(..DATE_LENGTH)
                || text.contains([' ', 't', 'z'])
        }
        Kind::Uuid => text.len() == BRACKETED_UUID_LENGTH,
        Kind::Uri => {
            text.contains(['[', ']'])
                || text.split_once(':').is_some_and(|(scheme, _)| scheme.len() < 2)
        }
        // Microsoft's validator measures binary values by their text, and we by their bytes.
        Kind::Hex | Kind::Base64 => datatype.max_length.is_some_and(|max| text.len() > max),
        Kind::Enumeration => datatype.check(text).is_err(),
        _ => false,
    }
}
