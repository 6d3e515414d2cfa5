//! What real HART devices and gateways do.

use std::time::Duration;

use fdt_examples::{Gateway, Transmitter};
use fdt_runtime::comm::hart::{self, Address, Bus, Request, Response, Scanner};
use fdt_runtime::comm::hart_ip::Client;
use fdt_runtime::comm::{BusError, Channel};
use fdt_runtime::hart::communication::*;
use fdt_runtime::hart::scan_ident::ResultState;
use fdt_runtime::ident::{Key, Scan};
use fdt_runtime::{Document, Uuid};

use super::support::summary;

/// Answers with the response code that `habit` gives, if it gives one, and logs all requests.
struct Habit<B, F> {
    device: B,
    habit: F,
    requests: Vec<Request>,
}

fn with_habit<B, F: FnMut(&Request) -> Option<u8>>(device: B, habit: F) -> Habit<B, F> {
    Habit { device, habit, requests: Vec::new() }
}

impl<B: Bus, F: FnMut(&Request) -> Option<u8>> Bus for Habit<B, F> {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        self.requests.push(request.clone());
        let Some(code) = (self.habit)(request) else { return self.device.command(request) };
        let mut response = Response::to(request, []);
        response.code = code;
        Ok(response)
    }
}

fn scanned(bus: &mut impl Bus) -> (Scanner, Vec<String>) {
    let mut scanner = Scanner::new();
    let warnings = (0..4).flat_map(|address| scanner.scan(bus, address).unwrap()).collect();
    (scanner, warnings)
}

fn values(scan: &Scan, key: Key) -> Vec<&str> {
    scan.devices.iter().map(|device| device.value(&key).unwrap_or("-")).collect()
}

fn request(tag: &str, short: u8, long: Option<LongAddress>) -> Fdt {
    let mut request = ConnectRequest::new(tag, ShortAddress::new(short));
    request.long_address = long;
    Fdt::new(request)
}

fn ask<B: Bus>(channel: &mut Channel<hart::Hart<B>>, reference: Uuid, command: u8) -> Vec<u8> {
    match channel
        .request(Fdt::new(DataExchangeRequest::new(command, reference)))
        .remove(0)
        .message
        .content
    {
        FdtContent::DataExchangeResponse(response) => {
            response.communication_data.unwrap().byte_array
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn two_codes_mean_that_nobody_is_there() {
    for code in [0x84, 35] {
        let mut bus = with_habit(Transmitter::default(), |request| {
            matches!(request.address, Address::Short(0 | 2..)).then_some(code)
        });
        assert_eq!(scanned(&mut bus).0.count(), 1);
        assert_eq!(summary(&hart::channel(bus).request(request("", 2, None))), ["noConnection"]);
    }
}

#[test]
fn a_busy_device_is_asked_again_and_a_refusal_keeps_what_is_known() {
    let mut codes = vec![32, 33, 34, 36];
    let mut bus = with_habit(Transmitter::default(), |request| {
        if request.command == 13 { Some(16) } else { codes.pop() }
    });
    let entry = hart::scan_address(&mut bus, 1).unwrap().unwrap();
    assert_eq!(
        (entry.id_manufacturer.manufacturer_identification_code, entry.communication_error),
        (249, None)
    );

    let entry = hart::scan_address(&mut with_habit(Transmitter::default(), |_| Some(32)), 1)
        .unwrap()
        .unwrap();
    assert_eq!(entry.communication_error.unwrap().communication_error.as_str(), "busy");
}

#[test]
fn command_0_falls_back_to_a_short_frame_of_the_same_device() {
    let is_long_0 =
        |request: &Request| request.command == 0 && matches!(request.address, Address::Long(_));
    let mut channel = hart::channel(with_habit(Transmitter::default(), |request| {
        is_long_0(request).then_some(0x84)
    }));
    let reference = channel.request(request("", 1, Some(LongAddress::new(249, 7, 1, 2, 3))))[0]
        .connection
        .unwrap();
    assert_eq!(ask(&mut channel, reference, 0)[1], 249);
    assert_eq!(
        summary(&channel.request(request("", 1, Some(LongAddress::new(249, 7, 9, 9, 9))))),
        ["noConnection"]
    );
}

#[test]
fn a_scan_lists_the_devices_behind_a_gateway_with_read_commands() {
    let mut bus = with_habit(Gateway::default(), |_| None);
    let (scanner, warnings) = scanned(&mut bus);
    assert!(
        warnings.is_empty()
            && bus.requests.iter().all(|own| [0, 13, 20, 74, 77, 84].contains(&own.command))
    );

    let neutral = Scan::from_xml(&scanner.neutral().to_xml().unwrap()).unwrap();
    assert_eq!(values(&neutral, Key::Tag), ["gateway-1", "TT-201 Kühler", "LT-202"]);
    assert_eq!(values(&neutral, Key::Manufacturer), ["249", "249", "24816"]);
    assert_eq!(values(&neutral, Key::TypeId), ["1", "9", "58609"]);
    assert_eq!(values(&neutral, Key::named("LongAddress"))[2], "24F1000002");

    let document = scanner.document();
    let (annex, entries) =
        (Scan::try_from(&document).unwrap(), &document.scan_identifications.scan_identification);
    assert!(annex.devices[1].ids.iter().all(|id| scanner.neutral().devices[1].ids.contains(id)));
    assert_eq!(
        (&*entries[2].id_tag.tag, &document.scan_identifications.result_state),
        ("LT-202", &ResultState::Final)
    );
    assert!(
        entries[2]
            .communication_error
            .as_ref()
            .unwrap()
            .descriptor
            .as_ref()
            .unwrap()
            .contains("--neutral")
    );
}

#[test]
fn a_scan_that_misses_devices_is_not_final() {
    for (refused, count, is_complete) in [(74, 1, false), (84, 1, false), (77, 3, true)] {
        let (scanner, warnings) = scanned(&mut with_habit(Gateway::default(), |request| {
            (request.command == refused).then_some(64)
        }));
        let is_final = scanner.document().scan_identifications.result_state == ResultState::Final;
        assert_eq!((scanner.count(), is_final, warnings.is_empty()), (count, is_complete, false));
        assert!(
            values(&scanner.neutral(), Key::SoftwareRevision)[1..]
                .iter()
                .all(|unknown| *unknown == "-")
        );
    }
}

#[test]
fn a_channel_reaches_a_device_behind_a_gateway_by_its_address_or_its_tag() {
    let mut channel = hart::channel(Gateway::default());
    for (connect, value) in [
        (request("", 7, Some(LongAddress::new(0xE4, 0xF1, 0, 0, 2))), 22.0),
        (request("TT-201 Kühler", 0, None), 21.0),
        (request("gateway-1", 0, None), 20.0),
    ] {
        let reference = channel.request(connect)[0].connection.unwrap();
        assert_eq!(ask(&mut channel, reference, 1)[1..], f32::to_be_bytes(value));
    }
    assert_eq!(
        summary(&channel.request(request("", 0, Some(LongAddress::new(1, 2, 3, 4, 5))))),
        ["noConnection"]
    );
}

#[test]
fn a_server_is_told_to_publish_until_the_last_subscriber_leaves() {
    let accepts = |request: &Request| (request.command == 31).then_some(0);
    let mut channel = hart::channel(with_habit(Transmitter::default(), accepts));
    let [first, second] =
        [0; 2].map(|_| channel.request(request("", 1, None))[0].connection.unwrap());
    for message in [
        Fdt::new(SubscribeRequest::new(first)),
        Fdt::new(SubscribeRequest::new(second)),
        Fdt::new(UnsubscribeRequest::new(first)),
    ] {
        channel.request(message);
    }
    let sent: Vec<_> = channel
        .into_bus()
        .requests
        .into_iter()
        .filter(|own| own.command == 31)
        .map(|own| own.data)
        .collect();
    assert_eq!(sent, [1, 1, 0].map(|flag| vec![2, 21, 0, 0, 0, 0, 0, 0, flag]));
}

#[test]
fn published_frames_reach_their_subscriber_and_others_are_counted() {
    let server = fdt_examples::start_gateway(0).unwrap();
    for (tag, is_the_publisher) in [("TT-201 Kühler", true), ("LT-202", false)] {
        let mut channel = hart::channel(Client::connect(server, Duration::from_secs(20)).unwrap());
        let reference = channel.request(request(tag, 0, None))[0].connection.unwrap();
        let mut events = channel.request(Fdt::new(SubscribeRequest::new(reference))).split_off(1);
        for _ in 0..2000 {
            if !events.is_empty() || channel.unclaimed_bursts() > 0 {
                break;
            }
            std::thread::sleep(Duration::from_millis(10));
            events = channel.poll();
        }
        assert_eq!(
            (!events.is_empty(), channel.unclaimed_bursts() == 0),
            (is_the_publisher, is_the_publisher)
        );
    }
}

#[test]
fn a_gateway_does_not_stand_in_for_a_device_that_it_failed_to_name() {
    let refuses = |request: &Request| (request.command == 84).then_some(16);
    let mut channel = hart::channel(with_habit(Gateway::default(), refuses));
    assert_eq!(channel.request(request("LT-202", 0, None))[0].connection, None);
    assert!(channel.request(request("gateway-1", 0, None))[0].connection.is_some());
}

#[test]
fn a_long_tag_that_is_needed_and_not_given_is_warned_of() {
    let refuses = |request: &Request| (request.command == 20).then_some(64);
    let (scanner, warnings) = scanned(&mut with_habit(Gateway::default(), refuses));
    assert!(matches!(&warnings[..], [only] if only.contains("does not tell its tag")));
    assert_eq!(scanner.neutral().devices[0].error, None);
}

#[test]
fn a_lost_link_keeps_every_device_that_is_known() {
    struct LostAt(u8, Gateway);
    impl Bus for LostAt {
        fn command(&mut self, request: &Request) -> Result<Response, BusError> {
            let lost = BusError::LinkLost("unplugged".into());
            if request.command == self.0 { Err(lost) } else { self.1.command(request) }
        }
    }
    for (command, types) in [(13, &["1"][..]), (77, &["1", "9", "58609"])] {
        let mut scanner = Scanner::new();
        assert!(scanner.scan(&mut LostAt(command, Gateway::default()), 0).is_err());
        assert_eq!(values(&scanner.neutral(), Key::TypeId), types);
    }
}

#[test]
fn a_hart_5_device_behind_a_gateway_has_its_own_tag_and_a_repeat_is_warned_of_once() {
    /// Answers at every polling address, and makes up long tags.
    struct Inventive(Gateway);
    impl Bus for Inventive {
        fn command(&mut self, request: &Request) -> Result<Response, BusError> {
            let mut asked = request.clone();
            if let Address::Short(address) = &mut asked.address {
                *address = 0;
            }
            let mut reply = self.0.command(&asked)?;
            reply.address = request.address;
            if request.command == 77 {
                let inner = Request::new(Address::Long([57, 7, 1, 2, 3]), request.data[9], []);
                let mut own = Transmitter::default().command(&inner)?;
                own.address = Address::Long(std::array::from_fn(|at| {
                    request.data[4 + at] & if at == 0 { 0x3F } else { 0xFF }
                }));
                let frame = own.to_frame()?;
                (reply.code, reply.data) =
                    (0, [&request.data[..2], &frame[..frame.len() - 1]].concat());
            }
            Ok(reply)
        }
    }
    let (mut bus, mut scanner) = (Inventive(Gateway::default()), Scanner::new());
    let warnings: Vec<_> =
        (0..16).flat_map(|address| scanner.scan(&mut bus, address).unwrap()).collect();
    assert_eq!(
        (values(&scanner.neutral(), Key::Tag), warnings.len()),
        (vec!["gateway-1", "PT-101", "PT-101"], 1)
    );
}
