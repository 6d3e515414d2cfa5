//! Between a generated value and the same element as a tree, which is how [`Extra`](crate::Extra) holds it.

use fdt_xdr::declarations::{last_segment, schema_reference};
use fdt_xdr::files::stem;
use fdt_xdr::model::Schema;

use super::content::ElementBinding;
use super::read::Reader;
use super::root::Root;
use super::schemas::Schemas;
use crate::xml::{Input, TreeWriter};
use crate::{AnyElement, Options, Result};

/// Whether a tree is a `T`, also if an inline schema of the same name as `T`'s declared it.
pub(crate) fn is_of_type<T: ElementBinding>(element: &AnyElement) -> bool {
    let Ok(declaration) = T::TYPE.resolve() else { return false };
    element.name.local() == declaration.element.name
        && names_schema(element.name.namespace(), declaration.schema)
}

/// A namespace may name a schema by its file or by its `Schema name`, with any extension or none.
fn names_schema(namespace: &str, schema: &Schema) -> bool {
    let Some(reference) = schema_reference(namespace) else { return false };
    let given_name = last_segment(reference).trim_start_matches('#');
    let is_given = |name: &str| {
        name.eq_ignore_ascii_case(given_name) || name.eq_ignore_ascii_case(stem(given_name))
    };
    is_given(schema.file_name())
        || is_given(stem(schema.file_name()))
        || schema.declarations.name.as_deref().is_some_and(is_given)
}

/// For an element out of a larger document. They are lenient, because that document decides what is
/// acceptable, and they let the element refer to ids outside itself.
fn fragment_options() -> Options {
    Options { is_fragment: true, ..Options::new().lenient(true).keep_comments(true) }
}

pub(crate) fn to_typed<T: ElementBinding>(element: &AnyElement) -> Result<T> {
    let options = fragment_options();
    let mut xml = String::new();
    TreeWriter::new(&mut xml, options.layout()).fragment(element)?;

    let input = Input::from_text(&xml);
    match Reader::read_with(input, Schemas::Forced(T::TYPE), &options, &Box::<T>::read_root) {
        Ok(parsed) => Ok(parsed.into_value()),
        // Nobody has seen the text that the positions are in.
        Err(error) => Err(error.edit(|diagnostic| diagnostic.position = None)),
    }
}

pub(crate) fn to_tree<T: ElementBinding>(element: &T) -> Result<AnyElement> {
    let options = fragment_options();
    let xml = element.write_root(&options)?;
    let parsed =
        Reader::read_with(Input::from_text(&xml), T::SCHEMAS, &options, &AnyElement::read_root)?;
    Ok(parsed.value)
}
