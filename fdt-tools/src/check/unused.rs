//! Declarations that nothing refers to.

use std::collections::HashSet;
use std::sync::Arc;

use fdt_runtime::Code;
use fdt_xdr::declarations::ElementType;
use fdt_xdr::model::{Element, Schema};

use super::problem::Problem;

/// The attribute types that an element declares inside itself, and then does not use.
pub(super) fn local_types(element: &Element, declaration: &ElementType) -> Vec<Problem> {
    let mut problems = Vec::new();
    for local in &declaration.local_types.items {
        let is_used =
            element.attributes.iter().any(|attribute| Arc::ptr_eq(&attribute.declaration, local));
        if !is_used {
            let message = format!(
                "`{0}` is declared but not allowed on `{1}`; add <attribute type=\"{0}\"/>",
                local.name, element.name
            );
            problems.push(Problem::new(Code::UnusedDeclaration, local.offset, message));
        }
    }
    problems
}

/// The global attribute types that no element of any user has.
pub(super) fn attribute_types(schema: &Schema, users: &[Arc<Schema>]) -> Vec<Problem> {
    let mut used = HashSet::new();
    for user in without_other_versions(users, schema) {
        for attribute in user.elements.iter().flat_map(|element| &element.attributes) {
            if !attribute.local && refers_to(user, &attribute.prefix, schema) {
                used.insert(&attribute.name);
            }
        }
    }

    let mut problems = Vec::new();
    for declaration in &schema.declarations.attribute_types.items {
        if !used.contains(&declaration.name) {
            let message = format!("no element uses the attribute type `{}`", declaration.name);
            problems.push(Problem::new(Code::UnusedDeclaration, declaration.offset, message));
        }
    }
    problems
}

/// The elements that no element of any user contains, apart from the root of the documents.
pub(super) fn element_types(schema: &Schema, users: &[Arc<Schema>]) -> Vec<Problem> {
    let mut used = HashSet::new();
    for user in without_other_versions(users, schema) {
        for child in user.elements.iter().flat_map(|element| &element.children) {
            if refers_to(user, &child.prefix, schema) {
                used.insert(&child.name);
            }
        }
    }
    let mut unused = schema.roots();
    unused.retain(|root| !used.contains(&root.name));

    let Some(intended_root) = intended_root(schema, &unused) else { return Vec::new() };
    let mut problems = Vec::new();
    for element in unused.iter().filter(|element| element.index != intended_root.index) {
        let offset = schema.declarations.element_types.items[element.index].offset;
        let message = format!(
            "no element contains `{}`, so it can only be a root or open content",
            element.name
        );
        problems.push(Problem::new(Code::UnusedDeclaration, offset, message));
    }
    problems
}

/// Leaves out the users that have the schema's file name and another content.
fn without_other_versions<'u>(
    users: &'u [Arc<Schema>],
    schema: &Schema,
) -> impl Iterator<Item = &'u Arc<Schema>> {
    users.iter().filter(|user| {
        user.key == schema.key || !user.file_name().eq_ignore_ascii_case(schema.file_name())
    })
}

/// Whether a prefix, as `user` writes it, stands for `schema`. Imports are compared by file name,
/// so that an edited copy of a bundled schema keeps its users.
fn refers_to(user: &Schema, prefix: &str, schema: &Schema) -> bool {
    match user.imports.iter().find(|import| import.prefix == prefix) {
        Some(import) => {
            import.declarations.origin.file_name.eq_ignore_ascii_case(schema.file_name())
        }
        None => prefix.is_empty() && user.key == schema.key,
    }
}

/// XDR lets any element be a root, so the one that holds the most others is taken to be meant as
/// one. If none holds another, the schema is a collection of parts and has no such root.
fn intended_root<'s>(schema: &Schema, candidates: &[&'s Element]) -> Option<&'s Element> {
    let largest = candidates.iter().max_by_key(|root| reachable_elements(schema, root))?;
    (reachable_elements(schema, largest) > 1).then_some(largest)
}

/// How many element types of the schema can occur within `root`, itself included.
fn reachable_elements(schema: &Schema, root: &Element) -> usize {
    let mut seen = HashSet::new();
    let mut pending = vec![root.index];
    while let Some(index) = pending.pop() {
        if seen.insert(index) {
            let children = schema.elements[index].children.iter();
            let of_this_schema = children.filter(|child| child.schema == schema.key);
            pending.extend(of_this_schema.map(|child| child.index));
        }
    }
    seen.len()
}
