//! The HART-IP client against scripted servers on the loopback interface.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use fdt_examples::Transmitter;
use fdt_runtime::comm::BusError;
use fdt_runtime::comm::hart::{Address, Bus, Request, Response};
use fdt_runtime::comm::hart_ip::Client;

/// A timeout that a test never reaches.
const PATIENT: Duration = Duration::from_secs(20);

// A message's header has the version, the kind, the id, the status, two bytes of sequence number
// and two of length.
const HEADER_LENGTH: usize = 8;
const ID: usize = 2;

// Kinds of message.
const RESPONSE: u8 = 1;
const PUBLISH: u8 = 2;
const NAK: u8 = 15;

// Ids of messages.
const CLOSE_SESSION: u8 = 1;
const PASS_THROUGH: u8 = 3;

// Statuses.
const SUCCESS: u8 = 0;
const TIME_WAS_ADJUSTED: u8 = 8;
const OTHER_VERSION: u8 = 9;
const ALL_SESSIONS_IN_USE: u8 = 15;

/// The server's end of the connection.
struct Peer {
    stream: TcpStream,
}

impl Peer {
    fn receive(&mut self) -> Vec<u8> {
        let mut message = vec![0; HEADER_LENGTH];
        self.stream.read_exact(&mut message).unwrap();
        let length = message[HEADER_LENGTH - 1];
        message.resize(length.into(), 0);
        self.stream.read_exact(&mut message[HEADER_LENGTH..]).unwrap();
        message
    }

    /// Sends a message with the request's id and sequence number. It goes a byte at a time, so that
    /// the client sees partial reads.
    fn send(&mut self, request: &[u8], kind: u8, status: u8, body: &[u8]) {
        let length = (HEADER_LENGTH + body.len()) as u8;
        let header = [1, kind, request[ID], status, request[4], request[5], 0, length];
        for &byte in header.iter().chain(body) {
            self.stream.write_all(&[byte]).unwrap();
        }
    }

    fn accept_session(&mut self, inactivity_ms: u32) {
        let request = self.receive();
        assert_eq!(request, [1, 0, 0, 0, 0, 1, 0, 13, 1, 0, 0, 0xEA, 0x60]);
        let body = [&[1][..], &inactivity_ms.to_be_bytes()].concat();
        self.send(&request, RESPONSE, TIME_WAS_ADJUSTED, &body);
    }

    /// Answers the HART command in a request with this response code.
    fn answer(&mut self, request: &[u8], code: u8) {
        let command = Request::from_frame(&request[HEADER_LENGTH..]).unwrap();
        let mut response = Response::to(&command, []);
        response.code = code;
        self.send(request, RESPONSE, SUCCESS, &response.to_frame().unwrap());
    }
}

/// Connects a client to a server that runs the script on a thread.
fn scripted(
    timeout: Duration,
    script: impl FnOnce(&mut Peer) + Send + 'static,
) -> (Result<Client, BusError>, JoinHandle<()>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let server = thread::spawn(move || {
        let stream = listener.accept().unwrap().0;
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(PATIENT)).unwrap();
        script(&mut Peer { stream });
    });
    (Client::connect(address, timeout), server)
}

fn command(number: u8) -> Request {
    Request::new(Address::Short(0), number, [])
}

#[test]
fn a_session_passes_commands_through_queues_bursts_and_closes() {
    let (client, server) = scripted(PATIENT, |peer| {
        peer.accept_session(600_000);
        let request = peer.receive();
        assert_eq!(request, [1, 0, 3, 0, 0, 2, 0, 13, 0x02, 0x80, 0, 0, 0x82]);
        peer.send(&request, PUBLISH, SUCCESS, &Transmitter::default().burst().to_frame().unwrap());
        peer.send(&request, PUBLISH, SUCCESS, &[0x81]);
        peer.answer(&request, 33);
        let again = peer.receive();
        peer.answer(&again, 0);
        let close = peer.receive();
        assert_eq!(close[ID], CLOSE_SESSION);
        peer.send(&close, RESPONSE, SUCCESS, &[]);
    });
    let mut client = client.unwrap();
    assert_eq!(client.command(&command(0)).unwrap().code, 0);
    assert_eq!(
        (client.next_burst(), client.next_burst(), client.dropped_bursts()),
        (Ok(Some(Transmitter::default().burst())), Ok(None), 1)
    );
    drop(client);
    server.join().unwrap();
}

#[test]
fn a_late_answer_is_not_taken_for_the_next() {
    let (client, server) = scripted(Duration::from_secs(1), |peer| {
        peer.accept_session(600_000);
        let late = peer.receive();
        let next = peer.receive();
        peer.answer(&late, 0);
        peer.answer(&next, 0);
    });
    let mut client = client.unwrap();
    assert_eq!(client.command(&command(1)), Err(BusError::Timeout));
    assert_eq!(client.command(&command(2)).unwrap().command, 2);
    server.join().unwrap();
    assert!(matches!(client.command(&command(3)), Err(BusError::LinkLost(_))));
}

#[test]
fn an_idle_session_is_kept_alive() {
    let (client, server) = scripted(PATIENT, |peer| {
        peer.accept_session(2);
        let request = peer.receive();
        assert_eq!(request, [1, 0, 2, 0, 0, 2, 0, 8]);
        peer.send(&request, RESPONSE, SUCCESS, &[]);
        peer.receive();
    });
    let mut client = client.unwrap();
    thread::sleep(client.inactivity_time());
    assert_eq!(client.next_burst(), Ok(None));
    drop(client);
    server.join().unwrap();
}

#[test]
fn refusals_and_nonsense_are_errors() {
    let (client, _) = scripted(PATIENT, |peer| {
        let request = peer.receive();
        peer.send(&request, RESPONSE, ALL_SESSIONS_IN_USE, &[]);
    });
    assert_eq!(client.unwrap_err(), BusError::Busy);

    let (client, _) = scripted(PATIENT, |peer| {
        peer.accept_session(600_000);
        // The frame in the second message has a wrong checksum.
        for (kind, body) in [(NAK, &[][..]), (RESPONSE, &[6, 0x80, 0, 2, 0, 0, 0])] {
            let request = peer.receive();
            peer.send(&request, kind, SUCCESS, body);
        }
        peer.receive();
        peer.stream.write_all(b"HTTP/1.1 400").unwrap();
    });
    let mut client = client.unwrap();
    let [busy, unchecked, nonsense] = [0; 3].map(|number| client.command(&command(number)));
    assert_eq!((busy, unchecked.map(|reply| reply.code)), (Err(BusError::Busy), Ok(0)));
    assert!(nonsense.unwrap_err().to_string().contains("does not speak HART-IP"));
}

#[test]
fn a_server_of_another_version_gets_a_hint() {
    let (client, _) = scripted(PATIENT, |peer| {
        let request = peer.receive();
        peer.send(&request, RESPONSE, OTHER_VERSION, &[]);
    });
    assert!(client.unwrap_err().to_string().contains("factory reset"));
}

#[test]
fn a_device_that_stays_busy_is_reported_as_that() {
    let (client, _) = scripted(Duration::from_secs(1), |peer| {
        peer.accept_session(600_000);
        for code in [32, 33, 34, 36].into_iter().cycle() {
            let request = peer.receive();
            if request[ID] != PASS_THROUGH {
                return;
            }
            peer.answer(&request, code);
        }
    });
    assert_eq!(client.unwrap().command(&command(0)), Err(BusError::Busy));
}

#[test]
fn a_late_answer_is_noted_unless_it_says_that_nobody_is_there() {
    let (client, _) = scripted(Duration::from_secs(1), |peer| {
        peer.accept_session(600_000);
        let requests = [0; 3].map(|_| peer.receive());
        for (request, code) in requests.iter().zip([0x84, 0, 0]) {
            peer.answer(request, code);
        }
    });
    let mut client = client.unwrap();
    let answered = [1, 2, 3]
        .map(|address| client.command(&Request::new(Address::Short(address), 0, [])).is_ok());
    assert_eq!((answered, client.take_late_addresses()), ([false, false, true], vec![2]));
}
