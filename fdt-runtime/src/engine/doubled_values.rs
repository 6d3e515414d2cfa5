//! A value that an element can give both in an attribute and in its first child of some type.

use fdt_xdr::model::{Attribute, Element};
use fdt_xdr::text::quoted;

use super::{At, Engine};
use crate::{Code, Severity};

/// An attribute whose twin has not come yet.
pub(super) struct Twin<'s> {
    depth: usize,
    attribute: &'s Attribute,
    value: String,
}

impl<'s> Engine<'s> {
    pub(super) fn note_twin(&mut self, element: &'s Element) {
        for (slot, attribute) in
            element.attributes.iter().enumerate().filter(|(_, own)| own.twin.is_some())
        {
            let value = self.declared_value(slot).map(str::to_owned);
            self.twin =
                value.map(|value| Box::new(Twin { depth: self.frames.len(), attribute, value }));
        }
    }

    /// A document that others wrote must open, so only writing one fails.
    #[cold]
    pub(super) fn compare_with_twin(&mut self, element: &Element) {
        let depth = self.frames.len();
        let is_due = |twin: &mut Box<Twin<'_>>| {
            depth <= twin.depth
                || (depth == twin.depth + 1 && twin.attribute.twin.as_ref() == Some(&element.name))
        };
        let Some(twin) = self.twin.take_if(is_due).filter(|twin| depth > twin.depth) else {
            return;
        };
        let slot = element.attributes.iter().position(|own| own.name == twin.attribute.name);
        let own = slot.and_then(|slot| self.declared_value(slot)).map(str::to_owned);
        if let Some(own) = own.filter(|own| !twin.attribute.datatype().same_value(own, &twin.value))
        {
            let severity =
                if self.is_writing && !self.lenient { Severity::Error } else { Severity::Warning };
            self.report(severity, Code::ConflictingValues, At::Element, |e| {
                let (name, parent) = (&twin.attribute.name, quoted(e.open_name(1)));
                format!(
                    "`{name}` is {} here, but {} on {parent}; give both one value",
                    quoted(&own),
                    quoted(&twin.value)
                )
            });
        }
    }
}
