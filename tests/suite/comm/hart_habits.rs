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

// The numbers of commands.
const READ_IDENTITY: u8 = 0;
const READ_PRIMARY_VARIABLE: u8 = 1;
const READ_TAG: u8 = 13;
const READ_LONG_TAG: u8 = 20;
/// Carries a command whose number has two bytes.
const EXTENDED: u8 = 31;
const READ_GATEWAY_CAPABILITIES: u8 = 74;
const SEND_TO_SUB_DEVICE: u8 = 77;
const READ_SUB_DEVICE: u8 = 84;

// Response codes.
const ACCESS_RESTRICTED: u8 = 16;
const BUSY: u8 = 32;
const NOT_IMPLEMENTED: u8 = 64;

/// A device with a habit. If `habit` gives a response code for a request, that is the whole answer.
/// Otherwise the device answers. All requests are logged.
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

/// Scans the polling addresses 0 to 3, and returns the warnings too.
fn scanned(bus: &mut impl Bus) -> (Scanner, Vec<String>) {
    let mut scanner = Scanner::new();
    let mut warnings = Vec::new();
    for address in 0..4 {
        warnings.extend(scanner.scan(bus, address).unwrap());
    }
    (scanner, warnings)
}

fn values(scan: &Scan, key: Key) -> Vec<&str> {
    scan.devices.iter().map(|device| device.value(&key).unwrap_or("-")).collect()
}

fn connect(tag: &str, short: u8, long: Option<LongAddress>) -> Fdt {
    let mut request = ConnectRequest::new(tag, ShortAddress::new(short));
    request.long_address = long;
    Fdt::new(request)
}

/// The data of the reply to a command.
fn ask<B: Bus>(channel: &mut Channel<hart::Hart<B>>, reference: Uuid, command: u8) -> Vec<u8> {
    let mut events = channel.request(Fdt::new(DataExchangeRequest::new(command, reference)));
    match events.remove(0).message.content {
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
        assert_eq!(summary(&hart::channel(bus).request(connect("", 2, None))), ["noConnection"]);
    }
}

#[test]
fn a_busy_device_is_asked_again_and_a_refusal_keeps_what_is_known() {
    // Each of these means that the device has no answer yet.
    let mut codes = vec![32, 33, 34, 36];
    let mut bus = with_habit(Transmitter::default(), |request| {
        if request.command == READ_TAG { Some(ACCESS_RESTRICTED) } else { codes.pop() }
    });
    let entry = hart::scan_address(&mut bus, 1).unwrap().unwrap();
    assert_eq!(
        (entry.id_manufacturer.manufacturer_identification_code, entry.communication_error),
        (249, None)
    );

    let entry = hart::scan_address(&mut with_habit(Transmitter::default(), |_| Some(BUSY)), 1)
        .unwrap()
        .unwrap();
    assert_eq!(entry.communication_error.unwrap().communication_error.as_str(), "busy");
}

#[test]
fn command_0_falls_back_to_a_short_frame_of_the_same_device() {
    let is_long_0 = |request: &Request| {
        request.command == READ_IDENTITY && matches!(request.address, Address::Long(_))
    };
    let mut channel = hart::channel(with_habit(Transmitter::default(), |request| {
        is_long_0(request).then_some(0x84)
    }));
    let reference = channel.request(connect("", 1, Some(LongAddress::new(249, 7, 1, 2, 3))))[0]
        .connection
        .unwrap();
    assert_eq!(ask(&mut channel, reference, READ_IDENTITY)[1], 249);
    assert_eq!(
        summary(&channel.request(connect("", 1, Some(LongAddress::new(249, 7, 9, 9, 9))))),
        ["noConnection"]
    );
}

#[test]
fn a_scan_lists_the_devices_behind_a_gateway_with_read_commands() {
    let mut bus = with_habit(Gateway::default(), |_| None);
    let (scanner, warnings) = scanned(&mut bus);
    let read_commands = [
        READ_IDENTITY,
        READ_TAG,
        READ_LONG_TAG,
        READ_GATEWAY_CAPABILITIES,
        SEND_TO_SUB_DEVICE,
        READ_SUB_DEVICE,
    ];
    assert!(warnings.is_empty());
    assert!(bus.requests.iter().all(|request| read_commands.contains(&request.command)));

    let neutral = Scan::from_xml(&scanner.neutral().to_xml().unwrap()).unwrap();
    assert_eq!(values(&neutral, Key::Tag), ["gateway-1", "TT-201 Kühler", "LT-202"]);
    assert_eq!(values(&neutral, Key::Manufacturer), ["249", "249", "24816"]);
    assert_eq!(values(&neutral, Key::TypeId), ["1", "9", "58609"]);
    assert_eq!(values(&neutral, Key::named("LongAddress"))[2], "24F1000002");

    let document = scanner.document();
    let annex = Scan::try_from(&document).unwrap();
    let entries = &document.scan_identifications.scan_identification;
    assert!(annex.devices[1].ids.iter().all(|id| scanner.neutral().devices[1].ids.contains(id)));
    assert_eq!(
        (&*entries[2].id_tag.tag, &document.scan_identifications.result_state),
        ("LT-202", &ResultState::Final)
    );
    let error = entries[2].communication_error.as_ref().unwrap();
    assert!(error.descriptor.as_ref().unwrap().contains("the neutral scan has them"));
}

#[test]
fn a_scan_that_misses_devices_is_not_final() {
    for (refused, count, is_complete) in [
        (READ_GATEWAY_CAPABILITIES, 1, false),
        (READ_SUB_DEVICE, 1, false),
        (SEND_TO_SUB_DEVICE, 3, true),
    ] {
        let (scanner, warnings) = scanned(&mut with_habit(Gateway::default(), |request| {
            (request.command == refused).then_some(NOT_IMPLEMENTED)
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
    for (request, value) in [
        (connect("", 7, Some(LongAddress::new(0xE4, 0xF1, 0, 0, 2))), 22.0),
        (connect("TT-201 Kühler", 0, None), 21.0),
        (connect("gateway-1", 0, None), 20.0),
    ] {
        let reference = channel.request(request)[0].connection.unwrap();
        assert_eq!(
            ask(&mut channel, reference, READ_PRIMARY_VARIABLE)[1..],
            f32::to_be_bytes(value)
        );
    }
    assert_eq!(
        summary(&channel.request(connect("", 0, Some(LongAddress::new(1, 2, 3, 4, 5))))),
        ["noConnection"]
    );
}

#[test]
fn a_server_is_told_to_publish_until_the_last_subscriber_leaves() {
    let accepts = |request: &Request| (request.command == EXTENDED).then_some(0);
    let mut channel = hart::channel(with_habit(Transmitter::default(), accepts));
    let [first, second] =
        [0; 2].map(|_| channel.request(connect("", 1, None))[0].connection.unwrap());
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
        .filter(|request| request.command == EXTENDED)
        .map(|request| request.data)
        .collect();
    // Command 533, whose last byte says whether to publish.
    assert_eq!(sent, [1, 1, 0].map(|flag| vec![2, 21, 0, 0, 0, 0, 0, 0, flag]));
}

#[test]
fn published_frames_reach_their_subscriber_and_others_are_counted() {
    let server = fdt_examples::start_gateway(0).unwrap();
    for (tag, is_the_publisher) in [("TT-201 Kühler", true), ("LT-202", false)] {
        let mut channel = hart::channel(Client::connect(server, Duration::from_secs(20)).unwrap());
        let reference = channel.request(connect(tag, 0, None))[0].connection.unwrap();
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
    let refuses =
        |request: &Request| (request.command == READ_SUB_DEVICE).then_some(ACCESS_RESTRICTED);
    let mut channel = hart::channel(with_habit(Gateway::default(), refuses));
    assert_eq!(channel.request(connect("LT-202", 0, None))[0].connection, None);
    assert!(channel.request(connect("gateway-1", 0, None))[0].connection.is_some());
}

#[test]
fn a_long_tag_that_is_needed_and_not_given_is_warned_of() {
    let refuses = |request: &Request| (request.command == READ_LONG_TAG).then_some(NOT_IMPLEMENTED);
    let (scanner, warnings) = scanned(&mut with_habit(Gateway::default(), refuses));
    assert!(matches!(&warnings[..], [only] if only.contains("does not tell its tag")));
    assert_eq!(scanner.neutral().devices[0].error, None);
}

#[test]
fn a_lost_link_keeps_every_device_that_is_known() {
    /// A gateway whose link is lost at this command.
    struct LostAt {
        command: u8,
        gateway: Gateway,
    }
    impl Bus for LostAt {
        fn command(&mut self, request: &Request) -> Result<Response, BusError> {
            if request.command == self.command {
                return Err(BusError::LinkLost("unplugged".into()));
            }
            self.gateway.command(request)
        }
    }

    for (command, types) in [(READ_TAG, &["1"][..]), (SEND_TO_SUB_DEVICE, &["1", "9", "58609"])] {
        let mut scanner = Scanner::new();
        let mut bus = LostAt { command, gateway: Gateway::default() };
        assert!(scanner.scan(&mut bus, 0).is_err());
        assert_eq!(values(&scanner.neutral(), Key::TypeId), types);
    }
}

/// A gateway that answers at every polling address. The devices behind it are of HART 5, which has
/// no long tags, so those that the gateway lists for them are made up.
#[derive(Default)]
struct Inventive {
    gateway: Gateway,
}

/// The data of the reply to command 77, as if the addressed device were a `Transmitter`.
fn forward_to_transmitter(data: &[u8]) -> Result<Vec<u8>, BusError> {
    let card_and_channel = &data[..2];
    let mut address: [u8; 5] = data[4..9].try_into().unwrap();
    // The top two bits are those of the master and of burst mode.
    address[0] &= 0x3F;
    let command = data[9];

    let request = Request::new(Address::Long([57, 7, 1, 2, 3]), command, []);
    let mut reply = Transmitter::default().command(&request)?;
    reply.address = Address::Long(address);
    let frame = reply.to_frame()?;
    let without_checksum = &frame[..frame.len() - 1];
    Ok([card_and_channel, without_checksum].concat())
}

impl Bus for Inventive {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        let mut redirected = request.clone();
        if let Address::Short(address) = &mut redirected.address {
            *address = 0;
        }
        let mut reply = self.gateway.command(&redirected)?;
        reply.address = request.address;
        if request.command == SEND_TO_SUB_DEVICE {
            reply.code = 0;
            reply.data = forward_to_transmitter(&request.data)?;
        }
        Ok(reply)
    }
}

#[test]
fn a_hart_5_device_behind_a_gateway_has_its_own_tag_and_a_repeat_is_warned_of_once() {
    let mut bus = Inventive::default();
    let mut scanner = Scanner::new();
    let mut warnings = Vec::new();
    for address in 0..16 {
        warnings.extend(scanner.scan(&mut bus, address).unwrap());
    }
    assert_eq!(
        (values(&scanner.neutral(), Key::Tag), warnings.len()),
        (vec!["gateway-1", "PT-101", "PT-101"], 1)
    );
}
