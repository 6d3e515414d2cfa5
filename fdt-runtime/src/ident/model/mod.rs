//! The protocol-neutral form: scans of devices, and catalogues of entries.
//!
//! Each protocol's annex to the standard has an XSLT stylesheet that turns its documents into
//! neutral XML. Our neutral XML follows those stylesheets, but this model keeps more than they do.

mod bus;
pub(super) mod compared_as;
mod form;
mod id;
mod key;
pub(super) mod modbus;
pub(super) mod names;

pub(super) use self::bus::Protocol;
pub(crate) use self::form::Typing;
pub(super) use self::form::{Form, Parts, SEPARATOR, Written};
pub use self::id::Id;
pub use self::key::Key;
use self::names::{PROFINET_ADDRESS_SEPARATOR, PROFINET_IDENTIFYING_PARTS};
use crate::base::data_types::CommunicationError;
use crate::base::ident::IdDtmSupportLevel;
use crate::base::scan_ident::{ConfiguredState, ResultState};
use crate::{Result, Uuid};

/// How many devices are looked at to tell the protocol of a scan without a bus category.
const DEVICES_THAT_TELL_THE_PROTOCOL: usize = 64;

/// The IP address of a PROFINET station that has not been given one.
const NO_IP_ADDRESS: &str = "0.0.0.0";

/// Calls its argument with each device of a scan in turn. The devices may be read as it goes, so it
/// can be used only once.
pub type EachDevice<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&Device) -> Result<()>) -> Result<()>;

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

/// Whether one of our scanners made a scan. It is ignored when scans are compared.
///
/// Only then does neutral XML describe why a device failed. For a scan that was read, it leaves the
/// description out, as the annexes' stylesheets do.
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

    /// Whether it can be of a bus with this category. If the scan states no category, the protocols
    /// of its first devices decide.
    #[doc(hidden)]
    pub fn may_be_of(&self, category: Uuid) -> bool {
        if let Some(stated) = self.bus_category {
            return stated == category;
        }
        self.devices
            .iter()
            .take(DEVICES_THAT_TELL_THE_PROTOCOL)
            .filter_map(|device| Protocol::of(&device.ids))
            .any(|protocol| protocol.may_have(category))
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
    /// The number of its kind. A protocol can have several kinds of device, each with an element of
    /// its own, and the stylesheets write the devices of one kind together.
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
        let mut addresses: Vec<String> = match id.parts() {
            Some(station) if station.separator == PROFINET_ADDRESS_SEPARATOR => {
                let identifying = station.list.iter().take(PROFINET_IDENTIFYING_PARTS);
                identifying.map(|part| part.text.clone()).collect()
            }
            _ => vec![id.text().unwrap_or_default().into_owned()],
        };
        addresses.retain(|address| !address.is_empty() && address != NO_IP_ADDRESS);
        addresses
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
    /// The number of its kind, as for a [`Device`].
    pub(crate) kind: usize,
    /// Only an entry that stands for a device type of FDT 1.2 has this.
    pub(super) device_type: Option<DeviceType>,
}

/// What else a `DtmInfo` says of a device type.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct DeviceType {
    /// The categories of the buses that its device can be on. If it is empty, any bus will do.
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
