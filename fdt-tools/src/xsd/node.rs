//! A builder for the elements of an XSD file.

use fdt_xdr::output::MARKER;
use fdt_xdr::text::{escaped, push_escaped};

/// An element of the XSD namespace. It has either text or children.
#[derive(Debug, Clone)]
pub(super) struct Node {
    name: &'static str,
    attributes: String,
    text: String,
    children: Vec<Node>,
}

impl Node {
    pub fn new(name: &'static str) -> Self {
        Self { name, attributes: String::new(), text: String::new(), children: Vec::new() }
    }

    /// Adds an attribute.
    pub fn with(mut self, name: &str, value: impl AsRef<str>) -> Self {
        self.attributes += &format!(" {name}=\"{}\"", escaped(value.as_ref()));
        self
    }

    pub fn text(mut self, text: &str) -> Self {
        push_escaped(&mut self.text, text, false);
        self
    }

    pub fn child(self, child: Node) -> Self {
        self.children([child])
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
        let mut text =
            format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- {MARKER} xsd -->\n");
        self.write(&mut text, 0);
        text
    }

    fn write(&self, out: &mut String, depth: usize) {
        let Self { name, attributes, text, children } = self;
        let indent = "  ".repeat(depth);
        *out += &format!("{indent}<xs:{name}{attributes}");
        if !children.is_empty() {
            out.push_str(">\n");
            for child in children {
                child.write(out, depth + 1);
            }
            *out += &format!("{indent}</xs:{name}>\n");
        } else if text.is_empty() {
            out.push_str("/>\n");
        } else {
            *out += &format!(">{text}</xs:{name}>\n");
        }
    }
}
