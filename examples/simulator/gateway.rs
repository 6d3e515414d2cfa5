//! A wireless gateway with devices that only command 77 reaches.

use fdt_runtime::comm::BusError;
use fdt_runtime::comm::hart::{Address, Bus, Request, Response};

const INVALID_SELECTION: u8 = 2;
const DELAYED: u8 = 33;
const NOT_IMPLEMENTED: u8 = 64;

/// Manufacturer, expanded type, flags and long tag. The serial number is the index.
const DEVICES: [(u16, u16, u8, &str); 3] = [
    (249, 0xF901, 0x04, "gateway-1"),
    (249, 0xF909, 0, "TT-201 Kühler"),
    (0x60F0, 0xE4F1, 0, "LT-202"),
];

/// `gateway-1` at polling address 0. Its short tag is zero bits, one of its two devices does not fit
/// the annex's schema, and the first try of each command to a device gets a delayed response.
#[derive(Debug, Default)]
pub struct Gateway {
    has_delayed: bool,
}

fn address(index: usize) -> Address {
    let [high, low] = DEVICES[index].1.to_be_bytes();
    Address::Long([high & 0x3F, low, 0, 0, index as u8])
}

fn long_tag(index: usize) -> Vec<u8> {
    DEVICES[index].3.chars().map(|latin_1| latin_1 as u8).chain([0; 32]).take(32).collect()
}

fn refusal(request: &Request, code: u8) -> Response {
    let mut response = Response::to(request, []);
    response.code = code;
    response
}

/// What each device answers for itself.
fn answer(index: usize, request: &Request) -> Response {
    let (manufacturer, device_type, flags, _) = DEVICES[index];
    let (manufacturer, device_type) = (manufacturer.to_be_bytes(), device_type.to_be_bytes());
    let revisions_and_id = [5, 7, 1, 2, 8, flags, 0, 0, index as u8, 5, 4, 0, 0, 0];
    Response::to(
        request,
        match request.command {
            0 => [&[254][..], &device_type, &revisions_and_id, &manufacturer, &manufacturer, &[1]]
                .concat(),
            1 => [&[32][..], &f32::to_be_bytes(20.0 + index as f32)].concat(),
            13 => vec![0; 21],
            20 => long_tag(index),
            _ => return refusal(request, NOT_IMPLEMENTED),
        },
    )
}

impl Gateway {
    /// What its first device publishes.
    pub fn burst(&self) -> Response {
        let mut burst = answer(1, &Request::new(address(1), 1, []));
        (burst.is_burst, burst.burst_mode) = (true, true);
        burst
    }

    fn pass_on(&mut self, request: &Request) -> Option<Response> {
        let ([card, channel, _], frame) = request.data.split_first_chunk()?;
        let checksum = frame.iter().fold(0, |sum, byte| sum ^ byte);
        let inner = Request::from_frame(&[frame, &[checksum]].concat()).ok()?;
        let index = (1..DEVICES.len())
            .find(|&index| (address(index), index) == (inner.address, (*channel).into()))?;
        self.has_delayed = !self.has_delayed;
        if self.has_delayed {
            return Some(refusal(request, DELAYED));
        }
        let reply = answer(index, &inner).to_frame().ok()?;
        Some(Response::to(request, [&[*card, *channel], &reply[..reply.len() - 1]].concat()))
    }
}

impl Bus for Gateway {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        if request.address != address(0)
            && (request.address, request.command) != (Address::Short(0), 0)
        {
            return Err(BusError::Timeout);
        }
        Ok(match (request.command, &request.data[..]) {
            (74, _) => Response::to(request, [1, 4, 1, 0, DEVICES.len() as u8, 2, 1, 3]),
            (77, _) => self.pass_on(request).unwrap_or_else(|| refusal(request, INVALID_SELECTION)),
            (84, &[0, index]) if usize::from(index) < DEVICES.len() => {
                let (manufacturer, device_type, ..) = DEVICES[usize::from(index)];
                let ids = [manufacturer.to_be_bytes(), device_type.to_be_bytes()].concat();
                Response::to(
                    request,
                    [&[0, index, 0, index][..], &ids, &[0, 0, index, 7], &long_tag(index.into())]
                        .concat(),
                )
            }
            (84, _) => refusal(request, INVALID_SELECTION),
            _ => answer(0, request),
        })
    }
}
