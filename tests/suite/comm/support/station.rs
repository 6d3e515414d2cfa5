//! A PROFINET station that answers record reads, written from the bytes of real replies.

use std::net::{SocketAddr, UdpSocket};
use std::thread;
use std::time::Duration;

/// The device's own I&M0 is in slot 1. Any other index below 0x8000 gives that many bytes.
pub fn record(slot: u16, index: u16) -> Option<Vec<u8>> {
    let im0 = |order: &str, serial: &str| {
        let texts = format!("{order:20}{serial:16}");
        [
            &[0, 0x20, 0, 56, 1, 0, 0x12, 0x67],
            texts.as_bytes(),
            &[0, 3, b'V', 1, 2, 30, 0, 0, 0x5A, 0, 0, 4, 1, 1, 0, 0],
        ]
        .concat()
    };
    let device =
        [0, 0x32, 0, 24, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 9, 0, 1, 0, 1, 0, 0, 0, 9];
    match index {
        0xF840 => Some([&[0, 0x30, 0, 4, 1, 0, 0, 0][..], &device].concat()),
        0xAFF0 => Some(if slot == 1 { im0("Valve 8", "S-007") } else { im0("a module", "M-1") }),
        ..0x8000 => Some((0..index).map(|at| (at / 7 + index + slot) as u8).collect()),
        _ => None,
    }
}

/// The datagrams that answer a little-endian request. Only instance 0 exists.
pub fn reply(request: &[u8], is_big_endian: bool) -> Vec<Vec<u8>> {
    let word = |at: usize| u16::from_be_bytes([request[at], request[at + 1]]);
    let long = |own: usize| {
        if is_big_endian { (own as u32).to_be_bytes() } else { (own as u32).to_le_bytes() }
    };
    let packet = |kind: u8, flags: u8, number: usize, body: &[u8]| {
        let mut header = request[..80].to_vec();
        (header[1], header[2]) = (kind, flags);
        header[74..78]
            .copy_from_slice(&[body.len(), number].map(|own| (own as u16).to_le_bytes()).concat());
        if is_big_endian {
            header[4] = 0;
            let of_uuids =
                [8, 24, 40].into_iter().flat_map(|at| [(at, 4), (at + 4, 2), (at + 6, 2)]);
            for (at, length) in of_uuids.chain([(60, 4), (68, 2), (74, 2), (76, 2)]) {
                header[at..at + length].reverse();
            }
        }
        [&header, body].concat()
    };
    if request[1] != 0 {
        return Vec::new();
    } else if word(18) != 0 {
        return vec![packet(6, 0, 0, &long(0x1C01_0003))];
    }
    let (data, mut block) = (record(word(128), word(134)), request[100..164].to_vec());
    let (status, data) = (if data.is_some() { 0 } else { 0xDE80_B00A }, data.unwrap_or_default());
    block[0] = 0x80;
    block[36..40].copy_from_slice(&(data.len() as u32).to_be_bytes());
    let lengths = [status, 64 + data.len(), 0x1_0000, 0, 64 + data.len()].map(long).concat();
    let body = [lengths, block, data].concat();
    let last = (body.len() - 1) / 1000;
    let flags = |number| if last == 0 { 0x28 } else { 0x04 | (2 * u8::from(number == last)) };
    body.chunks(1000)
        .enumerate()
        .map(|(number, own)| packet(2, flags(number), number, own))
        .collect()
}

/// Serves on the loopback interface, and answers from another port. `network` says what arrives.
pub fn serve(mut network: impl FnMut(&[u8]) -> Vec<Vec<u8>> + Send + 'static) -> SocketAddr {
    let [socket, other] = [(); 2].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap());
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    let (address, mut request) = (socket.local_addr().unwrap(), [0; 1500]);
    thread::spawn(move || {
        while let Ok((length, sender)) = socket.recv_from(&mut request) {
            network(&request[..length]).iter().for_each(|own| _ = other.send_to(own, sender));
        }
    });
    address
}
