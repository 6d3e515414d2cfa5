//! Devices that are planted in captures.

use std::io::Write;

use fastrand::Rng;
use fdt_examples::Gateway;
use fdt_runtime::comm::hart::{self, Bus, Request, Response};
use fdt_runtime::comm::{BusError, Capture};
use fdt_runtime::hart::device::HartDevice;
use fdt_runtime::ident::{Key, Scan};
use fdt_runtime::profinet_io::device::ProfinetIoDevice;
use fdt_runtime::{Document, Validator};

use super::support::frames::{answer, pcap, pcapng, tcp, udp};
use super::support::station::{self, IM0, IM0_FILTER_DATA};

fn read(file: &[u8]) -> Capture {
    let (capture, outcome) = Capture::read(file);
    outcome.unwrap();
    capture
}

#[test]
fn what_does_not_lead_to_the_packets_may_be_anything() {
    let frame = answer(7, "io", &[]);
    let plain = pcapng(std::slice::from_ref(&frame));
    let with_byte = |mut file: Vec<u8>, offset: usize, byte: u8| {
        file[offset] = byte;
        file
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&plain).unwrap();
    for (what, file) in [
        ("gzip", gzip.finish().unwrap()),
        ("a reserved field", with_byte(plain.clone(), 38, 1)),
        ("no original length", with_byte(plain.clone(), 72, 0)),
        ("netANALYZER", with_byte(pcapng(&[[&[0, 4, 0, 0], &frame[..]].concat()]), 36, 240)),
        ("two sections", [pcapng(&[]), plain].concat()),
    ] {
        assert_eq!(read(&file).profinet.stations().len(), 1, "{what}");
    }
}

/// The HART-IP message that carries a device's reply.
fn hart_ip_message(response: &Response) -> Vec<u8> {
    let frame = response.to_frame().unwrap();
    // Version 1, a response, pass-through, success, the sequence number and the length.
    let header = [1, 1, 3, 0, 0, 0, 0, 8 + frame.len() as u8];
    [&header, &frame[..]].concat()
}

/// Keeps the replies of a gateway as HART-IP messages.
#[derive(Default)]
struct Recorder {
    gateway: Gateway,
    messages: Vec<Vec<u8>>,
}

impl Bus for Recorder {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        let response = self.gateway.command(request)?;
        self.messages.push(hart_ip_message(&response));
        Ok(response)
    }
}

/// Cuts a TCP stream into frames. Some bytes are sent again, and the sequence numbers wrap around.
fn random_segments(stream: &[u8], rng: &mut Rng) -> Vec<Vec<u8>> {
    let mut frames = Vec::new();
    let mut sent = 0;
    while sent < stream.len() {
        let repeated = if rng.u8(..4) == 0 { rng.usize(..=sent.min(30)) } else { 0 };
        let start = sent - repeated;
        let end = stream.len().min(start + rng.usize(1..90));
        frames.push(tcp(2, (start as u32).wrapping_sub(99), &stream[start..end]));
        sent = sent.max(end);
    }
    frames
}

#[test]
fn the_capture_of_a_hart_scan_gives_that_scan() {
    let mut bus = Recorder::default();
    let mut live = hart::Scanner::new();
    live.scan(&mut bus, 0).unwrap();
    let datagrams: Vec<_> = bus.messages.iter().map(|message| udp(2, message)).collect();
    assert_eq!((read(&pcap(&datagrams)).hart.neutral(), live.count()), (live.neutral(), 3));

    let stream = bus.messages.concat();
    for seed in 0..200 {
        let frames = random_segments(&stream, &mut Rng::with_seed(seed));
        assert_eq!(read(&pcapng(&frames)).hart.neutral(), live.neutral(), "{seed}");
    }

    let topology = live.topology().unwrap();
    let devices = topology.devices::<HartDevice>().unwrap();
    let addresses_and_types =
        Vec::from_iter(devices.iter().map(|device| (device.short_address, device.device_type_id)));
    assert_eq!(
        (addresses_and_types, live.misfits().len()),
        (vec![(Some(0), Some(1)), (None, Some(9)), (None, None)], 1)
    );
    assert!(Validator::default().validate_xml(&topology.to_xml().unwrap()).diagnostics.is_empty());
}

#[test]
fn a_tag_stays_with_its_device_and_a_late_or_cut_segment_is_not_lost_in_silence() {
    let message = |command, data: &[u8]| {
        hart_ip_message(&Response::to(&Request::new(hart::Address::Short(0), command, []), data))
    };
    // Three devices answer at the same polling address, one after the other. Command 0 gives the
    // serial numbers 1, 2 and 3, and command 13 the tags `A`, `B` and `C`, in six bits a letter.
    let [first, second, third] = [1, 2, 3].map(|number| {
        let identity = message(0, &[254, 249, 7, 5, 5, 1, 1, 8, 0, 0, 0, number]);
        let tag = message(13, &[number << 2, 0, 0, 0, 0, 0]);
        let both = [identity, tag].concat();
        tcp(2, u32::from(number) * both.len() as u32, &both)
    });
    let scan = read(&pcap(&[first.clone(), third, second])).hart.neutral();
    let serial_numbers_and_tags = scan.devices.iter().map(|device| {
        [Key::SerialNumber, Key::Tag].map(|key| device.value(&key).unwrap()).concat()
    });
    assert_eq!(Vec::from_iter(serial_numbers_and_tags), ["1A", "3C", "2B"]);
    assert!(!read(&pcap(&[first[..70].to_vec()])).hart.is_complete());
}

/// The reply of the station at 192.0.2.`sender` to a read.
fn record_reply(sender: u8, slot: u8, index: u16) -> Vec<u8> {
    const READ_IMPLICIT: u8 = 5;
    const READ_REQUEST_BLOCK: u8 = 9;
    let uuid_start = |first: u8| [first, 0, 0xA0, 0xDE, 0x97, 0x6C, 0xD1, 0x11, 0x82, 0x71];
    let mut request = [
        &[4, 0, 0, 0, 0x10, 0, 0, 0][..], // version 4, a request, little-endian
        &uuid_start(0),                   // the object's UUID,
        &[0, 0, 2, 3, 0x12, 0x67], // which ends in the instance, the device id and the vendor
        &uuid_start(1),            // the UUID of a device's interface
        &[0, 0xA0, 0x24, 0x42, 0xDF, 0x7D],
    ]
    .concat();
    request.resize(station::READ_BLOCK.end, 0);
    request[station::OPERATION] = READ_IMPLICIT;
    request[station::READ_BLOCK.start + 1] = READ_REQUEST_BLOCK;
    request[station::SLOT + 1] = slot;
    request[station::SUB_SLOT + 1] = 1;
    request[station::INDEX..][..2].copy_from_slice(&index.to_be_bytes());

    let is_big_endian = sender.is_multiple_of(2);
    udp(sender, &station::reply(&request, is_big_endian)[0])
}

#[test]
fn an_im0_reply_completes_its_station_and_a_modules_does_not() {
    let stations = read(&pcap(&[
        record_reply(7, 1, IM0),
        record_reply(7, 0, IM0),
        record_reply(7, 0, IM0_FILTER_DATA),
        answer(7, "io-7", &[]),
        answer(8, "io-8", &[]),
        record_reply(8, 3, IM0),
        record_reply(10, 1, IM0),
    ]))
    .profinet;
    let scan = Scan::from_xml(&stations.neutral().unwrap().to_xml().unwrap()).unwrap();
    let keys =
        [Key::SerialNumber, Key::SoftwareRevision, Key::named("TypeName"), Key::Manufacturer];
    let mut rows = Vec::from_iter(
        scan.devices
            .iter()
            .map(|device| keys.each_ref().map(|key| device.value(key).unwrap_or("-")).join(" ")),
    );
    rows.sort();
    assert_eq!(rows, ["- - Valves 4711", "S-007 V1.2.30 - 4711", "S-007 V1.2.30 Valves 4711"]);

    let first = stations.topology().unwrap().devices::<ProfinetIoDevice>().unwrap().remove(0);
    let version = first.version_information.unwrap();
    assert_eq!(
        [first.ip_address, version.name, version.version.unwrap()],
        ["192.0.2.7", "Valves", "V1.2.30"]
    );
}
