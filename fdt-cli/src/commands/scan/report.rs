//! What a scan has found, as the one document that was asked for, and its warnings.

use std::fmt::Display;

use fdt_runtime::base::data_types::CommunicationError;
use fdt_runtime::comm::{dcp, hart};
use fdt_runtime::ident::{Key, Scan};
use fdt_runtime::{Document, Options, Result};
use fdt_xdr::text::printable;

use crate::console::Console;
use crate::status::Status;

/// The kind of document to write.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// The scan document of the protocol's annex, which is its part of the FDT standard.
    Annex,
    /// The scan document that is the same for all protocols.
    Neutral,
    /// The `TopologyScan` of FDT 1.2.
    Topology,
}

/// Prints warnings, until the method for a protocol writes the document. The `outcome` that such a
/// method takes says whether the scan ran to its end.
pub struct Report<'c> {
    console: &'c mut Console,
    form: Form,
    denies_warnings: bool,
    has_warned: bool,
    hint: Option<&'static str>,
}

impl<'c> Report<'c> {
    pub fn new(console: &'c mut Console, form: Form, denies_warnings: bool) -> Self {
        Self { console, form, denies_warnings, has_warned: false, hint: None }
    }

    pub fn warn(&mut self, text: &str) {
        let severity = if self.denies_warnings { "error" } else { "warning" };
        self.console.remark(&printable(&format!("{severity}: {text}")));
        self.has_warned = true;
    }

    pub fn warn_at(&mut self, address: impl Display, text: &str) {
        self.warn(&format!("address {address}: {text}"));
    }

    /// What to try, or what was looked for, when nothing was found.
    pub fn hint(&mut self, hint: &'static str) {
        self.hint = Some(hint);
    }

    /// Repeats the description of the error that the scan holds for a device, if there is one.
    fn warn_of_error(&mut self, address: &str, error: Option<&CommunicationError>) {
        if let Some(error) = error
            && let Some(description) = &error.descriptor
        {
            self.warn_at(address, description);
        }
    }

    pub fn hart(mut self, scanner: &hart::Scanner, outcome: Result<()>) -> Result<Status> {
        // Only the neutral scan has room for the ids and the tag of every device.
        if self.form != Form::Neutral {
            for (address, misfit) in scanner.misfits() {
                self.warn_at(address, &format!("{misfit} (`--neutral`)"));
            }
        }
        match self.form {
            Form::Annex => self.write(&scanner.document(), scanner.count(), outcome),
            Form::Neutral => self.write(&scanner.neutral(), scanner.count(), outcome),
            Form::Topology => self.write(&scanner.topology()?, scanner.count(), outcome),
        }
    }

    pub fn modbus(mut self, scan: &Scan, outcome: Result<()>) -> Result<Status> {
        for device in &scan.devices {
            let unit = device.value(&Key::Address).unwrap_or_default();
            self.warn_of_error(unit, device.error.as_ref());
        }
        self.write(scan, scan.devices.len(), outcome)
    }

    pub fn profinet(mut self, scanner: &dcp::Scanner, outcome: Result<()>) -> Result<Status> {
        let count = scanner.stations().len();
        if count == 0
            && let Err(error) = &outcome
        {
            return Ok(self.console.diagnostics(error.diagnostics()));
        }

        if outcome.is_ok() && !scanner.is_complete() {
            self.warn("there are too many stations, so some are missing");
        }
        for station in scanner.stations() {
            let mac_address = &station.id_address.mac_address;
            self.warn_of_error(mac_address, station.communication_error.as_ref());
        }
        match self.form {
            Form::Annex => self.write(&scanner.document(), count, outcome),
            Form::Neutral => self.write(&scanner.neutral()?, count, outcome),
            Form::Topology => self.write(&scanner.topology()?, count, outcome),
        }
    }

    /// What was found before a failure is written too. The document then says that it is incomplete.
    fn write(
        mut self,
        scan: &impl Document,
        device_count: usize,
        outcome: Result<()>,
    ) -> Result<Status> {
        match self.hint {
            Some(hint) if device_count == 0 => self.warn(&format!("no device answered: {hint}")),
            Some(hint) => self.warn(hint),
            None if device_count == 0 && outcome.is_ok() => self.warn("no device answered"),
            None => {}
        }
        self.console.xml(&scan.to_xml_with(&Options::new().indent(2))?);

        if let Err(error) = outcome {
            return Ok(self.console.diagnostics(error.diagnostics()));
        }
        Ok(if self.has_warned && self.denies_warnings { Status::Invalid } else { Status::Fine })
    }
}
