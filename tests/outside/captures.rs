//! What real devices sent, replayed on the loopback interface.

use std::fs;
use std::io::{Read, Write};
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

use crate::support::{given_folder, run};

/// The pass-through messages that the server sent.
fn sent_by_server(capture: &Path) -> Vec<Vec<u8>> {
    let mut tshark = Command::new("tshark");
    tshark.args([
        "-Y",
        "tcp.srcport == 5094 && tcp.len > 0",
        "-T",
        "fields",
        "-e",
        "tcp.payload",
        "-r",
    ]);
    run(tshark.arg(capture))
        .lines()
        .map(|hex| decode_hex(hex).unwrap())
        .filter(|message| message[2] == 3)
        .collect()
}

/// Answers each command with its captured reply, and after command 533 sends what was published.
fn replay(messages: Vec<Vec<u8>>) -> Client {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        let (mut stream, mut message) = (listener.accept().unwrap().0, vec![0; 8]);
        while stream.read_exact(&mut message[..8]).is_ok() {
            message.resize(message[7].into(), 0);
            stream.read_exact(&mut message[8..]).unwrap();
            let (mut body, mut published) = (message[8..].to_vec(), Vec::new());
            if let Ok(request) = Request::from_frame(&body) {
                let command = |own: &[u8]| own[if own[8] & 0x80 == 0 { 10 } else { 14 }];
                let captured =
                    messages.iter().find(|own| own[1] == 1 && command(own) == request.command);
                let is_nobody = matches!(request.address, Address::Short(1..));
                let mut refusal = Response::to(&request, []);
                refusal.code = if is_nobody { 0x84 } else { 64 };
                body = captured
                    .filter(|_| !is_nobody)
                    .map_or(refusal.to_frame().unwrap(), |own| own[8..].to_vec());
                if request.data == [2, 21, 0, 0, 0, 0, 0, 0, 1] {
                    published =
                        messages.iter().filter(|own| own[1] == 2).flatten().copied().collect();
                }
            }
            let header = [1, 1, message[2], 0, message[4], message[5], 0, 8 + body.len() as u8];
            _ = stream.write_all(&[&header[..], &body, &published].concat());
        }
    });
    Client::connect(address, Duration::from_secs(20)).unwrap()
}

#[test]
#[ignore = "needs tshark and FDT_CORPUS"]
fn captured_hart_devices_give_their_identities_and_all_that_they_published() {
    let corpus = given_folder("FDT_CORPUS");
    for (name, identity, is_complete, published) in [
        ("hart-ip.pcap", ["38", "78", "210", "wihartgw"], false, 0),
        (
            "hart-ip_publish_and_keepAlive.pcapng",
            ["249", "253", "9774703", "b8-27-eb-95-26-6f"],
            true,
            18,
        ),
    ] {
        let mut client = replay(sent_by_server(&corpus.join("field/captures").join(name)));
        let mut scanner = Scanner::new();
        (0..16).for_each(|address| _ = scanner.scan(&mut client, address).unwrap());
        let [device] = &scanner.neutral().devices[..] else { panic!("{scanner:?}") };
        assert_eq!(
            [Key::Manufacturer, Key::TypeId, Key::SerialNumber, Key::Tag]
                .map(|key| device.value(&key).unwrap()),
            identity
        );
        assert_eq!((scanner.is_complete(), &device.error), (is_complete, &None));

        let mut channel = hart::channel(client);
        let reference = channel.request(Fdt::new(ConnectRequest::new("", ShortAddress::new(0))))[0]
            .connection
            .unwrap();
        let mut bursts = channel.request(Fdt::new(SubscribeRequest::new(reference))).len() - 1;
        for _ in 0..50 {
            thread::sleep(Duration::from_millis(10));
            bursts += channel.poll().len();
        }
        assert_eq!((bursts, channel.unclaimed_bursts()), (published, 0));
    }
}

#[test]
#[ignore = "needs FDT_CORPUS"]
fn the_other_captured_replies_are_read() {
    let corpus = given_folder("FDT_CORPUS");
    let table = fs::read_to_string(corpus.join("field/captures/hart-replies.tsv")).unwrap();
    let rows = table
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>())
        .filter(|row| row[1] == "command 0");
    let replies = rows.map(|row| Response::from_frame(&decode_hex(row[3]).unwrap()).unwrap());
    let identities = replies
        .filter(|reply| !reply.is_error())
        .map(|reply| Identity::from_command_0(&reply.data).unwrap());
    assert_eq!(
        identities.map(|own| own.manufacturer).collect::<Vec<_>>(),
        [38, 249, 38, 26, 21, 98, 153]
    );

    let mut scanner = dcp::Scanner::new();
    scanner
        .read_capture(fs::File::open(corpus.join("field/captures/ChangeIPUsingDCP.pcap")).unwrap())
        .unwrap();
    let [station] = scanner.stations() else { panic!("{scanner:?}") };
    let ids = (station.id_manufacturer.manufacturer_id, station.id_type_id.device_type_id);
    assert_eq!((&*station.id_address.name_of_station, ids), ("X208-BORD", (42, 0x0A01)));
}
