//! A HART-IP server with the habits of real ones:
//!
//! - It answers with a code of its own if no device has an address.
//! - It publishes burst messages only after a client has subscribed with command 533.
//! - Its answer to that command has a wrong checksum.
//! - The first address byte of what it publishes is zero.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use fdt_runtime::comm::DataError;
use fdt_runtime::comm::hart::{Address, Bus, Request, Response};

use crate::codes::command;
use crate::codes::response::NOBODY;
use crate::gateway::Gateway;
use crate::transmitter::Transmitter;

const BURST_PERIOD: Duration = Duration::from_millis(50);

const HEADER_LENGTH: usize = 8;
const VERSION: u8 = 1;
const STATUS_SUCCESS: u8 = 0;

// The kinds of messages.
const RESPONSE: u8 = 1;
const PUBLISH: u8 = 2;

// The ids of messages, which say what each is about.
const SESSION_INITIATE: u8 = 0;
const SESSION_CLOSE: u8 = 1;
/// The body is a HART frame.
const PASS_THROUGH: u8 = 3;

/// Starts a server with the transmitter, which runs until the process ends. Port 0 is any free one.
pub fn start_server(port: u16) -> io::Result<SocketAddr> {
    start(port, Transmitter::burst)
}

/// The same with the gateway.
pub fn start_gateway(port: u16) -> io::Result<SocketAddr> {
    start(port, Gateway::burst)
}

fn start<D: Bus + Default + Send + 'static>(
    port: u16,
    burst: fn(&D) -> Response,
) -> io::Result<SocketAddr> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    let address = listener.local_addr()?;
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            thread::spawn(move || serve(stream, burst));
        }
    });
    Ok(address)
}

/// A HART-IP message, without the parts of its header that do not matter here.
struct Message {
    id: u8,
    /// A response repeats that of its request.
    sequence: u16,
    body: Vec<u8>,
}

impl Message {
    fn read(stream: &mut TcpStream) -> io::Result<Self> {
        let mut header = [0; HEADER_LENGTH];
        stream.read_exact(&mut header)?;
        let [_version, _kind, id, _status, sequence_high, sequence_low, length @ ..] = header;

        let body_length = usize::from(u16::from_be_bytes(length)).saturating_sub(HEADER_LENGTH);
        let mut body = vec![0; body_length];
        stream.read_exact(&mut body)?;
        Ok(Self { id, sequence: u16::from_be_bytes([sequence_high, sequence_low]), body })
    }
}

/// One connection, which has a device to itself.
struct Session<D> {
    stream: TcpStream,
    device: D,
    is_subscribed: bool,
}

impl<D: Bus> Session<D> {
    fn send(&mut self, kind: u8, id: u8, sequence: u16, body: &[u8]) -> io::Result<()> {
        let length = (HEADER_LENGTH + body.len()) as u16;
        let mut message = vec![VERSION, kind, id, STATUS_SUCCESS];
        message.extend(sequence.to_be_bytes());
        message.extend(length.to_be_bytes());
        message.extend(body);
        self.stream.write_all(&message)
    }

    fn respond(&mut self, request: &Message, body: &[u8]) -> io::Result<()> {
        self.send(RESPONSE, request.id, request.sequence, body)
    }

    /// Hands a request frame to the device, and returns the frame of the reply.
    fn pass_through(&mut self, frame: &[u8]) -> Result<Vec<u8>, DataError> {
        let request = Request::from_frame(frame)?;
        let Ok(response) = self.device.command(&request) else {
            let mut response = Response::to(&request, []);
            response.code = NOBODY;
            return response.to_frame();
        };
        let Some(flags) = subscription_flags(&request) else { return response.to_frame() };

        // A subscription is the server's business, whatever the device said.
        self.is_subscribed = flags & 1 != 0;
        let mut reply = Response::to(&request, &request.data[..]).to_frame()?;
        if let Some(checksum) = reply.last_mut() {
            *checksum ^= 0xFF;
        }
        Ok(reply)
    }
}

/// The last byte of a request that writes a subscription. `None` for any other request.
fn subscription_flags(request: &Request) -> Option<u8> {
    if request.command != command::EXTENDED {
        return None;
    }
    let arguments = request.data.strip_prefix(&command::WRITE_SUBSCRIPTION.to_be_bytes())?;
    arguments.last().copied()
}

/// Sends burst messages while the client is subscribed, until the connection is gone.
fn publish<D: Bus>(session: &Mutex<Session<D>>, burst: fn(&D) -> Response) -> io::Result<()> {
    for sequence in (0..=u16::MAX).cycle() {
        thread::sleep(BURST_PERIOD);
        let mut session = session.lock().unwrap_or_else(PoisonError::into_inner);
        // This fails once the connection is closed, and so ends the thread.
        session.stream.peer_addr()?;
        if !session.is_subscribed {
            continue;
        }

        let mut response = burst(&session.device);
        if let Address::Long([first_byte, ..]) = &mut response.address {
            *first_byte = 0;
        }
        let frame = response.to_frame().map_err(io::Error::other)?;
        session.send(PUBLISH, PASS_THROUGH, sequence, &frame)?;
    }
    Ok(())
}

/// Answers the requests of one connection.
fn serve<D: Bus + Default + Send + 'static>(
    mut incoming: TcpStream,
    burst: fn(&D) -> Response,
) -> io::Result<()> {
    incoming.set_nodelay(true)?;
    let session =
        Session { stream: incoming.try_clone()?, device: D::default(), is_subscribed: false };
    let shared = Arc::new(Mutex::new(session));

    loop {
        let request = Message::read(&mut incoming)?;
        let mut session = shared.lock().unwrap_or_else(PoisonError::into_inner);
        match request.id {
            SESSION_INITIATE => {
                // Repeating the body grants the session as it was asked for.
                session.respond(&request, &request.body)?;
                let shared = shared.clone();
                thread::spawn(move || publish(&shared, burst));
            }
            SESSION_CLOSE => {
                session.respond(&request, &[])?;
                return incoming.shutdown(Shutdown::Both);
            }
            PASS_THROUGH => {
                let reply = session.pass_through(&request.body).map_err(io::Error::other)?;
                session.respond(&request, &reply)?;
            }
            _ => session.respond(&request, &[])?,
        }
    }
}
