//! What generated code writes to.

use fdt_xdr::model::Element;

use super::event_sink::{EventSink, Events};
use super::sink::{Field, Sink};
use super::xml_sink::XmlSink;
use crate::binding::bundle::{ElementType, out_of_step};
use crate::binding::extra::Extra;
use crate::binding::value::Value;
use crate::stack::with_room;
use crate::xml::too_deep;
use crate::{Code, Error, Options, Result};

/// This many levels are written without a check of the stack, on which writing holds no values.
const SHALLOW: usize = 4;

/// Writes one element, with all that it holds.
type WriteElement<'w> = &'w dyn Fn(&mut Writer<'_>) -> Result<()>;

pub struct Writer<'s> {
    sink: &'s mut dyn Sink,
    /// How many elements are open.
    depth: usize,
    max_depth: usize,
}

/// An element that is being written. Generated code gives it each attribute in the schema's order, then
/// the text or the children, and then ends it.
pub struct Tag<'w, 's> {
    writer: &'w mut Writer<'s>,
    element_type: &'static Element,
    extra: &'w Extra,
    next_slot: usize,
}

impl<'s> Writer<'s> {
    fn new(sink: &'s mut dyn Sink, options: &Options) -> Self {
        Self { sink, depth: 0, max_depth: options.layout().max_depth }
    }

    /// Writes a valid document as XML, or fails.
    pub(crate) fn write_document(
        root: ElementType,
        options: &Options,
        write_root: WriteElement<'_>,
    ) -> Result<String> {
        let mut sink = XmlSink::new(root, options)?;
        match write_root(&mut Writer::new(&mut sink, options)) {
            Ok(()) => sink.into_xml(root),
            Err(error) => Err(sink.add_to_path(root, error)),
        }
    }

    /// Gives a document as events. Returns whether they are all of it, and it is valid.
    pub(crate) fn emit_document(
        options: &Options,
        events: &mut dyn Events,
        write_root: WriteElement<'_>,
    ) -> bool {
        let mut sink = EventSink::new(events, options.limits);
        write_root(&mut Writer::new(&mut sink, options)).is_ok() && sink.is_whole_and_valid()
    }

    pub fn start<'w>(&'w mut self, element: ElementType, extra: &'w Extra) -> Result<Tag<'w, 's>> {
        let declaration = element.resolve()?;
        if self.depth >= self.max_depth {
            return Err(Error::new(Code::LimitExceeded, too_deep(self.max_depth)));
        }
        self.sink.start(declaration, extra)?;
        self.depth += 1;
        Ok(Tag { writer: self, element_type: declaration.element, extra, next_slot: 0 })
    }
}

impl Tag<'_, '_> {
    #[inline]
    pub fn attribute<T: Value>(&mut self, field: &str, value: &T) -> Result<()> {
        self.write_attribute(&Field::new(field, value))
    }

    #[inline]
    pub fn optional_attribute<T: Value>(&mut self, field: &str, value: &Option<T>) -> Result<()> {
        match value {
            Some(value) => self.attribute(field, value),
            None => {
                self.next_slot += 1;
                Ok(())
            }
        }
    }

    fn write_attribute(&mut self, field: &Field<'_>) -> Result<()> {
        let slot = self.next_slot;
        self.next_slot += 1;
        let declaration = self.element_type.attributes.get(slot).ok_or_else(out_of_step)?;
        self.writer.sink.attribute(slot, declaration, field)
    }

    pub fn text<T: Value>(&mut self, field: &str, value: &T) -> Result<()> {
        let datatype = self.element_type.datatype().ok_or_else(out_of_step)?;
        self.writer.sink.text(datatype, &Field::new(field, value), self.extra)
    }

    pub fn optional_text<T: Value>(&mut self, field: &str, value: &Option<T>) -> Result<()> {
        match value {
            Some(value) => self.text(field, value),
            None => Ok(()),
        }
    }

    pub(crate) fn child(
        &mut self,
        child: ElementType,
        write_child: WriteElement<'_>,
    ) -> Result<()> {
        self.writer.sink.before_child(child, self.extra)?;
        let outcome = if self.writer.depth < SHALLOW {
            write_child(self.writer)
        } else {
            with_room(0, || write_child(self.writer))
        };
        outcome.map_err(|error| self.writer.sink.add_to_path(child, error))
    }

    pub fn end(self) -> Result<()> {
        self.writer.depth -= 1;
        self.writer.sink.end(self.extra)
    }
}
