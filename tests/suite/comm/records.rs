//! PROFINET records, read from a station on the loopback interface.

use std::net::SocketAddr;
use std::time::Duration;

use fdt_runtime::base::data_types::CommunicationData;
use fdt_runtime::comm::dcp::Scanner;
use fdt_runtime::comm::profinet_io::{self, Record, RecordReader, Station};
use fdt_runtime::profinet_io::communication::*;

use super::support::frames::answer;
use super::support::station::{FRAGMENT_NUMBER, PACKET_TYPE, REQUEST, record, reply, serve};
use super::support::summary;

/// A timeout that a test never reaches.
const PATIENT: Duration = Duration::from_secs(20);

pub fn station(address: SocketAddr) -> Station {
    Station::new(address.ip(), 0x1267, 0x0203).with_port(address.port())
}

#[test]
fn a_channel_reads_records_and_never_writes() {
    let address = serve(|request| reply(request, true));
    let bus = RecordReader::new(PATIENT).with_stations([("IO-7", station(address))]);
    let mut channel = profinet_io::channel(bus);
    let mut ask = |request: FdtContent| channel.request(Fdt::new(request));
    assert_eq!(summary(&ask(ConnectRequest::new("io-8", 1, 2, 0, "t").into())), ["noConnection"]);
    let reference = ask(ConnectRequest::new("io-7", 1, 2, 0, "t").into())[0].connection.unwrap();

    let whole = CommunicationData::new(record(2, 5000).unwrap());
    assert_eq!(
        ask(ReadRequest::new(reference, 0, 2, 1, 5000).into())[0].message,
        Fdt::new(ReadResponse::new(reference, whole))
    );
    let refusal = ReadResponse::new(reference, CommunicationData::new([]))
        .with_response_error(ResponseError::new(0x80, 0xB0, 10));
    assert_eq!(
        ask(ReadRequest::new(reference, 0, 2, 1, 0xAFFE).into())[0].message,
        Fdt::new(refusal)
    );
    let write = ask(WriteRequest::new(reference, 0, 2, 1, 5, CommunicationData::new([1])).into());
    assert!(summary(&write) == ["abort"] && format!("{write:?}").contains("only reads"));
}

#[test]
fn the_filter_data_says_which_im0_is_the_devices() {
    let im0 = station(serve(|request| reply(request, false))).read_im0(PATIENT).unwrap();
    assert_eq!(
        [&im0.order_id, &im0.serial_number, &im0.software_revision],
        ["Valve 8", "S-007", "V1.2.30"]
    );
    assert_eq!((im0.hardware_revision, im0.profile_id, im0.profile_specific_type), (3, 0x5A00, 4));
}

#[test]
fn a_station_that_sends_each_fragment_after_its_acknowledgement_is_read() {
    let mut fragments = Vec::new();
    let address = serve(move |packet| {
        let next = if packet[PACKET_TYPE] == REQUEST {
            fragments = reply(packet, true);
            0
        } else {
            // The packet acknowledges a fragment.
            usize::from(packet[FRAGMENT_NUMBER]) + 1
        };
        Vec::from_iter(fragments.get(next).cloned())
    });
    let asked = Record { api: 0, slot: 0, sub_slot: 1, index: 9000 };
    assert_eq!(station(address).read(asked, None, PATIENT).ok(), record(0, 9000));
}

#[test]
fn a_station_without_an_address_of_its_own_is_not_asked() {
    let mut scanner = Scanner::new();
    for (number, ip) in
        [(1, [0, 0, 0, 0]), (2, [127, 0, 0, 9]), (3, [127, 0, 0, 9]), (4, [224, 0, 0, 1])]
    {
        let mut frame = answer(number, "io", &[]);
        let offset = frame.windows(4).position(|bytes| bytes == [192, 0, 2, number]).unwrap();
        frame[offset..offset + 4].copy_from_slice(&ip);
        scanner.add_frame(&frame);
    }
    let none = "it has no IP address";
    let shared = "another station has the same IP address";
    let reasons: Vec<_> = scanner.read_im0(PATIENT).into_iter().map(|(_, reason)| reason).collect();
    assert_eq!(
        (reasons, scanner.named_stations()),
        ([none, shared, shared, none].map(String::from).into(), vec![])
    );
}
