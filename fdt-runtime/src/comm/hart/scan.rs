//! Finding out who is on a bus, with read commands only.

use std::collections::HashSet;

use super::bridge::{MAX_HOPS, Problem, SubDevice, Target, bus_error, unless_lost};
use super::{Address, BUS_CATEGORY, Bus, Identity};
use crate::base::topology_scan::TopologyScan;
use crate::comm::{BusError, Failure};
use crate::hart::device::HartDevice;
use crate::hart::scan_ident::{Fdt, ResultState, ScanIdentification, ScanIdentifications};

/// What is known of one device.
#[derive(Debug, Clone, Default)]
pub(super) struct Found {
    /// Its own, or that of the bridge that it is behind.
    pub polling_address: u8,
    pub identity: Option<Identity>,
    /// Whether the identity is the device's own answer, and not just what its bridge knows.
    pub has_revisions: bool,
    pub short_tag: String,
    pub long_tag: String,
    /// The address of that bridge, the card and the channel.
    pub bridge: Option<(Address, u8, u8)>,
    /// Why the rest is not known.
    pub problem: Option<Problem>,
    /// Why an empty short tag has no long one in its place. That is no error.
    pub long_tag_problem: Option<Problem>,
}

impl Found {
    pub fn tag(&self) -> &str {
        if self.short_tag.is_empty() { &self.long_tag } else { &self.short_tag }
    }

    /// Before HART 5 the long address need not be unique, so there the tag counts too.
    fn is_same_as(&self, other: &Self) -> bool {
        self.identity.as_ref().zip(other.identity.as_ref()).is_some_and(|(a, b)| {
            a.address() == b.address() && (a.universal_revision >= 5 || self.tag() == other.tag())
        })
    }

    /// A refusal takes nothing from what the device did say.
    pub fn error(&self) -> Option<BusError> {
        let is_error =
            |problem: &Problem| self.identity.is_none() || matches!(problem, Failure::Bus(_));
        self.problem.clone().filter(is_error).map(bus_error)
    }

    pub fn entry(&self) -> ScanIdentification {
        let identity = self.identity.clone().unwrap_or_default();
        // The schema requires the revisions, and zeros must not be matched.
        let unknown = self.problem.clone().filter(|_| !self.has_revisions).map(bus_error);
        let misfit =
            identity.fitting_entry(self.polling_address, self.tag()).err().map(BusError::from);
        let mut entry = identity.entry(self.polling_address, self.tag());
        entry.communication_error =
            self.error().or(misfit).or(unknown).map(|cause| (&cause).into());
        entry
    }

    fn read_tags(
        &mut self,
        bus: &mut impl Bus,
        target: &Target,
        wants_long_tag: bool,
    ) -> Result<(), BusError> {
        match unless_lost(target.short_tag(bus))? {
            Ok(tag) => self.short_tag = tag,
            Err(problem) => self.problem = Some(problem),
        }
        let has_long_tag = self.identity.as_ref().is_some_and(Identity::has_long_tag);
        if has_long_tag && (wants_long_tag || self.short_tag.is_empty()) {
            match unless_lost(target.long_tag(bus))? {
                Ok(tag) => {
                    self.problem = self.problem.take().filter(|_| tag.is_empty());
                    self.long_tag = tag;
                }
                Err(_) if !self.short_tag.is_empty() || self.problem.is_some() => {}
                Err(busy @ Failure::Bus(BusError::Busy)) => self.problem = Some(busy),
                Err(problem) => self.long_tag_problem = Some(problem),
            }
        }
        Ok(())
    }

    /// Asks a device itself for what its bridge does not know.
    fn complete(&mut self, bus: &mut impl Bus, target: &mut Target) -> Result<(), BusError> {
        match unless_lost(target.identify(bus))? {
            Ok(own) => (self.identity, self.has_revisions) = (Some(own), true),
            Err(problem) => self.problem = Some(problem),
        }
        if self.long_tag.is_empty() && self.has_revisions {
            self.read_tags(bus, target, false)?;
        } else if self.has_revisions && !self.identity.as_ref().is_some_and(Identity::has_long_tag)
        {
            // The bridge has made that one up, of the tag and the descriptor.
            self.short_tag = unless_lost(target.short_tag(bus))?.unwrap_or_default();
            self.long_tag.retain(|_| self.short_tag.is_empty());
        }
        Ok(())
    }
}

/// The device at a polling address without its tags, and how to reach it. `None` if nobody is there.
fn poll(bus: &mut impl Bus, polling_address: u8) -> Result<Option<(Found, Target)>, BusError> {
    let (mut target, mut found) = (
        Target::at(Address::Short(polling_address)),
        Found { polling_address, ..Found::default() },
    );
    match unless_lost(target.identify(bus))? {
        Ok(identity) => (found.identity, found.has_revisions) = (Some(identity), true),
        Err(Failure::Bus(BusError::Timeout | BusError::NoDevice)) => return Ok(None),
        Err(problem) => found.problem = Some(problem),
    }
    Ok(Some((found, target)))
}

/// Asks who is at a polling address, with commands 0 and 13, and 20 if the tag is empty. A
/// [`Scanner`] also finds the devices behind a gateway.
///
/// Gives `None` if nobody is there. A device that answers but cannot be described gives an entry
/// with an `fdt:CommunicationError` that says why, and zeros for what is not known.
pub fn scan_address(
    bus: &mut impl Bus,
    polling_address: u8,
) -> Result<Option<ScanIdentification>, BusError> {
    let Some((mut found, target)) = poll(bus, polling_address)? else { return Ok(None) };
    if found.identity.is_some() {
        found.read_tags(bus, &target, false)?;
    }
    Ok(Some(found.entry()))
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
///     scanner.scan(bus, address)?.iter().for_each(|warning| eprintln!("{warning}"));
/// }
/// println!("{}", scanner.document().to_xml()?);
/// # Ok(()) }
/// ```
#[derive(Debug, Clone, Default)]
pub struct Scanner {
    pub(super) found: Vec<Found>,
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
        let result = self.scan_directly(bus, polling_address, &mut warnings);
        self.is_incomplete |= result.is_err();
        result.map(|()| warnings)
    }

    /// Lists a polling address whose answer came after its time, unless it is listed.
    pub fn add_late(&mut self, polling_address: u8) {
        let at = self.found.partition_point(|found| found.polling_address < polling_address);
        if self.found.iter().all(|found| found.polling_address != polling_address) {
            self.found.insert(
                at,
                Found {
                    polling_address,
                    problem: Some(BusError::Timeout.into()),
                    ..Found::default()
                },
            );
        }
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
        let misfit = |found: &Found| {
            let cause = found.identity.as_ref()?.fitting_entry(0, found.tag()).err()?;
            Some((found.polling_address, cause.to_string()))
        };
        self.found.iter().filter_map(misfit).collect()
    }

    /// The scan as FDT 1.2 has it. That form has no room for errors, so it lists only the devices
    /// that have told their identity. One behind a bridge has only its long address.
    pub fn topology(&self) -> crate::Result<TopologyScan> {
        let mut scan = TopologyScan::new();
        for found in &self.found {
            let Some(identity) = &found.identity else { continue };
            let mut device =
                HartDevice::new(found.tag()).with_long_address(identity.long_address());
            (device.manufacturer_id, device.device_type_id) = identity.short_ids().unzip();
            device.short_address = found.bridge.is_none().then_some(found.polling_address);
            scan.push_device(&device)?;
        }
        Ok(scan)
    }

    fn scan_directly(
        &mut self,
        bus: &mut impl Bus,
        address: u8,
        warnings: &mut Vec<String>,
    ) -> Result<(), BusError> {
        let Some((mut found, target)) = poll(bus, address)? else { return Ok(()) };
        if let Some(identity) = &found.identity {
            // Some servers answer every polling address with their own identity.
            let is_known = !self.seen.insert(identity.address());
            if let Err(lost) = found.read_tags(bus, &target, true) {
                return Err(if is_known { lost } else { self.add_cut_off(found, lost) });
            }
            if is_known && self.found.iter().any(|known| known.is_same_as(&found)) {
                if found.identity.is_some_and(|own| self.repeated.insert(own.address())) {
                    warnings.push("the same device answered again; it is listed once, however many addresses it answers at".into());
                }
                return Ok(());
            }
        }
        self.add(bus, found, &target, warnings)
    }

    fn add_cut_off(&mut self, found: Found, lost: BusError) -> BusError {
        self.found.push(Found { problem: Some(lost.clone().into()), ..found });
        lost
    }

    fn add(
        &mut self,
        bus: &mut impl Bus,
        found: Found,
        target: &Target,
        warnings: &mut Vec<String>,
    ) -> Result<(), BusError> {
        let name = Some(found.tag())
            .filter(|tag| !tag.is_empty())
            .map_or("the device".into(), fdt_xdr::text::quoted);
        if let Some(problem) = found.problem.clone().or(found.long_tag_problem.clone()) {
            let unknown = if found.has_revisions { "tag" } else { "identity" };
            warnings.push(format!("{name} does not tell its {unknown}: {}", bus_error(problem)));
        }
        let (polling_address, is_bridge) =
            (found.polling_address, found.identity.as_ref().is_some_and(Identity::is_bridge));
        self.found.push(found);
        if !is_bridge {
            return Ok(());
        }
        let mut behind = super::bridge::SubDevices {
            missing: Some("bridges nest too deep".into()),
            ..Default::default()
        };
        if target.bridges().count() < MAX_HOPS {
            behind = target.sub_devices(bus)?;
        }
        self.is_incomplete |= behind.missing.is_some();
        warnings.extend(
            behind.missing.map(|cause| format!("{name} is a gateway or multiplexer, and {cause}")),
        );

        let mut link = Ok(());
        for SubDevice { mut target, identity, long_tag } in behind.listed {
            if !self.seen.insert(identity.address()) {
                continue;
            }
            let bridge =
                target.hop.as_ref().map(|hop| (hop.bridge.request.address, hop.card, hop.channel));
            let mut found = Found {
                polling_address,
                identity: Some(identity),
                long_tag,
                bridge,
                ..Found::default()
            };
            link = match link.and_then(|()| found.complete(bus, &mut target)) {
                Ok(()) => self.add(bus, found, &target, warnings),
                Err(lost) => Err(self.add_cut_off(found, lost)),
            };
        }
        link
    }
}
