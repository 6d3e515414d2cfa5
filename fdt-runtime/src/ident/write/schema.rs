//! The elements of the two neutral schemas: those of scans and of catalogues for all protocols.

use crate::base::{device_type_ident as catalog, scan_ident as scan};
use crate::binding::{ElementBinding, ElementType};
use crate::ident::model::Key;

#[derive(Clone, Copy)]
pub(super) enum NeutralSchema {
    Scan,
    Catalog,
}

impl NeutralSchema {
    pub fn root(self) -> ElementType {
        match self {
            Self::Scan => scan::Fdt::TYPE,
            Self::Catalog => catalog::Fdt::TYPE,
        }
    }

    /// The only child of the root, which holds the devices or the entries.
    pub fn list(self) -> ElementType {
        match self {
            Self::Scan => scan::ScanIdentifications::TYPE,
            Self::Catalog => catalog::DeviceIdentifications::TYPE,
        }
    }

    /// The element around the named values of one device or entry.
    pub fn named_values(self) -> ElementType {
        match self {
            Self::Scan => scan::IdValues::TYPE,
            Self::Catalog => catalog::IdValues::TYPE,
        }
    }

    /// The element for an id with this key, if the schema has one.
    pub fn id(self, key: &Key) -> Option<ElementType> {
        match self {
            Self::Scan => Some(scan_id(key)),
            Self::Catalog => catalog_id(key),
        }
    }
}

fn scan_id(key: &Key) -> ElementType {
    match key {
        Key::BusProtocol => scan::IdBusProtocol::TYPE,
        Key::BusProtocolVersion => scan::IdBusProtocolVersion::TYPE,
        Key::Address => scan::IdAddress::TYPE,
        Key::Manufacturer => scan::IdManufacturer::TYPE,
        Key::TypeId => scan::IdTypeId::TYPE,
        Key::SoftwareRevision => scan::IdSoftwareRevision::TYPE,
        Key::HardwareRevision => scan::IdHardwareRevision::TYPE,
        Key::Tag => scan::IdDeviceTag::TYPE,
        Key::SerialNumber => scan::IdSerialNumber::TYPE,
        Key::Named(_) => scan::IdValue::TYPE,
    }
}

fn catalog_id(key: &Key) -> Option<ElementType> {
    Some(match key {
        Key::BusProtocol => catalog::IdBusProtocol::TYPE,
        Key::BusProtocolVersion => catalog::IdBusProtocolVersion::TYPE,
        Key::Manufacturer => catalog::IdManufacturer::TYPE,
        Key::TypeId => catalog::IdTypeId::TYPE,
        Key::SoftwareRevision => catalog::IdSoftwareRevision::TYPE,
        Key::HardwareRevision => catalog::IdHardwareRevision::TYPE,
        Key::Named(_) => catalog::IdValue::TYPE,
        Key::Address | Key::Tag | Key::SerialNumber => return None,
    })
}
