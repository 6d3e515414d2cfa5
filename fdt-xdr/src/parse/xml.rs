//! A schema as an XML tree.

use roxmltree::{Attribute, Document, Node, ParsingOptions};

use crate::declarations::is_xdr_namespace;
use crate::text::{position_at, trim};
use crate::{Code, Error, Position};

pub(super) fn parse_xml(text: &str) -> Result<Document<'_>, Error> {
    if let Some(offset) = find_entity_declaration(text) {
        let message = "entities are not expanded; write their text in place";
        return Err(malformed(message, position_at(text, offset)));
    }
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        let position = match error {
            // roxmltree gives these no position of their own.
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                position_at(text, text.len())
            }
            _ => Position { line: error.pos().row.into(), column: error.pos().col.into() },
        };
        malformed(&format!("the schema is not well-formed XML: {error}"), position)
    })
}

fn find_entity_declaration(text: &str) -> Option<usize> {
    let doctype = text.find("<!DOCTYPE")?;
    Some(doctype + text[doctype..].find("<!ENTITY")?)
}

fn malformed(message: &str, position: Position) -> Error {
    Error::new(Code::MalformedXml, message).edit(|diagnostic| diagnostic.position = Some(position))
}

/// The local name of an element in XDR's namespace. Any other node has none.
pub(super) fn xdr_name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let name = node.tag_name();
    name.namespace().is_some_and(is_xdr_namespace).then_some(name.name())
}

/// The value of an attribute, and the offset at which a problem with it is reported.
#[derive(Clone, Copy, Default)]
pub(super) struct Located<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl<'a> Located<'a> {
    pub fn of(attribute: Attribute<'a, '_>) -> Self {
        Self { text: attribute.value(), offset: attribute.range().start }
    }

    pub fn trimmed(self) -> Self {
        Self { text: trim(self.text), ..self }
    }
}

/// An attribute without a namespace.
pub(super) fn plain_attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<Located<'a>> {
    node.attributes()
        .find(|attribute| attribute.namespace().is_none() && attribute.name() == name)
        .map(Located::of)
}

/// The text of a node's `description` children, on one line.
pub(super) fn description(node: Node<'_, '_>) -> String {
    let descriptions = node.children().filter(|child| xdr_name(*child) == Some("description"));
    let mut text = String::new();
    for description in descriptions {
        text.extend(description.descendants().filter(Node::is_text).filter_map(|part| part.text()));
        text.push(' ');
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
