//! Finding the entries that fit a device.

use std::collections::HashMap;
use std::sync::Arc;

use fdt_xdr::text::quoted;

use super::constraint::{Constraint, Value};
use super::model::{Catalog, Device, Entry, Key, Scan};
use super::outcome::{Candidate, Check, EntryId, Explanation, Outcome, Verdict};
use super::pattern::Pattern;
use crate::{Code, Error, Result, Uuid};

/// Catalogues, indexed for matching.
///
/// The standard leaves the rules to the frame application. These are ours:
///
/// - Bus categories must be equal where both sides have one.
/// - An element without a value and without a `match` pattern accepts anything. Otherwise the
///   scanned value must equal the value or satisfy one `match`. Any `nomatch` that fits rejects.
/// - Numbers are compared by value, text as it is.
/// - Candidates rank by support level, then by how many elements their entry constrains.
/// - A device with a communication error is not matched.
#[derive(Debug, Clone, Default)]
pub struct Matcher {
    /// For each catalogue, where its entries start.
    catalogs: Vec<usize>,
    rules: Vec<Rule>,
    /// For each key that an entry constrains, its index in `by_value`. Names are in lower case.
    fixed_slots: [Option<usize>; Key::FIXED.len()],
    named_slots: HashMap<String, usize>,
    /// Each rule that demands exact values is listed under the values of one of its keys.
    by_value: Vec<HashMap<String, Vec<usize>>>,
    unindexed: Vec<usize>,
    patterns: HashMap<String, Arc<Pattern>>,
}

#[derive(Debug, Clone)]
struct Rule {
    candidate: Candidate,
    /// Any of them will do.
    bus_categories: Vec<Uuid>,
    /// It is an FDT 1.2 device type, whose ids mean nothing on another bus.
    is_device_type: bool,
    constraints: Vec<Constraint>,
}

/// A device, ready to be compared many times.
struct Probe<'d> {
    device: &'d Device,
    bus_category: Option<Uuid>,
    /// Those that some entry constrains, each with the slot of its key.
    values: Vec<(usize, Value<'d>)>,
}

impl<'d> Probe<'d> {
    fn new(matcher: &Matcher, bus_category: Option<Uuid>, device: &'d Device) -> Self {
        let mut values = Vec::with_capacity(device.ids.len().min(matcher.by_value.len()));
        values.extend(
            device.ids.iter().filter_map(|id| Some((matcher.slot(&id.key)?, Value::of(id)?))),
        );
        Self { device, bus_category, values }
    }

    fn found(&self, constraint: &Constraint) -> impl Iterator<Item = &Value<'d>> + Clone {
        let slot = constraint.slot;
        self.values.iter().filter(move |(known, _)| *known == slot).map(|(_, value)| value)
    }
}

impl Rule {
    fn is_on_other_bus(&self, probe: &Probe<'_>) -> bool {
        let fits = |&own: &Uuid| match probe.bus_category {
            Some(scanned) => own == scanned,
            None => !self.is_device_type || super::fdt_1_2::may_be_on(probe.device, own),
        };
        !self.bus_categories.is_empty() && !self.bus_categories.iter().any(fits)
    }

    fn misses<'r>(&'r self, probe: &'r Probe<'_>) -> impl Iterator<Item = &'r Constraint> {
        self.constraints
            .iter()
            .filter(|constraint| constraint.judge(probe.found(constraint)) != Verdict::Fits)
    }

    fn fits(&self, probe: &Probe<'_>) -> bool {
        !self.is_on_other_bus(probe) && self.misses(probe).next().is_none()
    }

    fn explain(&self, probe: &Probe<'_>) -> Explanation {
        let differs = self.is_on_other_bus(probe);
        let bus = (differs || (probe.bus_category.is_some() && !self.bus_categories.is_empty()))
            .then(|| Check {
                key: None,
                found: probe.bus_category.map(|scanned| format!("{scanned:X}")),
                expected: self
                    .bus_categories
                    .iter()
                    .map(|own| format!("`{own:X}`"))
                    .collect::<Vec<_>>()
                    .join(" or "),
                verdict: if differs { Verdict::Differs } else { Verdict::Fits },
            });
        let checks = self.constraints.iter().map(|constraint| Check {
            key: Some(constraint.key.clone()),
            found: probe.found(constraint).next().map(|value| value.text.to_string()),
            expected: constraint.describe(),
            verdict: constraint.judge(probe.found(constraint)),
        });
        Explanation { entry: self.candidate.entry, checks: bus.into_iter().chain(checks).collect() }
    }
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
            let constraints = self.constraints(entry).map_err(|problem| {
                Error::new(Code::InvalidPattern, format!("entry {index} (from 0), {problem}"))
            })?;
            let entry_id = EntryId { catalog: self.catalogs.len(), index };
            let candidate = Candidate {
                entry: entry_id,
                support_level: entry.support_level.clone(),
                constrained: constraints.len(),
            };
            let is_device_type = !entry.requires.is_empty();
            let bus_categories = if is_device_type {
                entry.requires.clone()
            } else {
                catalog.bus_category.into_iter().collect()
            };
            rules.push(Rule { candidate, bus_categories, is_device_type, constraints });
        }
        self.catalogs.push(self.rules.len());
        for rule in rules {
            // Under the values that the fewest rules share so far, which keeps every list short.
            let exact = rule.constraints.iter().filter(|constraint| constraint.is_exact());
            let crowd = |constraint: &&Constraint| {
                let lists = constraint
                    .values
                    .iter()
                    .filter_map(|value| self.by_value[constraint.slot].get(&*value.canonical));
                lists.map(Vec::len).sum::<usize>()
            };
            match exact.min_by_key(crowd) {
                Some(constraint) => {
                    for value in &constraint.values {
                        let list =
                            self.by_value[constraint.slot].entry(value.canonical.to_string());
                        list.or_default().push(self.rules.len());
                    }
                }
                None => self.unindexed.push(self.rules.len()),
            }
            self.rules.push(rule);
        }
        Ok(())
    }

    fn slot(&self, key: &Key) -> Option<usize> {
        match key {
            Key::Named(_) if self.named_slots.is_empty() => None,
            Key::Named(name) => self.named_slots.get(&name.to_ascii_lowercase()).copied(),
            fixed => self.fixed_slots[fixed.position()],
        }
    }

    fn add_slot(&mut self, key: &Key) -> usize {
        let next = self.by_value.len();
        let slot = match key {
            Key::Named(name) => *self.named_slots.entry(name.to_ascii_lowercase()).or_insert(next),
            fixed => *self.fixed_slots[fixed.position()].get_or_insert(next),
        };
        self.by_value.extend((slot == next).then(HashMap::new));
        slot
    }

    fn constraints(&mut self, entry: &Entry) -> Result<Vec<Constraint>, String> {
        let mut constraints: Vec<Constraint> = Vec::new();
        for id in &entry.ids {
            let value = Value::of(id)
                .filter(|value| value.text.chars().any(|c| Some(c) != id.form.separator));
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
        let probe = Probe::new(self, bus_category, device);
        let lists = probe.values.iter().flat_map(|(slot, value)| {
            value.spellings().filter_map(|spelling| self.by_value[*slot].get(spelling))
        });
        let listed = lists.flatten();
        self.outcome(&probe, device, listed.chain(&self.unindexed).map(|&rule| &self.rules[rule]))
    }

    /// The same without the index, for tests and benchmarks to compare with.
    #[doc(hidden)]
    pub fn match_device_with_every_entry(
        &self,
        bus_category: Option<Uuid>,
        device: &Device,
    ) -> Outcome {
        self.outcome(&Probe::new(self, bus_category, device), device, self.rules.iter())
    }

    fn outcome<'m>(
        &self,
        probe: &Probe<'_>,
        device: &Device,
        rules: impl Iterator<Item = &'m Rule>,
    ) -> Outcome {
        let fitting = rules.filter(|rule| device.error.is_none() && rule.fits(probe));
        let mut candidates: Vec<_> = fitting.map(|rule| rule.candidate.clone()).collect();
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
        let rule = self.rules.get(self.catalogs.get(entry.catalog)?.checked_add(entry.index)?)?;
        (rule.candidate.entry == entry)
            .then(|| rule.explain(&Probe::new(self, bus_category, device)))
    }

    /// Up to `count` entries that do not fit: those of the same bus first, then those that miss in
    /// the fewest elements. This compares the device with every entry.
    pub fn nearest_misses(
        &self,
        bus_category: Option<Uuid>,
        device: &Device,
        count: usize,
    ) -> Vec<Explanation> {
        let probe = Probe::new(self, bus_category, device);
        let distances = self
            .rules
            .iter()
            .map(|rule| ((rule.is_on_other_bus(&probe), rule.misses(&probe).count()), rule));
        let mut misses: Vec<_> =
            distances.filter(|(distance, _)| *distance != (false, 0)).collect();
        misses.sort_by_key(|(distance, rule)| (*distance, rule.candidate.rank()));
        misses.iter().take(count).map(|(_, rule)| rule.explain(&probe)).collect()
    }
}
