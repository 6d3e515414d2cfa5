//! Finding misspelt names in a user's mapping.
//!
//! A row with a wrong name reads nothing, which would leave an entry open to any device.

use fdt_xdr::text::{alternatives, quoted, suggestion};

use super::mapping::{Row, Source};
use crate::{AnyElement, Code, Error, Result};

/// Checks a row against the list of a document, and against its schema if it was read with one.
pub(super) fn check_row(row: &Row, list: &AnyElement) -> Result<()> {
    let Source::Attributes { element, attributes } = &row.source else { return Ok(()) };
    let error = |code, problem: String| {
        Error::new(code, format!("the row for {}: {problem}", row.template.key))
    };

    let declared = declared_attributes(list, element);
    let is_declared = declared.is_some();
    if !is_declared && instances(list, element).next().is_none() {
        // The element may just be absent, so only a name in another case proves a mistake.
        let mut names = list.descendants().map(|descendant| descendant.name.local());
        let Some(meant) = names.find(|name| differ_only_in_case(name, element)) else {
            return Ok(());
        };
        let problem =
            format!("there is no element {}; did you mean {}?", quoted(element), quoted(meant));
        return Err(error(Code::UndeclaredElement, problem));
    }

    let known = declared.unwrap_or_else(|| used_attributes(list, element));
    for name in attributes {
        if known.contains(&name.as_str()) {
            continue;
        }
        // Without a schema, an attribute may just be absent too.
        if is_declared || known.iter().any(|known| differ_only_in_case(known, name)) {
            let hint = hint(name, &known);
            let problem = format!("{} has no attribute {}{hint}", quoted(element), quoted(name));
            return Err(error(Code::UndeclaredAttribute, problem));
        }
    }
    Ok(())
}

fn instances<'l>(list: &'l AnyElement, element: &'l str) -> impl Iterator<Item = &'l AnyElement> {
    list.descendants().filter(move |descendant| descendant.name.local() == element)
}

/// The attributes that the schema of the list, or that of an instance, declares for an element.
fn declared_attributes<'l>(list: &'l AnyElement, element: &'l str) -> Option<Vec<&'l str>> {
    let mut owners = std::iter::once(list).chain(instances(list, element));
    let declaration =
        owners.find_map(|owner| owner.schema.0.as_ref()?.element_types.get(element))?;
    Some(declaration.attributes.iter().map(|attribute| &*attribute.reference.name).collect())
}

/// The attributes that the instances of an element have.
fn used_attributes<'l>(list: &'l AnyElement, element: &'l str) -> Vec<&'l str> {
    instances(list, element)
        .flat_map(|instance| &instance.attributes)
        .map(|attribute| attribute.name.local())
        .collect()
}

fn differ_only_in_case(first: &str, second: &str) -> bool {
    first != second && first.eq_ignore_ascii_case(second)
}

/// The end of a message: a similar name if there is one, or else all names.
fn hint(wrong: &str, known: &[&str]) -> String {
    let similar = suggestion(wrong, known);
    if similar.is_empty() && !known.is_empty() {
        format!("; expected {}", alternatives(known))
    } else {
        similar
    }
}
