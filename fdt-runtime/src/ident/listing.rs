//! A scan in little memory: what its devices have in common is held once.

use std::ops::Range;

use super::hints;
use super::model::{Catalog, Device, Id, Identification, Scan};
use crate::base::data_types::CommunicationError;
use crate::base::ident::RegExpr;
use crate::base::scan_ident::ConfiguredState;

/// An [`Identification`] for the command, which looks at one device at a time.
#[doc(hidden)]
#[derive(Debug)]
pub enum Listing {
    Scan(Devices),
    Catalog(Catalog),
}

#[doc(hidden)]
#[derive(Debug)]
pub struct Devices {
    /// Holds only the devices that are not packed.
    pub scan: Scan,
    pub(super) packed: Packed,
}

#[derive(Debug, Default)]
pub(super) struct Packed {
    /// Ids without values.
    pub templates: Vec<Id>,
    pub text: String,
    pub ids: Vec<PackedId>,
    pub patterns: Vec<RegExpr>,
    pub devices: Vec<PackedDevice>,
}

#[derive(Debug)]
pub(super) struct PackedId {
    pub template: u32,
    /// Its place among the ids of its device.
    pub rank: u32,
    /// In `Packed::text`, or [`NO_VALUE`].
    pub value: Range<usize>,
    pub patterns: Range<u32>,
}

pub(super) const NO_VALUE: Range<usize> = usize::MAX..usize::MAX;

#[derive(Debug, Default)]
pub(super) struct PackedDevice {
    pub ids: Range<usize>,
    pub kind: usize,
    pub configured_state: Option<ConfiguredState>,
    pub error: Option<Box<CommunicationError>>,
    pub hint: Option<Box<str>>,
}

impl Packed {
    /// Gives an id that is a copy of its template the rest.
    fn fill(&self, packed: &PackedId, id: &mut Id) {
        match (self.text.get(packed.value.clone()), &mut id.value) {
            (Some(text), Some(value)) => text.clone_into(value),
            (text, value) => *value = text.map(str::to_owned),
        }
        let Range { start, end } = packed.patterns;
        self.patterns[start as usize..end as usize].clone_into(&mut id.patterns);
    }

    pub fn unpack_ids(&self, ids: Range<usize>) -> Vec<Id> {
        let unpack = |packed: &PackedId| {
            let mut id = self.templates[packed.template as usize].clone();
            self.fill(packed, &mut id);
            id
        };
        self.ids[ids].iter().map(unpack).collect()
    }

    fn unpack(&self, packed: &PackedDevice) -> Device {
        let mut device = Device {
            configured_state: packed.configured_state.clone(),
            error: packed.error.as_deref().cloned(),
            kind: packed.kind,
            ..Device::new(self.unpack_ids(packed.ids.clone()))
        };
        packed.hint.iter().for_each(|hint| hints::apply_to_device(hint, &mut device));
        device
    }

    /// A device that is shaped like the one before it takes over its memory.
    pub fn for_each(&self, mut visit: impl FnMut(&Device)) {
        let templates =
            |device: &PackedDevice| self.ids[device.ids.clone()].iter().map(|id| id.template);
        let is_plain = |device: &PackedDevice| device.hint.is_none() && device.error.is_none();
        let (mut device, mut last) = (Device::new([]), None);
        for packed in &self.devices {
            if last.is_some_and(|last| {
                is_plain(last) && is_plain(packed) && templates(last).eq(templates(packed))
            }) {
                device.kind = packed.kind;
                device.configured_state.clone_from(&packed.configured_state);
                let pairs = self.ids[packed.ids.clone()].iter().zip(&mut device.ids);
                pairs.for_each(|(packed, id)| self.fill(packed, id));
            } else {
                device = self.unpack(packed);
            }
            last = Some(packed);
            visit(&device);
        }
    }
}

impl Devices {
    pub fn for_each(&self, mut visit: impl FnMut(&Device)) {
        self.scan.devices.iter().for_each(&mut visit);
        self.packed.for_each(visit);
    }
}

impl From<Devices> for Scan {
    fn from(Devices { mut scan, packed }: Devices) -> Self {
        scan.devices.extend(packed.devices.iter().map(|device| packed.unpack(device)));
        scan
    }
}

impl From<Listing> for Identification {
    fn from(listing: Listing) -> Self {
        match listing {
            Listing::Scan(devices) => Self::Scan(devices.into()),
            Listing::Catalog(catalog) => Self::Catalog(catalog),
        }
    }
}
