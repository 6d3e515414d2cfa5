//! Generated values as events, for the consumers that want no XML text.

use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::{Attribute, Element, Schema};
use fdt_xdr::text::find_illegal_char;

use super::value::Text;

/// Takes the declared members of elements. Attributes come before children, in the schema's order.
pub trait Events {
    fn start(&mut self, schema: &'static Schema, element: &'static Element);

    /// `slot` is its index among the attributes of its element.
    fn attribute(&mut self, slot: usize, text: &str);

    /// With the value of a text-only element.
    fn end(&mut self, text: &str);
}

/// The text of a value.
#[inline]
pub(super) fn text_of<'v>(
    value: &'v dyn Text,
    datatype: &Datatype,
    scratch: &'v mut String,
) -> &'v str {
    value.held().unwrap_or_else(|| {
        scratch.clear();
        value.push_to(datatype.kind, scratch);
        scratch
    })
}

/// Whether XML could hold a value, and the engine would have nothing to say or to note of it.
#[inline]
pub(super) fn is_plainly_valid(
    text: &str,
    is_plain: bool,
    datatype: &Datatype,
    attribute: Option<&Attribute>,
) -> bool {
    let is_free = attribute.is_none_or(|attribute| !attribute.fixed && attribute.twin.is_none());
    is_free
        && ((is_plain && !datatype.has_length_limits())
            || (datatype.kind.significant(text).len() == text.len()
                && !datatype.kind.is_id_related()
                && datatype.check(text).is_ok()
                && find_illegal_char(text).is_none()))
}
