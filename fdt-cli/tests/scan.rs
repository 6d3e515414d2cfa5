//! `fdt scan`, against simulators on the loopback interface.

mod support;

use std::io::{Read, Write};
use std::net::TcpListener;

use serde_json::json;
use support::{fdt, fdt_in};

#[test]
fn scan_writes_what_match_reads() {
    let server = fdt_examples::start_server(0).unwrap();
    let scan = fdt(&format!("scan --hart-ip {server} --addresses 1"), "");
    assert_eq!((scan.status, &*scan.err), (0, ""));
    assert_eq!(
        fdt("match --format json --scan - hart", &scan.out).lines()[0]["candidates"][0]["index"],
        1
    );
    assert_eq!(fdt("scan", "").status, 2);
    assert_eq!(fdt(&format!("scan --hart-ip {server} --addresses 64"), "").status, 2);
}

#[test]
fn a_device_that_does_not_fit_the_schema_is_matched_through_the_neutral_scan() {
    let command =
        format!("scan --hart-ip {} --addresses 0-1", fdt_examples::start_gateway(0).unwrap());
    let annex = fdt(&command, "");
    let neutral = fdt(&format!("{command} --neutral"), "");
    assert!(annex.err.contains("`LT-202`") && annex.err.contains("--neutral"), "{}", annex.err);
    let last = |scan: &str| fdt("match --format json --scan - hart", scan).lines().remove(2);
    assert_eq!((&last(&annex.out)["error"], &*neutral.err), (&json!("abort"), ""));
    assert_eq!(last(&neutral.out)["candidates"][0]["support_level"], "genericSupport");
}

#[test]
fn a_silent_server_gets_a_hint_about_versions() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let scan = fdt(&format!("scan --hart-ip {} --timeout 200", listener.local_addr().unwrap()), "");
    assert!(scan.status == 2 && scan.err.contains("version 2"), "{}", scan.err);
}

#[test]
fn a_topology_scan_is_matched_and_a_warning_can_be_denied() {
    let command = format!(
        "scan --hart-ip {} --addresses 0 --topology",
        fdt_examples::start_gateway(0).unwrap()
    );
    let scan = fdt(&command, "");
    assert!(scan.status == 0 && scan.out.contains("<TopologyScan"), "{}", scan.err);
    assert_eq!(fdt("match --format json --scan - hart", &scan.out).lines().len(), 3);
    assert_eq!(fdt(&format!("{command} --deny-warnings"), "").status, 1);
}

#[test]
fn an_address_without_a_port_says_so() {
    for (arguments, fix) in
        [("--hart-ip 127.0.0.1", "127.0.0.1:5094"), ("--modbus-tcp ::1", "[::1]:502")]
    {
        let scan = fdt(&format!("scan {arguments}"), "");
        assert!(
            scan.status == 2 && scan.err.contains("no port") && scan.err.contains(fix),
            "{}",
            scan.err
        );
    }
}

/// A Modbus server that tells its identity only as unit 255.
fn serve_only_unit_255(listener: TcpListener) {
    // The length, the unit, a reply to Read Device Identification, and its three objects.
    let identity = [0, 17, 255, 43, 14, 1, 1, 0, 0, 3, 0, 1, b'a', 1, 1, b'b', 2, 1, b'c'];
    for mut stream in listener.incoming().flatten() {
        let mut request = [0; 11];
        while stream.read_exact(&mut request).is_ok() {
            let transaction_and_protocol = &request[..4];
            let unit = request[6];
            let gateway_path_unavailable = [0, 3, unit, 0xAB, 10];
            let reply: &[u8] = if unit == 255 { &identity } else { &gateway_path_unavailable };
            _ = stream.write_all(&[transaction_and_protocol, reply].concat());
        }
    }
}

#[test]
fn a_modbus_server_that_is_no_gateway_is_found_at_unit_255() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let command = format!("scan --modbus-tcp {}", listener.local_addr().unwrap());
    std::thread::spawn(move || serve_only_unit_255(listener));
    assert!(fdt(&command, "").out.contains("\"255\""));
    assert!(fdt(&format!("{command} --addresses 1-2"), "").err.contains("--addresses 255"));
}

/// An Ethernet frame with a PROFINET station's answer to DCP Identify.
fn dcp_frame() -> Vec<u8> {
    let mut frame = vec![0; 12]; // two MAC addresses
    frame.extend([0x88, 0x92]); // PROFINET
    frame.extend([0xFE, 0xFF, 5, 1, 0, 0, 0, 1, 0, 0, 0, 10]); // an answer to Identify
    frame.extend([2, 3, 0, 6, 0, 0, 0, 1, 0, 2]); // the ids of the vendor and the device
    frame
}

/// An Ethernet frame with a HART-IP reply to command 0, which tells a device's identity.
fn hart_ip_frame() -> Vec<u8> {
    let mut frame = vec![0; 42]; // the headers of Ethernet, IP and UDP
    frame[12] = 8; // IPv4
    frame[14] = 0x45; // its version and the length of its header
    frame[23] = 17; // UDP
    frame.extend([1, 1, 3, 0, 0, 1, 0, 27]); // the header of HART-IP
    frame.extend([6, 0x80, 0, 14, 0, 0, 254, 249, 7, 5, 5, 1, 1, 8, 0, 0, 0, 2, 0]);
    frame
}

fn pcap_file(frames: &[Vec<u8>]) -> Vec<u8> {
    let file_header = [0xA1B2_C3D4, 0x0004_0002, 0, 0, 65535, 1];
    let mut file = file_header.map(u32::to_le_bytes).concat();
    for frame in frames {
        let frame_header = [0, 0, frame.len() as u32, 0];
        file.extend(frame_header.map(u32::to_le_bytes).concat());
        file.extend(frame);
    }
    file
}

/// What the scan of a capture says.
#[derive(Debug, Default, PartialEq)]
struct Told {
    is_hart_scan: bool,
    offers_choice: bool,
    says_what_was_looked_for: bool,
}

fn scan_capture(frames: &[Vec<u8>], flags: &str) -> Told {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("c"), pcap_file(frames)).unwrap();
    let scan = fdt_in(folder.path(), &format!("scan --capture c{flags}"), "");
    Told {
        is_hart_scan: scan.out.contains("HARTScan"),
        offers_choice: scan.err.contains("--protocol"),
        says_what_was_looked_for: scan.err.contains("HART-IP reply"),
    }
}

#[test]
fn a_capture_says_what_it_has_or_what_was_looked_for() {
    let both = [hart_ip_frame(), dcp_frame()];
    let hart_scan = Told { is_hart_scan: true, ..Told::default() };
    assert_eq!(scan_capture(&[hart_ip_frame()], ""), hart_scan);
    assert_eq!(scan_capture(&both, ""), Told { offers_choice: true, ..Told::default() });
    assert_eq!(scan_capture(&both, " --protocol hart"), hart_scan);
    assert_eq!(scan_capture(&[], ""), Told { says_what_was_looked_for: true, ..Told::default() });
}
