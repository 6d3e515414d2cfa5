//! What an element holds beyond its fields.

use std::fmt;

use crate::stack::with_room;
use crate::xml::tree::{Outside, UnorderedAttributes, ValuePrefixes, find_attribute};
use crate::{AnyAttribute, AnyElement, Name, Node};

/// What an element holds beyond its fields: open content, the text of mixed content, inline
/// schemas, and whatever lenient mode or a reconstructed schema let through. A reconstructed schema
/// is our guess at an official one, and only warns of what it does not declare.
///
/// It is written back after as many declared children as came before it, so it does not move with
/// a child that is added or removed. What is added goes after all of them.
///
/// It also holds the members that a reconstruction declared after the element's type was released.
/// Those have typed accessors on that type, and are written where the schema puts them.
///
/// ```
/// use fdt_runtime::base::{modbus_address::ModbusSerial, parameter::UserDefinedBus};
///
/// let mut bus = UserDefinedBus::new();
/// bus.extra.set(&ModbusSerial::new(17))?;
/// assert_eq!(bus.extra.get::<ModbusSerial>()?.map(|serial| serial.slave_address), Some(17));
/// # Ok::<(), fdt_runtime::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Extra(Option<Box<Kept>>);

/// The content of an `Extra` that is not empty.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Kept {
    pub attributes: UnorderedAttributes,
    pub value_prefixes: ValuePrefixes,
    pub nodes: Vec<Placed<Node>>,
    /// It is empty unless the declared children came in another order than their fields. Then it has,
    /// for each child in the document's order, its index in the order of the fields.
    pub order: Vec<usize>,
    pub outside: Option<Box<Outside>>,
}

/// A node, and where it stands among the children that have fields.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Placed<N> {
    /// How many of those children come before it, or [`AT_END`].
    pub position: usize,
    pub node: N,
}

/// The position after all children, however many there are.
pub(super) const AT_END: usize = usize::MAX;

impl Extra {
    /// Whether there is nothing.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Drops everything.
    pub fn clear(&mut self) {
        self.0 = None;
    }

    /// The attributes that have no field.
    pub fn attributes(&self) -> &[AnyAttribute] {
        self.0.as_ref().map_or(&[], |kept| &kept.attributes.0)
    }

    /// The value of the first attribute with this local name, in any namespace.
    pub fn attribute(&self, local_name: &str) -> Option<&str> {
        find_attribute(self.attributes(), local_name)
    }

    /// Adds an attribute, or replaces its value.
    pub fn set_attribute(&mut self, name: impl Into<Name>, value: impl Into<String>) {
        let new = AnyAttribute::new(name, value);
        let attributes = &mut self.kept_mut().attributes.0;
        match attributes.iter_mut().find(|old| old.name == new.name) {
            Some(old) => *old = new,
            None => attributes.push(new),
        }
    }

    /// Keeps only the attributes that pass the test.
    pub fn retain_attributes(&mut self, keep: impl FnMut(&AnyAttribute) -> bool) {
        self.kept_mut().attributes.0.retain(keep);
        self.shrink();
    }

    /// The elements, text and comments that have no field, in document order.
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.0.iter().flat_map(|kept| &kept.nodes).map(|placed| &placed.node)
    }

    /// The elements among the [`nodes`](Self::nodes).
    pub fn elements(&self) -> impl Iterator<Item = &AnyElement> {
        self.nodes().filter_map(Node::as_element)
    }

    /// All text among the [`nodes`](Self::nodes).
    pub fn text(&self) -> String {
        self.nodes().filter_map(Node::as_text).collect()
    }

    /// Adds an element or text at the end.
    pub fn push_node(&mut self, node: impl Into<Node>) {
        self.insert(AT_END, node.into());
    }

    /// Keeps only the nodes that pass the test.
    pub fn retain_nodes(&mut self, mut keep: impl FnMut(&Node) -> bool) {
        self.kept_mut().nodes.retain(|placed| keep(&placed.node));
        self.shrink();
    }

    /// The comments and processing instructions before the element, such as `xml-stylesheet`. They
    /// are read with [`Options::keep_comments`](crate::Options::keep_comments), and written only before a root.
    pub fn prolog(&self) -> &[Node] {
        self.outside().map_or(&[], |outside| &outside.prolog)
    }

    /// The comments and processing instructions after the element. They are written only after a root.
    pub fn epilog(&self) -> &[Node] {
        self.outside().map_or(&[], |outside| &outside.epilog)
    }

    /// Replaces the [`prolog`](Self::prolog) and the [`epilog`](Self::epilog).
    pub fn set_prolog_and_epilog(&mut self, prolog: Vec<Node>, epilog: Vec<Node>) {
        self.kept_mut().outside = Outside::boxed(prolog, epilog);
        self.shrink();
    }

    fn outside(&self) -> Option<&Outside> {
        self.kept()?.outside.as_deref()
    }

    #[inline]
    pub(super) fn kept(&self) -> Option<&Kept> {
        self.0.as_deref()
    }

    /// Whoever may leave it empty must call [`shrink`](Self::shrink).
    pub(super) fn kept_mut(&mut self) -> &mut Kept {
        self.0.get_or_insert_default()
    }

    /// Adds a node after all others. Text joins the text before it, if that has the same position.
    pub(super) fn insert(&mut self, position: usize, node: Node) {
        if node.as_text() == Some("") {
            return;
        }
        let nodes = &mut self.kept_mut().nodes;
        if let Some(more_text) = node.as_text()
            && let Some(last) = nodes.last_mut()
            && last.position == position
            && let Node::Text(text) = &mut last.node
        {
            text.push_str(more_text);
            return;
        }
        nodes.push(Placed { position, node });
    }

    /// Ends the reading of an element that had this many children with fields.
    #[cold]
    pub(super) fn settle(&mut self, children: usize, preserves_space: bool) {
        if !preserves_space && !self.nodes().any(Node::is_real_text) {
            self.retain_nodes(|node| !node.is_layout());
        }
        let Some(kept) = &mut self.0 else { return };
        for placed in &mut kept.nodes {
            if placed.position == children {
                placed.position = AT_END;
            }
        }
    }

    /// There is only one way to be empty, so that all empty ones are equal.
    pub(super) fn shrink(&mut self) {
        if self.kept() == Some(&Kept::default()) {
            self.0 = None;
        }
    }
}

/// As XML without its namespace declarations: `Extra(note="a" <fdt:StringData string="COM1"/>)`.
impl fmt::Debug for Extra {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(kept) = self.kept() else { return f.write_str("Extra") };
        let mut parts: Vec<_> = self.attributes().iter().map(shown_attribute).collect();
        parts.extend(self.prolog().iter().chain(self.nodes()).chain(self.epilog()).map(shown_node));
        if !kept.order.is_empty() {
            parts.push(format!("order {:?}", kept.order));
        }
        write!(f, "Extra({})", parts.join(" "))
    }
}

fn shown_attribute(attribute: &AnyAttribute) -> String {
    format!("{}={:?}", attribute.name, attribute.value)
}

fn shown_node(node: &Node) -> String {
    match node {
        Node::Element(element) => shown_element(element),
        Node::Text(text) => format!("{text:?}"),
        Node::Comment(_) | Node::ProcessingInstruction { .. } => format!("{node:?}"),
    }
}

fn shown_element(element: &AnyElement) -> String {
    let mut start_tag = format!("<{}", element.name);
    for attribute in &element.attributes {
        start_tag += &format!(" {}", shown_attribute(attribute));
    }
    if element.children.is_empty() {
        return start_tag + "/>";
    }
    let content: String = with_room(0, || element.children.iter().map(shown_node).collect());
    format!("{start_tag}>{content}</{}>", element.name)
}
