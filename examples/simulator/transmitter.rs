//! A HART 5 pressure transmitter.

use fdt_runtime::comm::BusError;
use fdt_runtime::comm::hart::{Address, Bus, Request, Response};

use crate::codes::response::{INVALID_SELECTION, NOT_IMPLEMENTED, SUCCESS};
use crate::codes::unit::{BAR, KILOPASCAL};
use crate::codes::{ADDRESS_BITS, IDENTITY_MARK, command};

const POLLING_ADDRESS: Address = Address::Short(1);
/// The manufacturer, the type and the serial number.
const LONG_ADDRESS: Address = Address::Long([249 & ADDRESS_BITS, 7, 1, 2, 3]);
/// Manufacturer 249, type 7, HART 5, software 4, hardware 3.1, serial number 0x010203.
const IDENTITY: [u8; 12] = [IDENTITY_MARK, 249, 7, 5, 5, 2, 4, 3 << 3 | 1, 0, 1, 2, 3];
/// `PT-101` and two blanks. HART packs four characters into three bytes.
const TAG: [u8; 6] = [0x41, 0x4B, 0x71, 0xC3, 0x18, 0x20];
const FOUR_BLANKS: [u8; 3] = [0x82, 0x08, 0x20];
/// The day, the month, and the years since 1900.
const DATE: [u8; 3] = [9, 3, 126];

/// The device `PT-101` at polling address 1. It measures 2.5 bar, and bursts command 1.
#[derive(Debug, Default)]
pub struct Transmitter {
    in_kilopascal: bool,
}

impl Transmitter {
    fn primary_value(&self) -> Vec<u8> {
        let (unit, pressure) = if self.in_kilopascal { (KILOPASCAL, 250.0) } else { (BAR, 2.5) };
        [&[unit][..], &f32::to_be_bytes(pressure)].concat()
    }

    /// What it sends unasked.
    pub fn burst(&self) -> Response {
        let request = Request::new(LONG_ADDRESS, command::READ_PRIMARY_VALUE, []);
        let mut burst = Response::to(&request, self.primary_value());
        burst.is_burst = true;
        burst.burst_mode = true;
        burst
    }
}

impl Bus for Transmitter {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        // The polling address serves only to learn the long one.
        let is_poll =
            request.address == POLLING_ADDRESS && request.command == command::READ_IDENTITY;
        if request.address != LONG_ADDRESS && !is_poll {
            return Err(BusError::Timeout);
        }

        let (code, data) = match request.command {
            command::READ_IDENTITY => (SUCCESS, IDENTITY.to_vec()),
            command::READ_PRIMARY_VALUE => (SUCCESS, self.primary_value()),
            command::READ_TAG_DESCRIPTOR_DATE => {
                let descriptor = FOUR_BLANKS.repeat(4);
                (SUCCESS, [&TAG[..], &descriptor, &DATE].concat())
            }
            command::WRITE_PRIMARY_UNIT => match request.data[..] {
                [unit @ (BAR | KILOPASCAL)] => {
                    self.in_kilopascal = unit == KILOPASCAL;
                    (SUCCESS, vec![unit])
                }
                _ => (INVALID_SELECTION, Vec::new()),
            },
            _ => (NOT_IMPLEMENTED, Vec::new()),
        };

        let mut response = Response::to(request, data);
        response.code = code;
        response.burst_mode = true;
        Ok(response)
    }
}
