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
    assert_eq!(
        (
            fdt("scan", "").status,
            fdt(&format!("scan --hart-ip {server} --addresses 64"), "").status
        ),
        (2, 2)
    );
}

#[test]
fn a_device_that_does_not_fit_the_schema_is_matched_through_the_neutral_scan() {
    let command =
        format!("scan --hart-ip {} --addresses 0-1", fdt_examples::start_gateway(0).unwrap());
    let (annex, neutral) = (fdt(&command, ""), fdt(&format!("{command} --neutral"), ""));
    assert!(annex.err.contains("`LT-202`") && annex.err.contains("--neutral"), "{}", annex.err);
    let last = |scan: &str| fdt("match --format json --scan - hart", scan).lines().remove(2);
    assert_eq!((&last(&annex.out)["error"], &*neutral.err), (&json!("abort"), ""));
    assert_eq!(last(&neutral.out)["candidates"][0]["support_level"], "genericSupport");
}

#[test]
fn a_silent_server_gets_a_hint_about_versions() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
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

#[test]
fn a_modbus_server_that_is_no_gateway_is_found_at_unit_255() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let command = format!("scan --modbus-tcp {}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for (mut stream, mut request) in listener.incoming().flatten().map(|own| (own, [0; 11])) {
            while stream.read_exact(&mut request).is_ok() {
                let own = [0, 17, 255, 43, 14, 1, 1, 0, 0, 3, 0, 1, b'a', 1, 1, b'b', 2, 1, b'c'];
                let reply: &[u8] =
                    if request[6] == 255 { &own } else { &[0, 3, request[6], 0xAB, 10] };
                _ = stream.write_all(&[&request[..4], reply].concat());
            }
        }
    });
    assert!(fdt(&command, "").out.contains("\"255\""));
    assert!(fdt(&format!("{command} --addresses 1-2"), "").err.contains("--addresses 255"));
}

#[test]
fn a_capture_says_what_it_has_or_what_was_looked_for() {
    let dcp = [
        &[0; 12][..],
        &[0x88, 0x92, 0xFE, 0xFF, 5, 1, 0, 0, 0, 1, 0, 0, 0, 10, 2, 3, 0, 6, 0, 0, 0, 1, 0, 2],
    ]
    .concat();
    let mut hart = vec![0; 42];
    (hart[12], hart[14], hart[23]) = (8, 0x45, 17);
    hart.extend([
        1, 1, 3, 0, 0, 1, 0, 27, 6, 0x80, 0, 14, 0, 0, 254, 249, 7, 5, 5, 1, 1, 8, 0, 0, 0, 2, 0,
    ]);
    let folder = tempfile::tempdir().unwrap();
    let scan = |frames: &[&Vec<u8>], flags: &str| {
        let mut file = [0xA1B2_C3D4, 0x0004_0002, 0, 0, 65535, 1].map(u32::to_le_bytes).concat();
        for frame in frames {
            file.extend(
                [0, 0, frame.len() as u32, 0].map(u32::to_le_bytes).concat().iter().chain(*frame),
            );
        }
        std::fs::write(folder.path().join("c"), file).unwrap();
        let scan = fdt_in(folder.path(), &format!("scan --capture c{flags}"), "");
        (
            scan.out.contains("HARTScan"),
            scan.err.contains("--protocol"),
            scan.err.contains("HART-IP reply"),
        )
    };
    assert_eq!(scan(&[&hart], ""), (true, false, false));
    assert_eq!(scan(&[&hart, &dcp], ""), (false, true, false));
    assert_eq!(scan(&[&hart, &dcp], " --protocol hart"), (true, false, false));
    assert_eq!(scan(&[], ""), (false, false, true));
}
