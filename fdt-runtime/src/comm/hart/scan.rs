//! Finding out who is on a bus, with read commands only.

use std::collections::HashSet;

use fdt_xdr::text::quoted;

use super::bridge::{MAX_HOPS, SubDevice, SubDevices, Target, bus_error};
use super::found::{Found, LongTag};
use super::{Address, BUS_CATEGORY, Bus, Identity};
use crate::base::topology_scan::TopologyScan;
use crate::comm::BusError;
use crate::hart::device::HartDevice;
use crate::hart::scan_ident::{Fdt, ResultState, ScanIdentification, ScanIdentifications};

const ANSWERED_AGAIN: &str =
    "the same device answered again; it is listed once, however many addresses it answers at";

/// Asks who is at a polling address, with commands 0 and 13, and 20 if the tag is empty. A
/// [`Scanner`] also finds the devices behind a gateway.
///
/// Gives `None` if nobody is there. A device that answers but cannot be described gives an entry
/// with an `fdt:CommunicationError` that says why, and zeros for what is not known.
pub fn scan_address(
    bus: &mut impl Bus,
    polling_address: u8,
) -> Result<Option<ScanIdentification>, BusError> {
    let Some((mut device, target)) = Found::poll(bus, polling_address)? else { return Ok(None) };
    if device.identity.is_some() {
        device.read_tags(bus, &target, LongTag::IfShortTagIsEmpty)?;
    }
    Ok(Some(device.entry()))
}

/// Collects the devices of a bus, each once, with those behind gateways and multiplexers.
///
/// It sends commands 0, 13, 20, 74 and 84, and command 77 to pass these on. They only read.
///
/// ```no_run
/// # fn scan(bus: &mut impl fdt_runtime::comm::hart::Bus) -> Result<(), Box<dyn std::error::Error>> {
/// use fdt_runtime::{Document, comm::hart::Scanner};
///
/// let mut scanner = Scanner::new();
/// for address in 0..=15 {
///     for warning in scanner.scan(bus, address)? {
///         eprintln!("{warning}");
///     }
/// }
/// println!("{}", scanner.document().to_xml()?);
/// # Ok(()) }
/// ```
#[derive(Debug, Clone, Default)]
pub struct Scanner {
    pub(super) found: Vec<Found>,
    /// The long addresses of the devices that have been found.
    seen: HashSet<Address>,
    /// The devices that have answered at a second address.
    repeated: HashSet<Address>,
    pub(super) is_incomplete: bool,
}

impl Scanner {
    /// A scanner that has found nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the device at a polling address, and all behind it. Returns warnings in words.
    /// It fails only if the link is lost, and keeps what it has found by then.
    pub fn scan(
        &mut self,
        bus: &mut impl Bus,
        polling_address: u8,
    ) -> Result<Vec<String>, BusError> {
        let mut warnings = Vec::new();
        let result = self.add_polled(bus, polling_address, &mut warnings);
        self.is_incomplete |= result.is_err();
        result.map(|()| warnings)
    }

    /// Lists a polling address whose answer came after its time, unless it is listed.
    pub fn add_late(&mut self, polling_address: u8) {
        if self.found.iter().any(|device| device.polling_address == polling_address) {
            return;
        }
        let index = self.found.partition_point(|device| device.polling_address < polling_address);
        let problem = Some(BusError::Timeout.into());
        self.found.insert(index, Found { polling_address, problem, ..Found::default() });
    }

    /// How many devices have been found.
    pub fn count(&self) -> usize {
        self.found.len()
    }

    /// Whether no device can be missing: the link held, and each bridge named all of its devices.
    pub fn is_complete(&self) -> bool {
        !self.is_incomplete
    }

    /// The annex's scan document, which is `final` only if the scan is complete. A device behind a
    /// bridge has the bridge's polling address. One whose ids do not fit the schema has an
    /// `fdt:CommunicationError`.
    pub fn document(&self) -> Fdt {
        let state = if self.is_complete() { ResultState::Final } else { ResultState::Error };
        let entries = self.found.iter().map(Found::entry);
        Fdt::new(ScanIdentifications::new(BUS_CATEGORY, state).with_scan_identification(entries))
    }

    /// The devices that lose their ids in [`document`](Self::document) and
    /// [`topology`](Self::topology): the polling address of each, and the reason in words.
    pub fn misfits(&self) -> Vec<(u8, String)> {
        let mut misfits = Vec::new();
        for device in &self.found {
            if let Some(identity) = &device.identity
                && let Err(cause) = identity.check_fit(device.tag())
            {
                misfits.push((device.polling_address, cause.to_string()));
            }
        }
        misfits
    }

    /// The scan as FDT 1.2 has it. That form has no room for errors, so it lists only the devices
    /// that have told their identity. One behind a bridge has only its long address.
    pub fn topology(&self) -> crate::Result<TopologyScan> {
        let mut scan = TopologyScan::new();
        for device in &self.found {
            let Some(identity) = &device.identity else { continue };
            let mut entry =
                HartDevice::new(device.tag()).with_long_address(identity.long_address());
            if let Some(ids) = identity.short_ids() {
                entry.manufacturer_id = Some(ids.manufacturer);
                entry.device_type_id = Some(ids.device_type);
            }
            if device.bridge.is_none() {
                entry.short_address = Some(device.polling_address);
            }
            scan.push_device(&entry)?;
        }
        Ok(scan)
    }

    /// Adds whoever answers at a polling address, unless that device is listed already.
    fn add_polled(
        &mut self,
        bus: &mut impl Bus,
        polling_address: u8,
        warnings: &mut Vec<String>,
    ) -> Result<(), BusError> {
        let Some((mut device, target)) = Found::poll(bus, polling_address)? else { return Ok(()) };
        let Some(long_address) = device.identity.as_ref().map(Identity::address) else {
            return self.add(bus, device, &target, warnings);
        };

        let is_seen = !self.seen.insert(long_address);
        if let Err(lost) = device.read_tags(bus, &target, LongTag::Always) {
            if !is_seen {
                self.add_cut_off(device, &lost);
            }
            return Err(lost);
        }

        // Some servers answer every polling address with their own identity.
        if is_seen && self.found.iter().any(|listed| listed.is_same_as(&device)) {
            if self.repeated.insert(long_address) {
                warnings.push(ANSWERED_AGAIN.into());
            }
            return Ok(());
        }
        self.add(bus, device, &target, warnings)
    }

    /// Lists a device that could not be asked everything because the link was lost.
    fn add_cut_off(&mut self, device: Found, lost: &BusError) {
        self.found.push(Found { problem: Some(lost.clone().into()), ..device });
    }

    /// Lists a device, and if it is a bridge, all behind it.
    fn add(
        &mut self,
        bus: &mut impl Bus,
        device: Found,
        target: &Target,
        warnings: &mut Vec<String>,
    ) -> Result<(), BusError> {
        let name = if device.tag().is_empty() { "the device".into() } else { quoted(device.tag()) };
        if let Some(problem) = device.problem.clone().or(device.long_tag_problem.clone()) {
            let unknown = if device.has_revisions { "tag" } else { "identity" };
            warnings.push(format!("{name} does not tell its {unknown}: {}", bus_error(problem)));
        }

        let polling_address = device.polling_address;
        let is_bridge = device.is_bridge();
        self.found.push(device);
        if !is_bridge {
            return Ok(());
        }

        let behind = if target.bridges().count() < MAX_HOPS {
            target.sub_devices(bus)?
        } else {
            let missing = Some("bridges nest too deep".into());
            SubDevices { listed: Vec::new(), missing, doubt: None }
        };
        if let Some(cause) = behind.missing {
            self.is_incomplete = true;
            warnings.push(format!("{name} is a gateway or multiplexer, and {cause}"));
        }
        self.add_sub_devices(bus, polling_address, behind.listed, warnings)
    }

    /// If the link is lost on the way, the rest are still listed with what their bridge has told.
    fn add_sub_devices(
        &mut self,
        bus: &mut impl Bus,
        polling_address: u8,
        sub_devices: Vec<SubDevice>,
        warnings: &mut Vec<String>,
    ) -> Result<(), BusError> {
        let mut link = Ok(());
        for mut sub_device in sub_devices {
            if !self.seen.insert(sub_device.identity.address()) {
                continue;
            }
            let mut device = Found::behind_bridge(polling_address, &sub_device);
            if link.is_ok() {
                link = device.complete(bus, &mut sub_device.target);
            }
            match &link {
                Ok(()) => link = self.add(bus, device, &sub_device.target, warnings),
                Err(lost) => self.add_cut_off(device, lost),
            }
        }
        link
    }
}
