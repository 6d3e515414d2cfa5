//! Finds the type and the XML name of each element. JSON gives only a key or a label for it.

use fdt_xdr::declarations::Key as SchemaKey;
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::{is_ncname, join_name, quoted, suggestion};

use super::characters::CharacterCheck;
use crate::engine::{FedName, Inlet};
use crate::json::expect::{string_member, within};
use crate::json::reserved::PREFIX;
use crate::json::tape::Value;
use crate::{Code, Error, Name, Result, xml};

/// An element whose name and type are known.
#[derive(Clone, Copy)]
pub(super) struct Resolved<'s> {
    pub name: FedName<'s>,
    pub schema: &'s Schema,
    pub element: &'s Element,
    /// Its index among the children of its parent's type, if it was found as one of them.
    pub child_index: Option<usize>,
}

pub(super) struct Resolver<'s> {
    characters: CharacterCheck,
    root_namespace: Option<RootNamespace<'s>>,
    /// The few schemas that the document has used so far. They need not be looked up again.
    known_schemas: Vec<&'s Schema>,
}

/// How the root's label spells the namespace of its schema. That spelling is used at any depth.
#[derive(Clone, Copy)]
struct RootNamespace<'s> {
    schema: SchemaKey,
    namespace: &'s str,
}

impl<'s> Resolver<'s> {
    pub fn new(characters: CharacterCheck) -> Self {
        Self { characters, root_namespace: None, known_schemas: Vec::new() }
    }

    pub fn root(
        &mut self,
        object: Value<'s>,
        namespace: &'s str,
        local: &'s str,
        inlet: &mut Inlet<'_, 's>,
    ) -> Result<Resolved<'s>> {
        inlet.lookup_mut().note_root_namespace(namespace);
        let root = self.labelled(object, namespace, local, inlet)?;
        if !namespace.is_empty() {
            self.root_namespace = Some(RootNamespace { schema: root.schema.key, namespace });
        }
        Ok(root)
    }

    /// An element whose label has this namespace and local name. The prefix is read from `object`.
    pub fn labelled(
        &mut self,
        object: Value<'s>,
        namespace: &'s str,
        local: &'s str,
        inlet: &mut Inlet<'_, 's>,
    ) -> Result<Resolved<'s>> {
        let prefix = string_member(object, PREFIX)?.unwrap_or_default();
        let is_prefix_usable = prefix.is_empty() || (!namespace.is_empty() && is_ncname(prefix));
        if !is_prefix_usable {
            // This words the error.
            xml::check_name(&Name::new(namespace, &join_name(prefix, local)))?;
        }
        self.resolve(FedName { namespace, prefix, local }, inlet)
    }

    /// An element whose label has only a local name. If the parent declares no such child, it is
    /// looked for in the parent's schema.
    pub fn child_named(
        &mut self,
        parent: Resolved<'s>,
        local: &'s str,
        inlet: &mut Inlet<'_, 's>,
    ) -> Result<Resolved<'s>> {
        match parent.element.children.iter().position(|child| child.name == local) {
            Some(index) => self.declared_child(parent, index, inlet),
            None => self.resolve(FedName { local, ..parent.name }, inlet),
        }
    }

    /// The child that the parent's type has at `index`.
    pub fn declared_child(
        &mut self,
        parent: Resolved<'s>,
        index: usize,
        inlet: &mut Inlet<'_, 's>,
    ) -> Result<Resolved<'s>> {
        let child = &parent.element.children[index];
        let shares_schema = child.schema == parent.schema.key;
        let name = FedName {
            namespace: self.namespace(child.schema, &parent),
            prefix: if shares_schema { parent.name.prefix } else { &child.prefix },
            local: &child.name,
        };

        let child_index = Some(index);
        match self.known_schema(child.schema) {
            Some(schema) => {
                Ok(Resolved { name, schema, element: &schema.elements[child.index], child_index })
            }
            None => Ok(Resolved { child_index, ..self.resolve(name, inlet)? }),
        }
    }

    /// The namespace for a schema that an attribute or a child of `owner` is from.
    #[inline]
    pub fn namespace(&self, schema: SchemaKey, owner: &Resolved<'s>) -> &'s str {
        if let Some(root) = self.root_namespace
            && root.schema == schema
        {
            return root.namespace;
        }
        if schema == owner.schema.key {
            return owner.name.namespace;
        }
        match owner.schema.imports.iter().find(|import| import.declarations.key == schema) {
            Some(import) => &import.namespace,
            None => owner.name.namespace,
        }
    }

    #[inline]
    fn known_schema(&self, key: SchemaKey) -> Option<&'s Schema> {
        self.known_schemas.iter().copied().find(|schema| schema.key == key)
    }

    fn resolve(&mut self, name: FedName<'s>, inlet: &mut Inlet<'_, 's>) -> Result<Resolved<'s>> {
        self.look_up(name, inlet).map_err(|error| within_element(name, error))
    }

    fn look_up(&mut self, name: FedName<'s>, inlet: &mut Inlet<'_, 's>) -> Result<Resolved<'s>> {
        self.characters.check(name.namespace)?;
        let Some(schema) = inlet.lookup_mut().schema(name.namespace)? else {
            let message = format!("no schema covers the namespace {}", quoted(name.namespace));
            return Err(Error::new(Code::SchemaNotFound, message));
        };
        let Some(element) = schema.element(name.local) else {
            return Err(undeclared_element(schema, name.local));
        };

        if self.known_schema(schema.key).is_none() {
            self.known_schemas.push(schema);
        }
        Ok(Resolved { name, schema, element, child_index: None })
    }
}

#[cold]
fn undeclared_element(schema: &Schema, local: &str) -> Error {
    let hint = suggestion(local, schema.elements.iter().map(|element| &element.name));
    let message = format!("`{}` declares no element {}{hint}", schema.file_name(), quoted(local));
    Error::new(Code::UndeclaredElement, message)
}

/// Puts an element in front of an error's path.
#[cold]
pub(super) fn within_element(name: FedName<'_>, error: Error) -> Error {
    within(&join_name(name.prefix, name.local), error)
}
