//! PROFINET records, read from a station on the loopback interface.

use std::net::SocketAddr;
use std::time::Duration;

use fdt_runtime::base::data_types::CommunicationData;
use fdt_runtime::comm::dcp::Scanner;
use fdt_runtime::comm::profinet_io::{self, Record, RecordReader, Station};
use fdt_runtime::profinet_io::communication::*;

use super::support::frames::answer;
use super::support::station::{record, reply, serve};
use super::support::summary;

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
    let own = ask(ConnectRequest::new("io-7", 1, 2, 0, "t").into())[0].connection.unwrap();

    let whole = CommunicationData::new(record(2, 5000).unwrap());
    assert_eq!(
        ask(ReadRequest::new(own, 0, 2, 1, 5000).into())[0].message,
        Fdt::new(ReadResponse::new(own, whole))
    );
    let refusal = ReadResponse::new(own, CommunicationData::new([]))
        .with_response_error(ResponseError::new(0x80, 0xB0, 10));
    assert_eq!(ask(ReadRequest::new(own, 0, 2, 1, 0xAFFE).into())[0].message, Fdt::new(refusal));
    let write = ask(WriteRequest::new(own, 0, 2, 1, 5, CommunicationData::new([1])).into());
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
        let is_request = packet[1] == 0;
        if is_request {
            fragments = reply(packet, true);
        }
        let next = if is_request { 0 } else { usize::from(packet[76]) + 1 };
        fragments.get(next).cloned().into_iter().collect()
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
        let at = frame.windows(4).position(|own| own == [192, 0, 2, number]).unwrap();
        frame[at..at + 4].copy_from_slice(&ip);
        scanner.add_frame(&frame);
    }
    let (none, shared) = ("it has no IP address", "another station has the same IP address");
    let reasons: Vec<_> = scanner.read_im0(PATIENT).into_iter().map(|own| own.1).collect();
    assert_eq!(
        (reasons, scanner.named_stations()),
        ([none, shared, shared, none].map(String::from).into(), vec![])
    );
}
