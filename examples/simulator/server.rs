//! A HART-IP server. It says so when nobody has an address, publishes only after command 533, leaves
//! the first address byte of what it publishes zero, and gets one checksum wrong.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use fdt_runtime::comm::hart::{Address, Bus, Request, Response};

use crate::{Gateway, Transmitter};

const BURST_PERIOD: Duration = Duration::from_millis(50);
const NOBODY: u8 = 0x84;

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
        listener
            .incoming()
            .flatten()
            .for_each(|stream| _ = thread::spawn(move || serve(stream, burst)))
    });
    Ok(address)
}

struct Session<D> {
    stream: TcpStream,
    device: D,
    is_subscribed: bool,
}

impl<D: Bus> Session<D> {
    fn send(&mut self, kind: u8, id: u8, sequence: [u8; 2], body: &[u8]) -> io::Result<()> {
        let length = (8 + body.len() as u16).to_be_bytes();
        self.stream.write_all(&[&[1, kind, id, 0][..], &sequence, &length, body].concat())
    }

    fn pass_through(&mut self, frame: &[u8]) -> Result<Vec<u8>, fdt_runtime::comm::DataError> {
        let request = Request::from_frame(frame)?;
        match (self.device.command(&request), request.command, &request.data[..]) {
            (Ok(_), 31, &[2, 21, .., flags]) => {
                self.is_subscribed = flags & 1 != 0;
                let mut reply = Response::to(&request, &request.data[..]).to_frame()?;
                reply.last_mut().into_iter().for_each(|checksum| *checksum ^= 0xFF);
                Ok(reply)
            }
            (Ok(response), ..) => response.to_frame(),
            (Err(_), ..) => {
                let mut response = Response::to(&request, []);
                response.code = NOBODY;
                response.to_frame()
            }
        }
    }
}

fn publish<D: Bus>(session: &Mutex<Session<D>>, burst: fn(&D) -> Response) -> io::Result<()> {
    for sequence in (0..=u16::MAX).cycle() {
        thread::sleep(BURST_PERIOD);
        let mut session = session.lock().unwrap_or_else(PoisonError::into_inner);
        session.stream.peer_addr()?;
        if session.is_subscribed {
            let mut burst = burst(&session.device);
            if let Address::Long([first, ..]) = &mut burst.address {
                *first = 0;
            }
            session.send(
                2,
                3,
                sequence.to_be_bytes(),
                &burst.to_frame().map_err(io::Error::other)?,
            )?;
        }
    }
    Ok(())
}

fn serve<D: Bus + Default + Send + 'static>(
    mut incoming: TcpStream,
    burst: fn(&D) -> Response,
) -> io::Result<()> {
    incoming.set_nodelay(true)?;
    let session =
        Session { stream: incoming.try_clone()?, device: D::default(), is_subscribed: false };
    let shared = Arc::new(Mutex::new(session));
    loop {
        let mut header = [0; 8];
        incoming.read_exact(&mut header)?;
        let (id, sequence) = (header[2], [header[4], header[5]]);
        let mut body =
            vec![0; usize::from(u16::from_be_bytes([header[6], header[7]])).saturating_sub(8)];
        incoming.read_exact(&mut body)?;

        let mut session = shared.lock().unwrap_or_else(PoisonError::into_inner);
        match id {
            // Session initiate, which is granted as asked.
            0 => {
                session.send(1, id, sequence, &body)?;
                let shared = shared.clone();
                thread::spawn(move || publish(&shared, burst));
            }
            // Session close.
            1 => {
                return session
                    .send(1, id, sequence, &[])
                    .and_then(|()| incoming.shutdown(std::net::Shutdown::Both));
            }
            3 => {
                let reply = session.pass_through(&body).map_err(io::Error::other)?;
                session.send(1, id, sequence, &reply)?;
            }
            _ => session.send(1, id, sequence, &[])?,
        }
    }
}
