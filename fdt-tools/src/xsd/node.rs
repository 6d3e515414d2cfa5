//! An element of the XSD namespace.

use fdt_xdr::text::{escaped, push_escaped};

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

    pub fn with(mut self, name: &str, value: impl AsRef<str>) -> Self {
        self.attributes += &format!(" {name}=\"{}\"", escaped(value.as_ref()));
        self
    }

    pub fn with_optional(self, name: &str, value: Option<impl AsRef<str>>) -> Self {
        value.into_iter().fold(self, |node, value| node.with(name, value))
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

    pub fn first(mut self, child: Option<Node>) -> Self {
        self.children.splice(..0, child);
        self
    }

    pub fn write(&self, out: &mut String, depth: usize) {
        let Self { name, attributes, text, children } = self;
        let indent = "  ".repeat(depth);
        *out += &format!("{indent}<xs:{name}{attributes}");
        if !children.is_empty() {
            out.push_str(">\n");
            children.iter().for_each(|child| child.write(out, depth + 1));
            *out += &format!("{indent}</xs:{name}>\n");
        } else if text.is_empty() {
            out.push_str("/>\n");
        } else {
            *out += &format!(">{text}</xs:{name}>\n");
        }
    }
}
