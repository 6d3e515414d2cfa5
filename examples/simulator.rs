//! A simulated HART pressure transmitter behind a HART-IP server on the loopback interface.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use fdt_runtime::comm::BusError;
use fdt_runtime::comm::hart::{Address, Bus, Request, Response};

const POLLING_ADDRESS: Address = Address::Short(1);
const LONG_ADDRESS: Address = Address::Long([249 & 0x3F, 7, 1, 2, 3]);
/// Manufacturer 249, type 7, HART 5, software 4, hardware 3.1, serial number 0x010203.
const IDENTITY: [u8; 12] = [254, 249, 7, 5, 5, 2, 4, 3 << 3 | 1, 0, 1, 2, 3];
/// `PT-101` and two blanks, packed.
const TAG: [u8; 6] = [0x41, 0x4B, 0x71, 0xC3, 0x18, 0x20];
const BAR: u8 = 7;
const KILOPASCAL: u8 = 12;
const BURST_PERIOD: Duration = Duration::from_millis(50);

/// The device `PT-101` at polling address 1. It measures 2.5 bar, and bursts command 1.
#[derive(Debug, Default)]
pub struct Transmitter {
    in_kilopascal: bool,
}

impl Transmitter {
    fn primary_value(&self) -> Vec<u8> {
        let (unit, value) = if self.in_kilopascal { (KILOPASCAL, 250.0) } else { (BAR, 2.5) };
        [&[unit][..], &f32::to_be_bytes(value)].concat()
    }

    /// What it sends unasked.
    pub fn burst(&self) -> Response {
        let mut burst = Response::to(&Request::new(LONG_ADDRESS, 1, []), self.primary_value());
        (burst.is_burst, burst.burst_mode) = (true, true);
        burst
    }
}

impl Bus for Transmitter {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        const INVALID_SELECTION: u8 = 2;
        const NOT_IMPLEMENTED: u8 = 64;
        if request.address != LONG_ADDRESS
            && (request.address, request.command) != (POLLING_ADDRESS, 0)
        {
            return Err(BusError::Timeout);
        }
        let (code, data) = match (request.command, &request.data[..]) {
            (0, _) => (0, IDENTITY.to_vec()),
            (1, _) => (0, self.primary_value()),
            // The tag, an empty descriptor and a date.
            (13, _) => (0, [&TAG[..], &[0x82, 0x08, 0x20].repeat(4), &[9, 3, 126]].concat()),
            (44, &[unit @ (BAR | KILOPASCAL)]) => {
                self.in_kilopascal = unit == KILOPASCAL;
                (0, vec![unit])
            }
            (44, _) => (INVALID_SELECTION, Vec::new()),
            _ => (NOT_IMPLEMENTED, Vec::new()),
        };
        let mut response = Response::to(request, data);
        (response.code, response.burst_mode) = (code, true);
        Ok(response)
    }
}

/// Starts a server that runs until the process ends. Port 0 is any free one.
pub fn start_server(port: u16) -> io::Result<SocketAddr> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    let address = listener.local_addr()?;
    thread::spawn(move || {
        listener.incoming().flatten().for_each(|stream| _ = thread::spawn(|| serve(stream)))
    });
    Ok(address)
}

fn send(
    stream: &mut TcpStream,
    kind: u8,
    id: u8,
    sequence: [u8; 2],
    body: &[u8],
) -> io::Result<()> {
    let length = (8 + body.len() as u16).to_be_bytes();
    stream.write_all(&[&[1, kind, id, 0][..], &sequence, &length, body].concat())
}

type Shared = Arc<Mutex<(TcpStream, Transmitter)>>;

fn publish(shared: &Shared) -> io::Result<()> {
    for sequence in (0..=u16::MAX).cycle() {
        thread::sleep(BURST_PERIOD);
        let (stream, device) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
        send(
            stream,
            2,
            3,
            sequence.to_be_bytes(),
            &device.burst().to_frame().map_err(io::Error::other)?,
        )?;
    }
    Ok(())
}

fn serve(mut incoming: TcpStream) -> io::Result<()> {
    incoming.set_nodelay(true)?;
    let shared = Arc::new(Mutex::new((incoming.try_clone()?, Transmitter::default())));
    loop {
        let mut header = [0; 8];
        incoming.read_exact(&mut header)?;
        let (id, sequence) = (header[2], [header[4], header[5]]);
        let mut body =
            vec![0; usize::from(u16::from_be_bytes([header[6], header[7]])).saturating_sub(8)];
        incoming.read_exact(&mut body)?;

        let (stream, device) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
        match id {
            // Session initiate, which is granted as asked.
            0 => {
                send(stream, 1, id, sequence, &body)?;
                let shared = shared.clone();
                thread::spawn(move || publish(&shared));
            }
            // Session close.
            1 => {
                return send(stream, 1, id, sequence, &[])
                    .and_then(|()| stream.shutdown(std::net::Shutdown::Both));
            }
            // Pass-through. As on a wire, a wrong address gets no answer.
            3 => {
                if let Ok(response) =
                    device.command(&Request::from_frame(&body).map_err(io::Error::other)?)
                {
                    send(stream, 1, id, sequence, &response.to_frame().map_err(io::Error::other)?)?;
                }
            }
            _ => send(stream, 1, id, sequence, &[])?,
        }
    }
}
