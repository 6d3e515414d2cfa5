//! The keys that name neither an attribute nor a child. `docs/json.md` describes them for users.
//!
//! No XML name starts with `$`, so they cannot clash with the keys that a schema gives.

use fdt_xdr::text::is_ncname;

/// With [`PREFIX`] and [`ELEMENT`], the *label*: it says which element an object is, where no key
/// says so.
pub(super) const NAMESPACE: &str = "$namespace";
pub(super) const PREFIX: &str = "$prefix";
pub(super) const ELEMENT: &str = "$element";

/// The attributes that the schema does not declare, and the namespace declarations that they need.
pub(super) const ATTRIBUTES: &str = "$attributes";
/// A list of the texts and children whose order would be lost under keys.
pub(super) const CHILDREN: &str = "$children";
/// The value of a text-only element.
pub(super) const TEXT: &str = "$text";
/// A whole element as XML text, if no schema gives it a JSON shape.
pub(super) const XML: &str = "$xml";

/// Marks a root that has no schema.
pub(super) const UNTYPED: &str = "$untyped";
/// Below such a root, the order of children that have different keys.
pub(super) const ORDER: &str = "$order";

pub(super) fn is_label(key: &str) -> bool {
    matches!(key, NAMESPACE | PREFIX | ELEMENT)
}

/// The key that declares a prefix, as in XML. The empty prefix is the default namespace.
pub(super) fn declaration_key(prefix: &str) -> String {
    if prefix.is_empty() { "xmlns".into() } else { format!("xmlns:{prefix}") }
}

/// The prefix that a key declares, if it is a namespace declaration.
pub(super) fn declared_prefix(key: &str) -> Option<&str> {
    if key == "xmlns" {
        Some("")
    } else {
        key.strip_prefix("xmlns:").filter(|prefix| is_ncname(prefix))
    }
}
