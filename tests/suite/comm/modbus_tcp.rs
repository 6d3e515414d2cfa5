//! The Modbus scan against a scripted server on the loopback interface.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use fdt_runtime::Document;
use fdt_runtime::comm::modbus_tcp::Scanner;
use fdt_runtime::ident::{Catalog, Key, Matcher, Scan};

fn part(code: u8, next: Option<u8>, objects: &[(u8, &[u8])]) -> Vec<u8> {
    let mut pdu =
        vec![43, 14, code, 2, next.map_or(0, |_| 0xFF), next.unwrap_or(0), objects.len() as u8];
    objects.iter().for_each(|(id, value)| pdu.extend([&[*id, value.len() as u8], *value].concat()));
    pdu
}

fn serve(mut stream: TcpStream) -> std::io::Result<()> {
    let (mut request, mut held, mut is_stalled) = ([0; 11], Vec::new(), false);
    loop {
        stream.read_exact(&mut request)?;
        let (unit, code, object) = (request[6], request[9], request[10]);
        let whole = part(code, None, &[(0, b"Acme"), (1, b"PM200"), (2, b"1.6\0")]);
        let pdu = match (unit, code, object) {
            (1, 1, 0) => part(1, Some(2), &[(0, b"Acme"), (1, b"PM200")]),
            (1, 1, _) => part(1, None, &[(2, b"1.6")]),
            (1, ..) => part(2, None, &[(5, b"Panel"), (6, b"K\xFChler\x01")]),
            (2, ..) => vec![0xAB, 1],
            (3, ..) => vec![0xAB, 11],
            (4, ..) => whole[..12].to_vec(),
            (5, ..) => part(1, Some(0), &[]),
            (6, ..) => [whole, vec![0; 300]].concat(),
            (7, ..) => continue,
            (20, 2, 0) => vec![0xAB, 2],
            (20, 2, 3) => part(2, None, &[(4, b"Meter")]),
            (21, 1, 0) => part(1, Some(1), &[(0, b"Acme")]),
            (21, ..) | (25, 2, _) => vec![0xAB, 11],
            (26, 2, 0) => part(2, Some(4), &[]),
            (26, 2, _) => vec![0xAB, 3],
            (22, ..) => [&whole[..3], &[0], &whole[4..], &[0]].concat(),
            (23, 1, 0) => [&part(1, Some(2), &[])[..6], &whole[6..20]].concat(),
            (23, 1, _) => [&whole[..7], &whole[20..]].concat(),
            (9, 2, _) => vec![0xAB, 3],
            _ => whole,
        };
        let reply = [&request[..4], &(pdu.len() as u16 + 1).to_be_bytes(), &[unit], &pdu].concat();
        // Unit 8 holds up the server until unit 10 is asked.
        held.extend(reply);
        is_stalled = unit == 8 || (is_stalled && unit != 10);
        if !is_stalled {
            stream.write_all(&std::mem::take(&mut held))?;
        }
    }
}

fn scanner() -> Scanner {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let server = listener.local_addr().unwrap();
    thread::spawn(move || listener.incoming().flatten().for_each(|stream| _ = serve(stream)));
    Scanner::connect(server, Duration::from_secs(1)).unwrap()
}

#[test]
fn the_habits_of_real_servers_lose_nothing() {
    let mut scanner = scanner();
    [20, 21, 22, 23, 25].into_iter().for_each(|unit| scanner.scan(unit).unwrap());
    let scan = scanner.neutral();
    let told = |own: &fdt_runtime::ident::Device| (own.ids.len() - 2, own.error.is_some());
    assert_eq!(
        Vec::from_iter(scan.devices.iter().map(told)),
        [(4, false), (1, true), (3, false), (3, false), (3, false)]
    );
    scanner.scan(26).unwrap();
    assert!(matches!(scanner.take_warnings()[..], [(25, _), (26, _)]));
    assert!(scan.to_xml().unwrap().contains("with exception 11"));
}

#[test]
fn each_unit_gets_its_objects_or_its_own_error() {
    let mut scanner = scanner();
    (1..=10).for_each(|unit| scanner.scan(unit).unwrap());

    let scan = scanner.neutral();
    let describe = |device: &fdt_runtime::ident::Device| {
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
