//! The serial modem, on a pseudo-terminal.

use std::io::{Read, Write};
use std::thread;
use std::time::Duration;

use fdt_examples::Transmitter;
use fdt_runtime::comm::BusError;
use fdt_runtime::comm::hart::{self, Address, Bus, Request, Response};
use fdt_runtime::comm::hart_serial::Modem;
use serialport::{SerialPort, TTYPort};

/// A modem on a pseudo-terminal. For each request, `line` gives the bytes that come back.
pub fn modem(timeout_ms: u64, mut line: impl FnMut(&Request) -> Vec<u8> + Send + 'static) -> Modem {
    let (mut far, near) = TTYPort::pair().unwrap();
    let modem = Modem::open(&near.name().unwrap(), Duration::from_millis(timeout_ms)).unwrap();
    far.set_timeout(Duration::from_secs(20)).unwrap();
    thread::spawn(move || {
        let mut received = Vec::new();
        let mut byte = [0];
        while far.read_exact(&mut byte).is_ok() {
            received.push(byte[0]);
            if let Ok(request) = Request::from_frame(&received) {
                received.clear();
                _ = far.write_all(&line(&request));
            }
        }
    });
    modem
}

/// The frame of a response after the shortest preamble.
pub fn on_the_wire(response: &Response) -> Vec<u8> {
    [&[0xFF; 2][..], &response.to_frame().unwrap()].concat()
}

#[test]
fn a_reply_is_found_among_an_echo_a_burst_and_noise() {
    let mut device = Transmitter::default();
    let mut modem = modem(20_000, move |request| {
        let echo = request.to_serial_frame().unwrap();
        let reply = on_the_wire(&device.command(request).unwrap());
        [echo, vec![0xFF, 0x13], on_the_wire(&device.burst()), reply, vec![0, 0]].concat()
    });
    assert_eq!(hart::scan_address(&mut modem, 1).unwrap().unwrap().id_tag.tag, "PT-101");
    assert_eq!(modem.next_burst(), Ok(Some(Transmitter::default().burst())));
}

#[test]
fn a_damaged_reply_is_asked_for_again_and_then_an_error() {
    let mut tries = 0;
    let mut modem = modem(20_000, move |request| {
        let mut reply = on_the_wire(&Response::to(request, [7; 4]));
        tries += 1;
        match request.command {
            1 if tries == 1 => reply[8] ^= 1,
            2 => reply.truncate(8),
            _ => {}
        }
        reply
    });
    assert_eq!(modem.command(&Request::new(Address::Short(0), 1, [])).unwrap().data, [7; 4]);
    assert!(matches!(
        modem.command(&Request::new(Address::Short(0), 2, [])),
        Err(BusError::Invalid(_))
    ));
    assert!(modem.command(&Request::new(Address::Short(0), 3, [])).is_ok());
}

#[test]
fn a_reply_that_comes_while_the_next_address_is_asked_is_noted_as_late() {
    let mut modem = modem(300, move |request| {
        let late = Response::to(&Request::new(Address::Short(4), 0, []), []);
        if request.address == Address::Short(5) { on_the_wire(&late) } else { Vec::new() }
    });
    let results =
        [4, 5].map(|address| modem.command(&Request::new(Address::Short(address), 0, [])));
    assert_eq!(
        (results, modem.take_late_addresses()),
        ([Err(BusError::Timeout), Err(BusError::Timeout)], vec![4])
    );
}

#[test]
fn a_request_is_repeated_after_silence_and_the_line_is_left_free_after_a_reply() {
    let (times, asked) = std::sync::mpsc::channel();
    let mut tries = 0;
    let mut modem = modem(1000, move |request| {
        tries += 1;
        times.send(std::time::Instant::now()).unwrap();
        if tries == 1 { Vec::new() } else { on_the_wire(&Response::to(request, [])) }
    });
    for command in [1, 2] {
        modem.command(&Request::new(Address::Short(0), command, [])).unwrap();
    }
    // A slow machine only makes the pause longer.
    let asked: Vec<_> = asked.try_iter().collect();
    assert!(asked[asked.len() - 1] - asked[1] >= Duration::from_millis(73));
}

#[test]
fn a_request_that_arrived_damaged_is_sent_again() {
    let mut codes = vec![0, 0x88];
    let mut modem = modem(20_000, move |request| {
        let mut reply = Response::to(request, []);
        reply.code = codes.pop().unwrap();
        on_the_wire(&reply)
    });
    assert_eq!(modem.command(&Request::new(Address::Short(0), 0, [])).unwrap().code, 0);
}

#[test]
fn a_damaged_burst_is_no_sign_of_the_polled_device() {
    let mut burst = on_the_wire(&Transmitter::default().burst());
    *burst.last_mut().unwrap() ^= 1;
    assert_eq!(hart::scan_address(&mut modem(300, move |_| burst.clone()), 2), Ok(None));
}

#[test]
fn a_damaged_reply_of_another_device_is_no_sign_of_the_polled_one() {
    let mut reply = on_the_wire(&Response::to(&Request::new(Address::Short(5), 33, []), [1]));
    *reply.last_mut().unwrap() ^= 1;
    assert_eq!(hart::scan_address(&mut modem(300, move |_| reply.clone()), 3), Ok(None));
}
