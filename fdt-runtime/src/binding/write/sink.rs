//! What takes a document from the writer.

use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::Attribute;
use fdt_xdr::text::quoted;

use crate::binding::bundle::ElementType;
use crate::binding::extra::Extra;
use crate::binding::value::{AnyValue, Value};
use crate::engine::DeclaredElement;
use crate::{Error, Result};

/// For each element, a sink gets `start`, the attributes, the text or the children, and `end`. After an
/// error, only `add_to_path` is called.
pub(super) trait Sink {
    fn start(&mut self, declaration: DeclaredElement<'static>, extra: &Extra) -> Result<()>;

    fn attribute(&mut self, slot: usize, declaration: &Attribute, field: &Field<'_>) -> Result<()>;

    /// The value of a text-only element.
    fn text(&mut self, datatype: &Datatype, field: &Field<'_>, extra: &Extra) -> Result<()>;

    /// Comes before each child's `start`. `extra` is the parent's.
    fn before_child(&mut self, child: ElementType, extra: &Extra) -> Result<()>;

    fn end(&mut self, extra: &Extra) -> Result<()>;

    /// Puts an element in front of the path of an error that came from inside it.
    fn add_to_path(&self, element: ElementType, error: Error) -> Error;
}

/// A field of a generated type that holds an attribute or a text.
pub(super) struct Field<'v> {
    /// Its name in Rust, for an error.
    pub name: &'v str,
    pub value: &'v dyn AnyValue,
    /// [`Value::IS_PLAIN`] of its type.
    pub is_plain: bool,
}

impl<'v> Field<'v> {
    #[inline]
    pub fn new<T: Value>(name: &'v str, value: &'v T) -> Self {
        Self { name, value, is_plain: T::IS_PLAIN }
    }
}

/// Whether an attribute asks more of a value than to be of its datatype.
#[inline]
pub(super) fn has_further_rules(attribute: &Attribute) -> bool {
    attribute.fixed || attribute.twin.is_some()
}

/// Names the field that an error is about.
#[cold]
pub(in crate::binding) fn in_field(field: &str, error: Error) -> Error {
    error.edit(|diagnostic| diagnostic.message.insert_str(0, &format!("field {}: ", quoted(field))))
}
