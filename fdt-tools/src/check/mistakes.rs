//! Declarations that are legal, but do something else than their author is likely to expect.

use std::collections::HashSet;
use std::sync::Arc;

use fdt_runtime::Code;
use fdt_xdr::declarations::{Content, Declarations, ElementType, Group, Item, Order};
use fdt_xdr::files;
use fdt_xdr::library::Library;
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::quoted;

use super::problem::Problem;

/// A `Schema name` that is not the name of its file.
pub(super) fn name_mismatch(schema: &Schema) -> Option<Problem> {
    let name = schema.declarations.name.as_ref()?;
    let file_name = schema.file_name();
    if name.eq_ignore_ascii_case(files::stem(file_name)) || name.eq_ignore_ascii_case(file_name) {
        return None;
    }
    let message = format!(
        "the schema is named {} but its file is `{file_name}`; documents must use the file's name",
        quoted(name)
    );
    Some(Problem::new(Code::NameMismatch, schema.declarations.offset, message))
}

/// A chain of imports that leads back to the schema.
pub(super) fn cyclic_import(schema: &Arc<Declarations>, library: &Library) -> Option<Problem> {
    let last_importer = importer_in_cycle(schema, library)?;
    let cause = if last_importer.key == schema.key {
        "imports itself".into()
    } else {
        format!("and `{}` depend on each other", last_importer.origin.file_name)
    };
    let message = format!("this schema {cause}, which crashes Microsoft's validator");
    Some(Problem::new(Code::CyclicImport, schema.offset, message))
}

/// Follows the imports of `start` until it finds a schema that imports `start` again.
fn importer_in_cycle(start: &Arc<Declarations>, library: &Library) -> Option<Arc<Declarations>> {
    let mut seen = HashSet::new();
    let mut pending = vec![start.clone()];
    while let Some(importer) = pending.pop() {
        let used = match library.compile(&importer) {
            Ok(schema) => schema.imports.iter().map(|import| import.declarations.clone()).collect(),
            Err(_) => Vec::new(),
        };
        // Microsoft's validator loads every namespace that a schema declares, used or not.
        let declared = importer
            .namespaces
            .iter()
            .filter_map(|(_, namespace)| library.find(namespace, Some(&importer)).ok());

        for import in declared.chain(used) {
            if import.key == start.key {
                return Some(importer.clone());
            }
            if seen.insert(import.key) {
                pending.push(import);
            }
        }
    }
    None
}

/// Attributes that are required and have a default, which in XDR fixes their value.
pub(super) fn fixed_values(element: &Element) -> Vec<Problem> {
    let mut problems = Vec::new();
    for attribute in &element.attributes {
        if let Some(fixed_value) = attribute.fixed_value() {
            let message = format!(
                "`{}` is required and has a default, so its value is fixed at {} and it may be left out; drop one of the two unless that is meant",
                attribute.qualified_name(),
                quoted(fixed_value)
            );
            problems.push(Problem::new(Code::AccidentalFixedValue, attribute.offset, message));
        }
    }
    problems
}

/// Each `minOccurs="1"` or `maxOccurs="1"` in or below a group that has no effect.
pub(super) fn ignored_occurrences(element: &ElementType, group: &Group) -> Vec<Problem> {
    let cause =
        if element.content == Content::Mixed { "mixed content" } else { "`order=\"many\"`" };

    let mut problems = Vec::new();
    for member in &group.members {
        let is_many = group.order == Order::Many
            || matches!(&member.item, Item::Group(inner) if inner.order == Order::Many);
        let states_a_limit = member.optional == Some(false) || member.repeated == Some(false);
        if is_many && states_a_limit {
            let message = format!(
                "{cause} ignores minOccurs and maxOccurs: this may occur any number of times in `{}`",
                element.name
            );
            problems.push(Problem::new(Code::IgnoredOccurrence, member.offset, message));
        }
        if let Item::Group(inner) = &member.item {
            problems.extend(ignored_occurrences(element, inner));
        }
    }
    problems
}
