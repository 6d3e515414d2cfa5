//! HART frames, identity and services.

use std::collections::VecDeque;

use fdt_examples::Transmitter;
use fdt_runtime::base::data_types::CommunicationData;
use fdt_runtime::comm::hart::{self, Address, Bus, Identity, Request, Response};
use fdt_runtime::comm::{BusError, DataError};
use fdt_runtime::hart::communication::*;
use fdt_runtime::hart::scan_ident;
use fdt_runtime::{Document, Uuid};

use super::support::summary;

#[test]
fn frames_have_their_known_bytes() {
    let short = Request::new(Address::Short(0), 0, []);
    assert_eq!(
        short.to_serial_frame().unwrap(),
        [0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x02, 0x80, 0x00, 0x00, 0x82]
    );
    assert_eq!(Request::from_frame(&short.to_serial_frame().unwrap()), Ok(short));

    let mut long = Request::new(Address::from(&LongAddress::new(0xE6, 6, 1, 2, 3)), 44, [7]);
    long.primary_master = false;
    assert_eq!(long.to_frame().unwrap(), [0x82, 0x26, 6, 1, 2, 3, 44, 1, 7, 0x88]);

    let bytes = [0x81, 0xE6, 6, 1, 2, 3, 1, 3, 0x88, 0x40, 9, 0xA2];
    let burst = Response::from_frame(&bytes).unwrap();
    assert_eq!(
        (burst.address, burst.is_burst, burst.burst_mode, burst.primary_master),
        (long.address, true, true, true)
    );
    assert_eq!(
        (burst.status(), &burst.data[..]),
        (Status::new(0x40, CommunicationStatus::new(0x88)), &[9][..])
    );
    assert_eq!(burst.to_frame().unwrap(), bytes);
    assert_eq!(
        Response::from_frame(&[0x26, 0x80, 0xAA, 5, 2, 0, 0, 0x0B]).unwrap().command,
        5,
        "one expansion byte"
    );
}

#[test]
fn damaged_frames_are_errors() {
    let frame = Transmitter::default().burst().to_frame().unwrap();
    for offset in 0..frame.len() {
        assert!(matches!(Response::from_frame(&frame[..offset]), Err(DataError::TooShort { .. })));
        let mut flipped = frame.clone();
        flipped[offset] ^= 4;
        assert!(Response::from_frame(&flipped).is_err());
    }
    assert!(
        Request::from_frame(&frame).is_err()
            && Response::from_frame(&[&frame[..], &[0]].concat()).is_err()
    );
    assert!(
        Request::new(Address::Short(64), 0, []).to_frame().is_err()
            && Request::new(Address::Short(0), 0, [0; 256]).to_frame().is_err()
    );
}

#[test]
fn commands_0_and_13_become_the_sample_scans_first_device() {
    let scan = scan_ident::Fdt::from_xml(&fdt_tests::sample("hart/scan.xml")).unwrap();
    let mut device = Transmitter::default();
    assert_eq!(
        hart::scan_address(&mut device, 1).unwrap().as_ref(),
        scan.scan_identifications.scan_identification.first()
    );
    assert_eq!(hart::scan_address(&mut device, 2), Ok(None));
}

/// A device of HART 7, whose codes have two bytes where the annex has room for one.
struct Hart7 {
    device_type: u16,
    manufacturer: u16,
}

impl Bus for Hart7 {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        if request.command != 0 {
            // Blanks, in HART's six bits a letter.
            return Ok(Response::to(request, [0x82, 0x08, 0x20].repeat(7)));
        }

        let [type_high, type_low] = self.device_type.to_be_bytes();
        let [maker_high, maker_low] = self.manufacturer.to_be_bytes();
        let identity = [
            254, type_high, type_low, 5, 7, 1, 1, 8, 0, 0, 0, 1, 5, 4, 0, 0, 0, maker_high,
            maker_low, 0, 0, 1,
        ];
        Ok(Response::to(request, identity))
    }
}

#[test]
fn hart_7_values_that_do_not_fit_are_reported() {
    let mut device = Hart7 { device_type: 0x265A, manufacturer: 0x26 };
    let fitting = hart::scan_address(&mut device, 0).unwrap().unwrap();
    assert_eq!(
        (
            fitting.id_manufacturer.manufacturer_identification_code,
            fitting.id_type_id.device_type_id,
            &*fitting.id_tag.tag
        ),
        (0x26, 0x5A, "")
    );
    for (manufacturer, named) in [(0x6021, "0x6021"), (0x26, "0xE105")] {
        let mut device = Hart7 { device_type: 0xE105, manufacturer };
        let entry = hart::scan_address(&mut device, 0).unwrap().unwrap();
        assert!(entry.communication_error.unwrap().descriptor.unwrap().contains(named));
        assert_eq!(entry.id_type_id.device_type_id, 0);
    }
    assert!(matches!(
        Identity::from_command_0(&[254, 0, 0, 5, 7, 0, 0, 0, 0, 0, 0, 0]),
        Err(DataError::TooShort { needed: 19, .. })
    ));
}

/// A current loop with one transmitter.
#[derive(Default)]
struct Loop {
    device: Transmitter,
    /// Makes the next command fail.
    failure: Option<BusError>,
    /// The frames that a device has sent unasked.
    bursts: VecDeque<Result<Response, BusError>>,
}

impl Bus for Loop {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        match self.failure.take() {
            Some(failure) => Err(failure),
            None => self.device.command(request),
        }
    }

    fn next_burst(&mut self) -> Result<Option<Response>, BusError> {
        self.bursts.pop_front().transpose()
    }
}

fn connect(address: u8) -> Fdt {
    Fdt::new(ConnectRequest::new("PT-101", ShortAddress::new(address)))
}

#[test]
fn connect_learns_the_long_address_and_commands_use_it() {
    let mut channel = hart::channel(Loop::default());
    assert_eq!(
        [2, 64].map(|address| summary(&channel.request(connect(address)))),
        [["timeout"], ["abort"]]
    );

    let event = channel.request(connect(1)).remove(0);
    let reference = event.connection.unwrap();
    let expected = ConnectResponse::new("PT-101", 5, true, reference, ShortAddress::new(1))
        .with_long_address(LongAddress::new(249, 7, 1, 2, 3));
    assert_eq!(event.message, Fdt::new(expected));

    let request = |data: &[u8]| {
        Fdt::new(
            DataExchangeRequest::new(44, reference)
                .with_communication_data(CommunicationData::new(data)),
        )
    };
    let response =
        |code| DataExchangeResponse::new(44, reference, Status::new(0, CommandResponse::new(code)));
    assert_eq!(
        channel.request(request(&[12]))[0].message,
        Fdt::new(response(0).with_communication_data(CommunicationData::new([12])))
    );
    assert_eq!(channel.request(request(&[99]))[0].message, Fdt::new(response(2)));
    assert_eq!(summary(&channel.request(request(&[0; 256]))), ["abort"]);
    assert_eq!(
        summary(&channel.request(Fdt::new(DisconnectRequest::new(reference)))),
        ["DisconnectResponse"]
    );
}

#[test]
fn bursts_reach_subscribers_until_they_unsubscribe() {
    let mut channel = hart::channel(Loop::default());
    let [subscriber, _other] =
        [1, 1].map(|address| channel.request(connect(address))[0].connection.unwrap());
    let burst = |channel: &mut fdt_runtime::comm::Channel<hart::Hart<Loop>>| {
        let subscribed = channel.bus_mut().device.burst();
        let mut foreign = channel.bus_mut().device.burst();
        foreign.address = Address::Long([1; 5]);
        channel.bus_mut().bursts.extend([Ok(subscribed), Ok(foreign)]);
        channel.poll()
    };
    channel.bus_mut().failure = Some(BusError::Timeout);
    assert_eq!(summary(&channel.request(Fdt::new(SubscribeRequest::new(subscriber)))), ["timeout"]);
    assert_eq!(burst(&mut channel), []);

    assert_eq!(
        channel.request(Fdt::new(SubscribeRequest::new(subscriber)))[0].message,
        Fdt::new(SubscribeResponse::new(subscriber, true))
    );
    let [event] = &burst(&mut channel)[..] else { panic!() };
    let FdtContent::DataExchangeResponse(response) = &event.message.content else {
        panic!("{event:?}")
    };
    assert_eq!((response.burst_frame, response.communication_reference), (Some(true), subscriber));

    assert_eq!(
        summary(&channel.request(Fdt::new(UnsubscribeRequest::new(subscriber)))),
        ["UnsubscribeResponse"]
    );
    assert_eq!(
        summary(&channel.request(Fdt::new(UnsubscribeRequest::new(Uuid::nil())))),
        ["invalidCommunicationReference"]
    );
    assert_eq!(burst(&mut channel), []);
}

#[test]
fn a_lost_loop_or_an_abort_without_reference_ends_all_connections() {
    let mut channel = hart::channel(Loop::default());
    channel.request(connect(1));
    channel.request(connect(1));
    channel.bus_mut().bursts.push_back(Err(BusError::LinkLost("gone".into())));
    assert_eq!(summary(&channel.poll()), ["Abort", "Abort"]);
    assert_eq!(channel.connections().count(), 0);

    channel.request(connect(1));
    channel.request(connect(1));
    assert_eq!(channel.request(Fdt::new(Abort::new())), []);
    assert_eq!(channel.connections().count(), 0);
}
