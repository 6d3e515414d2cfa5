//! Finding the entries that fit a device.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use fdt_xdr::text::quoted;

use super::constraint::{Constraint, Value};
use super::model::{Catalog, Device, Entry, Key, Scan};
use super::pattern::Pattern;
use crate::base::data_types::CommunicationError;
use crate::base::ident::IdDtmSupportLevel;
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
    /// Each rule that demands exact values is listed under the values of one of its keys.
    by_value: HashMap<String, Vec<usize>>,
    unindexed: Vec<usize>,
    patterns: HashMap<String, Arc<Pattern>>,
}

#[derive(Debug, Clone)]
struct Rule {
    candidate: Candidate,
    bus_category: Option<Uuid>,
    constraints: Vec<Constraint>,
}

/// An entry of one of a matcher's catalogues.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntryId {
    /// The catalogue, from 0 in the order in which they were added.
    pub catalog: usize,
    /// The entry, from 0 in document order.
    pub index: usize,
}

/// An entry that fits a device.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// Which entry.
    pub entry: EntryId,
    /// How fully it supports the device.
    pub support_level: IdDtmSupportLevel,
    /// How many elements it constrains.
    pub constrained: usize,
}

impl Candidate {
    fn rank(&self) -> (u8, Reverse<usize>) {
        let level = match self.support_level {
            IdDtmSupportLevel::SpecificSupport => 0,
            IdDtmSupportLevel::BlockspecificProfileSupport => 1,
            IdDtmSupportLevel::ProfileSupport => 2,
            IdDtmSupportLevel::GenericSupport => 3,
            IdDtmSupportLevel::IdentSupport => 4,
            IdDtmSupportLevel::Unlisted(_) => 5,
        };
        (level, Reverse(self.constrained))
    }
}

/// What was found for one device.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The entries that fit, best first. Equals keep the order of the catalogues.
    pub candidates: Vec<Candidate>,
    /// The error that the scan holds for the device, which is then not matched.
    pub error: Option<CommunicationError>,
}

impl Outcome {
    /// Whether the second candidate is as good as the first.
    pub fn is_tie(&self) -> bool {
        matches!(&self.candidates[..], [first, second, ..] if first.rank() == second.rank())
    }
}

/// How a device compares with an entry.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Which entry.
    pub entry: EntryId,
    /// The bus category if both have one, and each element that the entry constrains.
    pub checks: Vec<Check>,
}

/// One comparison.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// What was compared; `None` is the bus category.
    pub key: Option<Key>,
    /// The scanned value.
    pub found: Option<String>,
    /// What the entry asks for, in words.
    pub expected: String,
    /// The result.
    pub verdict: Verdict,
}

/// The result of one comparison.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The value is accepted.
    Fits,
    /// The value is another, and satisfies no `match` pattern.
    Differs,
    /// A `nomatch` pattern fits.
    Excluded,
    /// The scan has no such value.
    NotScanned,
}

/// A device, ready to be compared many times.
struct Probe<'d> {
    bus_category: Option<Uuid>,
    values: Vec<(&'d Key, Value)>,
}

impl<'d> Probe<'d> {
    fn new(bus_category: Option<Uuid>, device: &'d Device) -> Self {
        Self {
            bus_category,
            values: device.ids.iter().filter_map(|id| Some((&id.key, Value::of(id)?))).collect(),
        }
    }

    fn found<'p>(&'p self, key: &'p Key) -> impl Iterator<Item = &'p Value> + Clone {
        self.values.iter().filter(move |(known, _)| known.is_like(key)).map(|(_, value)| value)
    }
}

fn index_key(key: &Key, value: &Value) -> String {
    format!("{}={}", key.to_string().to_ascii_lowercase(), value.canonical)
}

impl Rule {
    fn is_on_other_bus(&self, probe: &Probe<'_>) -> bool {
        self.bus_category.zip(probe.bus_category).is_some_and(|(own, scanned)| own != scanned)
    }

    fn misses<'r>(&'r self, probe: &'r Probe<'_>) -> impl Iterator<Item = &'r Constraint> {
        self.constraints
            .iter()
            .filter(|constraint| constraint.judge(probe.found(&constraint.key)) != Verdict::Fits)
    }

    fn fits(&self, probe: &Probe<'_>) -> bool {
        !self.is_on_other_bus(probe) && self.misses(probe).next().is_none()
    }

    fn explain(&self, probe: &Probe<'_>) -> Explanation {
        let bus = self.bus_category.zip(probe.bus_category).map(|(own, scanned)| Check {
            key: None,
            found: Some(format!("{scanned:X}")),
            expected: format!("`{own:X}`"),
            verdict: if own == scanned { Verdict::Fits } else { Verdict::Differs },
        });
        let checks = self.constraints.iter().map(|constraint| Check {
            key: Some(constraint.key.clone()),
            found: probe.found(&constraint.key).next().map(|value| value.text.clone()),
            expected: constraint.describe(),
            verdict: constraint.judge(probe.found(&constraint.key)),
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
            rules.push(Rule { candidate, bus_category: catalog.bus_category, constraints });
        }
        self.catalogs.push(self.rules.len());
        for rule in rules {
            // Under the values that the fewest rules share so far, which keeps every list short.
            let exact = rule.constraints.iter().filter(|constraint| constraint.is_exact());
            let choices = exact.map(|constraint| {
                constraint
                    .values
                    .iter()
                    .map(|value| index_key(&constraint.key, value))
                    .collect::<Vec<_>>()
            });
            match choices.min_by_key(|keys| {
                keys.iter().map(|key| self.by_value.get(key).map_or(0, Vec::len)).sum::<usize>()
            }) {
                Some(keys) => keys
                    .into_iter()
                    .for_each(|key| self.by_value.entry(key).or_default().push(self.rules.len())),
                None => self.unindexed.push(self.rules.len()),
            }
            self.rules.push(rule);
        }
        Ok(())
    }

    fn constraints(&mut self, entry: &Entry) -> Result<Vec<Constraint>, String> {
        let mut constraints: Vec<Constraint> = Vec::new();
        for id in &entry.ids {
            // A scan has each value once, so a repeated element can only list alternatives.
            let at = constraints
                .iter()
                .position(|known| known.key.is_like(&id.key))
                .unwrap_or_else(|| {
                    constraints.push(Constraint {
                        key: id.key.clone(),
                        values: Vec::new(),
                        separator: id.separator,
                        matches: Vec::new(),
                        nomatches: Vec::new(),
                    });
                    constraints.len() - 1
                });
            let constraint = &mut constraints[at];
            constraint.values.extend(
                Value::of(id).filter(|value| value.text.chars().any(|c| Some(c) != id.separator)),
            );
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
        let probe = Probe::new(bus_category, device);
        let listed = probe
            .values
            .iter()
            .filter_map(|(key, value)| self.by_value.get(&index_key(key, value)))
            .flatten();
        self.outcome(&probe, device, listed.chain(&self.unindexed).map(|&rule| &self.rules[rule]))
    }

    /// The same without the index, for tests and benchmarks to compare with.
    #[doc(hidden)]
    pub fn match_device_with_every_entry(
        &self,
        bus_category: Option<Uuid>,
        device: &Device,
    ) -> Outcome {
        self.outcome(&Probe::new(bus_category, device), device, self.rules.iter())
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
        (rule.candidate.entry == entry).then(|| rule.explain(&Probe::new(bus_category, device)))
    }

    /// Up to `count` entries that do not fit: those of the same bus first, then those that miss in
    /// the fewest elements. This compares the device with every entry.
    pub fn nearest_misses(
        &self,
        bus_category: Option<Uuid>,
        device: &Device,
        count: usize,
    ) -> Vec<Explanation> {
        let probe = Probe::new(bus_category, device);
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
