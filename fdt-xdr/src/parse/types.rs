//! `AttributeType` and `ElementType`, with everything inside them.

use std::sync::Arc;

use roxmltree::Node;

use super::parser::{META, Parser, YES_OR_NO};
use super::xml::{Located, description, plain_attribute, xdr_name};
use crate::datatype::Datatype;
use crate::declarations::{
    AttributeType, AttributeUse, Content, ElementType, Group, Item, Late, Member, Order, Reference,
    Table,
};
use crate::resolve::default_problem;
use crate::text::{is_ncname, quoted, split_name};
use crate::{Code, Severity};

/// Everything that walks a content model recurses over its groups, so their depth is bounded.
const MAX_GROUP_DEPTH: usize = 64;

impl Parser<'_> {
    pub(super) fn add_attribute_type(
        &mut self,
        node: Node<'_, '_>,
        table: &mut Table<Arc<AttributeType>>,
    ) {
        self.allow_attributes(node, &["name", "required", "default"]);
        self.allow_children(node, &["datatype"]);
        let name = self.name(node);
        let offset = node.range().start;
        let datatype = self.datatype(node).unwrap_or_default();

        let default = plain_attribute(node, "default");
        if let Some(default) = default
            && let Some(problem) = default_problem(&datatype, default.text)
        {
            self.error(default.offset, &problem);
        }

        let declaration = AttributeType {
            name: name.clone(),
            offset,
            description: description(node),
            default: default.map(|default| datatype.kind.significant(default.text).into()),
            datatype,
            required: self.is_required(node),
            late: self.is_marked(node, "late"),
        };
        if !table.insert(&name, Arc::new(declaration)) {
            self.error(offset, &format!("the attribute type `{name}` is declared twice"));
        }
    }

    pub(super) fn add_element_type(&mut self, node: Node<'_, '_>, table: &mut Table<ElementType>) {
        let element = self.element_type(node);
        let name = element.name.clone();
        if !table.insert(&name, element) {
            let message = format!("the element type `{name}` is declared twice");
            self.error(node.range().start, &message);
        }
    }

    fn element_type(&mut self, node: Node<'_, '_>) -> ElementType {
        self.allow_attributes(node, &["name", "content", "model", "order"]);
        let name = self.name(node);
        let open =
            self.keyword(node, "model", &[("open", true), ("closed", false)]).unwrap_or(true);
        let written_order = self.order(node);
        let content = self.content(node, written_order);
        let default_order = if content == Content::Mixed { Order::Many } else { Order::Seq };
        let mut element = ElementType {
            name,
            offset: node.range().start,
            description: description(node),
            content,
            open,
            late: false,
            local_types: Table::default(),
            attributes: Vec::new(),
            model: Group { order: written_order.unwrap_or(default_order), members: Vec::new() },
        };

        let allowed = ["element", "group", "AttributeType", "attribute", "datatype"];
        for child in self.allow_children(node, &allowed) {
            match child.tag_name().name() {
                "AttributeType" => self.add_attribute_type(child, &mut element.local_types),
                "attribute" => element.attributes.push(self.attribute_use(child)),
                "element" | "group" => {
                    element.model.members.push(self.member(child, element.model.order, 1));
                }
                // A `datatype` was read with the content.
                _ => {}
            }
        }
        self.fit_content_to_children(&mut element);
        element.late = self.is_marked(node, "late");
        element
    }

    /// What an element holds, as `content`, `order` and its datatype say together.
    fn content(&mut self, node: Node<'_, '_>, order: Option<Order>) -> Content {
        let text = Content::Text(Datatype::default());
        let keywords = [
            ("empty", &Content::Empty),
            ("textOnly", &text),
            ("eltOnly", &Content::Elements),
            ("mixed", &Content::Mixed),
        ];
        let written = self.keyword(node, "content", &keywords);
        let is_ordered = matches!(order, Some(Order::Seq | Order::One));
        let offset = node.range().start;

        if let Some(datatype) = self.datatype(node) {
            if matches!(written, None | Some(Content::Text(_))) {
                return Content::Text(datatype);
            }
            self.error(offset, "an element with a datatype must have `content=\"textOnly\"`");
        } else if is_ordered && written == Some(&Content::Mixed) {
            self.error(offset, "mixed content must have `order=\"many\"`");
        }
        written.cloned().unwrap_or(if is_ordered { Content::Elements } else { Content::Mixed })
    }

    /// Reports a content that contradicts the children, and settles what they leave open.
    fn fit_content_to_children(&mut self, element: &mut ElementType) {
        let name = &element.name;
        match (&element.content, element.model.members.first()) {
            (Content::Empty | Content::Text(_), Some(member)) => {
                let message =
                    format!("`{name}` is empty or holds only text, so it cannot have children");
                self.error(member.offset, &message);
            }
            // Microsoft's validator takes anything here, text included.
            (Content::Elements, None) if element.open => element.content = Content::Mixed,
            (Content::Elements, None) => {
                let message = format!(
                    "`{name}` is closed and holds only elements, but names none; use `content=\"empty\"`"
                );
                self.error(element.offset, &message);
            }
            _ => {}
        }
        // Only an element that can have children can be open.
        element.open &= matches!(element.content, Content::Elements | Content::Mixed);
    }

    fn attribute_use(&mut self, node: Node<'_, '_>) -> AttributeUse {
        self.allow_attributes(node, &["type", "required", "default"]);
        AttributeUse {
            reference: self.reference(node),
            required: self.is_required(node),
            default: plain_attribute(node, "default").map(|default| default.text.to_owned()),
            late: self.is_marked(node, "late"),
            lenient: self.is_marked(node, "lenient"),
            twin: node.attribute((META, "twin")).map(str::to_owned),
        }
    }

    /// An `element` or a `group`. Those directly inside an element type have the depth 1.
    fn member(&mut self, node: Node<'_, '_>, parent_order: Order, depth: usize) -> Member {
        let offset = node.range().start;
        let optional = self.keyword(node, "minOccurs", &[("0", true), ("1", false)]);
        let repeated = self.keyword(node, "maxOccurs", &[("1", false), ("*", true)]);
        if xdr_name(node) == Some("group") {
            let item = Item::Group(self.group(node, parent_order, depth));
            return Member { item, offset, optional, repeated, late: Late::None };
        }

        self.allow_attributes(node, &["type", "minOccurs", "maxOccurs"]);
        let marks = [("yes", Late::All), ("repeats", Late::AfterFirst), ("no", Late::None)];
        let late = self.mark(node, "late", &marks).unwrap_or(Late::None);
        let item = Item::Element(self.reference(node));
        Member { item, offset, optional, repeated, late }
    }

    fn group(&mut self, node: Node<'_, '_>, parent_order: Order, depth: usize) -> Group {
        self.allow_attributes(node, &["order", "minOccurs", "maxOccurs"]);
        let offset = node.range().start;
        let order = self.order(node).unwrap_or(parent_order);
        let children = self.allow_children(node, &["element", "group"]);

        let mut members = Vec::new();
        if children.is_empty() {
            self.error(offset, "the group is empty; was it closed too early with `/>`?");
        } else if depth > MAX_GROUP_DEPTH {
            let message = format!("groups nest more than {MAX_GROUP_DEPTH} deep");
            self.report(Severity::Error, Code::LimitExceeded, offset, &message);
        } else {
            for child in children {
                members.push(self.member(child, order, depth + 1));
            }
        }
        Group { order, members }
    }

    fn reference(&mut self, node: Node<'_, '_>) -> Reference {
        self.allow_children(node, &[]);
        let Located { text, offset } = self.mandatory(node, "type").unwrap_or_default();
        let (prefix, name) = split_name(text);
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

    fn name(&mut self, node: Node<'_, '_>) -> String {
        let Some(Located { text: name, offset }) = self.mandatory(node, "name") else {
            return String::new();
        };
        if !is_ncname(name) {
            let message = format!("found {}, expected an XML name without a colon", quoted(name));
            self.error(offset, &message);
        }
        name.to_owned()
    }

    fn is_required(&mut self, node: Node<'_, '_>) -> bool {
        self.keyword(node, "required", YES_OR_NO).unwrap_or(false)
    }

    fn order(&mut self, node: Node<'_, '_>) -> Option<Order> {
        let keywords = [("seq", Order::Seq), ("one", Order::One), ("many", Order::Many)];
        self.keyword(node, "order", &keywords)
    }
}
