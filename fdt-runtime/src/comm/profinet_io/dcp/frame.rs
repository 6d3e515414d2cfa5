//! The bytes of Identify and of its answer.

use std::net::Ipv4Addr;

use super::Details;
use super::ethernet::{Frame, Mac};
use crate::comm::process::device_text;
use crate::comm::{BusError, DataError};
use crate::profinet_io::ident::{BusProtocol, DeviceRole};
use crate::profinet_io::scan_ident::{
    IdAddress, IdBusProtocol, IdDeviceRole, IdManufacturer, IdTypeId, ScanIdentificationDcp,
};

const PROFINET: [u8; 2] = [0x88, 0x92];
const IDENTIFY_ANSWER: [u8; 2] = [0xFE, 0xFF];
const IDENTIFY: u8 = 5;
const SUCCESS: u8 = 1;

/// Asks every station, which answer spread over `delay` times ten milliseconds.
#[cfg(all(feature = "profinet-dcp", target_os = "linux"))]
pub(super) fn identify_all(source: Mac, transaction: u32, delay: u16) -> Vec<u8> {
    let (all_stations, header, all_blocks) =
        ([0x01, 0x0E, 0xCF, 0, 0, 0], [0xFE, 0xFE, IDENTIFY, 0], [0, 4, 0xFF, 0xFF, 0, 0]);
    let mut frame = [
        &all_stations[..],
        &source,
        &PROFINET,
        &header,
        &transaction.to_be_bytes(),
        &delay.to_be_bytes(),
        &all_blocks,
    ]
    .concat();
    // The shortest Ethernet frame.
    frame.resize(60, 0);
    frame
}

/// The answer to Identify that a frame holds, from the service on.
pub(super) fn answer<'f>(frame: &Frame<'f>) -> Option<&'f [u8]> {
    frame.payload.strip_prefix(&IDENTIFY_ANSWER).filter(|_| frame.kind.to_be_bytes() == PROFINET)
}

pub(super) fn blank_station(mac: Mac) -> ScanIdentificationDcp {
    ScanIdentificationDcp::new(
        IdBusProtocol::new(BusProtocol::ProtocolDcp),
        IdAddress::new("", mac.map(|byte| format!("{byte:02X}")).join("-")),
        IdManufacturer::new(0),
        IdTypeId::new(0),
        IdDeviceRole::new(DeviceRole::ProfinetIoDevice),
    )
}

/// With as much as could be read before any problem.
pub(super) fn station(
    mac: Mac,
    answer: &[u8],
    problem: Option<BusError>,
) -> (ScanIdentificationDcp, Details) {
    let (mut station, mut details) = (blank_station(mac), Details::default());
    let damage = read_blocks(answer, &mut station, &mut details).err().map(BusError::from);
    station.communication_error = damage.or(problem).map(|cause| (&cause).into());
    (station, details)
}

fn read_blocks(
    answer: &[u8],
    station: &mut ScanIdentificationDcp,
    details: &mut Details,
) -> Result<(), DataError> {
    let header = DataError::take(answer, 10, "the header of the DCP answer")?;
    if header[..2] != [IDENTIFY, SUCCESS] {
        return Err(DataError::Invalid(format!(
            "the DCP answer has the service {} and type {}",
            header[0], header[1]
        )));
    }
    let (mut blocks, mut has_ids) =
        (DataError::take(&answer[10..], word(header, 8).into(), "the DCP answer")?, false);
    // No block starts with a zero, so that is padding.
    while let Some(start) = blocks.iter().position(|&byte| byte != 0) {
        blocks = &blocks[start..];
        let head = DataError::take(blocks, 4, "the header of a DCP block")?;
        let block = DataError::take(&blocks[4..], word(head, 2).into(), "a DCP block")?;
        // Each starts with two bytes about itself.
        let take =
            |length: usize, what| DataError::take(block, 2 + length, what).map(|_| &block[2..]);
        match head[..2] {
            [1, 2 | 3] => {
                let addresses = take(12, "the block of IP addresses")?;
                let ip = |at: usize| {
                    addresses[at..].first_chunk::<4>().map(|&ip| Ipv4Addr::from(ip).to_string())
                };
                let own = &mut station.id_address;
                (own.ip_address, own.ip_subnet_mask, own.ip_default_gateway) =
                    (ip(0), ip(4), ip(8));
            }
            [2, 1] => {
                let name = block.get(2..).map(|own| device_text(own, true));
                details.type_name = name.filter(|own| !own.is_empty())
            }
            [2, 7] => details.instance = block.get(2..4).map(|own| word(own, 0)),
            [2, 2] => {
                station.id_address.name_of_station =
                    device_text(take(0, "the block of the name")?, true)
            }
            [2, 3] => {
                let ids = take(4, "the block of vendor and device ids")?;
                station.id_manufacturer.manufacturer_id = word(ids, 0).into();
                station.id_type_id.device_type_id = word(ids, 2).into();
                has_ids = true;
            }
            [2, 4] => {
                station.id_device_role.device_role = role(take(1, "the block of the role")?[0])
            }
            _ => {}
        }
        blocks = blocks.get(4 + block.len().next_multiple_of(2)..).unwrap_or_default();
    }
    if has_ids {
        Ok(())
    } else {
        Err(DataError::Invalid("the DCP answer has no vendor and device ids".into()))
    }
}

fn word(bytes: &[u8], at: usize) -> u16 {
    u16::from_be_bytes([bytes[at], bytes[at + 1]])
}

/// A station can have several roles or none, and the schema takes one.
fn role(bits: u8) -> DeviceRole {
    match bits {
        _ if bits & 2 != 0 => DeviceRole::ProfinetIoController,
        _ if bits & 4 != 0 => DeviceRole::ProfinetIoMultiDevice,
        _ if bits & 9 == 8 => DeviceRole::ProfinetIoSupervisor,
        _ => DeviceRole::ProfinetIoDevice,
    }
}
