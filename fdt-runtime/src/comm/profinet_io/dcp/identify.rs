//! The bytes of Identify and of its answer.
//!
//! An answer is a header and a list of blocks, each of which tells one property of the station.

use std::net::Ipv4Addr;

use super::details::Details;
use super::ethernet::{Frame, Mac};
use crate::comm::bytes::u16_at;
use crate::comm::text::utf8_or_latin1_name;
use crate::comm::{BusError, DataError};
use crate::profinet_io::ident::{BusProtocol, DeviceRole};
use crate::profinet_io::scan_ident::{
    IdAddress, IdBusProtocol, IdDeviceRole, IdManufacturer, IdTypeId, ScanIdentificationDcp,
};

const PROFINET_ETHER_TYPE: u16 = 0x8892;
const ANSWER_FRAME_ID: [u8; 2] = [0xFE, 0xFF];
const IDENTIFY: u8 = 5;
const SUCCESS: u8 = 1;

/// The service and its type, the transaction, two reserved bytes, and the length of the blocks.
const HEADER_LENGTH: usize = 10;
/// The option, the suboption and the length.
const BLOCK_HEADER_LENGTH: usize = 4;
/// The two bytes about the block itself that come before its value.
const BLOCK_INFO_LENGTH: usize = 2;

// The kinds of block, by their option and suboption.
const IP_PARAMETERS: [u8; 2] = [1, 2];
const FULL_IP_SUITE: [u8; 2] = [1, 3];
const TYPE_NAME: [u8; 2] = [2, 1];
const NAME_OF_STATION: [u8; 2] = [2, 2];
const DEVICE_IDS: [u8; 2] = [2, 3];
const DEVICE_ROLE: [u8; 2] = [2, 4];
const DEVICE_INSTANCE: [u8; 2] = [2, 7];

/// The frame that asks every station. They spread their answers over `delay` times ten
/// milliseconds.
#[cfg(all(feature = "profinet-dcp", target_os = "linux"))]
pub(super) fn request_to_all(source: Mac, transaction: u32, delay: u16) -> Vec<u8> {
    const ALL_STATIONS: Mac = [0x01, 0x0E, 0xCF, 0, 0, 0];
    const REQUEST_FRAME_ID: [u8; 2] = [0xFE, 0xFE];
    const REQUEST: u8 = 0;
    /// An empty block whose option and suboption select every station.
    const NO_FILTER: [u8; 4] = [0xFF, 0xFF, 0, 0];
    const SHORTEST_FRAME: usize = 60;

    let mut frame = [
        &ALL_STATIONS[..],
        &source,
        &PROFINET_ETHER_TYPE.to_be_bytes(),
        &REQUEST_FRAME_ID,
        &[IDENTIFY, REQUEST],
        &transaction.to_be_bytes(),
        &delay.to_be_bytes(),
        &(NO_FILTER.len() as u16).to_be_bytes(),
        &NO_FILTER,
    ]
    .concat();
    frame.resize(SHORTEST_FRAME, 0);
    frame
}

/// Whether a frame holds the answer to the request with this transaction number.
#[cfg(all(feature = "profinet-dcp", target_os = "linux"))]
pub(super) fn is_answer_to(frame: &Frame<'_>, transaction: u32) -> bool {
    answer_in(frame).and_then(|answer| answer.get(2..6)) == Some(&transaction.to_be_bytes())
}

/// The answer to Identify that a frame holds, from its header on.
pub(super) fn answer_in<'f>(frame: &Frame<'f>) -> Option<&'f [u8]> {
    if frame.ether_type != PROFINET_ETHER_TYPE {
        return None;
    }
    frame.payload.strip_prefix(&ANSWER_FRAME_ID)
}

/// The entry of a station of which only the MAC address is known.
pub(super) fn blank_station(mac: Mac) -> ScanIdentificationDcp {
    ScanIdentificationDcp::new(
        IdBusProtocol::new(BusProtocol::ProtocolDcp),
        IdAddress::new("", mac.map(|byte| format!("{byte:02X}")).join("-")),
        IdManufacturer::new(0),
        IdTypeId::new(0),
        IdDeviceRole::new(DeviceRole::ProfinetIoDevice),
    )
}

/// What an answer says of its station.
pub(super) struct Description {
    pub station: ScanIdentificationDcp,
    pub details: Details,
}

impl Description {
    /// Keeps as much as can be read before any damage. The entry's error is that damage, or else
    /// `problem`.
    pub fn read(mac: Mac, answer: &[u8], problem: Option<BusError>) -> Self {
        let mut description = Self { station: blank_station(mac), details: Details::default() };
        let damage = description.read_blocks(answer).err().map(BusError::from);
        description.station.communication_error = damage.or(problem).map(|cause| (&cause).into());
        description
    }

    fn read_blocks(&mut self, answer: &[u8]) -> Result<(), DataError> {
        let header = DataError::take(answer, HEADER_LENGTH, "the header of the DCP answer")?;
        if header[..2] != [IDENTIFY, SUCCESS] {
            return Err(DataError::Invalid(format!(
                "the DCP answer has the service {} and type {}",
                header[0], header[1]
            )));
        }
        let blocks_length = u16_at(header, 8).into();
        let mut blocks =
            DataError::take(&answer[HEADER_LENGTH..], blocks_length, "the DCP answer")?;

        let mut has_ids = false;
        // No block starts with a zero, so zeros are padding.
        while let Some(start) = blocks.iter().position(|&byte| byte != 0) {
            blocks = &blocks[start..];
            let header = DataError::take(blocks, BLOCK_HEADER_LENGTH, "the header of a DCP block")?;
            let kind = [header[0], header[1]];
            let length = usize::from(u16_at(header, 2));
            blocks = &blocks[BLOCK_HEADER_LENGTH..];

            self.read_block(kind, DataError::take(blocks, length, "a DCP block")?)?;
            has_ids |= kind == DEVICE_IDS;
            blocks = blocks.get(length.next_multiple_of(2)..).unwrap_or_default();
        }

        if !has_ids {
            return Err(DataError::Invalid("the DCP answer has no vendor and device ids".into()));
        }
        Ok(())
    }

    fn read_block(&mut self, kind: [u8; 2], block: &[u8]) -> Result<(), DataError> {
        let value_of_at_least = |length: usize, what| -> Result<&[u8], DataError> {
            DataError::take(block, BLOCK_INFO_LENGTH + length, what)?;
            Ok(&block[BLOCK_INFO_LENGTH..])
        };
        let Self { station, details } = self;

        match kind {
            IP_PARAMETERS | FULL_IP_SUITE => {
                let addresses = value_of_at_least(12, "the block of IP addresses")?;
                station.id_address.ip_address = ip_address_at(addresses, 0);
                station.id_address.ip_subnet_mask = ip_address_at(addresses, 4);
                station.id_address.ip_default_gateway = ip_address_at(addresses, 8);
            }
            NAME_OF_STATION => {
                let name = value_of_at_least(0, "the block of the name")?;
                station.id_address.name_of_station = utf8_or_latin1_name(name);
            }
            DEVICE_IDS => {
                let ids = value_of_at_least(4, "the block of vendor and device ids")?;
                station.id_manufacturer.manufacturer_id = u16_at(ids, 0).into();
                station.id_type_id.device_type_id = u16_at(ids, 2).into();
            }
            DEVICE_ROLE => {
                let roles = value_of_at_least(1, "the block of the role")?;
                station.id_device_role.device_role = main_role(roles[0]);
            }
            // The entry does not need these two, so it is no damage if they are too short.
            TYPE_NAME => {
                let name = block.get(BLOCK_INFO_LENGTH..).map(utf8_or_latin1_name);
                details.type_name = name.filter(|name| !name.is_empty());
            }
            DEVICE_INSTANCE => {
                let instance = block.get(BLOCK_INFO_LENGTH..BLOCK_INFO_LENGTH + 2);
                details.instance = instance.map(|bytes| u16_at(bytes, 0));
            }
            _ => {}
        }
        Ok(())
    }
}

fn ip_address_at(bytes: &[u8], offset: usize) -> Option<String> {
    let octets: [u8; 4] = *bytes[offset..].first_chunk()?;
    Some(Ipv4Addr::from(octets).to_string())
}

/// A station can have several roles or none, and the schema takes one.
fn main_role(role_bits: u8) -> DeviceRole {
    const DEVICE: u8 = 0x01;
    const CONTROLLER: u8 = 0x02;
    const MULTI_DEVICE: u8 = 0x04;
    const SUPERVISOR: u8 = 0x08;

    let has = |role: u8| role_bits & role != 0;
    if has(CONTROLLER) {
        DeviceRole::ProfinetIoController
    } else if has(MULTI_DEVICE) {
        DeviceRole::ProfinetIoMultiDevice
    } else if has(SUPERVISOR) && !has(DEVICE) {
        DeviceRole::ProfinetIoSupervisor
    } else {
        DeviceRole::ProfinetIoDevice
    }
}
