//! What real devices sent, replayed on the loopback interface.

use std::fs;
use std::io::Write;
use std::net::TcpListener;
use std::path::Path;
use std::process::Command;
use std::thread;
use std::time::Duration;

use fdt_runtime::comm::hart::{self, Address, Identity, Request, Response, Scanner};
use fdt_runtime::comm::{dcp, hart_ip::Client};
use fdt_runtime::hart::communication::{ConnectRequest, Fdt, ShortAddress, SubscribeRequest};
use fdt_runtime::ident::Key;
use fdt_xdr::datatype::binary::decode_hex;

use crate::hart_ip_message::Message;
use crate::support::{given_folder, run};

// HART's response codes.
const NOT_IMPLEMENTED: u8 = 64;
const NO_DEVICE: u8 = 0x84;

/// The data of the request with which our client subscribes. It starts with the number of the
/// extended command, 533.
const SUBSCRIPTION: [u8; 9] = [2, 21, 0, 0, 0, 0, 0, 0, 1];

/// The pass-through messages that the server sent.
fn sent_by_server(capture: &Path) -> Vec<Message> {
    let mut tshark = Command::new("tshark");
    tshark.args(["-Y", "tcp.srcport == 5094 && tcp.len > 0"]);
    tshark.args(["-T", "fields", "-e", "tcp.payload", "-r"]).arg(capture);
    run(&mut tshark)
        .lines()
        .map(|hex| Message { bytes: decode_hex(hex).unwrap() })
        .filter(Message::is_pass_through)
        .collect()
}

/// The frame with which the captured device answers. It is alone on its bus, at polling address 0.
fn reply_to(request: &Request, captured: &[Message]) -> Vec<u8> {
    let refusal = |code| {
        let mut response = Response::to(request, []);
        response.code = code;
        response.to_frame().unwrap()
    };
    if matches!(request.address, Address::Short(1..)) {
        return refusal(NO_DEVICE);
    }
    let is_reply =
        |message: &&Message| message.is_response() && message.command() == request.command;
    match captured.iter().find(is_reply) {
        Some(reply) => reply.body().to_vec(),
        None => refusal(NOT_IMPLEMENTED),
    }
}

/// All that the server sends after a message. After a subscription, that includes what was published.
fn answer(message: &Message, captured: &[Message]) -> Vec<u8> {
    let Ok(request) = Request::from_frame(message.body()) else {
        // A message about the session is answered with its own body.
        return message.response(message.body()).bytes;
    };
    let mut bytes = message.response(&reply_to(&request, captured)).bytes;
    if request.data == SUBSCRIPTION {
        for published in captured.iter().filter(|message| message.is_published()) {
            bytes.extend(&published.bytes);
        }
    }
    bytes
}

/// Starts a server that answers with the captured messages, and connects to it.
fn replay(captured: Vec<Message>) -> Client {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        while let Some(message) = Message::read(&mut stream) {
            _ = stream.write_all(&answer(&message, &captured));
        }
    });
    Client::connect(address, Duration::from_secs(20)).unwrap()
}

/// A capture of HART-IP, and what its device is known to say.
struct CapturedDevice {
    file_name: &'static str,
    /// Its manufacturer, type, serial number and tag.
    identity: [&'static str; 4],
    is_scan_complete: bool,
    published_count: usize,
}

const DEVICES: [CapturedDevice; 2] = [
    CapturedDevice {
        file_name: "hart-ip.pcap",
        identity: ["38", "78", "210", "wihartgw"],
        is_scan_complete: false,
        published_count: 0,
    },
    CapturedDevice {
        file_name: "hart-ip_publish_and_keepAlive.pcapng",
        identity: ["249", "253", "9774703", "b8-27-eb-95-26-6f"],
        is_scan_complete: true,
        published_count: 18,
    },
];

#[test]
#[ignore = "needs tshark and FDT_CORPUS"]
fn captured_hart_devices_give_their_identities_and_all_that_they_published() {
    let folder = given_folder("FDT_CORPUS").join("field/captures");
    for expected in DEVICES {
        let mut client = replay(sent_by_server(&folder.join(expected.file_name)));

        let mut scanner = Scanner::new();
        for address in 0..16 {
            scanner.scan(&mut client, address).unwrap();
        }
        let [device] = &scanner.neutral().devices[..] else { panic!("{scanner:?}") };
        let keys = [Key::Manufacturer, Key::TypeId, Key::SerialNumber, Key::Tag];
        assert_eq!(keys.map(|key| device.value(&key).unwrap()), expected.identity);
        assert_eq!(scanner.is_complete(), expected.is_scan_complete);
        assert_eq!(device.error, None);

        let mut channel = hart::channel(client);
        let connected = channel.request(Fdt::new(ConnectRequest::new("", ShortAddress::new(0))));
        let subscribe = SubscribeRequest::new(connected[0].connection.unwrap());
        // Burst messages may already come along with the one response.
        let mut burst_count = channel.request(Fdt::new(subscribe)).len() - 1;
        for _ in 0..50 {
            thread::sleep(Duration::from_millis(10));
            burst_count += channel.poll().len();
        }
        assert_eq!(burst_count, expected.published_count);
        assert_eq!(channel.unclaimed_bursts(), 0);
    }
}

#[test]
#[ignore = "needs FDT_CORPUS"]
fn the_other_captured_replies_are_read() {
    let corpus = given_folder("FDT_CORPUS");
    let table = fs::read_to_string(corpus.join("field/captures/hart-replies.tsv")).unwrap();
    let mut manufacturers = Vec::new();
    for line in table.lines() {
        let columns: Vec<_> = line.split('\t').collect();
        if columns[1] != "command 0" {
            continue;
        }
        let frame = decode_hex(columns[3]).unwrap();
        let reply = Response::from_frame(&frame).unwrap();
        if !reply.is_error() {
            manufacturers.push(Identity::from_command_0(&reply.data).unwrap().manufacturer);
        }
    }
    assert_eq!(manufacturers, [38, 249, 38, 26, 21, 98, 153]);

    let mut scanner = dcp::Scanner::new();
    let capture = fs::File::open(corpus.join("field/captures/ChangeIPUsingDCP.pcap")).unwrap();
    scanner.read_capture(capture).unwrap();
    let [station] = scanner.stations() else { panic!("{scanner:?}") };
    assert_eq!(station.id_address.name_of_station, "X208-BORD");
    assert_eq!(station.id_manufacturer.manufacturer_id, 42);
    assert_eq!(station.id_type_id.device_type_id, 0x0A01);
}
