//! What an entry demands of one value.

use std::sync::Arc;

use fdt_xdr::text::quoted;

use super::outcome::Verdict;
use super::pattern::Pattern;
use super::probe::{Probe, Slot};
use super::value::Value;
use crate::ident::model::Key;

/// Everything that an entry says about one key.
#[derive(Debug, Clone)]
pub(super) struct Constraint {
    pub key: Key,
    pub slot: Slot,
    /// A device must have one of these values, or satisfy one of `matches`.
    pub values: Vec<Value<'static>>,
    pub matches: Vec<Arc<Pattern>>,
    /// A device must satisfy none of these.
    pub nomatches: Vec<Arc<Pattern>>,
}

impl Constraint {
    pub fn new(key: Key, slot: Slot) -> Self {
        Self { key, slot, values: Vec::new(), matches: Vec::new(), nomatches: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.matches.is_empty() && self.nomatches.is_empty()
    }

    /// Whether only a device with one of the values can fit.
    pub fn is_exact(&self) -> bool {
        self.matches.is_empty() && !self.values.is_empty()
    }

    pub fn judge(&self, probe: &Probe<'_>) -> Verdict {
        let scanned = || probe.values_in(self.slot);
        let satisfies_any = |patterns: &[Arc<Pattern>]| {
            scanned().any(|value| patterns.iter().any(|pattern| value.satisfies(pattern)))
        };
        if satisfies_any(&self.nomatches) {
            return Verdict::Excluded;
        }

        let takes_anything = self.values.is_empty() && self.matches.is_empty();
        let has_listed_value =
            scanned().any(|value| self.values.iter().any(|expected| expected.accepts(value)));
        if takes_anything || has_listed_value || satisfies_any(&self.matches) {
            Verdict::Fits
        } else if scanned().next().is_none() {
            Verdict::NotScanned
        } else {
            Verdict::Differs
        }
    }

    /// What it asks for, in words.
    pub fn describe(&self) -> String {
        let mut accepted: Vec<_> = self.values.iter().map(|value| quoted(&value.text)).collect();
        for pattern in &self.matches {
            accepted.push(format!("a match of {}", quoted(&pattern.source)));
        }

        let mut text = if accepted.is_empty() { "anything".into() } else { accepted.join(" or ") };
        for pattern in &self.nomatches {
            text += &format!(", but no match of {}", quoted(&pattern.source));
        }
        text
    }
}
