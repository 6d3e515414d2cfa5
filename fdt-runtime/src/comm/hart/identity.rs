//! Who a device is: the replies to commands 0 and 13.

use super::Address;
use crate::Uuid;
use crate::comm::DataError;
use crate::comm::process::unpack_ascii;
use crate::hart::communication::{LongAddress, LongAddressParts};
use crate::hart::ident::BusProtocol;
use crate::hart::scan_ident::{
    DeviceCommandRevisionLevel, DeviceFlag, IdAddress, IdBusProtocol, IdBusProtocolVersion,
    IdHardwareRevision, IdManufacturer, IdSerialNumber, IdSoftwareRevision, IdTag, IdTypeId,
    ScanIdentification,
};

/// The `fdt:busCategory` of HART.
pub const BUS_CATEGORY: Uuid = crate::bus_category::HART;

/// The reply to command 0.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// One byte before HART 7, two since.
    pub manufacturer: u16,
    /// Bytes 1 and 2. Before HART 7 they are the manufacturer and its device type.
    pub expanded_device_type: u16,
    /// How many preamble bytes the device needs.
    pub preambles: u8,
    /// The major HART revision.
    pub universal_revision: u8,
    /// The revision of the device's own commands.
    pub device_revision: u8,
    /// The revision of its software.
    pub software_revision: u8,
    /// The revision of its hardware: the upper five bits of byte 7.
    pub hardware_revision: u8,
    /// The physical signalling code: the lower three bits of byte 7.
    pub signalling: u8,
    /// The flags.
    pub flags: u8,
    /// The 24-bit serial number.
    pub device_id: u32,
}

impl Identity {
    /// Reads the data of a reply to command 0.
    pub fn from_command_0(data: &[u8]) -> Result<Self, DataError> {
        let common = DataError::take(data, 12, "the reply to command 0")?;
        let word = |bytes: &[u8], at: usize| u16::from_be_bytes([bytes[at], bytes[at + 1]]);
        Ok(Self {
            manufacturer: if common[4] >= 7 {
                word(DataError::take(data, 19, "a HART 7 reply to command 0")?, 17)
            } else {
                common[1].into()
            },
            expanded_device_type: word(common, 1),
            preambles: common[3],
            universal_revision: common[4],
            device_revision: common[5],
            software_revision: common[6],
            hardware_revision: common[7] >> 3,
            signalling: common[7] & 7,
            flags: common[8],
            device_id: u32::from_be_bytes([0, common[9], common[10], common[11]]),
        })
    }

    /// As much as a bridge tells of one of its devices, in at least 12 bytes.
    pub(super) fn from_command_84(data: &[u8]) -> Self {
        let word = |at: usize| u16::from_be_bytes([data[at], data[at + 1]]);
        Self {
            manufacturer: word(4),
            expanded_device_type: word(6),
            device_id: u32::from_be_bytes([0, data[8], data[9], data[10]]),
            universal_revision: data[11],
            ..Self::default()
        }
    }

    /// The address that is unique to the device.
    pub fn long_address(&self) -> LongAddress {
        let ([manufacturer_id, device_type_id], [_, address1, address2, address3]) =
            (self.expanded_device_type.to_be_bytes(), self.device_id.to_be_bytes());
        LongAddressParts { manufacturer_id, device_type_id, address1, address2, address3 }.into()
    }

    /// The entry of a scan document, given the data of the reply to command 13.
    ///
    /// The schema has one byte each for manufacturer and device type. A HART 7 device fits only
    /// if its manufacturer is below 256, and its expanded type starts with that byte or with 0.
    pub fn scan_identification(
        &self,
        polling_address: u8,
        command_13: &[u8],
    ) -> Result<ScanIdentification, DataError> {
        self.fitting_entry(polling_address, &short_tag(command_13)?)
    }

    /// The manufacturer and the device type as the schema has them, if they fit.
    pub(super) fn short_ids(&self) -> Option<(u8, u8)> {
        let [type_high, device_type] = self.expanded_device_type.to_be_bytes();
        let manufacturer = u8::try_from(self.manufacturer).ok()?;
        (type_high == manufacturer || type_high == 0).then_some((manufacturer, device_type))
    }

    pub(super) fn fitting_entry(
        &self,
        polling_address: u8,
        tag: &str,
    ) -> Result<ScanIdentification, DataError> {
        self.short_ids().map(|_| self.entry(polling_address, tag)).ok_or_else(|| {
            DataError::OutOfRange(format!(
                "the manufacturer {0} ({0:#06X}) and device type {1} ({1:#06X}) of `{tag}` do not fit the schema's one byte each; the neutral scan (`fdt scan --neutral`) has them",
                self.manufacturer, self.expanded_device_type
            ))
        })
    }

    /// With zeros for ids that do not fit.
    pub(super) fn entry(&self, polling_address: u8, tag: &str) -> ScanIdentification {
        let (manufacturer, device_type) = self.short_ids().unwrap_or_default();
        let hardware =
            f64::from(u16::from(self.hardware_revision) * 10 + u16::from(self.signalling)) / 10.0;
        ScanIdentification::new(
            IdAddress::new(polling_address),
            IdBusProtocol::new(BusProtocol::Hart),
            IdBusProtocolVersion::new(self.universal_revision),
            IdManufacturer::new(manufacturer),
            IdTypeId::new(device_type),
            IdSoftwareRevision::new(self.software_revision),
            IdHardwareRevision::new(hardware),
            IdTag::new(tag),
            IdSerialNumber::new(self.device_id),
            DeviceCommandRevisionLevel::new(self.device_revision),
            DeviceFlag::new(self.flags),
        )
    }

    /// Whether it is a gateway or a multiplexer.
    pub fn is_bridge(&self) -> bool {
        self.flags & 0x04 != 0
    }

    pub(super) fn has_long_tag(&self) -> bool {
        self.universal_revision >= 6
    }

    pub(super) fn address(&self) -> Address {
        (&self.long_address()).into()
    }

    /// Devices know only short frames before HART 5, and from then on need long ones.
    pub(super) fn address_for_commands(&self, polling_address: Address) -> Address {
        if self.universal_revision < 5 { polling_address } else { self.address() }
    }
}

/// Zero bits, with which some devices fill it, unpack to `@`.
pub(super) fn short_tag(command_13: &[u8]) -> Result<String, DataError> {
    let tag = unpack_ascii(DataError::take(command_13, 6, "the tag in the reply to command 13")?);
    Ok(tag.trim_end_matches(['@', ' ']).into())
}
