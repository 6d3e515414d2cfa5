//! HART frames that a log has as hex. Each becomes the element that would carry it in FDT, so the
//! later steps treat both alike.

use fdt_project::log::Hex;
use fdt_runtime::comm::hart::{Address, Request, Response};
use fdt_runtime::{AnyElement, Name};
use fdt_xdr::datatype::binary::push_hex;

use super::message::{Entry, Handle, Message, Protocol, Role};
use super::words;
use crate::step::Step;

const NAMESPACE: &str = "x-schema:FDTHARTCommunicationSchema.xml";
const PREAMBLE: [u8; 2] = [0xFF; 2];
/// The first byte of a burst message, a request and a reply, each with a short and a long address.
const DELIMITERS: [u8; 6] = [0x01, 0x81, 0x02, 0x82, 0x06, 0x86];
const LONG_ADDRESS_BIT: u8 = 0x80;
/// In a reply's first status byte, it shows that the device could not read the request.
const GARBLED_BIT: u8 = 0x80;

/// Gives `take` an entry for each frame in a run of hex. A sniffer may log several without a break.
pub(super) fn read(hex: &Hex, log: &str, mut take: impl FnMut(Entry)) {
    let mut rest = &hex.bytes[..];
    let mut frame_count = 0;
    while let Some(start) = next_delimiter(rest) {
        rest = &rest[start..];
        let frame = frame_at_start(rest).unwrap_or_default();
        let Some((element, handle)) = decode(frame) else {
            take(Entry::DamagedFrame);
            continue;
        };
        rest = &rest[frame.len()..];

        frame_count += 1;
        let mut step = Step {
            source: hex.source.clone(),
            log: log.into(),
            line: hex.line,
            time_stamp: hex.time_stamp.clone(),
            ..Step::default()
        };
        if frame_count > 1 {
            step.source += &format!("!frame {frame_count}");
        }
        words::describe(&element, &mut step);
        take(Entry::Message(Message {
            role: Role::of(&element),
            element,
            protocol: Some(Protocol::HartFrames),
            handle: Some(handle),
            step,
        }));
    }
}

/// Where the first byte is that follows a preamble and can start a frame.
fn next_delimiter(bytes: &[u8]) -> Option<usize> {
    let starts_frame =
        |three: &[u8]| three.starts_with(&PREAMBLE) && DELIMITERS.contains(&three[2]);
    Some(bytes.windows(3).position(starts_frame)? + PREAMBLE.len())
}

/// As many bytes as the frame's byte count asks for. Noise on the line often follows them.
fn frame_at_start(bytes: &[u8]) -> Option<&[u8]> {
    let address_length = if bytes[0] & LONG_ADDRESS_BIT == 0 { 1 } else { 5 };
    // The delimiter, the address and the command come before the byte count.
    let count_offset = 1 + address_length + 1;
    let checksum_offset = count_offset + 1 + usize::from(*bytes.get(count_offset)?);
    bytes.get(..=checksum_offset)
}

/// `None` if the checksum is wrong.
fn decode(frame: &[u8]) -> Option<(AnyElement, Handle)> {
    if let Ok(request) = Request::from_frame(frame) {
        let element = exchange("DataExchangeRequest", request.command, &request.data);
        return Some((element, wire(request.address, request.primary_master)));
    }

    let response = Response::from_frame(frame).ok()?;
    let is_garbled = response.code & GARBLED_BIT != 0;
    let code = element(if is_garbled { "CommunicationStatus" } else { "CommandResponse" })
        .with_attribute("value", response.code.to_string());
    let status = element("Status")
        .with_attribute("deviceStatus", response.device_status.to_string())
        .with_child(code);
    let element = exchange("DataExchangeResponse", response.command, &response.data)
        .with_attribute("burstFrame", response.is_burst.to_string())
        .with_child(status);
    // A device in burst mode sends to the two masters in turn, whether they are there or not.
    Some((element, wire(response.address, response.primary_master || response.is_burst)))
}

fn wire(device: Address, is_primary_master: bool) -> Handle {
    Handle::Wire { device, is_primary_master }
}

fn exchange(name: &str, command: u8, data: &[u8]) -> AnyElement {
    let mut byte_array = String::new();
    push_hex(&mut byte_array, data);
    element(name)
        .with_attribute("commandNumber", command.to_string())
        .with_child(element("CommunicationData").with_attribute("byteArray", byte_array))
}

fn element(name: &str) -> AnyElement {
    AnyElement::new(Name::new(NAMESPACE, name))
}
