//! What an entry demands of one value.

use std::sync::Arc;

use fdt_xdr::text::quoted;

use super::outcome::Verdict;
use super::pattern::Pattern;
use super::value::Value;
use crate::ident::model::Key;

/// Everything that an entry says about one key.
#[derive(Debug, Clone)]
pub(super) struct Constraint {
    pub key: Key,
    /// The matcher's number for the key.
    pub slot: usize,
    pub values: Vec<Value<'static>>,
    pub matches: Vec<Arc<Pattern>>,
    pub nomatches: Vec<Arc<Pattern>>,
}

impl Constraint {
    pub fn new(key: Key, slot: usize) -> Self {
        Self { key, slot, values: Vec::new(), matches: Vec::new(), nomatches: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.matches.is_empty() && self.nomatches.is_empty()
    }

    /// Whether only a device with one of the values can fit.
    pub fn is_exact(&self) -> bool {
        self.matches.is_empty() && !self.values.is_empty()
    }

    pub fn judge<'v>(&self, found: impl Iterator<Item = &'v Value<'v>> + Clone) -> Verdict {
        let satisfies = |patterns: &[Arc<Pattern>]| {
            found.clone().any(|value| patterns.iter().any(|pattern| value.satisfies(pattern)))
        };
        let is_equal =
            found.clone().any(|value| self.values.iter().any(|expected| expected.accepts(value)));
        let takes_anything = self.values.is_empty() && self.matches.is_empty();
        if satisfies(&self.nomatches) {
            Verdict::Excluded
        } else if is_equal || takes_anything || satisfies(&self.matches) {
            Verdict::Fits
        } else if found.clone().next().is_none() {
            Verdict::NotScanned
        } else {
            Verdict::Differs
        }
    }

    pub fn describe(&self) -> String {
        let values = self.values.iter().map(|value| quoted(&value.text));
        let accepted: Vec<_> = values
            .chain(
                self.matches
                    .iter()
                    .map(|pattern| format!("a match of {}", quoted(&pattern.source))),
            )
            .collect();
        let accepted = if accepted.is_empty() { "anything".into() } else { accepted.join(" or ") };
        self.nomatches.iter().fold(accepted, |text, pattern| {
            format!("{text}, but no match of {}", quoted(&pattern.source))
        })
    }
}
