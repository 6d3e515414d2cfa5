//! A wireless gateway with sub-devices, which a host reaches only through the gateway's command 77.

use fdt_runtime::comm::BusError;
use fdt_runtime::comm::hart::{Address, Bus, Request, Response};

use crate::codes::response::{DELAYED, INVALID_SELECTION, NOT_IMPLEMENTED};
use crate::codes::unit::CELSIUS;
use crate::codes::{ADDRESS_BITS, IDENTITY_MARK, command};

const POLLING_ADDRESS: Address = Address::Short(0);
const HART_REVISION: u8 = 7;
const LONG_TAG_LENGTH: usize = 32;
/// The bytes of a short tag, a descriptor and a date together.
const TAG_DESCRIPTOR_DATE_LENGTH: usize = 21;
/// The flag with which a device says that it has sub-devices.
const IS_BRIDGE: u8 = 0x04;

struct Device {
    /// Its place in [`DEVICES`]. That is also its serial number and its channel of the gateway.
    index: u8,
    manufacturer: u16,
    expanded_type: u16,
    flags: u8,
    long_tag: &'static str,
}

/// The gateway itself, and then its sub-devices.
static DEVICES: [Device; 3] = [
    Device {
        index: 0,
        manufacturer: 249,
        expanded_type: 0xF901,
        flags: IS_BRIDGE,
        long_tag: "gateway-1",
    },
    Device {
        index: 1,
        manufacturer: 249,
        expanded_type: 0xF909,
        flags: 0,
        long_tag: "TT-201 Kühler",
    },
    Device { index: 2, manufacturer: 0x60F0, expanded_type: 0xE4F1, flags: 0, long_tag: "LT-202" },
];

impl Device {
    fn address(&self) -> Address {
        let [type_high, type_low] = self.expanded_type.to_be_bytes();
        Address::Long([type_high & ADDRESS_BITS, type_low, 0, 0, self.index])
    }

    fn answer(&self, request: &Request) -> Response {
        let data = match request.command {
            command::READ_IDENTITY => self.identity(),
            command::READ_PRIMARY_VALUE => {
                let temperature = 20.0 + f32::from(self.index);
                [&[CELSIUS][..], &temperature.to_be_bytes()].concat()
            }
            command::READ_TAG_DESCRIPTOR_DATE => vec![0; TAG_DESCRIPTOR_DATE_LENGTH],
            command::READ_LONG_TAG => self.padded_long_tag(),
            _ => return refusal(request, NOT_IMPLEMENTED),
        };
        Response::to(request, data)
    }

    fn identity(&self) -> Vec<u8> {
        let mut data = vec![IDENTITY_MARK];
        data.extend(self.expanded_type.to_be_bytes());
        data.push(5); // preambles of a request
        data.extend([HART_REVISION, 1, 2, 8]); // revisions of HART, device, software and hardware
        data.push(self.flags);
        data.extend([0, 0, self.index]); // serial number
        data.push(5); // preambles of a response
        data.push(4); // device variables
        data.extend([0, 0, 0]); // configuration changes, and extended status
        data.extend(self.manufacturer.to_be_bytes());
        data.extend(self.manufacturer.to_be_bytes()); // distributor
        data.push(1); // device profile
        data
    }

    /// What the gateway says of it in command 84.
    fn summary(&self) -> Vec<u8> {
        let mut data = vec![0, self.index];
        data.extend([0, self.index]); // card and channel
        data.extend(self.manufacturer.to_be_bytes());
        data.extend(self.expanded_type.to_be_bytes());
        data.extend([0, 0, self.index]); // serial number
        data.push(HART_REVISION);
        data.extend(self.padded_long_tag());
        data
    }

    fn padded_long_tag(&self) -> Vec<u8> {
        let mut latin_1: Vec<u8> = self.long_tag.chars().map(|letter| letter as u8).collect();
        latin_1.resize(LONG_TAG_LENGTH, 0);
        latin_1
    }
}

fn refusal(request: &Request, code: u8) -> Response {
    let mut response = Response::to(request, []);
    response.code = code;
    response
}

/// `gateway-1` at polling address 0. Its short tag is zero bits, one of its two devices does not fit
/// the annex's schema, and the first try of each command to a device gets a delayed response.
#[derive(Debug, Default)]
pub struct Gateway {
    has_delayed: bool,
}

impl Gateway {
    /// What its first device publishes.
    pub fn burst(&self) -> Response {
        let device = &DEVICES[1];
        let request = Request::new(device.address(), command::READ_PRIMARY_VALUE, []);
        let mut burst = device.answer(&request);
        burst.is_burst = true;
        burst.burst_mode = true;
        burst
    }

    /// Serves command 77, which carries frames without their checksums in both directions.
    fn send_to_sub_device(&mut self, request: &Request) -> Option<Response> {
        let (&[card, channel, _preambles], frame) = request.data.split_first_chunk()?;
        let checksum = frame.iter().fold(0, |sum, byte| sum ^ byte);
        let inner = Request::from_frame(&[frame, &[checksum]].concat()).ok()?;
        let device = DEVICES[1..]
            .iter()
            .find(|device| device.index == channel && device.address() == inner.address)?;

        self.has_delayed = !self.has_delayed;
        if self.has_delayed {
            return Some(refusal(request, DELAYED));
        }

        let reply = device.answer(&inner).to_frame().ok()?;
        let (_checksum, reply) = reply.split_last()?;
        Some(Response::to(request, [&[card, channel], reply].concat()))
    }
}

fn io_capabilities() -> Vec<u8> {
    let mut data = vec![1, 4, 1]; // cards, channels on each, and sub-devices on each channel
    data.extend([0, DEVICES.len() as u8]); // devices detected
    data.extend([2, 1, 3]); // delayed responses at a time, master mode, and retries
    data
}

/// Serves command 84, whose data is the index of a device in two bytes.
fn sub_device_identity(request: &Request) -> Option<Response> {
    let [0, index] = request.data[..] else { return None };
    let device = DEVICES.get(usize::from(index))?;
    Some(Response::to(request, device.summary()))
}

impl Bus for Gateway {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        let gateway = &DEVICES[0];
        // The polling address serves only to learn the long one.
        let is_poll =
            request.address == POLLING_ADDRESS && request.command == command::READ_IDENTITY;
        if request.address != gateway.address() && !is_poll {
            return Err(BusError::Timeout);
        }

        let response = match request.command {
            command::READ_IO_CAPABILITIES => Some(Response::to(request, io_capabilities())),
            command::SEND_TO_SUB_DEVICE => self.send_to_sub_device(request),
            command::READ_SUB_DEVICE_IDENTITY => sub_device_identity(request),
            _ => Some(gateway.answer(request)),
        };
        Ok(response.unwrap_or_else(|| refusal(request, INVALID_SELECTION)))
    }
}
