//! A device, prepared to be compared with many entries.

use super::value::Value;
use crate::Uuid;
use crate::ident::model::Protocol;

/// A matcher's number for a key. Numbers are quicker to compare than names whose case is ignored.
pub(super) type Slot = usize;

/// A device type of FDT 1.2 asks different things of these groups of devices, and has a rule for
/// each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Audience {
    /// INTERBUS devices that have told their vendor and name.
    Identified,
    /// INTERBUS devices that have only an ident code.
    Unidentified,
    OtherBuses,
}

pub(super) struct Probe<'d> {
    pub bus_category: Option<Uuid>,
    pub protocol: Option<Protocol>,
    pub audience: Audience,
    /// Only those of the device's values that some entry constrains.
    pub values: Vec<ScannedValue<'d>>,
}

pub(super) struct ScannedValue<'d> {
    pub slot: Slot,
    pub value: Value<'d>,
}

impl<'d> Probe<'d> {
    /// The device's values for one key. Mostly there is one.
    pub fn values_in(&self, slot: Slot) -> impl Iterator<Item = &Value<'d>> {
        self.values.iter().filter(move |scanned| scanned.slot == slot).map(|scanned| &scanned.value)
    }
}
