//! A PROFINET station that answers record reads, written from the bytes of real replies.
//!
//! A read is a DCE/RPC call over UDP. Its packet has the RPC header, five words of lengths, and a
//! block that names the record. I&M0 is the record that serves as a device's nameplate.

use std::net::{SocketAddr, UdpSocket};
use std::ops::Range;
use std::thread;
use std::time::Duration;

pub const IM0: u16 = 0xAFF0;
/// The record that says in which slot the device's own I&M0 is.
pub const IM0_FILTER_DATA: u16 = 0xF840;

// Offsets in the RPC header.
pub const PACKET_TYPE: usize = 1;
const FLAGS: usize = 2;
const BYTE_ORDER: usize = 4;
const UUIDS: [usize; 3] = [8, 24, 40];
/// The part of the first UUID that tells the instances of a device apart.
const INSTANCE: usize = 18;
const INTERFACE_VERSION: usize = 60;
pub const OPERATION: usize = 68;
const BODY_LENGTH: usize = 74;
pub const FRAGMENT_NUMBER: usize = 76;
const HEADER_LENGTH: usize = 80;

// Offsets in a read request. All fields of its block are big-endian.
pub const READ_BLOCK: Range<usize> = 100..164;
pub const SLOT: usize = 128;
pub const SUB_SLOT: usize = 130;
pub const INDEX: usize = 134;
const DATA_LENGTH: usize = 136;

// Types of packet.
pub const REQUEST: u8 = 0;
const RESPONSE: u8 = 2;
const REJECT: u8 = 6;

// Flags.
const LAST_FRAGMENT: u8 = 0x02;
const FRAGMENT: u8 = 0x04;
const NO_ACKNOWLEDGEMENT: u8 = 0x08;
const IDEMPOTENT: u8 = 0x20;

const FRAGMENT_SIZE: usize = 1000;

fn im0(order_id: &str, serial_number: &str) -> Vec<u8> {
    [
        &[0, 0x20, 0, 56, 1, 0][..], // block type, length and version
        &[0x12, 0x67],               // vendor
        format!("{order_id:20}{serial_number:16}").as_bytes(),
        &[0, 3],           // hardware revision
        &[b'V', 1, 2, 30], // software revision
        &[0, 0],           // revision counter
        &[0x5A, 0, 0, 4],  // profile, and the type within it
        &[1, 1, 0, 0],     // version of I&M, and no further records
    ]
    .concat()
}

fn im0_filter_data() -> Vec<u8> {
    [
        &[0, 0x30, 0, 4, 1, 0, 0, 0][..], // an empty block of submodules
        &[0, 0x32, 0, 24, 1, 0],          // the block of the device
        &[0, 1, 0, 0, 0, 0],              // one API, 0
        &[0, 1, 0, 1, 0, 0, 0, 9],        // one module, in slot 1
        &[0, 1, 0, 1, 0, 0, 0, 9],        // one submodule, in subslot 1
    ]
    .concat()
}

/// The device's own I&M0 is in slot 1. An index below 0x8000 gives that many bytes.
pub fn record(slot: u16, index: u16) -> Option<Vec<u8>> {
    match index {
        IM0_FILTER_DATA => Some(im0_filter_data()),
        IM0 if slot == 1 => Some(im0("Valve 8", "S-007")),
        IM0 => Some(im0("a module", "M-1")),
        ..0x8000 => Some((0..index).map(|offset| (offset / 7 + index + slot) as u8).collect()),
        _ => None,
    }
}

/// Answers one request, which is little-endian, in either byte order.
struct Responder<'a> {
    request: &'a [u8],
    is_big_endian: bool,
}

impl Responder<'_> {
    fn field(&self, offset: usize) -> u16 {
        u16::from_be_bytes([self.request[offset], self.request[offset + 1]])
    }

    fn word(&self, value: u32) -> [u8; 4] {
        if self.is_big_endian { value.to_be_bytes() } else { value.to_le_bytes() }
    }

    fn packet(&self, packet_type: u8, flags: u8, fragment_number: usize, body: &[u8]) -> Vec<u8> {
        let mut header = self.request[..HEADER_LENGTH].to_vec();
        header[PACKET_TYPE] = packet_type;
        header[FLAGS] = flags;
        header[BODY_LENGTH..][..2].copy_from_slice(&(body.len() as u16).to_le_bytes());
        header[FRAGMENT_NUMBER..][..2].copy_from_slice(&(fragment_number as u16).to_le_bytes());
        if self.is_big_endian {
            make_big_endian(&mut header);
        }
        [&header, body].concat()
    }

    fn read_response(&self) -> Vec<u8> {
        const INVALID_INDEX: u32 = 0xDE80_B00A;
        const ROOM: u32 = 0x1_0000;
        let (status, data) = match record(self.field(SLOT), self.field(INDEX)) {
            Some(data) => (0, data),
            None => (INVALID_INDEX, Vec::new()),
        };

        let mut block = self.request[READ_BLOCK].to_vec();
        // A response's block type is the request's with the highest bit set.
        block[0] = 0x80;
        block[DATA_LENGTH - READ_BLOCK.start..][..4]
            .copy_from_slice(&(data.len() as u32).to_be_bytes());

        let length = (block.len() + data.len()) as u32;
        let lengths = [status, length, ROOM, 0, length].map(|value| self.word(value)).concat();
        [lengths, block, data].concat()
    }

    fn fragments(&self, body: &[u8]) -> Vec<Vec<u8>> {
        if body.len() <= FRAGMENT_SIZE {
            return vec![self.packet(RESPONSE, IDEMPOTENT | NO_ACKNOWLEDGEMENT, 0, body)];
        }
        let last = (body.len() - 1) / FRAGMENT_SIZE;
        let fragment = |(number, piece)| {
            let flags = if number == last { FRAGMENT | LAST_FRAGMENT } else { FRAGMENT };
            self.packet(RESPONSE, flags, number, piece)
        };
        body.chunks(FRAGMENT_SIZE).enumerate().map(fragment).collect()
    }
}

fn make_big_endian(header: &mut [u8]) {
    header[BYTE_ORDER] = 0;
    let mut reverse = |offset: usize, length: usize| header[offset..][..length].reverse();
    // A UUID starts with three numbers.
    for uuid in UUIDS {
        reverse(uuid, 4);
        reverse(uuid + 4, 2);
        reverse(uuid + 6, 2);
    }
    reverse(INTERFACE_VERSION, 4);
    reverse(OPERATION, 2);
    reverse(BODY_LENGTH, 2);
    reverse(FRAGMENT_NUMBER, 2);
}

/// The datagrams that answer a little-endian request. Only instance 0 exists.
pub fn reply(request: &[u8], is_big_endian: bool) -> Vec<Vec<u8>> {
    const UNKNOWN_INTERFACE: u32 = 0x1C01_0003;
    if request[PACKET_TYPE] != REQUEST {
        return Vec::new();
    }

    let responder = Responder { request, is_big_endian };
    if responder.field(INSTANCE) != 0 {
        return vec![responder.packet(REJECT, 0, 0, &responder.word(UNKNOWN_INTERFACE))];
    }
    responder.fragments(&responder.read_response())
}

/// Listens on the loopback interface. For each packet, it sends the datagrams that `respond` gives,
/// and does so from another port.
pub fn serve(mut respond: impl FnMut(&[u8]) -> Vec<Vec<u8>> + Send + 'static) -> SocketAddr {
    let listening = UdpSocket::bind("127.0.0.1:0").unwrap();
    let answering = UdpSocket::bind("127.0.0.1:0").unwrap();
    listening.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    let address = listening.local_addr().unwrap();
    thread::spawn(move || {
        let mut packet = [0; 1500];
        while let Ok((length, sender)) = listening.recv_from(&mut packet) {
            for datagram in respond(&packet[..length]) {
                _ = answering.send_to(&datagram, sender);
            }
        }
    });
    address
}
