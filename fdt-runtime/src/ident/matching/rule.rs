//! One entry against one device.

use super::constraint::Constraint;
use super::outcome::{Candidate, Check, Explanation, Verdict};
use super::value::Value;
use crate::Uuid;
use crate::ident::model::Protocol;

/// A device type of FDT 1.2 asks different things of these devices, and has a rule for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Audience {
    /// INTERBUS devices that have told their vendor and name.
    Identified,
    /// Those that have only an ident code.
    Unidentified,
    OtherBuses,
}

#[derive(Debug, Clone)]
pub(super) struct Rule {
    pub candidate: Candidate,
    /// `None` is all devices.
    pub audience: Option<Audience>,
    /// Any of them will do.
    pub bus_categories: Vec<Uuid>,
    pub protocol: Option<Protocol>,
    pub constraints: Vec<Constraint>,
    /// A device with this software revision prefers it.
    pub version: Option<String>,
}

/// A device, ready to be compared many times.
pub(super) struct Probe<'d> {
    pub bus_category: Option<Uuid>,
    pub protocol: Option<Protocol>,
    pub audience: Audience,
    /// Those that some entry constrains, each with the slot of its key.
    pub values: Vec<(usize, Value<'d>)>,
}

impl<'d> Probe<'d> {
    fn found(&self, constraint: &Constraint) -> impl Iterator<Item = &Value<'d>> + Clone {
        let slot = constraint.slot;
        self.values.iter().filter(move |(known, _)| *known == slot).map(|(_, value)| value)
    }
}

impl Rule {
    pub fn is_for(&self, probe: &Probe<'_>) -> bool {
        self.audience.is_none_or(|own| own == probe.audience)
    }

    pub fn is_on_other_bus(&self, probe: &Probe<'_>) -> bool {
        let own = &self.bus_categories;
        let is_other_protocol = self.protocol.zip(probe.protocol).is_some_and(|(a, b)| a != b);
        is_other_protocol
            || match (probe.bus_category, probe.protocol, self.protocol) {
                (Some(scanned), ..) if !own.is_empty() => !own.contains(&scanned),
                (_, Some(_), Some(_)) => false,
                (Some(scanned), _, Some(listed)) => !listed.may_have(scanned),
                (None, Some(scanned), _) if !own.is_empty() => {
                    !own.iter().any(|&own| scanned.may_have(own))
                }
                _ => false,
            }
    }

    pub fn misses<'r>(&'r self, probe: &'r Probe<'_>) -> impl Iterator<Item = &'r Constraint> {
        self.constraints.iter().filter(|own| own.judge(probe.found(own)) != Verdict::Fits)
    }

    pub fn fits(&self, probe: &Probe<'_>) -> bool {
        self.is_for(probe) && !self.is_on_other_bus(probe) && self.misses(probe).next().is_none()
    }

    pub fn explain(&self, probe: &Probe<'_>) -> Explanation {
        let differs = self.is_on_other_bus(probe);
        let categories: Vec<_> =
            self.bus_categories.iter().map(|own| format!("`{own:X}`")).collect();
        let bus =
            (differs || (probe.bus_category.is_some() && !categories.is_empty())).then(|| Check {
                key: None,
                found: probe.bus_category.map(|scanned| format!("{scanned:X}")),
                expected: if categories.is_empty() {
                    "another bus".into()
                } else {
                    categories.join(" or ")
                },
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
