//! The Modbus scan against a scripted server on the loopback interface.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use fdt_runtime::Document;
use fdt_runtime::comm::modbus_tcp::Scanner;
use fdt_runtime::ident::{Catalog, Device, Key, Matcher, Scan};

use super::support::tcp_server;

// The function Read Device Identification, and the two sets of objects that it can be asked for.
const FUNCTION: [u8; 2] = [43, 14];
const BASIC: u8 = 1;
const REGULAR: u8 = 2;

// Exception codes.
const ILLEGAL_FUNCTION: u8 = 1;
const ILLEGAL_ADDRESS: u8 = 2;
const ILLEGAL_VALUE: u8 = 3;
const TARGET_IS_SILENT: u8 = 11;

// Offsets in a reply.
const CONFORMITY: usize = 3;
const OBJECT_COUNT: usize = 6;

/// A reply with these objects. If more follow, `next` is the id of the first of those.
fn part(set: u8, next: Option<u8>, objects: &[(u8, &[u8])]) -> Vec<u8> {
    let continuation = match next {
        Some(id) => [0xFF, id],
        None => [0, 0],
    };
    let mut reply = [FUNCTION, [set, REGULAR], continuation].concat();
    reply.push(objects.len() as u8);
    for &(id, value) in objects {
        reply.extend([id, value.len() as u8]);
        reply.extend(value);
    }
    reply
}

fn exception(code: u8) -> Vec<u8> {
    vec![FUNCTION[0] | 0x80, code]
}

/// What a unit replies when it is asked for a set of objects, from one id on. Each unit has a
/// habit of its own.
fn reply(unit: u8, set: u8, first_id: u8) -> Option<Vec<u8>> {
    let vendor = (0, &b"Acme"[..]);
    let product = (1, &b"PM200"[..]);
    let revision = (2, &b"1.6\0"[..]);
    let whole = part(set, None, &[vendor, product, revision]);
    let with_byte = |mut reply: Vec<u8>, offset: usize, byte: u8| {
        reply[offset] = byte;
        reply
    };

    Some(match (unit, set, first_id) {
        // Replies in parts.
        (1, BASIC, 0) => part(BASIC, Some(2), &[vendor, product]),
        (1, BASIC, _) => part(BASIC, None, &[(2, b"1.6")]),
        (1, ..) => part(REGULAR, None, &[(5, b"Panel"), (6, b"K\xFChler\x01")]),
        (2, ..) => exception(ILLEGAL_FUNCTION),
        (3, ..) => exception(TARGET_IS_SILENT),
        // Replies that are cut short, never end, or are too long, and none at all.
        (4, ..) => whole[..12].to_vec(),
        (5, ..) => part(BASIC, Some(0), &[]),
        (6, ..) => [whole, vec![0; 300]].concat(),
        (7, ..) => return None,
        (9, REGULAR, _) => exception(ILLEGAL_VALUE),
        // Gives the regular objects only when asked from their first id on.
        (20, REGULAR, 0) => exception(ILLEGAL_ADDRESS),
        (20, REGULAR, 3) => part(REGULAR, None, &[(4, b"Meter")]),
        // These fail after a first reply.
        (21, BASIC, 0) => part(BASIC, Some(1), &[vendor]),
        (21, ..) | (25, REGULAR, _) => exception(TARGET_IS_SILENT),
        (26, REGULAR, 0) => part(REGULAR, Some(4), &[]),
        (26, REGULAR, _) => exception(ILLEGAL_VALUE),
        // States no conformity level, and sends a byte too many.
        (22, ..) => [with_byte(whole, CONFORMITY, 0), vec![0]].concat(),
        // Counts all three objects in each part.
        (23, BASIC, 0) => with_byte(part(BASIC, Some(2), &[vendor, product]), OBJECT_COUNT, 3),
        (23, BASIC, _) => with_byte(part(BASIC, None, &[revision]), OBJECT_COUNT, 3),
        _ => whole,
    })
}

fn serve(mut stream: TcpStream) -> std::io::Result<()> {
    let mut unsent = Vec::new();
    let mut is_stalled = false;
    loop {
        let mut request = [0; 11];
        stream.read_exact(&mut request)?;
        let [.., unit, _, _, set, first_id] = request;
        let Some(reply) = reply(unit, set, first_id) else { continue };

        let transaction_and_protocol = &request[..4];
        unsent.extend(transaction_and_protocol);
        unsent.extend((reply.len() as u16 + 1).to_be_bytes());
        unsent.push(unit);
        unsent.extend(reply);

        // Unit 8 holds up the server until unit 10 is asked.
        match unit {
            8 => is_stalled = true,
            10 => is_stalled = false,
            _ => {}
        }
        if !is_stalled {
            stream.write_all(&unsent)?;
            unsent.clear();
        }
    }
}

fn scanner() -> Scanner {
    Scanner::connect(tcp_server(serve), Duration::from_secs(1)).unwrap()
}

#[test]
fn the_habits_of_real_servers_lose_nothing() {
    let mut scanner = scanner();
    for unit in [20, 21, 22, 23, 25] {
        scanner.scan(unit).unwrap();
    }
    let scan = scanner.neutral();
    // Two ids of each device do not come from its objects.
    let objects_and_failure = |device: &Device| (device.ids.len() - 2, device.error.is_some());
    assert_eq!(
        Vec::from_iter(scan.devices.iter().map(objects_and_failure)),
        [(4, false), (1, true), (3, false), (3, false), (3, false)]
    );
    scanner.scan(26).unwrap();
    assert!(matches!(scanner.take_warnings()[..], [(25, _), (26, _)]));
    assert!(scan.to_xml().unwrap().contains("with exception 11"));
}

#[test]
fn each_unit_gets_its_objects_or_its_own_error() {
    let mut scanner = scanner();
    for unit in 1..=10 {
        scanner.scan(unit).unwrap();
    }

    let scan = scanner.neutral();
    let describe = |device: &Device| {
        let error = device.error.as_ref().map(|error| error.communication_error.as_str());
        format!(
            "{} {}",
            device.value(&Key::Address).unwrap(),
            error.or(device.value(&Key::SoftwareRevision)).unwrap()
        )
    };
    let expected =
        ["1 1.6", "2 abort", "4 abort", "5 abort", "6 abort", "8 timeout", "9 1.6", "10 1.6"];
    assert_eq!(scan.devices.iter().map(describe).collect::<Vec<_>>(), expected);
    assert_eq!(scan.devices[0].value(&Key::named("UserApplicationName")), Some("Kühler\u{FFFD}"));

    let mut matcher = Matcher::new();
    matcher.add(&Catalog::from_xml(&fdt_tests::sample("modbus/catalog.xml")).unwrap()).unwrap();
    assert_eq!(
        matcher.match_scan(&Scan::from_xml(&scan.to_xml().unwrap()).unwrap())[0].candidates.len(),
        1
    );
}
