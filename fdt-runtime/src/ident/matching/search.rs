//! What a matcher answers about a device: the entries that fit it, and why the others do not.

use super::interbus::ScannedType;
use super::matcher::{Matcher, vendor_spelling};
use super::outcome::{Candidate, EntryId, Explanation, Outcome};
use super::probe::{Audience, Probe, ScannedValue};
use super::rule::Rule;
use super::value::Value;
use crate::Uuid;
use crate::ident::model::names::{IDENT_CODE, VENDOR};
use crate::ident::model::{Device, Key, Protocol, Scan, Typing};

/// How far a rule is from fitting a device. The fields compare in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    is_on_other_bus: bool,
    failed_constraints: usize,
}

impl Matcher {
    /// The outcome for each device, in the scan's order.
    pub fn match_scan(&self, scan: &Scan) -> Vec<Outcome> {
        scan.devices.iter().map(|device| self.match_device(scan.bus_category, device)).collect()
    }

    /// The outcome for one device on a bus of this category.
    pub fn match_device(&self, bus_category: Option<Uuid>, device: &Device) -> Outcome {
        let probe = self.probe(bus_category, device);
        let mut possible = Vec::new();
        self.index
            .for_each_possible_rule(&probe.values, |number| possible.push(&self.rules[number]));
        self.outcome(&probe, device, possible.into_iter())
    }

    /// The outcome for one device, found by comparing it with every entry and not through the
    /// index. Tests and benchmarks compare [`match_device`](Self::match_device) with it.
    #[doc(hidden)]
    pub fn match_device_with_every_entry(
        &self,
        bus_category: Option<Uuid>,
        device: &Device,
    ) -> Outcome {
        self.outcome(&self.probe(bus_category, device), device, self.rules.iter())
    }

    /// Which elements of an entry fit a device and which do not. `None` if there is no such entry.
    pub fn explain(
        &self,
        bus_category: Option<Uuid>,
        device: &Device,
        entry: EntryId,
    ) -> Option<Explanation> {
        let probe = self.probe(bus_category, device);
        let first = self.rules.partition_point(|rule| rule.candidate.entry < entry);
        let rule = self.rules[first..]
            .iter()
            .take_while(|rule| rule.candidate.entry == entry)
            .find(|rule| rule.is_for(&probe))?;
        Some(rule.explain(&probe))
    }

    /// Up to `count` entries that do not fit: those of the same bus first, then those that miss in
    /// the fewest elements. This compares the device with every entry.
    pub fn nearest_misses(
        &self,
        bus_category: Option<Uuid>,
        device: &Device,
        count: usize,
    ) -> Vec<Explanation> {
        let probe = self.probe(bus_category, device);
        let mut misses = Vec::new();
        for rule in self.rules.iter().filter(|rule| rule.is_for(&probe)) {
            let distance = Distance {
                is_on_other_bus: rule.is_on_other_bus(&probe),
                failed_constraints: rule.misses(&probe).count(),
            };
            if distance.is_on_other_bus || distance.failed_constraints > 0 {
                misses.push((distance, rule));
            }
        }

        misses.sort_by_key(|(distance, rule)| (*distance, rule.candidate.rank()));
        misses.iter().take(count).map(|(_, rule)| rule.explain(&probe)).collect()
    }

    fn probe<'d>(&self, bus_category: Option<Uuid>, device: &'d Device) -> Probe<'d> {
        let mut values = Vec::with_capacity(device.ids.len());
        for id in &device.ids {
            if let Some(slot) = self.slot(&id.key)
                && let Some(value) = Value::of(id)
            {
                values.push(ScannedValue { slot, value });
            }
        }

        let protocol = Protocol::of(&device.ids);
        let mut audience = Audience::OtherBuses;
        if protocol == Some(Protocol::Interbus) {
            let scanned_type = ScannedType::of(device);
            audience = scanned_type.audience();
            // Rules ask for the ident code as a named value, which is how a device with PCP has it.
            if let ScannedType::IdentCode(code) = scanned_type
                && let Some(slot) = self.slot(&Key::named(IDENT_CODE))
            {
                values
                    .push(ScannedValue { slot, value: Value::plain(code.into(), Typing::Number) });
            }
        }
        Probe { bus_category, protocol, audience, values }
    }

    /// Ranks the given rules, leaving out those that do not fit.
    fn outcome<'m>(
        &self,
        probe: &Probe<'_>,
        device: &Device,
        rules: impl Iterator<Item = &'m Rule>,
    ) -> Outcome {
        if device.error.is_some() {
            return Outcome { candidates: Vec::new(), error: device.error.clone() };
        }

        let mut candidates = Vec::new();
        for rule in rules.filter(|rule| rule.fits(probe)) {
            let is_preferred = self.is_preferred(rule, device, probe);
            candidates.push(Candidate { is_preferred, ..rule.candidate.clone() });
        }
        candidates.sort_by_key(|candidate| (candidate.rank(), candidate.entry));
        // The index may have found a rule twice.
        candidates.dedup();
        Outcome { candidates, error: None }
    }

    /// Whether a rule that fits ranks before its equals.
    fn is_preferred(&self, rule: &Rule, device: &Device, probe: &Probe<'_>) -> bool {
        if let Some(version) = &rule.version {
            return device.value(&Key::SoftwareRevision) == Some(version.trim());
        }
        let Candidate { bus_only, vendor, .. } = &rule.candidate;
        *bus_only && vendor.as_ref().is_some_and(|vendor| self.is_of_vendor(device, probe, vendor))
    }

    /// Whether the device names this vendor, or has the manufacturer that one of the vendor's
    /// device types states.
    fn is_of_vendor(&self, device: &Device, probe: &Probe<'_>, vendor: &str) -> bool {
        let vendor = vendor_spelling(vendor);
        let names_vendor =
            |key| device.value(&key).is_some_and(|name| vendor_spelling(name) == vendor);
        if names_vendor(Key::Manufacturer) || names_vendor(Key::named(VENDOR)) {
            return true;
        }

        self.rules_of_vendor(&vendor).any(|rule| {
            rule.is_for(probe)
                && !rule.is_on_other_bus(probe)
                && rule.misses(probe).all(|miss| miss.key != Key::Manufacturer)
        })
    }
}
