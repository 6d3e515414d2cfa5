//! Ethernet frames, and capture files of them.

/// The MAC address of the computer that scans.
const SCANNER_MAC: [u8; 6] = [2, 0, 0, 0, 0, 1];

/// The link type of a capture.
const ETHERNET: u32 = 1;

/// The destination and the source of a frame from this station.
fn mac_addresses(station: u8) -> Vec<u8> {
    [SCANNER_MAC, [2, 0, 0, 0, 0xAB, station]].concat()
}

/// A block of a DCP answer: its option and suboption, its length, two bytes of info, and the data.
fn dcp_block(option: [u8; 2], data: &[u8]) -> Vec<u8> {
    let mut block = [&option[..], &[0, data.len() as u8 + 2], &[0, 0], data].concat();
    block.resize(block.len().next_multiple_of(2), 0);
    block
}

/// The answer to DCP Identify, PROFINET's call to all stations, of the one at 192.0.2.`station`.
/// `vlan` is a VLAN tag, or empty.
pub fn answer(station: u8, name: &str, vlan: &[u8]) -> Vec<u8> {
    const NAME_OF_STATION: [u8; 2] = [2, 2];
    const UNKNOWN_OPTION: [u8; 2] = [9, 9];
    const TYPE_NAME: [u8; 2] = [2, 1];
    const ADDRESS_MASK_AND_GATEWAY: [u8; 2] = [1, 2];
    const ROLE: [u8; 2] = [2, 4];
    const VENDOR_AND_DEVICE_ID: [u8; 2] = [2, 3];
    let blocks = [
        dcp_block(NAME_OF_STATION, name.as_bytes()),
        dcp_block(UNKNOWN_OPTION, &[1]),
        dcp_block(TYPE_NAME, b"Valves"),
        dcp_block(ADDRESS_MASK_AND_GATEWAY, &[192, 0, 2, station, 255, 255, 255, 0, 0, 0, 0, 0]),
        dcp_block(ROLE, &[3, 0]),
        dcp_block(VENDOR_AND_DEVICE_ID, &[0x12, 0x67, 2, 3]),
    ]
    .concat();

    [
        &mac_addresses(station)[..],
        vlan,
        &[0x88, 0x92], // EtherType: PROFINET
        &[0xFE, 0xFF], // frame id: Identify response
        &[5, 1],       // service: Identify, with success
        &[0, 0, 0, 1], // transaction id
        &[0, 0],       // reserved
        &[0, blocks.len() as u8],
        &blocks,
    ]
    .concat()
}

fn little_endian(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn pcap(frames: &[Vec<u8>]) -> Vec<u8> {
    const MAGIC: u32 = 0xA1B2_C3D4;
    const VERSION_2_4: u32 = 0x0004_0002;
    const LONGEST_FRAME: u32 = 65535;

    let mut file = little_endian(&[MAGIC, VERSION_2_4, 0, 0, LONGEST_FRAME, ETHERNET]);
    for frame in frames {
        // The time in two words, the captured length and the original length.
        let length = frame.len() as u32;
        file.extend(little_endian(&[0, 0, length, length]));
        file.extend(frame);
    }
    file
}

/// A block has its length at both ends, and a body of whole words.
fn pcapng_block(kind: u32, mut body: Vec<u8>) -> Vec<u8> {
    body.resize(body.len().next_multiple_of(4), 0);
    let length = 12 + body.len() as u32;
    [little_endian(&[kind, length]), body, little_endian(&[length])].concat()
}

pub fn pcapng(frames: &[Vec<u8>]) -> Vec<u8> {
    const SECTION: u32 = 0x0A0D_0D0A;
    const INTERFACE: u32 = 1;
    const PACKET: u32 = 6;
    const BYTE_ORDER_MAGIC: u32 = 0x1A2B_3C4D;

    // Version 1, and a section of unknown length.
    let mut file = pcapng_block(SECTION, little_endian(&[BYTE_ORDER_MAGIC, 1, u32::MAX, u32::MAX]));
    file.extend(pcapng_block(INTERFACE, little_endian(&[ETHERNET, 0])));
    for frame in frames {
        // The interface, the time in two words, the captured length and the original length.
        let length = frame.len() as u32;
        let mut body = little_endian(&[0, 0, 0, length, length]);
        body.extend(frame);
        file.extend(pcapng_block(PACKET, body));
    }
    file
}

/// From port 5094, which is that of HART-IP, to port 49152.
const PORTS: [u8; 4] = [0x13, 0xE6, 0xC0, 0];

/// A frame with a TCP segment from 192.0.2.`sender`.
pub fn tcp(sender: u8, sequence_number: u32, data: &[u8]) -> Vec<u8> {
    const TCP: u8 = 6;
    let segment = [
        &PORTS[..],
        &sequence_number.to_be_bytes(),
        &[0, 0, 0, 0], // acknowledgement number
        &[0x50, 0x18], // a header of five words, PSH and ACK
        &[9, 0],       // window
        &[0, 0, 0, 0], // checksum and urgent pointer
        data,
    ];
    ip_frame(sender, TCP, &segment.concat())
}

/// A frame with a UDP datagram from 192.0.2.`sender`.
pub fn udp(sender: u8, data: &[u8]) -> Vec<u8> {
    const UDP: u8 = 17;
    const NO_CHECKSUM: [u8; 2] = [0, 0];
    let length = 8 + data.len() as u16;
    ip_frame(sender, UDP, &[&PORTS[..], &length.to_be_bytes(), &NO_CHECKSUM, data].concat())
}

fn ip_frame(sender: u8, protocol: u8, payload: &[u8]) -> Vec<u8> {
    let length = 20 + payload.len() as u16;
    [
        &mac_addresses(sender)[..],
        &[8, 0],    // EtherType: IPv4
        &[0x45, 0], // version 4, a header of five words
        &length.to_be_bytes(),
        &[0, 0, 0, 0],         // not a fragment
        &[64, protocol, 0, 0], // time to live, protocol, checksum
        &[192, 0, 2, sender],
        &[192, 0, 2, 1],
        payload,
        &[1, 1], // Ethernet's padding, which must not be taken for data
    ]
    .concat()
}
