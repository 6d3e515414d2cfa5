//! Generated values as events, for the consumers that want no XML text.
//!
//! This takes only documents in which there is plainly nothing wrong and nothing beyond the fields. For
//! any other it reports no error, but says at the end that the events are not to be used. The caller then
//! writes XML and reads that.

use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::{Attribute, Element, Schema};
use fdt_xdr::text::find_illegal_char;

use super::sink::{Field, Sink, has_further_rules};
use crate::binding::bundle::ElementType;
use crate::binding::extra::Extra;
use crate::engine::DeclaredElement;
use crate::{Error, Limits, Result};

/// Takes the declared members of elements. Attributes come before children, in the schema's order.
pub trait Events {
    fn start(&mut self, schema: &'static Schema, element: &'static Element);

    /// `slot` is its index among the attributes of its element.
    fn attribute(&mut self, slot: usize, text: &str);

    /// With the value of a text-only element.
    fn end(&mut self, text: &str);
}

// The limits are on the XML, which has escapes and markup besides the names and values. A limit is
// taken to be kept if the names and values stay below the limit divided by these.
const TOKEN_LIMIT_DIVISOR: usize = 8;
const DOCUMENT_LIMIT_DIVISOR: usize = 4;

pub(super) struct EventSink<'e> {
    events: &'e mut dyn Events,
    limits: Limits,
    /// The bytes of all names and values so far.
    size: usize,
    /// What `size` was after the name of the last start tag.
    size_before_attributes: usize,
    /// The value of a text-only element, which waits here for the element's end.
    text: String,
    /// For an attribute's value that does not hold its text.
    scratch: String,
    /// Whether only the engine can tell if the document is valid.
    is_in_doubt: bool,
}

impl<'e> EventSink<'e> {
    pub fn new(events: &'e mut dyn Events, limits: Limits) -> Self {
        Self {
            events,
            limits,
            size: 0,
            size_before_attributes: 0,
            text: String::new(),
            scratch: String::new(),
            is_in_doubt: false,
        }
    }

    pub fn is_whole_and_valid(&self) -> bool {
        !self.is_in_doubt && self.size < self.limits.document_size / DOCUMENT_LIMIT_DIVISOR
    }
}

impl Sink for EventSink<'_> {
    fn start(&mut self, declaration: DeclaredElement<'static>, extra: &Extra) -> Result<()> {
        self.events.start(declaration.schema, declaration.element);
        self.size += declaration.element.name.len();
        self.size_before_attributes = self.size;
        self.is_in_doubt |= declaration.element.automaton.ambiguous || !extra.is_empty();
        Ok(())
    }

    fn attribute(&mut self, slot: usize, declaration: &Attribute, field: &Field<'_>) -> Result<()> {
        let datatype = declaration.datatype();
        let text = field.value.text(datatype.kind, &mut self.scratch);
        self.size += declaration.name.len() + text.len();
        let tag_size = self.size - self.size_before_attributes;
        self.is_in_doubt |= has_further_rules(declaration)
            || !needs_no_engine(text, field, datatype)
            || tag_size > self.limits.value_size / TOKEN_LIMIT_DIVISOR;
        self.events.attribute(slot, text);
        Ok(())
    }

    fn text(&mut self, datatype: &Datatype, field: &Field<'_>, _: &Extra) -> Result<()> {
        field.value.push_to(datatype.kind, &mut self.text);
        self.size += self.text.len();
        self.is_in_doubt |= !needs_no_engine(&self.text, field, datatype)
            || self.text.len() > self.limits.value_size / TOKEN_LIMIT_DIVISOR;
        Ok(())
    }

    fn before_child(&mut self, _: ElementType, _: &Extra) -> Result<()> {
        Ok(())
    }

    fn end(&mut self, _: &Extra) -> Result<()> {
        self.events.end(&self.text);
        self.text.clear();
        Ok(())
    }

    /// Nobody sees the error: writing the document as XML makes it again.
    fn add_to_path(&self, _: ElementType, error: Error) -> Error {
        error
    }
}

/// Whether XML could hold a field's text, and the engine would have nothing to say or to note of it.
#[inline]
fn needs_no_engine(text: &str, field: &Field<'_>, datatype: &Datatype) -> bool {
    if field.is_plain && !datatype.has_length_limits() {
        return true;
    }
    datatype.kind.significant(text).len() == text.len()
        && !datatype.kind.is_id_related()
        && datatype.check(text).is_ok()
        && find_illegal_char(text).is_none()
}
