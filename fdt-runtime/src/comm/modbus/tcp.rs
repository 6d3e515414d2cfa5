//! Requests and replies on one TCP connection, paired by their transaction numbers.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use crate::comm::BusError;

const HEADER: usize = 7;
const MAX_REPLY: usize = 253;

pub(super) struct Reply {
    pub transaction: u16,
    pub unit: u8,
    pub data: Vec<u8>,
}

/// After any error but a timeout, there is no telling where its next reply starts.
pub(super) struct Connection {
    stream: TcpStream,
    received: Vec<u8>,
    transaction: u16,
}

fn closed() -> BusError {
    BusError::Invalid("the reply is cut short, or the server closed the connection".into())
}

impl Connection {
    pub fn open(server: SocketAddr, timeout: Duration) -> io::Result<Self> {
        let stream = TcpStream::connect_timeout(&server, timeout)?;
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(timeout))?;
        Ok(Self { stream, received: Vec::new(), transaction: 0 })
    }

    /// Returns the number of the transaction.
    pub fn send(&mut self, unit: u8, request: [u8; 4]) -> Result<u16, BusError> {
        self.transaction = self.transaction.wrapping_add(1);
        let message = [&self.transaction.to_be_bytes()[..], &[0, 0, 0, 5, unit], &request].concat();
        self.stream.write_all(&message).map_err(|_| closed())?;
        Ok(self.transaction)
    }

    /// The next reply, to whichever request.
    pub fn receive(&mut self, deadline: Instant) -> Result<Reply, BusError> {
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            if left.is_zero() {
                let has_begun = self.received.starts_with(&self.transaction.to_be_bytes());
                return Err(if has_begun { closed() } else { BusError::Timeout });
            } else if let Some(reply) = self.take()? {
                return Ok(reply);
            }
            let mut buffer = [0; 512];
            let read = self
                .stream
                .set_read_timeout(Some(left))
                .and_then(|()| self.stream.read(&mut buffer));
            match read.map_err(|cause| cause.kind()) {
                Ok(length @ 1..) => self.received.extend(&buffer[..length]),
                Err(ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                _ => return Err(closed()),
            }
        }
    }

    fn take(&mut self) -> Result<Option<Reply>, BusError> {
        let Some(header) = self.received.first_chunk::<HEADER>() else { return Ok(None) };
        let [transaction, protocol, length] =
            [0, 2, 4].map(|at| u16::from_be_bytes([header[at], header[at + 1]]));
        // The length counts the unit too.
        let (unit, length) = (header[6], usize::from(length).wrapping_sub(1));
        if protocol != 0 || length > MAX_REPLY {
            return Err(BusError::Invalid("the reply is damaged: it has no Modbus header".into()));
        }
        let is_whole = HEADER + length <= self.received.len();
        let data = is_whole.then(|| self.received.drain(..HEADER + length).skip(HEADER).collect());
        Ok(data.map(|data| Reply { transaction, unit, data }))
    }
}
