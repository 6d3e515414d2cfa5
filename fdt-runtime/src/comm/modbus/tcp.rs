//! Requests and replies on one TCP connection, paired by their transaction numbers.

use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use crate::comm::BusError;
use crate::comm::bytes::u16_at;
use crate::comm::transport::is_nothing_yet;

/// Two bytes each of transaction, protocol and length, and one for the unit.
const HEADER_LENGTH: usize = 7;
const MODBUS_PROTOCOL: u16 = 0;
const MAX_DATA_LENGTH: usize = 253;

pub(super) struct Reply {
    pub transaction: u16,
    pub unit: u8,
    pub data: Vec<u8>,
}

/// A connection to a server. It cannot be used after any error but a timeout: there is no telling
/// where its next reply starts.
pub(super) struct Connection {
    stream: TcpStream,
    /// The bytes that have come and do not form a whole reply yet.
    received: Vec<u8>,
    /// The number of the last request.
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

    /// Sends a request, and returns the number of its transaction.
    pub fn send(&mut self, unit: u8, request: [u8; 4]) -> Result<u16, BusError> {
        self.transaction = self.transaction.wrapping_add(1);
        // The length counts the unit too.
        let length = 1 + request.len() as u16;
        let message = [
            &self.transaction.to_be_bytes()[..],
            &MODBUS_PROTOCOL.to_be_bytes(),
            &length.to_be_bytes(),
            &[unit],
            &request,
        ]
        .concat();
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
            }
            if let Some(reply) = self.take_reply()? {
                return Ok(reply);
            }
            self.read_once(left)?;
        }
    }

    /// Waits up to `patience` for bytes, and adds whatever came.
    fn read_once(&mut self, patience: Duration) -> Result<(), BusError> {
        let mut buffer = [0; 512];
        let outcome = self
            .stream
            .set_read_timeout(Some(patience))
            .and_then(|()| self.stream.read(&mut buffer));
        match outcome {
            Ok(0) => return Err(closed()),
            Ok(length) => self.received.extend(&buffer[..length]),
            Err(cause) if is_nothing_yet(&cause) => {}
            Err(_) => return Err(closed()),
        }
        Ok(())
    }

    /// Takes the first reply out of the bytes received so far, if all of it is there.
    fn take_reply(&mut self) -> Result<Option<Reply>, BusError> {
        let Some(header) = self.received.first_chunk::<HEADER_LENGTH>() else { return Ok(None) };
        let transaction = u16_at(header, 0);
        let protocol = u16_at(header, 2);
        // The length counts the unit too. A length of zero wraps around, and is refused as too
        // long.
        let data_length = usize::from(u16_at(header, 4)).wrapping_sub(1);
        let unit = header[6];
        if protocol != MODBUS_PROTOCOL || data_length > MAX_DATA_LENGTH {
            return Err(BusError::Invalid("the reply is damaged: it has no Modbus header".into()));
        }

        let end = HEADER_LENGTH + data_length;
        if self.received.len() < end {
            return Ok(None);
        }
        let data = self.received.drain(..end).skip(HEADER_LENGTH).collect();
        Ok(Some(Reply { transaction, unit, data }))
    }
}
