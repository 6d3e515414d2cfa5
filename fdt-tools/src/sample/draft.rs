//! What the valid and the invalid cases have in common before they become documents.

use std::collections::HashSet;
use std::sync::Arc;

use fdt_runtime::Code;
use fdt_xdr::declarations::AttributeType;
use fdt_xdr::model::Attribute;

use super::instance::Instance;

/// An element in a state worth testing.
pub(super) struct Draft {
    pub instance: Instance,
    pub description: String,
    pub broken_rule: Option<Code>,
}

impl Draft {
    pub fn valid(instance: Instance, description: impl Into<String>) -> Self {
        Self { instance, description: description.into(), broken_rule: None }
    }

    pub fn invalid(instance: Instance, rule: Code, description: impl Into<String>) -> Self {
        Self { instance, description: description.into(), broken_rule: Some(rule) }
    }
}

/// The attribute types whose values have been tried. Many elements share a type, and only the first
/// of them gets those cases.
#[derive(Default)]
pub(super) struct TriedTypes(HashSet<*const AttributeType>);

impl TriedTypes {
    /// Marks the type of an attribute as tried. Returns whether it had not been.
    pub fn insert(&mut self, attribute: &Attribute) -> bool {
        self.0.insert(Arc::as_ptr(&attribute.declaration))
    }
}
