//! A HART 5 pressure transmitter.

use fdt_runtime::comm::BusError;
use fdt_runtime::comm::hart::{Address, Bus, Request, Response};

const POLLING_ADDRESS: Address = Address::Short(1);
const LONG_ADDRESS: Address = Address::Long([249 & 0x3F, 7, 1, 2, 3]);
/// Manufacturer 249, type 7, HART 5, software 4, hardware 3.1, serial number 0x010203.
const IDENTITY: [u8; 12] = [254, 249, 7, 5, 5, 2, 4, 3 << 3 | 1, 0, 1, 2, 3];
/// `PT-101` and two blanks, packed.
const TAG: [u8; 6] = [0x41, 0x4B, 0x71, 0xC3, 0x18, 0x20];
const BAR: u8 = 7;
const KILOPASCAL: u8 = 12;

/// The device `PT-101` at polling address 1. It measures 2.5 bar, and bursts command 1.
#[derive(Debug, Default)]
pub struct Transmitter {
    in_kilopascal: bool,
}

impl Transmitter {
    fn primary_value(&self) -> Vec<u8> {
        let (unit, value) = if self.in_kilopascal { (KILOPASCAL, 250.0) } else { (BAR, 2.5) };
        [&[unit][..], &f32::to_be_bytes(value)].concat()
    }

    /// What it sends unasked.
    pub fn burst(&self) -> Response {
        let mut burst = Response::to(&Request::new(LONG_ADDRESS, 1, []), self.primary_value());
        (burst.is_burst, burst.burst_mode) = (true, true);
        burst
    }
}

impl Bus for Transmitter {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        const INVALID_SELECTION: u8 = 2;
        const NOT_IMPLEMENTED: u8 = 64;
        if request.address != LONG_ADDRESS
            && (request.address, request.command) != (POLLING_ADDRESS, 0)
        {
            return Err(BusError::Timeout);
        }
        let (code, data) = match (request.command, &request.data[..]) {
            (0, _) => (0, IDENTITY.to_vec()),
            (1, _) => (0, self.primary_value()),
            // The tag, an empty descriptor and a date.
            (13, _) => (0, [&TAG[..], &[0x82, 0x08, 0x20].repeat(4), &[9, 3, 126]].concat()),
            (44, &[unit @ (BAR | KILOPASCAL)]) => {
                self.in_kilopascal = unit == KILOPASCAL;
                (0, vec![unit])
            }
            (44, _) => (INVALID_SELECTION, Vec::new()),
            _ => (NOT_IMPLEMENTED, Vec::new()),
        };
        let mut response = Response::to(request, data);
        (response.code, response.burst_mode) = (code, true);
        Ok(response)
    }
}
