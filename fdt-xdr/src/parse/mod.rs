//! From the text of a schema to its declarations.

mod datatype;
mod parser;
mod types;
mod xml;

use roxmltree::Node;

use self::parser::{META, Parser};
use self::xml::{description, parse_xml, plain_attribute, xdr_name};
use crate::declarations::{Declarations, Key, Origin, Table, schema_reference};
use crate::text::{is_ncname, quoted};
use crate::{Code, Error, Limits, Severity, encoding, files};

impl Declarations {
    pub fn from_bytes(bytes: &[u8], origin: Origin, limits: &Limits) -> Result<Self, Error> {
        let text = encoding::decode(bytes).map_err(|error| error.in_file(&origin.label))?;
        Self::from_text(&text, origin, limits)
    }

    pub fn from_text(text: &str, origin: Origin, limits: &Limits) -> Result<Self, Error> {
        let label = origin.label.clone();
        parse(text, origin, limits).map_err(|error| error.in_file(&label))
    }
}

fn parse(text: &str, origin: Origin, limits: &Limits) -> Result<Declarations, Error> {
    if text.len() > limits.schema_size {
        return Err(files::schema_too_large(limits.schema_size));
    }
    let document = parse_xml(text)?;
    let root = document.root_element();
    let meta = |name: &str| root.attribute((META, name));
    let reconstructed = meta("reconstructed") == Some("yes");
    let mut parser = Parser { text, limits, reconstructed, diagnostics: Vec::new() };
    check_root(&mut parser, root)?;

    let mut attribute_types = Table::default();
    let mut element_types = Table::default();
    for node in parser.allow_children(root, &["ElementType", "AttributeType"]) {
        if xdr_name(node) == Some("AttributeType") {
            parser.add_attribute_type(node, &mut attribute_types);
        } else {
            parser.add_element_type(node, &mut element_types);
        }
    }

    let mut diagnostics = parser.diagnostics;
    for diagnostic in &mut diagnostics {
        diagnostic.file = Some(origin.label.clone());
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.position);

    Ok(Declarations {
        key: Key::new(&origin.file_name, text),
        origin,
        text: text.to_owned(),
        offset: root.range().start,
        name: plain_attribute(root, "name").map(|name| name.text.to_owned()),
        description: description(root),
        source: meta("source").map(str::to_owned),
        methods: meta("methods").unwrap_or_default().split_whitespace().map(Into::into).collect(),
        reconstructed,
        prefix: meta("prefix").filter(|prefix| is_ncname(prefix)).map(str::to_owned),
        namespaces: schema_namespaces(root),
        attribute_types,
        element_types,
        warnings: Error::check(diagnostics)?,
    })
}

/// Fails if the root is no `Schema`. Its other problems are only reported.
fn check_root(parser: &mut Parser<'_>, root: Node<'_, '_>) -> Result<(), Error> {
    if xdr_name(root) != Some("Schema") {
        let message = format!(
            "the root is {}, expected `Schema` in the namespace `urn:schemas-microsoft-com:xml-data`",
            quoted(root.tag_name().name())
        );
        let offset = root.range().start;
        return Err(parser
            .diagnostic(Severity::Error, Code::InvalidSchema, offset, &message)
            .into());
    }
    parser.allow_attributes(root, &["name", "id"]);
    parser.check_datatypes_namespace(root);
    Ok(())
}

/// The prefix and name of each `x-schema:` namespace that the root binds to a prefix.
fn schema_namespaces(root: Node<'_, '_>) -> Vec<(String, String)> {
    root.namespaces()
        .filter(|namespace| schema_reference(namespace.uri()).is_some())
        .filter_map(|namespace| Some((namespace.name()?.to_owned(), namespace.uri().to_owned())))
        .collect()
}
