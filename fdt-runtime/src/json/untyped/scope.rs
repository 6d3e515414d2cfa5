//! Which namespace each prefix stands for, at one place in an untyped document.

use std::sync::Arc;

use crate::Name;
use crate::xml::XML_NAMESPACE;
use crate::xml::tree::ValuePrefix;

/// The bindings of the open elements.
pub(super) struct Scope {
    /// The innermost comes last.
    bindings: Vec<ValuePrefix>,
}

impl Scope {
    /// How many bindings hold without an `xmlns` key.
    pub const IMPLIED_BINDINGS: usize = 3;

    /// The root's label binds its prefix.
    pub fn new(root: &Name) -> Self {
        let implied: [_; Self::IMPLIED_BINDINGS] =
            [("", ""), ("xml", XML_NAMESPACE), (root.prefix(), root.namespace())];
        let mut scope = Self { bindings: Vec::new() };
        for (prefix, namespace) in implied {
            scope.bind(prefix, namespace);
        }
        scope
    }

    pub fn bind(&mut self, prefix: &str, namespace: &str) {
        self.bindings.push(ValuePrefix { prefix: prefix.into(), namespace: namespace.into() });
    }

    pub fn namespace_of(&self, prefix: &str) -> Option<&Arc<str>> {
        let binding = self.bindings.iter().rfind(|binding| binding.prefix == prefix)?;
        Some(&binding.namespace)
    }

    pub fn binding_count(&self) -> usize {
        self.bindings.len()
    }

    /// The bindings that were made since there were `count`.
    pub fn bindings_since(&self, count: usize) -> &[ValuePrefix] {
        &self.bindings[count..]
    }

    /// Forgets all but the first `count` bindings, at the end of the element that made the others.
    pub fn truncate(&mut self, count: usize) {
        self.bindings.truncate(count);
    }
}
