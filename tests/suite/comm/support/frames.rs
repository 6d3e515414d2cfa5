//! Ethernet frames, and captures of them.

/// To DCP Identify, from the address 192.0.2.`station`.
pub fn answer(station: u8, name: &str, vlan: &[u8]) -> Vec<u8> {
    let mut blocks = Vec::new();
    let ip = [192, 0, 2, station, 255, 255, 255, 0, 0, 0, 0, 0];
    for (option, data) in [
        ([2, 2], name.as_bytes()),
        ([9, 9], &[1]),
        ([2, 1], b"Valves"),
        ([1, 2], &ip),
        ([2, 4], &[3, 0]),
        ([2, 3], &[0x12, 0x67, 2, 3]),
    ] {
        blocks.extend(
            [&option[..], &[0, data.len() as u8 + 2, 0, 0], data, &[0][..data.len() % 2]].concat(),
        );
    }
    let header = [0x88, 0x92, 0xFE, 0xFF, 5, 1, 0, 0, 0, 1, 0, 0, 0, blocks.len() as u8];
    [&[2, 0, 0, 0, 0, 1, 2, 0, 0, 0, 0xAB, station][..], vlan, &header, &blocks].concat()
}

pub fn pcap(frames: &[Vec<u8>]) -> Vec<u8> {
    let header = [0xA1B2_C3D4, 0x0004_0002, 0, 0, 65535, 1].map(u32::to_le_bytes).concat();
    let record = |frame: &Vec<u8>| {
        [
            [0, 0, frame.len() as u32, frame.len() as u32].map(u32::to_le_bytes).concat(),
            frame.clone(),
        ]
    };
    [header, frames.iter().flat_map(record).flatten().collect()].concat()
}

pub fn pcapng(frames: &[Vec<u8>]) -> Vec<u8> {
    let block = |kind: u32, body: &[u8]| {
        let length = (12 + body.len().next_multiple_of(4) as u32).to_le_bytes();
        [&kind.to_le_bytes()[..], &length, body, &[0; 3][..body.len().wrapping_neg() % 4], &length]
            .concat()
    };
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let packet = |frame: &Vec<u8>| {
        block(6, &[&words(&[0, 0, 0, frame.len() as u32, frame.len() as u32])[..], frame].concat())
    };
    let start = [
        block(0x0A0D_0D0A, &words(&[0x1A2B_3C4D, 1, u32::MAX, u32::MAX])),
        block(1, &words(&[1, 0])),
    ];
    start.into_iter().chain(frames.iter().map(packet)).flatten().collect()
}

/// A frame from 192.0.2.`sender`, with a TCP segment if there is a sequence number, or else UDP.
pub fn segment(sender: u8, sequence: Option<u32>, data: &[u8]) -> Vec<u8> {
    let (ports, length) = ([0x13, 0xE6, 0xC0, 0], (8 + data.len() as u16).to_be_bytes());
    let (protocol, rest) = match sequence {
        Some(own) => {
            (6, [&own.to_be_bytes()[..], &[0, 0, 0, 0, 0x50, 0x18, 9, 0, 0, 0, 0, 0]].concat())
        }
        None => (17, [length, [0, 0]].concat()),
    };
    let length = (24 + (rest.len() + data.len()) as u16).to_be_bytes();
    let ip = [
        0x45, 0, length[0], length[1], 0, 0, 0, 0, 64, protocol, 0, 0, 192, 0, 2, sender, 192, 0,
        2, 1,
    ];
    let ethernet = [2, 0, 0, 0, 0, 1, 2, 0, 0, 0, 0xAB, sender, 8, 0];
    // With padding, which is not data.
    [&ethernet[..], &ip, &ports, &rest, data, &[1, 1]].concat()
}
