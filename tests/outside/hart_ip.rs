//! Our HART-IP bytes, as Wireshark's dissector reads them.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::process::Command;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use fdt_runtime::comm::hart;
use fdt_runtime::comm::hart_ip::Client;
use fdt_runtime::hart::communication::{ConnectRequest, Fdt, ShortAddress, SubscribeRequest};

use crate::support::run;

/// Passes whole messages on, and logs each as a packet for text2pcap.
fn relay(mut from: TcpStream, mut to: TcpStream, direction: char, log: mpsc::Sender<String>) {
    let mut message = vec![0; 8];
    while from.read_exact(&mut message[..8]).is_ok() {
        message.resize(message[7].into(), 0);
        from.read_exact(&mut message[8..]).unwrap();
        log.send(format!(
            "{direction} 0000 {}\n",
            message.iter().map(|byte| format!("{byte:02x} ")).collect::<String>()
        ))
        .unwrap();
        _ = to.write_all(&message);
    }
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

/// Scans, subscribes, and waits for a burst message.
fn assert_dissected(server: SocketAddr, polling_address: u8, tag: &str, expected: &[&str]) {
    let (listener, (log, packets)) = (TcpListener::bind("127.0.0.1:0").unwrap(), mpsc::channel());
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        let (client, server) = (listener.accept().unwrap().0, TcpStream::connect(server).unwrap());
        let (to_client, from_server, reply_log) =
            (client.try_clone().unwrap(), server.try_clone().unwrap(), log.clone());
        thread::spawn(move || relay(from_server, to_client, 'O', reply_log));
        relay(client, server, 'I', log);
    });
    let mut client = Client::connect(address, Duration::from_secs(20)).unwrap();
    hart::Scanner::new().scan(&mut client, polling_address).unwrap();
    let mut channel = hart::channel(client);
    let connected =
        channel.request(Fdt::new(ConnectRequest::new(tag, ShortAddress::new(polling_address))));
    channel.request(Fdt::new(SubscribeRequest::new(connected[0].connection.unwrap())));
    assert!(
        (0..2000)
            .inspect(|_| thread::sleep(Duration::from_millis(10)))
            .any(|_| !channel.poll().is_empty())
    );
    drop(channel);

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("log"), packets.iter().collect::<String>()).unwrap();
    run(Command::new("text2pcap").current_dir(&folder).args([
        "-q",
        "-D",
        "-T",
        "40000,5094",
        "log",
        "capture",
    ]));
    let dissected = run(Command::new("tshark")
        .current_dir(&folder)
        .args(["-n", "-V", "-O", "hart_ip", "-r", "capture"]));
    assert!(!dissected.contains("Malformed"), "{dissected}");
    for expected in expected {
        assert!(dissected.contains(expected), "{expected}\n{dissected}");
    }
}
