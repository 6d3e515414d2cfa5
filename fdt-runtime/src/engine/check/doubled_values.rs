//! A value that an element can give twice: in an attribute, and in the attribute of the same name of
//! its first child of some type. That child is called the attribute's twin.
//!
//! ```xml
//! <BusInformation slaveAddress="5">
//!   <SlaveAddress slaveAddress="6"/>  <!-- the twin, which disagrees -->
//!   <SlaveAddress slaveAddress="7"/>  <!-- not compared -->
//! </BusInformation>
//! ```
//!
//! This is the only twin in the bundled schemas, so the engine awaits just one at a time. If a
//! schema had several in one element, or nested them, each would replace the one before.

use fdt_xdr::model::Element;
use fdt_xdr::text::quoted;

use crate::engine::report::At;
use crate::engine::state::{AwaitedTwin, Engine, Purpose};
use crate::{Code, Severity};

impl<'s> Engine<'s> {
    /// Remembers the value of the last start tag's attribute that has a twin.
    pub(super) fn await_twin(&mut self, element_type: &'s Element) {
        for (slot, attribute) in element_type.attributes.iter().enumerate() {
            if attribute.twin.is_some() {
                let depth = self.open.depth();
                let value = self.declared_value(slot).map(str::to_owned);
                self.twin = value.map(|value| Box::new(AwaitedTwin { depth, attribute, value }));
            }
        }
    }

    /// If the last start tag is the awaited twin, compares the two values.
    #[cold]
    pub(super) fn meet_twin(&mut self, element_type: &Element) {
        let Some(awaited) = self.twin.take() else { return };
        let depth = self.open.depth();
        if depth <= awaited.depth {
            // The element with the attribute has ended without its twin.
            return;
        }
        let is_twin = depth == awaited.depth + 1
            && awaited.attribute.twin.as_ref() == Some(&element_type.name);
        if is_twin {
            self.compare_with(&awaited, element_type);
        } else {
            self.twin = Some(awaited);
        }
    }

    fn compare_with(&mut self, awaited: &AwaitedTwin<'_>, twin_type: &Element) {
        let name = &awaited.attribute.name;
        let slot = twin_type.attributes.iter().position(|attribute| attribute.name == *name);
        let Some(value) = slot.and_then(|slot| self.declared_value(slot)) else { return };
        if awaited.attribute.datatype().same_value(value, &awaited.value) {
            return;
        }

        let message = format!(
            "`{name}` is {} here, but {} on {}; give both one value",
            quoted(value),
            quoted(&awaited.value),
            quoted(self.parent_name())
        );
        // A document that others wrote must open, so only writing one fails.
        let is_refused =
            self.settings.purpose == Purpose::CheckWritten && !self.settings.is_lenient;
        let severity = if is_refused { Severity::Error } else { Severity::Warning };
        self.report(severity, Code::ConflictingValues, At::Element, |_| message);
    }
}
