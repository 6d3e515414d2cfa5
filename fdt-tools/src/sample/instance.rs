//! An element that can be edited into a valid or an invalid document.

use fdt_xdr::datatype::Kind;

use super::plan::ElementId;

#[derive(Debug, Clone)]
pub(super) struct Instance {
    pub element: ElementId,
    /// With its prefix, as are the names of the attributes.
    pub name: String,
    pub attributes: Vec<(String, Value)>,
    /// It stands before the children.
    pub text: Option<Value>,
    pub children: Vec<Instance>,
}

/// The value of an attribute, or the text of an element.
#[derive(Debug, Clone)]
pub(super) struct Value {
    pub text: String,
    /// Set for an id or a reference, whose text is chosen once the document is complete.
    pub id_kind: Option<Kind>,
    /// Whether the document stays valid without it.
    pub is_optional: bool,
    /// No case is about a random value, so it may be replaced.
    pub is_random: bool,
}

impl Value {
    /// A value that must reach the document as it is.
    pub fn chosen(text: impl Into<String>) -> Self {
        Self { text: text.into(), id_kind: None, is_optional: false, is_random: false }
    }
}

impl Instance {
    pub fn empty(element: ElementId, name: String) -> Self {
        Self { element, name, attributes: Vec::new(), text: None, children: Vec::new() }
    }

    /// Adds an attribute, or replaces its value.
    pub fn set(&mut self, name: &str, value: Value) {
        match self.attributes.iter_mut().find(|(present, _)| present == name) {
            Some((_, old_value)) => *old_value = value,
            None => self.attributes.push((name.into(), value)),
        }
    }

    /// Calls `visitor` on this element, and then on each one below it.
    pub fn visit(&mut self, visitor: &mut impl FnMut(&mut Self)) {
        visitor(self);
        for child in &mut self.children {
            child.visit(visitor);
        }
    }

    /// The values of its attributes, and its text.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.attributes.iter_mut().map(|(_, value)| value).chain(&mut self.text)
    }
}
