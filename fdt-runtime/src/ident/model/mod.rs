//! The protocol-neutral form.

mod bus;
pub(super) mod compared_as;
mod id;
mod key;
pub(super) mod modbus;

pub(super) use self::bus::Protocol;
pub use self::id::Id;
pub(crate) use self::id::Typing;
pub(super) use self::id::{Form, INTERBUS_TYPE, Parts, SEPARATOR, Written};
pub use self::key::Key;
use crate::Uuid;
use crate::base::data_types::CommunicationError;
use crate::base::ident::IdDtmSupportLevel;
use crate::base::scan_ident::{ConfiguredState, ResultState};

/// The named value that holds the class of an INTERBUS device with PCP.
pub(super) const IDENT_CODE: &str = "Ident Code";
/// The named value that holds the vendor's name, where the manufacturer is a number.
pub(super) const VENDOR: &str = "Vendor";

/// A scan or a catalogue.
#[derive(Debug, Clone, PartialEq)]
pub enum Identification {
    /// What is on a bus.
    Scan(Scan),
    /// What a DTM supports.
    Catalog(Catalog),
}

/// The devices on one bus.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// The protocol of the bus.
    pub bus_category: Option<Uuid>,
    /// Whether the scan has finished.
    pub result_state: ResultState,
    /// The devices, in document order.
    pub devices: Vec<Device>,
    pub(crate) origin: Origin,
}

/// The XML of a scan that was made here says why a device failed. That of one which was read leaves
/// it out, as the annexes' stylesheets do. It is no part of a scan's value.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Origin {
    pub is_own_scanner: bool,
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Scan {
    /// A finished scan without a bus category.
    pub fn new(devices: impl IntoIterator<Item = Device>) -> Self {
        Self {
            bus_category: None,
            result_state: ResultState::Final,
            devices: devices.into_iter().collect(),
            origin: Origin::default(),
        }
    }

    /// What one of our scanners has found.
    #[cfg(any(
        feature = "modbus-tcp",
        feature = "profinet-capture",
        feature = "profinet-dcp",
        all(feature = "comm", feature = "hart")
    ))]
    pub(crate) fn of_bus(
        category: Uuid,
        is_complete: bool,
        devices: impl IntoIterator<Item = Device>,
    ) -> Self {
        Self {
            bus_category: Some(category),
            result_state: if is_complete { ResultState::Final } else { ResultState::Error },
            origin: Origin { is_own_scanner: true },
            ..Self::new(devices)
        }
    }

    /// Whether it can be of a bus with this category. Without one of its own, its devices tell.
    #[doc(hidden)]
    pub fn may_be_of(&self, category: Uuid) -> bool {
        let mut protocols = self.devices.iter().take(64).filter_map(|own| Protocol::of(&own.ids));
        self.bus_category
            .map_or_else(|| protocols.any(|own| own.may_have(category)), |own| own == category)
    }
}

/// One scanned device.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Device {
    /// How it compares with the configuration.
    pub configured_state: Option<ConfiguredState>,
    /// Why its values cannot be trusted. Such a device is not matched.
    pub error: Option<CommunicationError>,
    /// What it says about itself.
    pub ids: Vec<Id>,
    /// The stylesheets write the devices of one kind together.
    pub(crate) kind: usize,
}

impl Device {
    /// A device with these values.
    pub fn new(ids: impl IntoIterator<Item = Id>) -> Self {
        Self { configured_state: None, error: None, ids: ids.into_iter().collect(), kind: 0 }
    }

    /// One of its values.
    pub fn value(&self, key: &Key) -> Option<&str> {
        self.id(key)?.value.as_deref()
    }

    pub(crate) fn id(&self, key: &Key) -> Option<&Id> {
        self.ids.iter().find(|id| id.key == *key)
    }

    /// The addresses under which it can be reached. Most devices have one. A PROFINET station has
    /// its name, its IP address and its MAC address, in this order and as far as the scan has them.
    pub fn addresses(&self) -> Vec<String> {
        let Some(id) = self.id(&Key::Address) else { return Vec::new() };
        let mut all: Vec<String> = match id.parts().filter(|own| own.separator == ';') {
            Some(station) => station.list.iter().take(3).map(|part| part.text.clone()).collect(),
            None => id.text().map(Into::into).into_iter().collect(),
        };
        all.retain(|address| !address.is_empty() && address != "0.0.0.0");
        all
    }
}

/// The kinds of device that a DTM supports.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Catalog {
    /// The protocol of the devices. Neutral XML does not carry it.
    pub bus_category: Option<Uuid>,
    /// The entries, in document order.
    pub entries: Vec<Entry>,
}

impl Catalog {
    /// A catalogue without a bus category.
    pub fn new(entries: impl IntoIterator<Item = Entry>) -> Self {
        Self { bus_category: None, entries: entries.into_iter().collect() }
    }
}

/// One kind of device that a DTM supports.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// How fully it is supported.
    pub support_level: IdDtmSupportLevel,
    /// What such a device must say about itself.
    pub ids: Vec<Id>,
    /// The name of the device type. Only a `DtmInfo` states it.
    pub name: Option<String>,
    /// The vendor of the device type. Only a `DtmInfo` states it.
    pub vendor: Option<String>,
    pub(crate) kind: usize,
    pub(super) device_type: Option<DeviceType>,
}

/// What else a `DtmInfo` says of a device type.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct DeviceType {
    /// Its device must be on one of these, if there are any.
    pub buses: Vec<Uuid>,
    pub version: Option<String>,
}

impl Entry {
    /// An entry with these constraints.
    pub fn new(support_level: IdDtmSupportLevel, ids: impl IntoIterator<Item = Id>) -> Self {
        let ids = ids.into_iter().collect();
        Self { support_level, ids, name: None, vendor: None, kind: 0, device_type: None }
    }
}
