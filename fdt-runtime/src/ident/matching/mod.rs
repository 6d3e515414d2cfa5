//! Finding the entries that fit a device.

mod constraint;
mod index;
mod interbus;
mod outcome;
mod pattern;
mod rule;
#[cfg(feature = "serde")]
mod serialize;
mod value;

use std::collections::HashMap;
use std::sync::Arc;

use fdt_xdr::text::quoted;

use self::constraint::Constraint;
use self::index::Index;
pub use self::outcome::{Candidate, Check, EntryId, Explanation, Outcome, Verdict};
use self::pattern::Pattern;
use self::rule::{Audience, Probe, Rule};
use self::value::Value;
use super::model::names::{IDENT_CODE, VENDOR};
use super::model::{Catalog, Device, Entry, Key, Protocol, Scan, Typing};
use crate::{Code, Error, Result, Uuid};

/// Catalogues, indexed for matching.
///
/// The standard leaves the rules to the frame application. These are ours, in short; the manual's
/// page on identification has them in full.
///
/// - An entry fits only devices on its own bus.
/// - An element without a value and without a `match` pattern accepts anything. Otherwise the
///   scanned value must equal the value or satisfy one `match`. Any `nomatch` that fits rejects.
/// - Numbers are compared by value, text as it is.
/// - Candidates rank by support level, then by how many elements their entry constrains.
/// - A device with a communication error is not matched.
#[derive(Debug, Clone, Default)]
pub struct Matcher {
    catalogs: usize,
    /// In the order of their entries.
    rules: Vec<Rule>,
    /// A number for each key that an entry constrains. Names are in lower case.
    fixed_slots: [Option<usize>; Key::FIXED.len()],
    named_slots: HashMap<String, usize>,
    index: Index,
    patterns: HashMap<String, Arc<Pattern>>,
    /// For each vendor in lower case, the rules that give its number.
    vendors: HashMap<String, Vec<usize>>,
}

/// Why a pattern cannot be used, if so.
#[cfg(feature = "rules")]
pub(crate) fn pattern_problem(source: &str) -> Option<String> {
    Pattern::new(source).err()
}

impl Matcher {
    /// A matcher without catalogues.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a catalogue. If a pattern is malformed or cannot be translated, nothing is added.
    pub fn add(&mut self, catalog: &Catalog) -> Result<()> {
        let mut rules = Vec::new();
        for (index, entry) in catalog.entries.iter().enumerate() {
            self.add_rules(catalog, index, entry, &mut rules).map_err(|problem| {
                Error::new(Code::InvalidPattern, format!("entry {index} (from 0), {problem}"))
            })?;
        }
        self.catalogs += 1;
        for rule in rules {
            self.index.add(self.rules.len(), &rule.constraints);
            self.note_vendor(&rule);
            self.rules.push(rule);
        }
        Ok(())
    }

    fn add_rules(
        &mut self,
        catalog: &Catalog,
        index: usize,
        entry: &Entry,
        rules: &mut Vec<Rule>,
    ) -> Result<(), String> {
        let bus_categories: Vec<_> = match &entry.device_type {
            Some(device_type) if !device_type.buses.is_empty() => device_type.buses.clone(),
            _ => catalog.bus_category.into_iter().collect(),
        };
        let audiences: &[_] = match entry.device_type {
            Some(_) => {
                &[Audience::OtherBuses, Audience::Identified, Audience::Unidentified].map(Some)
            }
            None => &[None],
        };
        for &audience in audiences {
            let for_interbus = audience.filter(|own| *own != Audience::OtherBuses);
            let for_interbus = for_interbus.map(|own| interbus::entry_for(own, entry));
            let asked = for_interbus.as_ref().unwrap_or(entry);
            let constraints = self.constraints(asked)?;
            let candidate = Candidate {
                entry: EntryId { catalog: self.catalogs, index },
                support_level: asked.support_level.clone(),
                constrained: constraints.len(),
                name: entry.name.clone(),
                vendor: entry.vendor.clone(),
                bus_only: constraints.is_empty(),
                is_preferred: false,
            };
            let version = entry.device_type.as_ref().and_then(|own| own.version.clone());
            rules.push(Rule {
                version: version
                    .filter(|_| audience == Some(Audience::Identified) && !candidate.bus_only),
                candidate,
                audience,
                bus_categories: bus_categories.clone(),
                protocol: Protocol::of(&entry.ids),
                constraints,
            });
        }
        Ok(())
    }

    fn note_vendor(&mut self, rule: &Rule) {
        let says = |own: &Rule| {
            let number = own.constraints.iter().find(|own| own.key == Key::Manufacturer);
            (number.map(Constraint::describe), own.bus_categories.clone(), own.audience)
        };
        if let Some(vendor) = rule.candidate.vendor.as_ref().filter(|_| says(rule).0.is_some()) {
            let known = self.vendors.entry(vendor.trim().to_lowercase()).or_default();
            if known.iter().all(|&other| says(&self.rules[other]) != says(rule)) {
                known.push(self.rules.len());
            }
        }
    }

    /// Whether the device names this vendor, or has the number that one of its types states.
    fn is_of_vendor(&self, device: &Device, probe: &Probe<'_>, vendor: &str) -> bool {
        let vendor = vendor.trim().to_lowercase();
        let names_it =
            |key| device.value(key).is_some_and(|own| own.trim().to_lowercase() == vendor);
        let has_its_number = |rule: &Rule| {
            rule.is_for(probe)
                && !rule.is_on_other_bus(probe)
                && rule.misses(probe).all(|miss| miss.key != Key::Manufacturer)
        };
        [Key::Manufacturer, Key::named(VENDOR)].iter().any(names_it)
            || self
                .vendors
                .get(&vendor)
                .into_iter()
                .flatten()
                .any(|&own| has_its_number(&self.rules[own]))
    }

    fn probe<'d>(&self, bus_category: Option<Uuid>, device: &'d Device) -> Probe<'d> {
        let protocol = Protocol::of(&device.ids);
        let (audience, code) = match protocol {
            Some(Protocol::Interbus) => interbus::audience(device),
            _ => (Audience::OtherBuses, None),
        };
        let mut values = Vec::with_capacity(device.ids.len());
        values
            .extend(device.ids.iter().filter_map(|id| Some((self.slot(&id.key)?, Value::of(id)?))));
        let code = code.map(|code| Value::plain(code.into(), Typing::Number));
        values.extend(code.and_then(|code| Some((self.slot(&Key::named(IDENT_CODE))?, code))));
        Probe { bus_category, protocol, audience, values }
    }

    fn slot(&self, key: &Key) -> Option<usize> {
        match key {
            Key::Named(_) if self.named_slots.is_empty() => None,
            Key::Named(name) => self.named_slots.get(&name.to_ascii_lowercase()).copied(),
            fixed => self.fixed_slots[fixed.position()],
        }
    }

    fn add_slot(&mut self, key: &Key) -> usize {
        let next = self.named_slots.len() + self.fixed_slots.iter().flatten().count();
        match key {
            Key::Named(name) => *self.named_slots.entry(name.to_ascii_lowercase()).or_insert(next),
            fixed => *self.fixed_slots[fixed.position()].get_or_insert(next),
        }
    }

    fn constraints(&mut self, entry: &Entry) -> Result<Vec<Constraint>, String> {
        let mut constraints: Vec<Constraint> = Vec::new();
        for id in &entry.ids {
            let value = Value::of(id).filter(|value| !value.is_empty());
            if value.is_none() && id.patterns.is_empty() {
                continue;
            }
            // A scan has each value once, so a repeated element can only list alternatives.
            let slot = self.add_slot(&id.key);
            let at = constraints.iter().position(|known| known.slot == slot).unwrap_or_else(|| {
                constraints.push(Constraint::new(id.key.clone(), slot));
                constraints.len() - 1
            });
            let constraint = &mut constraints[at];
            constraint.values.extend(value.map(Value::into_owned));
            for pattern in &id.patterns {
                for (source, list) in [
                    (&pattern.r#match, &mut constraint.matches),
                    (&pattern.nomatch, &mut constraint.nomatches),
                ] {
                    let Some(source) = source.as_ref().filter(|source| !source.is_empty()) else {
                        continue;
                    };
                    list.push(self.pattern(source).map_err(|cause| {
                        format!(
                            "{}: the pattern {} cannot be used: {cause}",
                            id.key,
                            quoted(source)
                        )
                    })?);
                }
            }
        }
        constraints.retain(|constraint| !constraint.is_empty());
        Ok(constraints)
    }

    fn pattern(&mut self, source: &str) -> Result<Arc<Pattern>, String> {
        if !self.patterns.contains_key(source) {
            self.patterns.insert(source.into(), Arc::new(Pattern::new(source)?));
        }
        Ok(self.patterns[source].clone())
    }

    /// The outcome for each device, in the scan's order.
    pub fn match_scan(&self, scan: &Scan) -> Vec<Outcome> {
        scan.devices.iter().map(|device| self.match_device(scan.bus_category, device)).collect()
    }

    /// The outcome for one device on a bus of this category.
    pub fn match_device(&self, bus_category: Option<Uuid>, device: &Device) -> Outcome {
        let (probe, mut listed) = (self.probe(bus_category, device), Vec::new());
        self.index.find(&probe.values, |rule| listed.push(&self.rules[rule]));
        self.outcome(&probe, device, listed.into_iter())
    }

    /// The same without the index, for tests and benchmarks to compare with.
    #[doc(hidden)]
    pub fn match_device_with_every_entry(
        &self,
        bus_category: Option<Uuid>,
        device: &Device,
    ) -> Outcome {
        self.outcome(&self.probe(bus_category, device), device, self.rules.iter())
    }

    fn outcome<'m>(
        &self,
        probe: &Probe<'_>,
        device: &Device,
        rules: impl Iterator<Item = &'m Rule>,
    ) -> Outcome {
        let fitting = rules.filter(|rule| device.error.is_none() && rule.fits(probe));
        let candidate = |rule: &Rule| {
            let is_preferred = match (&rule.version, &rule.candidate) {
                (Some(version), _) => device.value(&Key::SoftwareRevision) == Some(version.trim()),
                (_, Candidate { bus_only: true, vendor: Some(vendor), .. }) => {
                    self.is_of_vendor(device, probe, vendor)
                }
                _ => false,
            };
            Candidate { is_preferred, ..rule.candidate.clone() }
        };
        let mut candidates: Vec<_> = fitting.map(candidate).collect();
        candidates.sort_by_key(|candidate| (candidate.rank(), candidate.entry));
        candidates.dedup();
        Outcome { candidates, error: device.error.clone() }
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
        let mut own = self.rules[first..].iter().take_while(|rule| rule.candidate.entry == entry);
        own.find(|rule| rule.is_for(&probe)).map(|rule| rule.explain(&probe))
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
        let distances = self
            .rules
            .iter()
            .filter(|rule| rule.is_for(&probe))
            .map(|rule| ((rule.is_on_other_bus(&probe), rule.misses(&probe).count()), rule));
        let mut misses: Vec<_> =
            distances.filter(|(distance, _)| *distance != (false, 0)).collect();
        misses.sort_by_key(|(distance, rule)| (*distance, rule.candidate.rank()));
        misses.iter().take(count).map(|(_, rule)| rule.explain(&probe)).collect()
    }
}
