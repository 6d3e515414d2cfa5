//! Answers to DCP Identify, as frames and in captures.

use fdt_runtime::comm::dcp::Scanner;
use fdt_runtime::profinet_io::scan_ident::ResultState;
use fdt_runtime::{Code, Document};

fn answer(station: u8, name: &str, vlan: &[u8]) -> Vec<u8> {
    let mut blocks = Vec::new();
    let ip = [192, 0, 2, station, 255, 255, 255, 0, 0, 0, 0, 0];
    for (option, data) in [
        ([2, 2], name.as_bytes()),
        ([9, 9], &[1]),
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

fn pcap(frames: &[Vec<u8>]) -> Vec<u8> {
    let header = [0xA1B2_C3D4, 0x0004_0002, 0, 0, 65535, 1].map(u32::to_le_bytes).concat();
    let record = |frame: &Vec<u8>| {
        [
            [0, 0, frame.len() as u32, frame.len() as u32].map(u32::to_le_bytes).concat(),
            frame.clone(),
        ]
    };
    [header, frames.iter().flat_map(record).flatten().collect()].concat()
}

fn pcapng(frames: &[Vec<u8>]) -> Vec<u8> {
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

#[test]
fn a_capture_lists_each_station_once_with_its_latest_answer() {
    let frames = [
        answer(7, "old", &[]),
        vec![0; 60],
        answer(8, "io-8", &[0x81, 0, 0xC0, 0]),
        answer(7, "new", &[]),
    ];
    let mut with_checksums = pcap(&frames);
    with_checksums[23] = 0x24;
    for capture in [pcap(&frames), pcapng(&frames), with_checksums] {
        let mut scanner = Scanner::new();
        scanner.read_capture(&capture[..]).unwrap();
        let [first, second] = scanner.stations() else { panic!("{scanner:?}") };
        let address = &first.id_address;
        assert_eq!(
            [&address.name_of_station, &address.mac_address, &second.id_address.name_of_station],
            ["new", "02-00-00-00-AB-07", "io-8"]
        );
        assert_eq!(
            (first.id_manufacturer.manufacturer_id, first.id_type_id.device_type_id),
            (4711, 515)
        );
        assert_eq!(
            (address.ip_address.as_deref(), first.id_device_role.device_role.as_str()),
            (Some("192.0.2.7"), "ProfinetIO_Controller")
        );

        let mut scanner = Scanner::new();
        assert_eq!(
            scanner.read_capture(&capture[..capture.len() - 5]).unwrap_err().code(),
            Code::InvalidContainer
        );
        assert_eq!(
            (scanner.stations().len(), scanner.document().scan_identifications.result_state),
            (2, ResultState::Error)
        );
    }
}

#[test]
fn a_short_answer_is_an_error_for_that_station_until_a_whole_one_comes() {
    let whole = answer(7, "a\u{1}b", &[]);
    for length in 16..whole.len() {
        let mut scanner = Scanner::new();
        scanner.add_frame(&whole[..length]);
        assert!(scanner.stations()[0].communication_error.is_some(), "{length}");
        [&whole[..], &whole[..length]].into_iter().for_each(|frame| scanner.add_frame(frame));
        assert!(
            scanner.stations()[0].communication_error.is_none()
                && scanner.document().validate().is_ok()
        );
    }
}
