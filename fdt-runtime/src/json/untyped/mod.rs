//! The JSON of a document whose root has no schema. It describes itself, so it reads back the same
//! whichever schemas are known by then.
//!
//! Nothing says what repeats or what is a number. So every attribute is a string, the children of
//! each name are a list, and `$order` tells how those lists interleave.

mod from_tree;
mod scope;
mod to_tree;

use fdt_xdr::declarations::{is_xdr_namespace, schema_reference};

pub(super) use self::from_tree::from_tree;
pub(super) use self::to_tree::to_tree;
use crate::AnyElement;

/// Whether the document is valid through a schema inside it, and so is stored as XML text.
pub(super) fn wraps_inline_schema(root: &AnyElement) -> bool {
    let names_schema_file =
        schema_reference(root.name.namespace()).is_some_and(|target| !target.starts_with('#'));
    !names_schema_file
        && root.descendants().any(|element| is_xdr_namespace(element.name.namespace()))
}
