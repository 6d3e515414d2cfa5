//! What the reader of each format works with: it adds devices, and reports what it cannot read.

use std::ops::ControlFlow;

use fdt_runtime::AnyElement;
use fdt_xdr::text::quoted;
use fdt_xdr::{Code, Diagnostic, Error, Severity};

use super::device::{Device, Inventory};
use super::elements::{attribute, children_reversed};
use super::stations::{Station, stations_in};
use crate::document::Document;
use crate::layers;
use crate::limits::Limits;
use crate::search::{Cost, Listing, parser};

/// The devices of one document, as they are added to the inventory of the whole file.
pub(super) struct Network<'n> {
    pub limits: Limits,
    pub cost: &'n mut Cost,
    /// The source of the document.
    pub source: &'n str,
    pub inventory: &'n mut Inventory,
    /// The stations that the file has named anywhere so far.
    pub stations: &'n mut Vec<Station>,
}

impl Network<'_> {
    /// Adds a device, and returns its index in the inventory.
    pub fn add(&mut self, device: Device) -> usize {
        self.inventory.devices.push(Device { source: self.source.into(), ..device });
        self.inventory.devices.len() - 1
    }

    /// Adds a device for each element with this name. One inside another is connected to it.
    pub fn add_nested(
        &mut self,
        root: &AnyElement,
        element_name: &str,
        read_device: fn(&mut Self, &AnyElement) -> Device,
    ) {
        let mut pending = vec![(root, None)];
        while let Some((element, mut parent)) = pending.pop() {
            if element.name.local() == element_name {
                let device = Device { parent, ..read_device(self, element) };
                parent = Some(self.add(device));
            }
            pending.extend(children_reversed(element).map(|child| (child, parent)));
        }
    }

    fn can_list_problem(&self) -> bool {
        self.inventory.diagnostics.len() < self.limits.listed_problems()
    }

    pub fn report(&mut self, severity: Severity, code: Code, message: &str) {
        if self.can_list_problem() {
            let mut diagnostic = Diagnostic::new(severity, code, message);
            diagnostic.file = Some(self.source.into());
            self.inventory.diagnostics.push(diagnostic);
        }
    }

    /// The number in an attribute. Other text there gives a warning.
    pub fn number(&mut self, element: &AnyElement, name: &str) -> Option<u32> {
        let text = attribute(element, name)?;
        let number = text.trim().parse().ok();
        if number.is_none() {
            let text = quoted(&text);
            let message = format!("`{name}` is {text}, expected a whole number; it is left out");
            self.report(Severity::Warning, Code::InvalidValue, &message);
        }
        number
    }

    /// Gives `visit` each document, and its tree, in the data that a DTM has stored. That is the text
    /// of the element `element_name`.
    pub fn search_stored(
        &mut self,
        element_name: &str,
        data: &str,
        mut visit: impl FnMut(&Document, &AnyElement),
    ) {
        let source = format!("{}!{element_name}", self.source);
        // Between tags, the data is searched as one value, however it is broken into lines.
        let element = format!("<{element_name}>{data}</{element_name}>");
        let limits = self.limits;
        let cost_so_far = *self.cost;

        let mut listing = Listing::new(|finding| {
            if let Err(error) = self.visit_stored(finding, &mut visit)
                && self.can_list_problem()
            {
                self.inventory.diagnostics.extend_from_slice(error.diagnostics());
            }
            ControlFlow::Continue(())
        });
        let mut search = layers::new_search(limits, &source, &mut listing).skip_comments(true);
        search.cost = cost_so_far;
        *self.cost = search.run(element.as_bytes());
    }

    fn visit_stored(
        &mut self,
        finding: Result<Document, Error>,
        visit: &mut impl FnMut(&Document, &AnyElement),
    ) -> Result<(), Error> {
        let document = finding?;
        let root = parser().read_well_formed(&document.xml)?;
        self.stations.extend(stations_in(&root));
        visit(&document, &root);
        Ok(())
    }
}
