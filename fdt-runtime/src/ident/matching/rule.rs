//! One entry against one device.

use super::constraint::Constraint;
use super::outcome::{Candidate, Check, Explanation, Verdict};
use super::probe::{Audience, Probe};
use crate::Uuid;
use crate::ident::model::{Key, Protocol};

/// An entry, prepared to be compared with many devices.
#[derive(Debug, Clone)]
pub(super) struct Rule {
    /// What is reported for a device that fits.
    pub candidate: Candidate,
    /// `None` is all devices.
    pub audience: Option<Audience>,
    /// If there are any, the device must be on a bus with one of them.
    pub bus_categories: Vec<Uuid>,
    pub protocol: Option<Protocol>,
    pub constraints: Vec<Constraint>,
    /// For a device with this software revision, the rule ranks before its equals.
    pub version: Option<String>,
}

impl Rule {
    pub fn fits(&self, probe: &Probe<'_>) -> bool {
        self.is_for(probe) && !self.is_on_other_bus(probe) && self.misses(probe).next().is_none()
    }

    /// Whether the device is in the rule's audience.
    pub fn is_for(&self, probe: &Probe<'_>) -> bool {
        self.audience.is_none_or(|audience| audience == probe.audience)
    }

    /// Whether the rule and the device are known to be for different buses. Each may state a bus
    /// category, a protocol, both or neither.
    pub fn is_on_other_bus(&self, probe: &Probe<'_>) -> bool {
        if let (Some(listed), Some(scanned)) = (self.protocol, probe.protocol)
            && listed != scanned
        {
            return true;
        }
        let categories = &self.bus_categories;
        if let Some(scanned) = probe.bus_category
            && !categories.is_empty()
        {
            return !categories.contains(&scanned);
        }

        // What is left to compare is one side's protocol with the other side's category.
        match (self.protocol, probe.protocol) {
            (Some(listed), None) => {
                probe.bus_category.is_some_and(|category| !listed.may_have(category))
            }
            (None, Some(scanned)) => {
                !categories.is_empty()
                    && !categories.iter().any(|&category| scanned.may_have(category))
            }
            (Some(_), Some(_)) | (None, None) => false,
        }
    }

    /// The constraints that the device fails.
    pub fn misses<'r>(&'r self, probe: &'r Probe<'_>) -> impl Iterator<Item = &'r Constraint> {
        self.constraints.iter().filter(|constraint| constraint.judge(probe) != Verdict::Fits)
    }

    /// What it asks of a device's manufacturer, in words.
    pub fn manufacturer(&self) -> Option<String> {
        let mut constraints = self.constraints.iter();
        constraints.find(|constraint| constraint.key == Key::Manufacturer).map(Constraint::describe)
    }

    pub fn explain(&self, probe: &Probe<'_>) -> Explanation {
        let mut checks = Vec::new();
        checks.extend(self.bus_check(probe));
        for constraint in &self.constraints {
            checks.push(Check {
                key: Some(constraint.key.clone()),
                found: probe.values_in(constraint.slot).next().map(|value| value.text.to_string()),
                expected: constraint.describe(),
                verdict: constraint.judge(probe),
            });
        }
        Explanation { entry: self.candidate.entry, checks }
    }

    /// The bus is worth a mention only if it differs, or if both sides state a category.
    fn bus_check(&self, probe: &Probe<'_>) -> Option<Check> {
        let differs = self.is_on_other_bus(probe);
        let both_have_categories = probe.bus_category.is_some() && !self.bus_categories.is_empty();
        if !differs && !both_have_categories {
            return None;
        }

        let categories: Vec<_> =
            self.bus_categories.iter().map(|category| format!("`{category:X}`")).collect();
        let expected =
            if categories.is_empty() { "another bus".into() } else { categories.join(" or ") };
        Some(Check {
            key: None,
            found: probe.bus_category.map(|category| format!("{category:X}")),
            expected,
            verdict: if differs { Verdict::Differs } else { Verdict::Fits },
        })
    }
}
