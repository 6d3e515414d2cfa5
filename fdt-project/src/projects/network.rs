//! The devices of one network, as its format's file reads them.

use std::ops::ControlFlow;

use fdt_runtime::AnyElement;
use fdt_xdr::text::quoted;
use fdt_xdr::{Code, Diagnostic, Error, Severity};

use super::device::{Device, Inventory};
use super::elements::{attribute, stations};
use crate::document::Document;
use crate::layers;
use crate::limits::Limits;
use crate::search::{Cost, Listing, parser};

pub(super) struct Network<'n> {
    pub limits: Limits,
    pub cost: &'n mut Cost,
    pub source: &'n str,
    pub inventory: &'n mut Inventory,
    /// The IP address of each station name that the file has anywhere.
    pub stations: &'n mut Vec<(String, String)>,
}

impl Network<'_> {
    /// Returns its index.
    pub fn add(&mut self, device: Device) -> usize {
        self.inventory.devices.push(Device { source: self.source.into(), ..device });
        self.inventory.devices.len() - 1
    }

    /// Adds a device for each element with this name. One inside another is connected to it.
    pub fn add_nested(
        &mut self,
        root: &AnyElement,
        name: &str,
        read: fn(&mut Self, &AnyElement) -> Device,
    ) {
        let mut pending = vec![(root, None)];
        while let Some((element, mut parent)) = pending.pop() {
            if element.name.local() == name {
                let device = Device { parent, ..read(self, element) };
                parent = Some(self.add(device));
            }
            pending.extend(
                element.children.iter().rev().filter_map(|own| Some((own.as_element()?, parent))),
            );
        }
    }

    pub fn report(&mut self, severity: Severity, code: Code, message: &str) {
        if self.inventory.diagnostics.len() < self.limits.diagnostics.max(1) {
            let mut diagnostic = Diagnostic::new(severity, code, message);
            diagnostic.file = Some(self.source.into());
            self.inventory.diagnostics.push(diagnostic);
        }
    }

    /// The manufacturer and the device type that an element states.
    pub fn ids(&mut self, element: Option<&AnyElement>) -> [Option<u32>; 2] {
        ["manufacturerId", "deviceTypeId"].map(|name| {
            let text = attribute(element?, name)?;
            let number = text.trim().parse().ok();
            if number.is_none() {
                let message = format!(
                    "`{name}` is {}, expected a whole number; it is left out",
                    quoted(&text)
                );
                self.report(Severity::Warning, Code::InvalidValue, &message);
            }
            number
        })
    }

    /// Gives `visit` each document in what a DTM has stored. `step` names that in errors.
    pub fn search_stored(
        &mut self,
        step: &str,
        data: &str,
        mut visit: impl FnMut(&Document, &AnyElement),
    ) {
        let (diagnostics, most) = (&mut self.inventory.diagnostics, self.limits.diagnostics.max(1));
        let mut listing = Listing::new(|found: Result<Document, Error>| {
            match found.and_then(|own| Ok((parser().read_well_formed(&own.xml)?, own))) {
                Ok((tree, document)) => {
                    self.stations.extend(stations(&tree));
                    visit(&document, &tree);
                }
                Err(error) if diagnostics.len() < most => {
                    diagnostics.extend_from_slice(error.diagnostics())
                }
                Err(_) => {}
            }
            ControlFlow::Continue(())
        });
        let mut search =
            layers::new_search(self.limits, &format!("{}!{step}", self.source), &mut listing);
        search.cost = *self.cost;
        *self.cost = search.skip_comments(true).run(format!("<{step}>{data}</{step}>").as_bytes());
    }
}
