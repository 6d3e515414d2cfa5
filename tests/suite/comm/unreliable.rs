//! Each transport over a link that drops, repeats and delays replies. A request may fail, but it
//! must never give another's value.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use fastrand::Rng;
use fdt_runtime::comm::hart::{Address, Bus, Request, Response};
use fdt_runtime::comm::profinet_io::Record;
use fdt_runtime::comm::{hart_ip, modbus_tcp};
use fdt_runtime::ident::Key;

use super::records::station;
use super::support::station::{record, reply, serve};
use super::support::tcp_server;

const TIMEOUT: Duration = Duration::from_millis(200);

/// A link that drops, repeats and delays replies.
struct Link {
    rng: Rng,
    delayed: Vec<Vec<u8>>,
}

impl Link {
    fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), delayed: Vec::new() }
    }

    /// What arrives now: the replies that were delayed last time, and then some of these.
    fn carry(&mut self, replies: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        let mut arriving = std::mem::take(&mut self.delayed);
        for reply in replies {
            match self.rng.u8(..12) {
                // The reply is lost.
                0 => {}
                1 => self.delayed.push(reply),
                2 => arriving.extend([reply.clone(), reply]),
                3 | 4 => {
                    self.delayed.push(reply.clone());
                    arriving.push(reply);
                }
                _ => arriving.push(reply),
            }
        }
        arriving
    }
}

/// The outcome of one request.
struct Attempt<T> {
    expected: T,
    /// `None` if the request failed.
    received: Option<T>,
}

/// Every value that came must be the right one, and more than a few must have come.
#[track_caller]
fn assert_no_wrong_value<T: PartialEq + std::fmt::Debug>(
    attempts: impl Iterator<Item = Attempt<T>>,
) {
    let mut successes = 0;
    for attempt in attempts {
        if let Some(received) = attempt.received {
            assert_eq!(received, attempt.expected);
            successes += 1;
        }
    }
    assert!(successes > 5);
}

/// Sends the same command each time, so that only the echoed data tells the replies apart.
fn ask_hart(bus: &mut impl Bus, count: u8) {
    assert_no_wrong_value((0..count).map(|number| {
        let request = Request::new(Address::Short(0), 33, [number]);
        let received = bus.command(&request).ok().map(|response| response.data);
        Attempt { expected: vec![number], received }
    }));
}

#[test]
fn profinet_records() {
    let mut link = Link::new(1);
    let mut rng = Rng::with_seed(1);
    let mut station = station(serve(move |request| {
        let mut arriving = link.carry(reply(request, rng.bool()));
        rng.shuffle(&mut arriving);
        arriving
    }));
    assert_no_wrong_value((0..60).map(|number| {
        let asked = Record { api: 0, slot: number, sub_slot: 1, index: number * 53 };
        let expected = record(number, asked.index).unwrap();
        Attempt { expected, received: station.read(asked, None, TIMEOUT).ok() }
    }));
}

/// A HART-IP server that echoes the data of each command over a bad link. The messages that manage
/// the session are echoed without fail.
fn serve_hart_ip(mut stream: TcpStream) -> std::io::Result<()> {
    let mut link = Link::new(2);
    loop {
        // The last byte of the header is the length of the whole message.
        let mut header = [0; 8];
        stream.read_exact(&mut header)?;
        let mut body = vec![0; usize::from(header[7]) - header.len()];
        stream.read_exact(&mut body)?;

        // Version 1 and a response, with the id and the sequence number of the request.
        let reply_with =
            |body: &[u8]| [&[1, 1], &header[2..7], &[8 + body.len() as u8], body].concat();
        if let Ok(request) = Request::from_frame(&body) {
            let frame = Response::to(&request, &*request.data).to_frame().unwrap();
            stream.write_all(&link.carry(vec![reply_with(&frame)]).concat())?;
        } else {
            stream.write_all(&reply_with(&body))?;
        }
    }
}

#[test]
fn hart_over_ip() {
    let server = tcp_server(serve_hart_ip);
    // On a busy machine, opening the session may take longer than the short timeout.
    let mut client = (0..50).find_map(|_| hart_ip::Client::connect(server, TIMEOUT).ok()).unwrap();
    ask_hart(&mut client, 40);
}

/// HART's own frames have no sequence numbers, so a device that repeated a reply unasked could not
/// be found out. Here it drops and delays them, and a handheld's replies come in between.
#[cfg(unix)]
#[test]
fn hart_over_a_serial_line() {
    use super::hart_serial::{modem, on_the_wire};

    let mut rng = Rng::with_seed(3);
    let mut modem = modem(300, move |request| {
        let mut for_handheld = Response::to(request, [0xEE]);
        for_handheld.primary_master = false;
        let reply = on_the_wire(&Response::to(request, &*request.data));
        match rng.u8(..6) {
            0 => return on_the_wire(&for_handheld),
            // Too late for this request, and so its repeat gets a reply as well.
            1 | 2 => std::thread::sleep(Duration::from_millis(470)),
            _ => {}
        }
        [on_the_wire(&for_handheld), reply].concat()
    });
    ask_hart(&mut modem, 14);
}

/// A Modbus server behind a bad link. The objects of unit 0 are `A`, of unit 1 `B`, and so on.
fn serve_modbus(mut stream: TcpStream) -> std::io::Result<()> {
    let mut link = Link::new(4);
    loop {
        let mut request = [0; 11];
        stream.read_exact(&mut request)?;
        let [.., unit, _, _, set, _] = request;
        let letter = b'A' + unit;
        let reply = [
            &request[..4],  // transaction and protocol
            &[0, 17, unit], // length and unit
            &[43, 14, set], // Read Device Identification
            &[1, 0, 0, 3],  // basic conformity, no more to follow, three objects
            &[0, 1, letter],
            &[1, 1, letter],
            &[2, 1, letter],
        ];
        stream.write_all(&link.carry(vec![reply.concat()]).concat())?;
    }
}

#[test]
fn modbus_over_tcp() {
    let mut scanner = modbus_tcp::Scanner::connect(tcp_server(serve_modbus), TIMEOUT).unwrap();
    for unit in 0..26 {
        scanner.scan(unit).unwrap();
    }
    assert_no_wrong_value(scanner.neutral().devices.iter().map(|device| {
        let unit: u8 = device.value(&Key::Address).unwrap().parse().unwrap();
        let expected = char::from(b'A' + unit).to_string();
        Attempt { expected, received: device.value(&Key::Manufacturer).map(Into::into) }
    }));
}
