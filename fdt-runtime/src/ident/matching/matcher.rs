//! The matcher, and how the entries of a catalogue become its rules.

use std::collections::HashMap;
use std::sync::Arc;

use fdt_xdr::text::quoted;

use super::constraint::Constraint;
use super::index::Index;
use super::interbus;
use super::outcome::{Candidate, EntryId};
use super::pattern::Pattern;
use super::probe::{Audience, Slot};
use super::rule::Rule;
use super::value::Value;
use crate::ident::model::{Catalog, Entry, Id, Key, Protocol};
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
    /// How many catalogues have been added.
    catalogs: usize,
    /// In the order of their entries.
    pub(super) rules: Vec<Rule>,
    /// The slot of each fixed key that an entry constrains, by the key's position.
    fixed_slots: [Option<Slot>; Key::FIXED.len()],
    /// The slot of each named key that an entry constrains, by the key's name in lower case.
    named_slots: HashMap<String, Slot>,
    pub(super) index: Index,
    /// The compiled patterns by their sources, so that entries with the same pattern share it.
    patterns: HashMap<String, Arc<Pattern>>,
    /// For each vendor's name, the rules that say which manufacturer that is.
    vendors: HashMap<String, Vec<usize>>,
}

/// The spelling in which vendors' names are compared.
pub(super) fn vendor_spelling(name: &str) -> String {
    name.trim().to_lowercase()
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
            let entry_id = EntryId { catalog: self.catalogs, index };
            for &audience in audiences_of(entry) {
                let rule = self.rule(catalog, entry_id, audience).map_err(|problem| {
                    Error::new(Code::InvalidPattern, format!("entry {index} (from 0), {problem}"))
                })?;
                rules.push(rule);
            }
        }

        self.catalogs += 1;
        for rule in rules {
            self.index.add(self.rules.len(), &rule.constraints);
            self.note_vendor(self.rules.len(), &rule);
            self.rules.push(rule);
        }
        Ok(())
    }

    /// What an entry of the catalogue asks of the devices of one audience.
    fn rule(
        &mut self,
        catalog: &Catalog,
        entry_id: EntryId,
        audience: Option<Audience>,
    ) -> Result<Rule, String> {
        let entry = &catalog.entries[entry_id.index];
        let asked = match audience {
            None | Some(Audience::OtherBuses) => entry,
            Some(on_interbus) => &interbus::entry_for(on_interbus, entry),
        };
        let constraints = self.constraints(asked)?;

        let candidate = Candidate {
            entry: entry_id,
            support_level: asked.support_level.clone(),
            constrained: constraints.len(),
            name: entry.name.clone(),
            vendor: entry.vendor.clone(),
            bus_only: constraints.is_empty(),
            is_preferred: false,
        };
        let compares_versions = audience == Some(Audience::Identified) && !candidate.bus_only;
        let version = match &entry.device_type {
            Some(device_type) if compares_versions => device_type.version.clone(),
            _ => None,
        };
        Ok(Rule {
            candidate,
            audience,
            bus_categories: bus_categories_of(catalog, entry),
            protocol: Protocol::of(&entry.ids),
            constraints,
            version,
        })
    }

    fn constraints(&mut self, entry: &Entry) -> Result<Vec<Constraint>, String> {
        let mut constraints: Vec<Constraint> = Vec::new();
        for id in &entry.ids {
            let value = Value::of(id).filter(|value| !value.is_empty());
            if value.is_none() && id.patterns.is_empty() {
                continue;
            }

            // A scan has each value once, so a repeated element can only list alternatives.
            let slot = self.find_or_add_slot(&id.key);
            let index = match constraints.iter().position(|earlier| earlier.slot == slot) {
                Some(index) => index,
                None => {
                    constraints.push(Constraint::new(id.key.clone(), slot));
                    constraints.len() - 1
                }
            };

            let constraint = &mut constraints[index];
            constraint.values.extend(value.map(Value::into_owned));
            for pattern in &id.patterns {
                constraint.matches.extend(self.pattern(id, pattern.r#match.as_deref())?);
                constraint.nomatches.extend(self.pattern(id, pattern.nomatch.as_deref())?);
            }
        }
        constraints.retain(|constraint| !constraint.is_empty());
        Ok(constraints)
    }

    /// One pattern of an id, compiled. An empty pattern counts as none.
    fn pattern(&mut self, id: &Id, source: Option<&str>) -> Result<Option<Arc<Pattern>>, String> {
        let Some(source) = source.filter(|source| !source.is_empty()) else { return Ok(None) };
        if !self.patterns.contains_key(source) {
            let pattern = Pattern::new(source).map_err(|cause| {
                format!("{}: the pattern {} cannot be used: {cause}", id.key, quoted(source))
            })?;
            self.patterns.insert(source.into(), Arc::new(pattern));
        }
        Ok(Some(self.patterns[source].clone()))
    }

    /// The slot of a key. `None` if no entry constrains the key.
    pub(super) fn slot(&self, key: &Key) -> Option<Slot> {
        match key {
            // This saves the copy in lower case, which would be made for each device.
            Key::Named(_) if self.named_slots.is_empty() => None,
            Key::Named(name) => self.named_slots.get(&name.to_ascii_lowercase()).copied(),
            fixed => self.fixed_slots[fixed.position()],
        }
    }

    fn find_or_add_slot(&mut self, key: &Key) -> Slot {
        let next = self.named_slots.len() + self.fixed_slots.iter().flatten().count();
        match key {
            Key::Named(name) => *self.named_slots.entry(name.to_ascii_lowercase()).or_insert(next),
            fixed => *self.fixed_slots[fixed.position()].get_or_insert(next),
        }
    }

    /// Notes a rule that gives both a vendor's name and a manufacturer, unless an earlier rule says
    /// the same. A vendor can have very many device types, and a device is compared with all that
    /// are noted.
    fn note_vendor(&mut self, number: usize, rule: &Rule) {
        let Some(vendor) = &rule.candidate.vendor else { return };
        let manufacturer = rule.manufacturer();
        if manufacturer.is_none() {
            return;
        }

        let says_the_same = |earlier: &Rule| {
            earlier.audience == rule.audience
                && earlier.bus_categories == rule.bus_categories
                && earlier.manufacturer() == manufacturer
        };
        let noted = self.vendors.entry(vendor_spelling(vendor)).or_default();
        if !noted.iter().any(|&earlier| says_the_same(&self.rules[earlier])) {
            noted.push(number);
        }
    }

    /// The rules that say which manufacturer a vendor is. The name is in [`vendor_spelling`].
    pub(super) fn rules_of_vendor(&self, vendor: &str) -> impl Iterator<Item = &Rule> {
        self.vendors.get(vendor).into_iter().flatten().map(|&number| &self.rules[number])
    }
}

/// The groups of devices for each of which an entry gets a rule.
fn audiences_of(entry: &Entry) -> &'static [Option<Audience>] {
    if entry.device_type.is_some() {
        &[Some(Audience::OtherBuses), Some(Audience::Identified), Some(Audience::Unidentified)]
    } else {
        &[None]
    }
}

fn bus_categories_of(catalog: &Catalog, entry: &Entry) -> Vec<Uuid> {
    match &entry.device_type {
        Some(device_type) if !device_type.buses.is_empty() => device_type.buses.clone(),
        _ => catalog.bus_category.into_iter().collect(),
    }
}
