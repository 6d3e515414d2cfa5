//! From the text of a schema to its declarations.

use std::sync::Arc;

use roxmltree::{Document, Node, ParsingOptions};

use crate::datatype::{Datatype, Kind};
use crate::declarations::{
    AttributeType, AttributeUse, Content, Declarations, ElementType, Group, Item, Key, Member,
    Order, Origin, Reference, Table, is_xdr_namespace, schema_reference,
};
use crate::text::{alternatives, is_ncname, position_at, quoted, split_name, suggestion, trim};
use crate::{Code, Diagnostic, Error, Limits, Position, Severity, encoding, files};

const DATATYPES: &str = "urn:schemas-microsoft-com:datatypes";
const DATATYPES_ALIAS: &str = "uuid:C2F41010-65B3-11D1-A29F-00AA00C14882";
/// The namespace of the `source` and `reconstructed` attributes.
const META: &str = "urn:fdt-rs:schema";
/// Everything that walks a content model recurses over its groups.
const MAX_GROUP_DEPTH: usize = 64;

fn is_datatypes_namespace(namespace: &str) -> bool {
    namespace == DATATYPES || namespace.eq_ignore_ascii_case(DATATYPES_ALIAS)
}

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
    let mut parser = Parser { text, limits, reconstructed: false, diagnostics: Vec::new() };
    if xdr_name(root) != Some("Schema") {
        let message = format!(
            "the root is {}, expected `Schema` in the namespace `urn:schemas-microsoft-com:xml-data`",
            quoted(root.tag_name().name())
        );
        return Err(parser
            .diagnostic(Severity::Error, Code::InvalidSchema, root.range().start, &message)
            .into());
    }
    parser.reconstructed = root.attribute((META, "reconstructed")) == Some("yes");
    parser.allow_attributes(root, &["name", "id"]);
    parser.check_datatypes_namespace(root);

    let (mut attribute_types, mut element_types) = (Table::default(), Table::default());
    for (name, node) in parser.children(root, &["ElementType", "AttributeType"]) {
        if name == "AttributeType" {
            parser.attribute_type(node, &mut attribute_types);
        } else {
            let element = parser.element_type(node);
            let name = element.name.clone();
            if !element_types.insert(&name, element) {
                parser.error(
                    node.range().start,
                    &format!("the element type `{name}` is declared twice"),
                );
            }
        }
    }
    let imports = root.namespaces().filter(|namespace| schema_reference(namespace.uri()).is_some());
    for diagnostic in &mut parser.diagnostics {
        diagnostic.file = Some(origin.label.clone());
    }
    parser.diagnostics.sort_by_key(|diagnostic| diagnostic.position);
    Ok(Declarations {
        key: Key::new(&origin.file_name, text),
        origin,
        text: text.to_owned(),
        offset: root.range().start,
        name: plain(root, "name").map(|(name, _)| name.to_owned()),
        description: description(root),
        source: root.attribute((META, "source")).map(str::to_owned),
        reconstructed: parser.reconstructed,
        namespaces: imports
            .filter_map(|n| Some((n.name()?.to_owned(), n.uri().to_owned())))
            .collect(),
        attribute_types,
        element_types,
        warnings: Error::check(parser.diagnostics)?,
    })
}

fn parse_xml(text: &str) -> Result<Document<'_>, Error> {
    let malformed = |message: String, at: Position| {
        Error::new(Code::MalformedXml, message).edit(|d| d.position = Some(at))
    };
    if let Some(offset) =
        text.find("<!ENTITY").filter(|&offset| text[..offset].contains("<!DOCTYPE"))
    {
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

fn xdr_name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.tag_name().namespace().is_some_and(is_xdr_namespace).then(|| node.tag_name().name())
}

/// The value and offset of an attribute without a namespace.
fn plain<'a>(node: Node<'a, '_>, name: &str) -> Option<(&'a str, usize)> {
    let attribute = node.attributes().find(|a| a.namespace().is_none() && a.name() == name)?;
    Some((attribute.value(), attribute.range().start))
}

/// The value and offset of a `dt:` attribute.
fn facet<'a>(node: Node<'a, '_>, name: &str) -> Option<(&'a str, usize)> {
    let attribute = node
        .attributes()
        .find(|a| a.name() == name && a.namespace().is_some_and(is_datatypes_namespace))?;
    Some((trim(attribute.value()), attribute.range().start))
}

fn description(node: Node<'_, '_>) -> String {
    let descriptions = node.children().filter(|child| xdr_name(*child) == Some("description"));
    let mut text = String::new();
    for description in descriptions {
        text.extend(description.descendants().filter(Node::is_text).filter_map(|part| part.text()));
        text.push(' ');
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

struct Parser<'t> {
    text: &'t str,
    limits: &'t Limits,
    reconstructed: bool,
    diagnostics: Vec<Diagnostic>,
}

impl Parser<'_> {
    fn diagnostic(
        &self,
        severity: Severity,
        code: Code,
        offset: usize,
        message: &str,
    ) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(severity, code, message);
        diagnostic.position = Some(position_at(self.text, offset));
        diagnostic
    }

    fn report(&mut self, severity: Severity, code: Code, offset: usize, message: &str) {
        if self.diagnostics.iter().filter(|d| d.severity == severity).count()
            < self.limits.diagnostics.max(1)
        {
            self.diagnostics.push(self.diagnostic(severity, code, offset, message));
        }
    }

    fn error(&mut self, offset: usize, message: &str) {
        self.report(Severity::Error, Code::InvalidSchema, offset, message);
    }

    fn check_datatypes_namespace(&mut self, root: Node<'_, '_>) {
        let is_near_miss = |namespace: &str| {
            !is_datatypes_namespace(namespace)
                && namespace.len() < 100
                && strsim::levenshtein(&namespace.to_lowercase(), DATATYPES) <= 4
        };
        let mut attributes = root.descendants().flat_map(|node| node.attributes());
        if let Some(found) =
            attributes.find(|a| a.name() == "type" && a.namespace().is_some_and(is_near_miss))
        {
            let namespace = found.namespace().unwrap_or_default();
            let message =
                format!("`{namespace}` is not `{DATATYPES}`, so every type given in it is ignored");
            self.report(Severity::Warning, Code::DatatypesNamespace, found.range().start, &message);
        }
    }

    fn allow_attributes(&mut self, node: Node<'_, '_>, allowed: &[&str]) {
        const FACETS: &[&str] = &[
            "type",
            "values",
            "minLength",
            "maxLength",
            "min",
            "max",
            "minExclusive",
            "maxExclusive",
        ];
        for attribute in node.attributes() {
            let known = match attribute.namespace() {
                None => allowed,
                Some(namespace) if is_datatypes_namespace(namespace) => FACETS,
                Some(_) => continue,
            };
            let name = attribute.name();
            if !known.contains(&name) {
                let hint = if FACETS.contains(&name) {
                    format!("; did you mean `dt:{name}`?")
                } else {
                    suggestion(name, known)
                };
                let message =
                    format!("`{}` has no attribute {}{hint}", node.tag_name().name(), quoted(name));
                self.error(attribute.range().start, &message);
            }
        }
    }

    /// The allowed children. Descriptions, `extends` and foreign content are skipped.
    fn children<'a, 'i>(
        &mut self,
        node: Node<'a, 'i>,
        allowed: &[&str],
    ) -> Vec<(&'a str, Node<'a, 'i>)> {
        let parent = node.tag_name().name();
        let mut children = Vec::new();
        for child in node.children() {
            match xdr_name(child) {
                Some(name) if allowed.contains(&name) => children.push((name, child)),
                Some("description" | "extends") => {}
                Some(name) => {
                    let message = format!(
                        "`{parent}` cannot hold {}{}",
                        quoted(name),
                        suggestion(name, allowed)
                    );
                    self.error(child.range().start, &message);
                }
                None if child.is_text() && !trim(child.text().unwrap_or_default()).is_empty() => {
                    self.error(
                        child.range().start,
                        &format!("`{parent}` cannot hold text; put it in a `description`"),
                    );
                }
                None => {}
            }
        }
        children
    }

    fn keyword<T: Copy>(
        &mut self,
        node: Node<'_, '_>,
        name: &str,
        choices: &[(&str, T)],
    ) -> Option<T> {
        let (value, offset) = plain(node, name)?;
        let found = choices.iter().find(|(keyword, _)| *keyword == trim(value));
        if found.is_none() {
            let expected = alternatives(choices.iter().map(|(keyword, _)| keyword));
            self.error(offset, &format!("`{name}` is {}, expected {expected}", quoted(value)));
        }
        found.map(|(_, meaning)| *meaning)
    }

    fn required(&mut self, node: Node<'_, '_>) -> bool {
        self.keyword(node, "required", &[("yes", true), ("no", false)]).unwrap_or(false)
    }

    fn order(&mut self, node: Node<'_, '_>) -> Option<Order> {
        self.keyword(
            node,
            "order",
            &[("seq", Order::Seq), ("one", Order::One), ("many", Order::Many)],
        )
    }

    fn mandatory<'a>(&mut self, node: Node<'a, '_>, name: &str) -> Option<(&'a str, usize)> {
        let found = plain(node, name).map(|(value, offset)| (trim(value), offset));
        if found.is_none() {
            self.error(
                node.range().start,
                &format!("`{}` needs a `{name}`", node.tag_name().name()),
            );
        }
        found
    }

    fn name(&mut self, node: Node<'_, '_>) -> String {
        let Some((name, offset)) = self.mandatory(node, "name") else { return String::new() };
        if !is_ncname(name) {
            self.error(
                offset,
                &format!("found {}, expected an XML name without a colon", quoted(name)),
            );
        }
        name.to_owned()
    }

    fn reference(&mut self, node: Node<'_, '_>) -> Reference {
        self.children(node, &[]);
        let (written, offset) = self.mandatory(node, "type").unwrap_or_default();
        let (prefix, name) = split_name(written);
        let namespace = node.lookup_namespace_uri(Some(prefix));
        if !prefix.is_empty() && namespace.is_none() {
            self.error(offset, &format!("the prefix {} is not bound to a schema", quoted(prefix)));
        }
        Reference {
            prefix: prefix.into(),
            namespace: namespace.map(str::to_owned),
            name: name.into(),
            offset,
        }
    }

    /// The type given on a node or on its `datatype` children.
    fn datatype(&mut self, node: Node<'_, '_>) -> Option<Datatype> {
        let mut holders = vec![node];
        for child in node.children().filter(|child| xdr_name(*child) == Some("datatype")) {
            self.allow_attributes(child, &[]);
            holders.push(child);
        }
        let find = |name| holders.iter().find_map(|holder| facet(*holder, name));
        if let Some((_, offset)) = holders.iter().filter_map(|holder| facet(*holder, "type")).nth(1)
        {
            self.error(offset, "the type is given twice");
        }
        let mut length = |name| {
            let (text, offset) = find(name)?;
            let length = text.parse().ok();
            if length.is_none() {
                self.error(
                    offset,
                    &format!("`dt:{name}` is {}, expected a whole number", quoted(text)),
                );
            }
            length
        };
        let mut datatype = Datatype {
            min_length: length("minLength"),
            max_length: length("maxLength"),
            ..Datatype::default()
        };
        if let Some((name, offset)) = find("type") {
            datatype.kind = Kind::from_name(name).unwrap_or_else(|| {
                let hint = suggestion(name, Kind::ALL.iter().map(|kind| kind.name()));
                self.error(offset, &format!("{} is not an XDR datatype{hint}", quoted(name)));
                Kind::String
            });
        }
        let (values, offset) = find("values").unwrap_or(("", node.range().start));
        let mut seen = std::collections::HashSet::new();
        datatype.values = values
            .split_ascii_whitespace()
            .filter(|value| seen.insert(*value))
            .map(str::to_owned)
            .collect();
        match (datatype.kind, datatype.values.is_empty()) {
            (Kind::Enumeration, true) => self.error(offset, "an enumeration needs `dt:values`"),
            (Kind::Enumeration, false) => datatype.open = self.reconstructed,
            (_, false) => self.error(offset, "`dt:values` needs `dt:type=\"enumeration\"`"),
            (_, true) => {}
        }
        // Microsoft's validator ignores the lengths of an element that has no type.
        (find("type").is_some() || xdr_name(node) == Some("AttributeType")).then_some(datatype)
    }

    fn attribute_type(&mut self, node: Node<'_, '_>, table: &mut Table<Arc<AttributeType>>) {
        self.allow_attributes(node, &["name", "required", "default"]);
        self.children(node, &["datatype"]);
        let (name, offset) = (self.name(node), node.range().start);
        let datatype = self.datatype(node).unwrap_or_default();
        let default = plain(node, "default");
        if let Some((value, offset)) = default
            && let Some(problem) = crate::resolve::default_problem(&datatype, value)
        {
            self.error(offset, &problem);
        }
        let declaration = AttributeType {
            name: name.clone(),
            offset,
            description: description(node),
            datatype,
            required: self.required(node),
            default: default.map(|(value, _)| value.to_owned()),
        };
        if !table.insert(&name, Arc::new(declaration)) {
            self.error(offset, &format!("the attribute type `{name}` is declared twice"));
        }
    }

    fn element_type(&mut self, node: Node<'_, '_>) -> ElementType {
        self.allow_attributes(node, &["name", "content", "model", "order"]);
        let (name, offset) = (self.name(node), node.range().start);
        let open =
            self.keyword(node, "model", &[("open", true), ("closed", false)]).unwrap_or(true);
        let written_order = self.order(node);
        let content = self.content(node, written_order);
        let default_order = if content == Content::Mixed { Order::Many } else { Order::Seq };
        let mut model =
            Group { order: written_order.unwrap_or(default_order), members: Vec::new() };

        let (mut local_types, mut attributes) = (Table::default(), Vec::new());
        for (kind, child) in
            self.children(node, &["element", "group", "AttributeType", "attribute", "datatype"])
        {
            match kind {
                "AttributeType" => self.attribute_type(child, &mut local_types),
                "attribute" => {
                    self.allow_attributes(child, &["type", "required", "default"]);
                    attributes.push(AttributeUse {
                        reference: self.reference(child),
                        required: self.required(child),
                        default: plain(child, "default").map(|(value, _)| value.to_owned()),
                    });
                }
                "element" | "group" => model.members.push(self.member(child, model.order, 1)),
                _ => {}
            }
        }
        let content = match (content, model.members.first()) {
            (content @ (Content::Empty | Content::Text(_)), Some(member)) => {
                self.error(
                    member.offset,
                    &format!("`{name}` is empty or holds only text, so it cannot have children"),
                );
                content
            }
            (Content::Elements, None) if !open => {
                self.error(offset, &format!("`{name}` is closed and holds only elements, but names none; use `content=\"empty\"`"));
                Content::Elements
            }
            // Microsoft's validator takes anything here, text included.
            (Content::Elements, None) => Content::Mixed,
            (content, _) => content,
        };
        let open = open && matches!(content, Content::Elements | Content::Mixed);
        ElementType {
            name,
            offset,
            description: description(node),
            content,
            open,
            local_types,
            attributes,
            model,
        }
    }

    fn content(&mut self, node: Node<'_, '_>, order: Option<Order>) -> Content {
        let text = Content::Text(Datatype::default());
        let choices = [
            ("empty", &Content::Empty),
            ("textOnly", &text),
            ("eltOnly", &Content::Elements),
            ("mixed", &Content::Mixed),
        ];
        let written = self.keyword(node, "content", &choices);
        let is_ordered = matches!(order, Some(Order::Seq | Order::One));
        let offset = node.range().start;
        match (written, self.datatype(node)) {
            (None | Some(Content::Text(_)), Some(datatype)) => return Content::Text(datatype),
            (Some(_), Some(_)) => {
                self.error(offset, "an element with a datatype must have `content=\"textOnly\"`")
            }
            (Some(Content::Mixed), None) if is_ordered => {
                self.error(offset, "mixed content must have `order=\"many\"`")
            }
            _ => {}
        }
        written.cloned().unwrap_or(if is_ordered { Content::Elements } else { Content::Mixed })
    }

    fn member(&mut self, node: Node<'_, '_>, parent_order: Order, depth: usize) -> Member {
        let offset = node.range().start;
        let optional = self.keyword(node, "minOccurs", &[("0", true), ("1", false)]);
        let repeated = self.keyword(node, "maxOccurs", &[("1", false), ("*", true)]);
        if xdr_name(node) == Some("element") {
            self.allow_attributes(node, &["type", "minOccurs", "maxOccurs"]);
            return Member {
                item: Item::Element(self.reference(node)),
                offset,
                optional,
                repeated,
            };
        }
        self.allow_attributes(node, &["order", "minOccurs", "maxOccurs"]);
        let mut group =
            Group { order: self.order(node).unwrap_or(parent_order), members: Vec::new() };
        let children = self.children(node, &["element", "group"]);
        if children.is_empty() {
            self.error(offset, "the group is empty; was it closed too early with `/>`?");
        } else if depth > MAX_GROUP_DEPTH {
            self.report(
                Severity::Error,
                Code::LimitExceeded,
                offset,
                &format!("groups nest more than {MAX_GROUP_DEPTH} deep"),
            );
        } else {
            group.members = children
                .iter()
                .map(|(_, child)| self.member(*child, group.order, depth + 1))
                .collect();
        }
        Member { item: Item::Group(group), offset, optional, repeated }
    }
}
