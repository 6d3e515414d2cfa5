//! Whether a bus is as its project has planned it.

use std::collections::HashMap;

use fdt_runtime::base::scan_ident::{ConfiguredState, ResultState};
use fdt_runtime::ident::{self, Key, Scan};

use crate::projects::{Device, Inventory};

/// How a scan compares with the project, at one address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// A device answered, and its ids are the planned ones as far as both sides state them.
    Found,
    /// A device with other ids answered.
    Different,
    /// No device answered.
    Missing,
    /// A device answered that the project does not have.
    Unexpected,
}

impl State {
    /// `found`, `different`, `missing` or `unexpected`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Found => "found",
            Self::Different => "different",
            Self::Missing => "missing",
            Self::Unexpected => "unexpected",
        }
    }
}

/// A planned device, a scanned one, or both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// The index in the project's devices.
    pub planned: Option<usize>,
    /// The index in the scan's devices.
    pub scanned: Option<usize>,
    /// `None` where the scan cannot tell: it is of another bus, is incomplete, or holds an error.
    pub state: Option<State>,
}

/// The spelling that equal addresses share.
fn canonical(address: &str) -> String {
    let part = |text: &str| {
        text.parse::<u64>().map_or_else(|_| text.to_lowercase(), |own| own.to_string())
    };
    address.trim().split('.').map(part).collect::<Vec<_>>().join(".")
}

/// A name or an IP address says which network it is on, and a number such as `4` or `1.2.0` does not.
fn is_distinctive(address: &str) -> bool {
    address.split('.').count() == 4 || address.contains(|c: char| !c.is_ascii_digit() && c != '.')
}

fn state_of(planned: &Device, scanned: &ident::Device) -> Option<State> {
    let number = |key: Key| scanned.value(&key)?.split('/').next()?.trim().parse::<u32>().ok();
    // The type of an INTERBUS device is its ident code.
    let found = [
        number(Key::Manufacturer),
        number(Key::named("Ident Code")).or_else(|| number(Key::TypeId)),
    ];
    let mut pairs = [planned.manufacturer_id, planned.device_type_id].into_iter().zip(found);
    match scanned.configured_state {
        Some(ConfiguredState::ConfiguredAndNotPhysicallyAvailable) => Some(State::Missing),
        _ if scanned.error.is_some() => None,
        _ if pairs.any(|(a, b)| a.zip(b).is_some_and(|(a, b)| a != b)) => Some(State::Different),
        _ => Some(State::Found),
    }
}

impl Inventory {
    /// Pairs the devices with those of a scan, by bus and address. The result has each planned device
    /// in its order, and then each scanned one that has no partner.
    ///
    /// A project can have several buses of the scan's kind, each below its own DTM. The scan is then
    /// taken for the one on which it finds the most devices. If that is a tie, it tells nothing.
    pub fn compare(&self, scan: &Scan) -> Vec<Comparison> {
        let mut by_address: HashMap<_, Vec<_>> = HashMap::new();
        for (index, device) in scan.devices.iter().enumerate() {
            device
                .addresses()
                .iter()
                .for_each(|own| by_address.entry(canonical(own)).or_default().push(index));
        }
        let is_on_bus = |own: &Device| {
            own.address.is_some() && own.bus_categories.iter().any(|&bus| scan.may_be_of(bus))
        };
        // The scanned devices at a device's address, and whether that address alone shows them to be it.
        let at_address = |own: &Device| {
            let is_possible = own.bus_categories.is_empty() || is_on_bus(own);
            let mut addresses =
                [&own.address, &own.ip_address].into_iter().flatten().filter(|_| is_possible);
            let found = addresses
                .find_map(|own| Some((&by_address.get(&canonical(own))?[..], is_distinctive(own))));
            found.unwrap_or_default()
        };

        // For the bus below each DTM, how many of its devices are found, and how many addresses answer.
        let mut scores: HashMap<_, (usize, usize)> = HashMap::new();
        for own in self.devices.iter().filter(|own| is_on_bus(own)) {
            let (score, there) = (scores.entry(own.parent).or_default(), at_address(own).0);
            score.0 += usize::from(
                there.iter().any(|&at| state_of(own, &scan.devices[at]) == Some(State::Found)),
            );
            score.1 += usize::from(!there.is_empty());
        }
        let best = scores.values().max();
        let mut leaders =
            scores.iter().filter(|(_, score)| Some(*score) == best).map(|(bus, _)| *bus);
        let (leader, is_tie) = (leaders.next(), leaders.next().is_some());

        let (mut is_paired, mut is_doubtful) =
            (vec![false; scan.devices.len()], vec![false; scan.devices.len()]);
        let mut compare = |(index, own): (usize, &Device)| {
            let is_scanned = is_on_bus(own) && Some(own.parent) == leader && !is_tie;
            let (there, is_certain) = at_address(own);
            let free = || there.iter().copied().filter(|&at| !is_paired[at]);
            let fitting = free().find(|&at| state_of(own, &scan.devices[at]) == Some(State::Found));
            let scanned = fitting.or_else(|| free().next()).filter(|_| is_scanned || is_certain);
            scanned.iter().for_each(|&at| is_paired[at] = true);
            there.iter().for_each(|&at| {
                is_doubtful[at] |= scanned.is_none() && (is_tie || !is_on_bus(own))
            });
            let state = match scanned {
                Some(at) => state_of(own, &scan.devices[at]),
                None => (is_scanned && scan.result_state == ResultState::Final)
                    .then_some(State::Missing),
            };
            Comparison { planned: Some(index), scanned, state }
        };
        let mut all: Vec<_> = self.devices.iter().enumerate().map(&mut compare).collect();
        all.extend(scan.devices.iter().enumerate().filter(|(at, _)| !is_paired[*at]).map(
            |(at, own)| {
                let answered = state_of(&Device::default(), own) == Some(State::Found);
                let state = (answered && !is_doubtful[at]).then_some(State::Unexpected);
                Comparison { planned: None, scanned: Some(at), state }
            },
        ));
        all
    }
}
