//! Devices that are planted in captures.

use std::io::Write;

use fdt_examples::Gateway;
use fdt_runtime::comm::hart::{self, Bus, Request, Response};
use fdt_runtime::comm::{BusError, Capture};
use fdt_runtime::hart::device::HartDevice;
use fdt_runtime::ident::{Key, Scan};
use fdt_runtime::profinet_io::device::ProfinetIoDevice;
use fdt_runtime::{Document, Validator};

use super::support::frames::{answer, pcap, pcapng, segment};
use super::support::station::reply;

fn read(file: &[u8]) -> Capture {
    let (capture, outcome) = Capture::read(file);
    outcome.map(|()| capture).unwrap()
}

#[test]
fn what_does_not_lead_to_the_packets_may_be_anything() {
    let frame = answer(7, "io", &[]);
    let plain = pcapng(std::slice::from_ref(&frame));
    let changed = |changes: &[(usize, u8)], mut file: Vec<u8>| {
        changes.iter().for_each(|&(at, byte)| file[at] = byte);
        file
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&plain).unwrap();
    for (what, file) in [
        ("gzip", gzip.finish().unwrap()),
        ("a reserved field", changed(&[(38, 1)], plain.clone())),
        ("no original length", changed(&[(72, 0)], plain.clone())),
        ("netANALYZER", changed(&[(36, 240)], pcapng(&[[&[0, 4, 0, 0], &frame[..]].concat()]))),
        ("two sections", [pcapng(&[]), plain].concat()),
    ] {
        assert_eq!(read(&file).profinet.stations().len(), 1, "{what}");
    }
}

/// Keeps the replies of a bus as HART-IP messages.
struct Recorder(Gateway, Vec<Vec<u8>>);

impl Bus for Recorder {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        let response = self.0.command(request)?;
        let frame = response.to_frame()?;
        self.1.push([&[1, 1, 3, 0, 0, 0, 0, 8 + frame.len() as u8], &frame[..]].concat());
        Ok(response)
    }
}

#[test]
fn the_capture_of_a_hart_scan_gives_that_scan() {
    let (mut bus, mut live) = (Recorder(Gateway::default(), Vec::new()), hart::Scanner::new());
    live.scan(&mut bus, 0).unwrap();
    let datagrams: Vec<_> = bus.1.iter().map(|own| segment(2, None, own)).collect();
    assert_eq!((read(&pcap(&datagrams)).hart.neutral(), live.count()), (live.neutral(), 3));

    let stream = bus.1.concat();
    for seed in 0..200 {
        let (rng, mut frames, mut end) = (&mut fastrand::Rng::with_seed(seed), Vec::new(), 0_usize);
        while end < stream.len() {
            // Some segments are sent again, in part or whole.
            let start = end - if rng.u8(..4) == 0 { rng.usize(..=end.min(30)) } else { 0 };
            let own_end = stream.len().min(start + rng.usize(1..90));
            frames.push(segment(2, Some((start as u32).wrapping_sub(99)), &stream[start..own_end]));
            end = end.max(own_end);
        }
        assert_eq!(read(&pcapng(&frames)).hart.neutral(), live.neutral(), "{seed}");
    }

    let topology = live.topology().unwrap();
    let devices = topology.devices::<HartDevice>().unwrap();
    let told = Vec::from_iter(devices.iter().map(|own| (own.short_address, own.device_type_id)));
    assert_eq!(
        (told, live.misfits().len()),
        (vec![(Some(0), Some(1)), (None, Some(9)), (None, None)], 1)
    );
    assert!(Validator::default().validate_xml(&topology.to_xml().unwrap()).diagnostics.is_empty());
}

#[test]
fn a_tag_stays_with_its_device_and_a_late_or_cut_segment_is_not_lost_in_silence() {
    let message = |command, data: &[u8]| {
        let frame = Response::to(&Request::new(hart::Address::Short(0), command, []), data)
            .to_frame()
            .unwrap();
        [&[1, 1, 3, 0, 0, 0, 0, 8 + frame.len() as u8], &frame[..]].concat()
    };
    // One after the other at the same polling address, with the tags `A`, `B` and `C`.
    let [first, second, third] = [1, 2, 3].map(|own| {
        let both = [
            message(0, &[254, 249, 7, 5, 5, 1, 1, 8, 0, 0, 0, own]),
            message(13, &[own << 2, 0, 0, 0, 0, 0]),
        ]
        .concat();
        segment(2, Some(u32::from(own) * both.len() as u32), &both)
    });
    let scan = read(&pcap(&[first.clone(), third, second])).hart.neutral();
    let told = scan
        .devices
        .iter()
        .map(|own| [Key::SerialNumber, Key::Tag].map(|key| own.value(&key).unwrap()).concat());
    assert_eq!(Vec::from_iter(told), ["1A", "3C", "2B"]);
    assert!(!read(&pcap(&[first[..70].to_vec()])).hart.is_complete());
}

/// The reply of the station at 192.0.2.`sender` to a read.
fn record_reply(sender: u8, slot: u8, index: u16) -> Vec<u8> {
    let mut request = vec![0; 164];
    let uuid = |first: u8| [first, 0, 0xA0, 0xDE, 0x97, 0x6C, 0xD1, 0x11, 0x82, 0x71];
    let start = [
        &[4, 0, 0, 0, 0x10, 0, 0, 0][..],
        &uuid(0),
        &[0, 0, 2, 3, 0x12, 0x67],
        &uuid(1),
        &[0, 0xA0, 0x24, 0x42, 0xDF, 0x7D],
    ];
    request[..40].copy_from_slice(&start.concat());
    (request[68], request[101], request[129], request[131]) = (5, 9, slot, 1);
    request[134..136].copy_from_slice(&index.to_be_bytes());
    segment(sender, None, &reply(&request, sender.is_multiple_of(2))[0])
}

#[test]
fn an_im0_reply_completes_its_station_and_a_modules_does_not() {
    let stations = read(&pcap(&[
        record_reply(7, 1, 0xAFF0),
        record_reply(7, 0, 0xAFF0),
        record_reply(7, 0, 0xF840),
        answer(7, "io-7", &[]),
        answer(8, "io-8", &[]),
        record_reply(8, 3, 0xAFF0),
        record_reply(10, 1, 0xAFF0),
    ]))
    .profinet;
    let scan = Scan::from_xml(&stations.neutral().unwrap().to_xml().unwrap()).unwrap();
    let keys =
        [Key::SerialNumber, Key::SoftwareRevision, Key::named("TypeName"), Key::Manufacturer];
    let mut told = Vec::from_iter(
        scan.devices
            .iter()
            .map(|own| keys.each_ref().map(|key| own.value(key).unwrap_or("-")).join(" ")),
    );
    told.sort();
    assert_eq!(told, ["- - Valves 4711", "S-007 V1.2.30 - 4711", "S-007 V1.2.30 Valves 4711"]);

    let first = stations.topology().unwrap().devices::<ProfinetIoDevice>().unwrap().remove(0);
    let version = first.version_information.unwrap();
    assert_eq!(
        [first.ip_address, version.name, version.version.unwrap()],
        ["192.0.2.7", "Valves", "V1.2.30"]
    );
}
