//! A builder for the elements of an XSD file.

use std::io;

use quick_xml::events::{BytesStart, Event};

use crate::xml::{self, XmlWriter};

/// An element of the XSD namespace. It has either text or children.
#[derive(Debug, Clone)]
pub(super) struct Node {
    tag: BytesStart<'static>,
    text: String,
    children: Vec<Node>,
}

impl Node {
    pub fn new(name: &str) -> Self {
        let tag = BytesStart::new(format!("xs:{name}"));
        Self { tag, text: String::new(), children: Vec::new() }
    }

    /// Adds an attribute.
    pub fn with(mut self, name: &str, value: impl AsRef<str>) -> Self {
        self.tag.push_attribute(xml::attribute(name, value.as_ref()));
        self
    }

    pub fn text(mut self, text: &str) -> Self {
        self.text += text;
        self
    }

    pub fn child(mut self, child: Node) -> Self {
        self.children.push(child);
        self
    }

    pub fn children(mut self, children: impl IntoIterator<Item = Node>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn first_child(mut self, child: Node) -> Self {
        self.children.insert(0, child);
        self
    }

    /// The text of a file that has this element as its root.
    pub fn to_document(&self) -> String {
        xml::document(Some("UTF-8"), "xsd", |writer| self.write(writer))
    }

    fn write(&self, writer: &mut XmlWriter<'_>) -> io::Result<()> {
        if self.text.is_empty() && self.children.is_empty() {
            return writer.write_event(Event::Empty(self.tag.borrow()));
        }

        writer.write_event(Event::Start(self.tag.borrow()))?;
        if !self.text.is_empty() {
            writer.write_event(Event::Text(xml::text(&self.text)))?;
        }
        for child in &self.children {
            child.write(writer)?;
        }
        writer.write_event(Event::End(self.tag.to_end()))
    }
}
