//! A schema as an XML tree.

use roxmltree::{Document, Node, ParsingOptions};

use crate::declarations::is_xdr_namespace;
use crate::text::position_at;
use crate::{Code, Error, Position};

pub(super) fn parse_xml(text: &str) -> Result<Document<'_>, Error> {
    let malformed = |message: String, at: Position| {
        Error::new(Code::MalformedXml, message).edit(|d| d.position = Some(at))
    };
    let entity = text.find("<!DOCTYPE").and_then(|at| Some(at + text[at..].find("<!ENTITY")?));
    if let Some(offset) = entity {
        return Err(malformed(
            "entities are not expanded; write their text in place".into(),
            position_at(text, offset),
        ));
    }
    Document::parse_with_options(
        text,
        ParsingOptions { allow_dtd: true, ..ParsingOptions::default() },
    )
    .map_err(|error| {
        let at = match error {
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                position_at(text, text.len())
            }
            _ => Position { line: error.pos().row.into(), column: error.pos().col.into() },
        };
        malformed(format!("the schema is not well-formed XML: {error}"), at)
    })
}

pub(super) fn xdr_name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.tag_name().namespace().is_some_and(is_xdr_namespace).then(|| node.tag_name().name())
}

/// The value and offset of an attribute without a namespace.
pub(super) fn plain<'a>(node: Node<'a, '_>, name: &str) -> Option<(&'a str, usize)> {
    let attribute = node.attributes().find(|a| a.namespace().is_none() && a.name() == name)?;
    Some((attribute.value(), attribute.range().start))
}

pub(super) fn description(node: Node<'_, '_>) -> String {
    let descriptions = node.children().filter(|child| xdr_name(*child) == Some("description"));
    let mut text = String::new();
    for description in descriptions {
        text.extend(description.descendants().filter(Node::is_text).filter_map(|part| part.text()));
        text.push(' ');
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
