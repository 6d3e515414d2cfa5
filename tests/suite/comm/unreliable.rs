//! Each transport over a link that drops, repeats and delays replies. A request may fail, but it
//! must never give another's value.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use fastrand::Rng;
use fdt_runtime::comm::hart::{Address, Bus, Request, Response};
use fdt_runtime::comm::profinet_io::Record;
use fdt_runtime::comm::{hart_ip, modbus_tcp};
use fdt_runtime::ident::Key;

use super::records::station;
use super::support::station::{record, reply, serve};

const TIMEOUT: Duration = Duration::from_millis(200);

/// Gives what arrives now of these replies, after those that were held back before.
fn link(seed: u64) -> impl FnMut(Vec<Vec<u8>>) -> Vec<Vec<u8>> + Send {
    let (mut rng, mut held) = (Rng::with_seed(seed), Vec::new());
    move |replies| {
        let mut arriving = std::mem::take(&mut held);
        for reply in replies {
            match rng.u8(..12) {
                0 => {}
                1 => held.push(reply),
                2 => arriving.extend([reply.clone(), reply]),
                3 | 4 => {
                    held.push(reply.clone());
                    arriving.push(reply);
                }
                _ => arriving.push(reply),
            }
        }
        arriving
    }
}

/// Each is what was expected and what came, if anything did.
#[track_caller]
fn assert_no_wrong_value<T: PartialEq + std::fmt::Debug>(
    results: impl Iterator<Item = (T, Option<T>)>,
) {
    let values = results.filter_map(|(expected, found)| Some((expected, found?)));
    assert!(values.map(|(expected, found)| assert_eq!(found, expected)).count() > 5);
}

fn tcp_server(serve: impl Fn(TcpStream) -> std::io::Result<()> + Send + 'static) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || listener.incoming().flatten().for_each(|stream| _ = serve(stream)));
    address
}

/// The same command each time, so that only the data tells replies apart.
fn ask_hart(bus: &mut impl Bus, count: u8) {
    assert_no_wrong_value((0..count).map(|number| {
        let request = Request::new(Address::Short(0), 33, [number]);
        (vec![number], bus.command(&request).ok().map(|own| own.data))
    }));
}

#[test]
fn profinet_records() {
    let (mut link, mut rng) = (link(1), Rng::with_seed(1));
    let mut station = station(serve(move |request| {
        let mut arriving = link(reply(request, rng.bool()));
        rng.shuffle(&mut arriving);
        arriving
    }));
    assert_no_wrong_value((0..60).map(|number| {
        let asked = Record { api: 0, slot: number, sub_slot: 1, index: number * 53 };
        (record(number, asked.index).unwrap(), station.read(asked, None, TIMEOUT).ok())
    }));
}

#[test]
fn hart_over_ip() {
    let server = tcp_server(|mut stream| {
        let (mut link, mut message) = (link(2), [0; 255]);
        loop {
            stream.read_exact(&mut message[..8])?;
            let length = message[7].into();
            stream.read_exact(&mut message[8..length])?;
            let request = Request::from_frame(&message[8..length]).ok();
            let body =
                request.as_ref().map(|own| Response::to(own, &*own.data).to_frame().unwrap());
            let body = body.unwrap_or(message[8..length].into());
            let reply = [&[1, 1], &message[2..7], &[8 + body.len() as u8], &body].concat();
            stream.write_all(&if request.is_some() {
                link(vec![reply]).concat()
            } else {
                reply
            })?;
        }
    });
    ask_hart(
        &mut (0..50).find_map(|_| hart_ip::Client::connect(server, TIMEOUT).ok()).unwrap(),
        40,
    );
}

/// HART's own frames have no sequence numbers, so a device that repeated a reply unasked could not
/// be found out. Here it drops and delays them, and a handheld's replies come in between.
#[cfg(unix)]
#[test]
fn hart_over_a_serial_line() {
    use super::hart_serial::{modem, on_the_wire};

    let mut rng = Rng::with_seed(3);
    let mut modem = modem(300, move |request| {
        let mut other = Response::to(request, [0xEE]);
        other.primary_master = false;
        let own = on_the_wire(&Response::to(request, &*request.data));
        match rng.u8(..6) {
            0 => return on_the_wire(&other),
            // Too late for this request, and so its repeat gets a reply as well.
            1 | 2 => thread::sleep(Duration::from_millis(470)),
            _ => {}
        }
        [on_the_wire(&other), own].concat()
    });
    ask_hart(&mut modem, 14);
}

#[test]
fn modbus_over_tcp() {
    let server = tcp_server(|mut stream| {
        let (mut link, mut request) = (link(4), [0; 11]);
        loop {
            stream.read_exact(&mut request)?;
            let (unit, letter) = (request[6], b'A' + request[6]);
            let header = [0, 17, unit, 43, 14, request[9], 1, 0, 0, 3];
            let objects = [0, 1, 2].map(|id| [id, 1, letter]).concat();
            stream.write_all(&link(vec![[&request[..4], &header, &objects].concat()]).concat())?;
        }
    });
    let mut scanner = modbus_tcp::Scanner::connect(server, TIMEOUT).unwrap();
    (0..26).for_each(|unit| scanner.scan(unit).unwrap());
    assert_no_wrong_value(scanner.neutral().devices.iter().map(|device| {
        let unit: u8 = device.value(&Key::Address).unwrap().parse().unwrap();
        (char::from(b'A' + unit).to_string(), device.value(&Key::Manufacturer).map(Into::into))
    }));
}
