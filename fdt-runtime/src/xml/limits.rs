//! What to say when a document breaks a limit, in reading and in writing alike.

/// The greatest depth of a value in memory, whatever the limits say. Such values are cloned, compared
/// and dropped by recursion.
pub(crate) const MAX_DEPTH_IN_MEMORY: usize = 1024;

pub(crate) fn too_deep(limit: usize) -> String {
    format!("elements nest more than {limit} deep (limit `depth`)")
}

pub(crate) fn too_long(limit: usize) -> String {
    format!("this tag, text or comment is longer than {limit} bytes (limit `value_size`)")
}

pub(crate) fn too_large(limit: usize) -> String {
    format!("the document is larger than {limit} bytes (limit `document_size`)")
}

pub(super) fn too_many_attributes(limit: usize) -> String {
    format!("the element has more than {limit} attributes (limit `attributes`)")
}
