//! Who a device is: the replies to commands 0, 13, 20 and 84.

use super::Address;
use crate::Uuid;
use crate::comm::DataError;
use crate::comm::bytes::u16_at;
use crate::comm::text::{latin1_name, unpack_ascii};
use crate::hart::communication::{LongAddress, LongAddressParts};
use crate::hart::ident::BusProtocol;
use crate::hart::scan_ident::{
    DeviceCommandRevisionLevel, DeviceFlag, IdAddress, IdBusProtocol, IdBusProtocolVersion,
    IdHardwareRevision, IdManufacturer, IdSerialNumber, IdSoftwareRevision, IdTag, IdTypeId,
    ScanIdentification,
};

/// The `fdt:busCategory` of HART.
pub const BUS_CATEGORY: Uuid = crate::bus_category::HART;

/// The flag of a gateway or a multiplexer.
const BRIDGE_FLAG: u8 = 0x04;
pub(super) const LONG_TAG_LENGTH: usize = 32;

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

/// The manufacturer and the device type in one byte each, as the schema has them.
#[derive(Default)]
pub(super) struct ShortIds {
    pub manufacturer: u8,
    pub device_type: u8,
}

impl Identity {
    /// Reads the data of a reply to command 0.
    pub fn from_command_0(data: &[u8]) -> Result<Self, DataError> {
        let common = DataError::take(data, 12, "the reply to command 0")?;
        let universal_revision = common[4];
        let manufacturer = if universal_revision >= 7 {
            u16_at(DataError::take(data, 19, "a HART 7 reply to command 0")?, 17)
        } else {
            common[1].into()
        };
        Ok(Self {
            manufacturer,
            expanded_device_type: u16_at(common, 1),
            preambles: common[3],
            universal_revision,
            device_revision: common[5],
            software_revision: common[6],
            hardware_revision: common[7] >> 3,
            signalling: common[7] & 7,
            flags: common[8],
            device_id: u32::from_be_bytes([0, common[9], common[10], common[11]]),
        })
    }

    /// The address that is unique to the device.
    pub fn long_address(&self) -> LongAddress {
        let [manufacturer_id, device_type_id] = self.expanded_device_type.to_be_bytes();
        let [_, address1, address2, address3] = self.device_id.to_be_bytes();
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
        let tag = short_tag(command_13)?;
        self.check_fit(&tag)?;
        Ok(self.entry(polling_address, &tag))
    }

    /// The manufacturer and the device type in one byte each. `None` if they do not fit.
    pub(super) fn short_ids(&self) -> Option<ShortIds> {
        let [type_high, device_type] = self.expanded_device_type.to_be_bytes();
        let manufacturer = u8::try_from(self.manufacturer).ok()?;
        let fits = type_high == manufacturer || type_high == 0;
        fits.then_some(ShortIds { manufacturer, device_type })
    }

    /// The device type as the schema has it if it fits there, or else the expanded one.
    pub(super) fn device_type(&self) -> u16 {
        self.short_ids().map_or(self.expanded_device_type, |ids| ids.device_type.into())
    }

    /// Fails if the ids do not fit the schema. `tag` names the device in the message.
    pub(super) fn check_fit(&self, tag: &str) -> Result<(), DataError> {
        if self.short_ids().is_none() {
            return Err(DataError::OutOfRange(format!(
                "the manufacturer {0} ({0:#06X}) and device type {1} ({1:#06X}) of `{tag}` do not fit the schema's one byte each; the neutral scan has them",
                self.manufacturer, self.expanded_device_type
            )));
        }
        Ok(())
    }

    /// The schema has the revision and the signalling code in one number, such as 2.1.
    pub(super) fn id_hardware_revision(&self) -> IdHardwareRevision {
        let tenths = u16::from(self.hardware_revision) * 10 + u16::from(self.signalling);
        IdHardwareRevision::new(f64::from(tenths) / 10.0)
    }

    /// The entry of a scan document, with zeros for ids that do not fit.
    pub(super) fn entry(&self, polling_address: u8, tag: &str) -> ScanIdentification {
        let ShortIds { manufacturer, device_type } = self.short_ids().unwrap_or_default();
        ScanIdentification::new(
            IdAddress::new(polling_address),
            IdBusProtocol::new(BusProtocol::Hart),
            IdBusProtocolVersion::new(self.universal_revision),
            IdManufacturer::new(manufacturer),
            IdTypeId::new(device_type),
            IdSoftwareRevision::new(self.software_revision),
            self.id_hardware_revision(),
            IdTag::new(tag),
            IdSerialNumber::new(self.device_id),
            DeviceCommandRevisionLevel::new(self.device_revision),
            DeviceFlag::new(self.flags),
        )
    }

    /// Whether it is a gateway or a multiplexer.
    pub fn is_bridge(&self) -> bool {
        self.flags & BRIDGE_FLAG != 0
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

/// What a bridge tells of one of its devices: the reply to command 84.
pub(super) struct SubDeviceSummary {
    /// The device's place in the bridge's list.
    pub index: u16,
    pub card: u8,
    pub channel: u8,
    /// Only its manufacturer, type, serial number and HART revision.
    pub identity: Identity,
    pub long_tag: String,
}

impl SubDeviceSummary {
    pub fn read(data: &[u8]) -> Result<Self, DataError> {
        let data = DataError::take(data, 12 + LONG_TAG_LENGTH, "the reply to command 84")?;
        Ok(Self {
            index: u16_at(data, 0),
            card: data[2],
            channel: data[3],
            identity: Identity {
                manufacturer: u16_at(data, 4),
                expanded_device_type: u16_at(data, 6),
                device_id: u32::from_be_bytes([0, data[8], data[9], data[10]]),
                universal_revision: data[11],
                ..Identity::default()
            },
            long_tag: latin1_name(&data[12..]),
        })
    }
}

pub(super) fn short_tag(command_13: &[u8]) -> Result<String, DataError> {
    Ok(packed_name(DataError::take(command_13, 6, "the tag in the reply to command 13")?))
}

pub(super) fn long_tag(command_20: &[u8]) -> Result<String, DataError> {
    Ok(latin1_name(DataError::take(command_20, LONG_TAG_LENGTH, "the long tag")?))
}

/// A name in packed ASCII, without its padding. Some devices pad with zero bits, which unpack to
/// `@`.
pub(super) fn packed_name(bytes: &[u8]) -> String {
    unpack_ascii(bytes).trim_end_matches(['@', ' ']).into()
}
