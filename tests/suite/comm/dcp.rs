//! Answers to DCP Identify, as frames and in captures.

use fdt_runtime::comm::dcp::Scanner;
use fdt_runtime::profinet_io::scan_ident::ResultState;
use fdt_runtime::{Code, Document};

use super::support::frames::{answer, pcap, pcapng};

#[test]
fn a_capture_lists_each_station_once_with_its_latest_answer() {
    let frames = [
        answer(7, "old", &[]),
        vec![0; 60],
        answer(8, "io-8", &[0x81, 0, 0xC0, 0]),
        answer(7, "new", &[]),
    ];
    let mut with_checksums = pcap(&frames);
    // The top byte of the link type says that each frame ends in a checksum.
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
        scanner.add_frame(&whole);
        scanner.add_frame(&whole[..length]);
        assert!(
            scanner.stations()[0].communication_error.is_none()
                && scanner.document().validate().is_ok()
        );
    }
}
