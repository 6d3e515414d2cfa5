//! From a prefix to its binding, and from that to its schema.

use fdt_xdr::declarations::Key;
use fdt_xdr::model::Schema;
use fdt_xdr::text::{join_name, quoted};

use crate::engine::parts::scope::Meaning;
use crate::engine::state::Engine;
use crate::xml::{QName, Stop};

/// A name that a schema declares, and that the document has written in another namespace.
pub(super) struct IntendedName<'n> {
    /// The schema that declares it.
    pub schema: Key,
    /// The prefix that the schema of its parent uses for that.
    pub prefix: &'n str,
    pub local: &'n str,
    pub is_attribute: bool,
}

impl<'s> Engine<'s> {
    #[inline]
    pub(in crate::engine) fn binding_of(&self, name: QName) -> Result<usize, Stop> {
        let binding = self.scope.namespaces().find(name.prefix().bytes(self.input.window()));
        binding.ok_or_else(|| self.unbound_prefix(name))
    }

    pub(super) fn attribute_binding(&self, index: usize) -> Result<usize, Stop> {
        let name = self.tag.xml.attributes[index].name;
        self.find_attribute_binding(index).ok_or_else(|| self.unbound_prefix(name))
    }

    #[cold]
    fn unbound_prefix(&self, name: QName) -> Stop {
        let prefix = name.prefix().of(self.input.window());
        let mut message = format!("the prefix {} is not declared", quoted(prefix));
        let declarations = self.open.iter().filter_map(|element| element.declaration);
        let mut imports = declarations.flat_map(|declaration| &declaration.schema.imports);
        if let Some(import) = imports.find(|import| import.prefix == prefix) {
            message += &format!("; add xmlns:{prefix}=\"{}\" to the root", import.namespace);
        }
        Stop::malformed(name.start, message)
    }

    /// The schema of a binding, which is looked up when it is first used.
    #[inline]
    pub(super) fn schema_of(&mut self, binding: usize) -> Option<&'s Schema> {
        match self.scope.meaning(binding) {
            Meaning::Schema(schema) => Some(schema),
            Meaning::NotLookedUp => self.look_up(binding),
            Meaning::NoSchema | Meaning::Unavailable => None,
        }
    }

    /// The schema that the prefix of an attribute stands for. One without a prefix has none.
    #[inline]
    pub(super) fn schema_of_attribute(&mut self, index: usize) -> Result<Option<&'s Schema>, Stop> {
        let name = self.tag.xml.attributes[index].name;
        if !name.has_prefix() {
            return Ok(None);
        }
        Ok(self.schema_of(self.binding_of(name)?))
    }

    #[cold]
    fn look_up(&mut self, binding: usize) -> Option<&'s Schema> {
        match self.scope.look_up(binding) {
            Ok(schema) => schema,
            Err(error) => {
                self.report_unavailable(&error, binding);
                None
            }
        }
    }

    /// Says how this document would have to write a name that the schema `user` refers to.
    pub(super) fn right_spelling(&self, user: &Schema, name: &IntendedName<'_>) -> String {
        let IntendedName { prefix, local, .. } = *name;
        let namespace =
            match user.imports.iter().find(|import| import.declarations.key == name.schema) {
                Some(import) => import.namespace.clone(),
                None => user.declarations.namespace(),
            };
        for binding in self.scope.namespaces().visible() {
            let bound_prefix = self.scope.namespaces().prefix(binding);
            // The default namespace does not apply to attributes.
            let is_usable = !(name.is_attribute && bound_prefix.is_empty());
            if is_usable && self.stands_for(binding, name.schema, &namespace) {
                return quoted(&join_name(bound_prefix, local));
            }
        }
        if prefix.is_empty() {
            format!("`{local}` with xmlns=\"{namespace}\"")
        } else {
            format!("`{prefix}:{local}` and declare xmlns:{prefix}=\"{namespace}\"")
        }
    }

    /// Whether a binding stands for a schema whose usual namespace is given. Nothing is looked up.
    fn stands_for(&self, binding: usize, schema: Key, usual_namespace: &str) -> bool {
        if let Some(bound_schema) = self.scope.known_schema(binding) {
            return bound_schema.key == schema;
        }
        let namespace = self.scope.namespaces().name(binding);
        if namespace.eq_ignore_ascii_case(usual_namespace) {
            return true;
        }
        let Some(plan) = self.scope.lookup.plan() else { return false };
        plan.schemas.iter().any(|planned| planned.key == schema && planned.namespace == namespace)
    }
}
