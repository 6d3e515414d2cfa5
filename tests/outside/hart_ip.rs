//! Our HART-IP bytes, as Wireshark's dissector reads them.

use std::io::Write;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::process::Command;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use fdt_runtime::comm::hart;
use fdt_runtime::comm::hart_ip::Client;
use fdt_runtime::hart::communication::{ConnectRequest, Fdt, ShortAddress, SubscribeRequest};

use crate::hart_ip_message::Message;
use crate::support::run;

// How text2pcap marks the direction of a packet.
const TO_SERVER: char = 'I';
const TO_CLIENT: char = 'O';

/// Passes whole messages on, and logs each as a packet for text2pcap.
fn relay(mut from: TcpStream, mut to: TcpStream, direction: char, log: mpsc::Sender<String>) {
    while let Some(message) = Message::read(&mut from) {
        let digits: String = message.bytes.iter().map(|byte| format!("{byte:02x} ")).collect();
        log.send(format!("{direction} 0000 {digits}\n")).unwrap();
        _ = to.write_all(&message.bytes);
    }
}

/// Starts a relay between one client and the server. Returns the address for the client.
fn start_relay(server_address: SocketAddr, log: mpsc::Sender<String>) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        let (client, _) = listener.accept().unwrap();
        let server = TcpStream::connect(server_address).unwrap();

        let from_server = server.try_clone().unwrap();
        let to_client = client.try_clone().unwrap();
        let reply_log = log.clone();
        thread::spawn(move || relay(from_server, to_client, TO_CLIENT, reply_log));
        relay(client, server, TO_SERVER, log);
    });
    address
}

#[test]
#[ignore = "needs tshark"]
fn wireshark_reads_a_scan_and_a_burst_as_we_mean_them() {
    let expected = [
        "Session Initiate Request",
        "Host Type: Primary Host (1)",
        "Inactivity Close Timer: 60000",
        "Short Address: 1",
        "Long Address: b907010203",
        "Command: 13",
        "Device ID: 010203",
        "Tag: PT-101",
        "Command: 31",
        "Message Type: Publish (2)",
        "PV Units: 7",
        "PV: 2.5",
        "Session Close Request",
    ];
    assert_dissected(fdt_examples::start_server(0).unwrap(), 1, "PT-101", &expected);
}

#[test]
#[ignore = "needs tshark"]
fn wireshark_reads_the_commands_for_a_gateway() {
    let expected = ["Command: 20", "Command: 74", "Command: 84", "Command: 77", "PV: 21"];
    assert_dissected(fdt_examples::start_gateway(0).unwrap(), 0, "TT-201 Kühler", &expected);
}

/// Talks to a device, and asserts that Wireshark shows each of the expected texts for that.
fn assert_dissected(server: SocketAddr, polling_address: u8, tag: &str, expected: &[&str]) {
    let (log, packets) = mpsc::channel();
    scan_and_await_burst(start_relay(server, log), polling_address, tag);

    let dissected = dissect(&packets.iter().collect::<String>());
    assert!(!dissected.contains("Malformed"), "{dissected}");
    for text in expected {
        assert!(dissected.contains(text), "{text}\n{dissected}");
    }
}

/// Scans, subscribes, waits for a burst message, and closes the session.
fn scan_and_await_burst(server: SocketAddr, polling_address: u8, tag: &str) {
    let mut client = Client::connect(server, Duration::from_secs(20)).unwrap();
    hart::Scanner::new().scan(&mut client, polling_address).unwrap();

    let mut channel = hart::channel(client);
    let connected =
        channel.request(Fdt::new(ConnectRequest::new(tag, ShortAddress::new(polling_address))));
    channel.request(Fdt::new(SubscribeRequest::new(connected[0].connection.unwrap())));
    for _ in 0..2000 {
        thread::sleep(Duration::from_millis(10));
        if !channel.poll().is_empty() {
            return;
        }
    }
    panic!("no burst message has come");
}

/// All that Wireshark shows of the logged packets.
fn dissect(packets: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("log"), packets).unwrap();

    let mut text2pcap = Command::new("text2pcap");
    text2pcap.args(["-q", "-D", "-T", "40000,5094", "log", "capture"]);
    run(text2pcap.current_dir(&folder));

    let mut tshark = Command::new("tshark");
    tshark.args(["-n", "-V", "-O", "hart_ip", "-r", "capture"]);
    run(tshark.current_dir(&folder))
}
