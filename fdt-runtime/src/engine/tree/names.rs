//! The namespaces that content needs once it is taken out of its document.
//!
//! A name carries its namespace with it. But a value can use a prefix too, as in `type="fdt:tag"`, and
//! no schema says which values do. So the bindings that a value may need are kept beside it.

use std::sync::Arc;

use fdt_xdr::declarations::schema_reference;
use fdt_xdr::text::{is_name_char, is_name_start};

use crate::engine::state::Engine;
use crate::xml::tree::{AnyAttribute, AnyElement, ValuePrefix, ValuePrefixes};
use crate::xml::{NO_NAMESPACE, Name};

/// With more bindings in scope, repeating them on each foreign element would multiply the document.
const MAX_INHERITED_BINDINGS: usize = 32;

impl Engine<'_> {
    /// The namespace to keep for the element that has just started.
    pub fn kept_namespace(&self) -> Arc<str> {
        match self.scope.lookup.overriding_planned_schema(self.namespace()) {
            Some(schema) => schema.declarations.namespace().into(),
            None => self.canonical_namespace(self.tag.binding),
        }
    }

    pub(super) fn kept_attribute_name(&self, index: usize) -> Name {
        let binding = self.find_attribute_binding(index).unwrap_or(NO_NAMESPACE);
        Name::new(self.canonical_namespace(binding), self.attribute_name(index))
    }

    /// A schema that comes from no folder has one right namespace, however the document spelt it.
    fn canonical_namespace(&self, binding: usize) -> Arc<str> {
        self.scope.namespaces().shared_name(binding, |written| {
            if let Some(schema) = self.scope.known_schema(binding)
                && schema.declarations.origin.folder.is_none()
                && schema_reference(written).is_some()
            {
                return schema.declarations.namespace().into();
            }
            written.into()
        })
    }

    /// Adds the attributes of the last start tag that its type does not declare.
    pub fn keep_undeclared_attributes(
        &self,
        attributes: &mut Vec<AnyAttribute>,
        prefixes: &mut ValuePrefixes,
    ) {
        for &index in &self.tag.undeclared {
            let value = self.attribute_value(index);
            self.keep_mentioned_prefixes(value, prefixes);
            // In `<a:b xsi:type="Name"/>`, the value is a name in the default namespace.
            if self.tag.xml.name.has_prefix() && self.tag.xml.attributes[index].name.has_prefix() {
                self.keep_foreign_default(prefixes);
            }
            attributes.push(AnyAttribute::new(self.kept_attribute_name(index), value));
        }
    }

    /// Keeps the default namespace, unless it is a schema's. That is the default in what we write anyway.
    fn keep_foreign_default(&self, prefixes: &mut ValuePrefixes) {
        let default = self.scope.namespaces().default_binding();
        let namespace = self.scope.namespaces().name(default);
        if !namespace.is_empty() && schema_reference(namespace).is_none() {
            self.keep_binding(default, prefixes);
        }
    }

    /// An element that no schema declares keeps all bindings that its tag declares. Where foreign
    /// content starts, it keeps the foreign ones that it inherits too.
    pub(super) fn keep_foreign_bindings(
        &self,
        element: &mut AnyElement,
        starts_foreign_content: bool,
    ) {
        let first_declared = self.open.innermost().map_or(0, |open| open.first_binding);
        let keeps_inherited = starts_foreign_content && first_declared <= MAX_INHERITED_BINDINGS;
        let first = if keeps_inherited { 0 } else { first_declared };

        let namespaces = self.scope.namespaces();
        for binding in first..namespaces.len() {
            let is_kept = binding >= first_declared || self.is_visible_foreign_prefix(binding);
            if is_kept && namespaces.prefix(binding) != element.name.prefix() {
                self.keep_binding(binding, &mut element.value_prefixes);
            }
        }
        if !element.attributes.is_empty() {
            self.keep_default_namespace(element);
        }
    }

    fn is_visible_foreign_prefix(&self, binding: usize) -> bool {
        let namespaces = self.scope.namespaces();
        !namespaces.prefix(binding).is_empty()
            && namespaces.is_visible(binding)
            && schema_reference(namespaces.name(binding)).is_none()
    }

    /// An element with a prefix does not tell the default namespace by its name, so that is kept.
    pub(super) fn keep_default_namespace(&self, element: &mut AnyElement) {
        if !element.name.prefix().is_empty() && !self.inline.is_capturing() {
            let default = self.scope.namespaces().default_binding();
            self.keep_binding(default, &mut element.value_prefixes);
        }
    }

    /// Keeps each prefix that stands before a colon anywhere in a value, as in `/p:a/q:b`.
    pub fn keep_mentioned_prefixes(&self, value: &str, prefixes: &mut ValuePrefixes) {
        let Some((up_to_last_colon, _)) = value.rsplit_once(':') else { return };
        for before_colon in up_to_last_colon.split(':') {
            let last_word = before_colon.rsplit(|character| !is_name_char(character)).next();
            let prefix = last_word
                .unwrap_or_default()
                .trim_start_matches(|character| !is_name_start(character));
            if !prefix.is_empty()
                && let Some(binding) = self.scope.namespaces().find(prefix.as_bytes())
            {
                self.keep_binding(binding, prefixes);
            }
        }
    }

    fn keep_binding(&self, binding: usize, prefixes: &mut ValuePrefixes) {
        let prefix = self.scope.namespaces().prefix(binding);
        if prefix != "xml" && prefixes.0.iter().all(|kept| kept.prefix != prefix) {
            let namespace = self.canonical_namespace(binding);
            prefixes.0.push(ValuePrefix { prefix: prefix.to_owned(), namespace });
        }
    }
}
