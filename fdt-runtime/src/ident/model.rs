//! The protocol-neutral form.

use std::fmt;
use std::sync::Arc;

use crate::Uuid;
use crate::base::data_types::CommunicationError;
use crate::base::ident::{IdDtmSupportLevel, RegExpr};
use crate::base::scan_ident::{ConfiguredState, ResultState};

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
}

impl Scan {
    /// A finished scan without a bus category.
    pub fn new(devices: impl IntoIterator<Item = Device>) -> Self {
        Self {
            bus_category: None,
            result_state: ResultState::Final,
            devices: devices.into_iter().collect(),
        }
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
    pub(super) kind: usize,
}

impl Device {
    /// A device with these values.
    pub fn new(ids: impl IntoIterator<Item = Id>) -> Self {
        Self { configured_state: None, error: None, ids: ids.into_iter().collect(), kind: 0 }
    }

    /// One of its values.
    pub fn value(&self, key: &Key) -> Option<&str> {
        self.ids.iter().find(|id| id.key == *key)?.value.as_deref()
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
    pub(super) kind: usize,
    /// The bus categories of an FDT 1.2 device type, one of which its device must be on.
    pub(super) requires: Vec<Uuid>,
}

impl Entry {
    /// An entry with these constraints.
    pub fn new(support_level: IdDtmSupportLevel, ids: impl IntoIterator<Item = Id>) -> Self {
        Self { support_level, ids: ids.into_iter().collect(), kind: 0, requires: Vec::new() }
    }
}

/// What an identification value is about. It prints as its name in neutral XML.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Key {
    /// The protocol, or the identification method within it.
    BusProtocol,
    /// The revision of the protocol.
    BusProtocolVersion,
    /// The bus address.
    Address,
    /// The manufacturer.
    Manufacturer,
    /// The device type.
    TypeId,
    /// The software revision.
    SoftwareRevision,
    /// The hardware revision.
    HardwareRevision,
    /// The plant's name for the device.
    Tag,
    /// The serial number.
    SerialNumber,
    /// A value that only some protocols have. Matching ignores the case of its name.
    Named(String),
}

impl Key {
    /// In the order of neutral XML.
    pub(super) const FIXED: [Key; 9] = [
        Self::BusProtocol,
        Self::BusProtocolVersion,
        Self::Address,
        Self::Manufacturer,
        Self::TypeId,
        Self::SoftwareRevision,
        Self::HardwareRevision,
        Self::Tag,
        Self::SerialNumber,
    ];

    /// A [`Key::Named`].
    pub fn named(name: impl Into<String>) -> Self {
        Self::Named(name.into())
    }

    pub(super) fn element(&self) -> &'static str {
        match self {
            Self::BusProtocol => "IdBusProtocol",
            Self::BusProtocolVersion => "IdBusProtocolVersion",
            Self::Address => "IdAddress",
            Self::Manufacturer => "IdManufacturer",
            Self::TypeId => "IdTypeID",
            Self::SoftwareRevision => "IdSoftwareRevision",
            Self::HardwareRevision => "IdHardwareRevision",
            Self::Tag => "IdDeviceTag",
            Self::SerialNumber => "IdSerialNumber",
            Self::Named(_) => "IdValue",
        }
    }

    /// Its index in [`FIXED`](Self::FIXED); all named keys come after those.
    pub(super) fn position(&self) -> usize {
        match self {
            Self::BusProtocol => 0,
            Self::BusProtocolVersion => 1,
            Self::Address => 2,
            Self::Manufacturer => 3,
            Self::TypeId => 4,
            Self::SoftwareRevision => 5,
            Self::HardwareRevision => 6,
            Self::Tag => 7,
            Self::SerialNumber => 8,
            Self::Named(_) => 9,
        }
    }

    pub(super) fn is_scan_only(&self) -> bool {
        matches!(self, Self::Address | Self::Tag | Self::SerialNumber)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if let Self::Named(name) = self { name } else { self.element() })
    }
}

/// What is known of a value's type, which decides what spellings are equal.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Typing {
    Text,
    Number,
    #[default]
    Unknown,
}

/// How much of an [`Id`] the stylesheet passes on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Written {
    #[default]
    Whole,
    ValueOnly,
    Not,
}

/// What neutral XML does not say of a value.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Form {
    pub typing: Typing,
    /// What joins the parts of the value, each of which an entry may leave open.
    pub separator: Option<char>,
    /// The type of each part, if `protocol_specific_name` names the parts.
    pub parts: Option<Arc<[Typing]>>,
    pub written: Written,
}

/// One value of a device, or one constraint of an entry.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Id {
    /// What it is about.
    pub key: Key,
    /// What the protocol calls it.
    pub protocol_specific_name: Option<String>,
    /// The value, as the document spells it.
    pub value: Option<String>,
    /// In an entry, the patterns that accept and reject values.
    pub patterns: Vec<RegExpr>,
    pub(super) form: Form,
}

impl Id {
    /// An id without a value or patterns.
    pub fn new(key: Key) -> Self {
        Self {
            key,
            protocol_specific_name: None,
            value: None,
            patterns: Vec::new(),
            form: Form::default(),
        }
    }

    /// A value with the protocol's name for it.
    pub(crate) fn typed(key: Key, name: &str, typing: Typing) -> Self {
        let form = Form { typing, ..Form::default() };
        Self { protocol_specific_name: Some(name.into()), form, ..Self::new(key) }
    }

    /// Sets the value.
    #[must_use]
    pub fn with_value(self, value: impl Into<String>) -> Self {
        Self { value: Some(value.into()), ..self }
    }

    /// Adds a pattern.
    #[must_use]
    pub fn with_pattern(mut self, pattern: RegExpr) -> Self {
        self.patterns.push(pattern);
        self
    }
}
