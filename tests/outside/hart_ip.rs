//! Our HART-IP bytes, as Wireshark's dissector reads them.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use fdt_runtime::comm::hart::{self, Bus};
use fdt_runtime::comm::hart_ip::Client;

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
    let (listener, (log, packets)) = (TcpListener::bind("127.0.0.1:0").unwrap(), mpsc::channel());
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        let (client, server) = (
            listener.accept().unwrap().0,
            TcpStream::connect(fdt_examples::start_server(0).unwrap()).unwrap(),
        );
        let (to_client, from_server, reply_log) =
            (client.try_clone().unwrap(), server.try_clone().unwrap(), log.clone());
        thread::spawn(move || relay(from_server, to_client, 'O', reply_log));
        relay(client, server, 'I', log);
    });
    let mut client = Client::connect(address, Duration::from_secs(20)).unwrap();
    hart::scan_address(&mut client, 1).unwrap().unwrap();
    assert!(
        (0..2000)
            .inspect(|_| thread::sleep(Duration::from_millis(10)))
            .any(|_| client.next_burst().unwrap().is_some())
    );
    drop(client);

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
    for expected in [
        "Session Initiate Request",
        "Host Type: Primary Host (1)",
        "Inactivity Close Timer: 60000",
        "Short Address: 1",
        "Long Address: b907010203",
        "Command: 13",
        "Device ID: 010203",
        "Tag: PT-101",
        "Message Type: Publish (2)",
        "PV Units: 7",
        "PV: 2.5",
        "Session Close Request",
    ] {
        assert!(dissected.contains(expected), "{expected}\n{dissected}");
    }
}
