//! From the text of a schema to its declarations.

mod datatype;
mod xml;

use std::sync::Arc;

use roxmltree::Node;

use self::xml::{description, parse_xml, plain, xdr_name};
use crate::datatype::Datatype;
use crate::declarations::{
    AttributeType, AttributeUse, Content, Declarations, ElementType, Group, Item, Key, Late,
    Member, Order, Origin, Reference, Table, is_datatypes_namespace, schema_reference,
};
use crate::text::{alternatives, is_ncname, position_at, quoted, split_name, suggestion, trim};
use crate::{Code, Diagnostic, Error, Limits, Severity, encoding, files};

/// The namespace of the attributes that this project adds to XDR.
const META: &str = "urn:fdt-rs:schema";
/// Everything that walks a content model recurses over its groups.
const MAX_GROUP_DEPTH: usize = 64;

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
        methods: root
            .attribute((META, "methods"))
            .unwrap_or_default()
            .split_whitespace()
            .map(Into::into)
            .collect(),
        reconstructed: parser.reconstructed,
        prefix: root
            .attribute((META, "prefix"))
            .filter(|prefix| is_ncname(prefix))
            .map(str::to_owned),
        namespaces: imports
            .filter_map(|n| Some((n.name()?.to_owned(), n.uri().to_owned())))
            .collect(),
        attribute_types,
        element_types,
        warnings: Error::check(parser.diagnostics)?,
    })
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
        if self.limits.has_room_for(severity, &self.diagnostics) {
            self.diagnostics.push(self.diagnostic(severity, code, offset, message));
        }
    }

    fn error(&mut self, offset: usize, message: &str) {
        self.report(Severity::Error, Code::InvalidSchema, offset, message);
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
        self.choice(name, plain(node, name)?, choices)
    }

    fn choice<T: Copy>(
        &mut self,
        name: &str,
        (value, offset): (&str, usize),
        choices: &[(&str, T)],
    ) -> Option<T> {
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

    /// One of our own attributes, which only a reconstruction may have.
    fn mark<T: Copy>(
        &mut self,
        node: Node<'_, '_>,
        name: &str,
        choices: &[(&str, T)],
    ) -> Option<T> {
        let attribute = node.attribute_node((META, name)).filter(|_| self.reconstructed)?;
        self.choice(name, (attribute.value(), attribute.range().start), choices)
    }

    fn is_marked(&mut self, node: Node<'_, '_>, name: &str) -> bool {
        self.mark(node, name, &[("yes", true), ("no", false)]).unwrap_or(false)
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
        let default = default.map(|(value, _)| datatype.kind.significant(value).into());
        let declaration = AttributeType {
            name: name.clone(),
            offset,
            description: description(node),
            datatype,
            required: self.required(node),
            late: self.is_marked(node, "late"),
            default,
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
                        late: self.is_marked(child, "late"),
                        lenient: self.is_marked(child, "lenient"),
                        twin: child.attribute((META, "twin")).map(str::to_owned),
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
            late: self.is_marked(node, "late"),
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
            let marks = [("yes", Late::All), ("repeats", Late::AfterFirst), ("no", Late::None)];
            let late = self.mark(node, "late", &marks).unwrap_or(Late::None);
            let item = Item::Element(self.reference(node));
            return Member { item, offset, optional, repeated, late };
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
        Member { item: Item::Group(group), offset, optional, repeated, late: Late::None }
    }
}
