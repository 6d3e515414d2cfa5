//! What an identification value is about.

use std::fmt;

/// What an identification value is about.
///
/// It prints as its name in *neutral XML*, the form of scans and catalogues that is the same for
/// all protocols. For example, [`Key::TypeId`] prints as `IdTypeID`.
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
    /// A value that only some protocols have. Matching ignores the ASCII case of its name, but
    /// `Eq`, `Ord` and `Hash` do not.
    Named(String),
}

impl Key {
    /// The keys that have an element of their own in neutral XML, in the order of those elements.
    pub(crate) const FIXED: [Key; 9] = [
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

    /// The name of its element in neutral XML.
    pub(crate) fn element(&self) -> &'static str {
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
    pub(crate) fn position(&self) -> usize {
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
            Self::Named(_) => Self::FIXED.len(),
        }
    }

    /// Whether it is about a single device and not its type, so that catalogues have no such value.
    pub(crate) fn is_scan_only(&self) -> bool {
        matches!(self, Self::Address | Self::Tag | Self::SerialNumber)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => f.pad(name),
            fixed => f.pad(fixed.element()),
        }
    }
}
