//! Scanning Modbus units over TCP, with Read Device Identification (function 43, type 14).
//!
//! ```no_run
//! use std::time::Duration;
//! use fdt_runtime::comm::modbus_tcp::Scanner;
//!
//! let mut scanner = Scanner::connect("meter.example:502", Duration::from_secs(2))?;
//! scanner.scan(1)?;
//! println!("{} devices", scanner.neutral().devices.len());
//! # Ok::<(), fdt_runtime::comm::BusError>(())
//! ```

mod identification;
mod tcp;

use std::collections::BTreeMap;
use std::net::{SocketAddr, ToSocketAddrs};
use std::time::{Duration, Instant};

use self::identification::{
    BASIC, Exception, FIRST_REGULAR_OBJECT, Objects, REGULAR, bus_error, read_part, request,
};
use self::tcp::{Connection, Reply};
use super::transport::{MAX_TIMEOUT, connect_to_any, link_lost};
use super::{BusError, Failure};
use crate::bus_category;
use crate::ident::{Device, Scan};

/// Collects the units of one server. It blocks, so from async code use it inside `spawn_blocking`.
pub struct Scanner {
    server: SocketAddr,
    timeout: Duration,
    /// `None` after an error has spoilt it. The next request opens another.
    connection: Option<Connection>,
    devices: BTreeMap<u8, Device>,
    /// The requests that have timed out on this connection, in the order of asking.
    unanswered: Vec<Unanswered>,
    /// The units to ask again, because they were asked while the server still waited for another.
    held_up: Vec<u8>,
    warnings: Vec<(u8, String)>,
    is_incomplete: bool,
}

#[derive(PartialEq)]
struct Unanswered {
    transaction: u16,
    unit: u8,
}

impl std::fmt::Debug for Scanner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scanner").field("server", &self.server).finish_non_exhaustive()
    }
}

/// Whether a gateway says that the unit is not there.
fn is_unreachable(failure: &Failure<Exception>) -> bool {
    matches!(failure, Failure::Refused(exception) if exception.is_from_gateway())
}

impl Scanner {
    /// Connects to a server. `timeout` limits this, and later each request.
    pub fn connect(server: impl ToSocketAddrs, timeout: Duration) -> Result<Self, BusError> {
        let timeout = timeout.clamp(Duration::from_millis(1), MAX_TIMEOUT);
        let open = |address| Ok((address, Connection::open(address, timeout)?));
        let (server, connection) = connect_to_any(server, open).map_err(link_lost)?;
        Ok(Self {
            server,
            timeout,
            connection: Some(connection),
            devices: BTreeMap::new(),
            unanswered: Vec::new(),
            held_up: Vec::new(),
            warnings: Vec::new(),
            is_incomplete: false,
        })
    }

    /// Adds a unit, unless it is silent or a gateway says that it is not there. One that refuses,
    /// or whose reply is damaged or late, is added with that error. It fails only if the server is
    /// gone.
    pub fn scan(&mut self, unit: u8) -> Result<(), BusError> {
        self.scan_once(unit)?;
        while let Some(unit) = self.held_up.pop() {
            self.scan_once(unit)?;
        }
        Ok(())
    }

    /// The units that have told only a part of their optional objects since the last call, each
    /// with the reason in words.
    pub fn take_warnings(&mut self) -> Vec<(u8, String)> {
        std::mem::take(&mut self.warnings)
    }

    /// The neutral scan, in the order of the units. It is `final` unless the server was lost.
    pub fn neutral(&self) -> Scan {
        Scan::of_bus(bus_category::MODBUS_TCP, !self.is_incomplete, self.devices.values().cloned())
    }

    fn scan_once(&mut self, unit: u8) -> Result<(), BusError> {
        let mut objects = Objects::new();
        let (error, regular_error) = match self.read_category(unit, BASIC, 0, &mut objects) {
            Ok(()) => (None, self.read_regular(unit, &mut objects).err()),
            Err(Failure::Bus(BusError::Timeout)) if objects.is_empty() => return Ok(()),
            Err(failure) if is_unreachable(&failure) && objects.is_empty() => return Ok(()),
            Err(failure) => (Some(bus_error(failure)), None),
        };
        if let Some(cause) = &regular_error {
            self.warnings.push((unit, format!("some optional objects are missing: {cause}")));
        }

        if let Some(lost @ BusError::LinkLost(_)) = error.clone().or(regular_error) {
            self.is_incomplete = true;
            // A unit that had told nothing by then may not exist.
            if !objects.is_empty() {
                self.add(unit, objects, error);
            }
            return Err(lost);
        }
        self.add(unit, objects, error);
        Ok(())
    }

    fn add(&mut self, unit: u8, objects: Objects, mut error: Option<BusError>) {
        let address = unit.to_string();
        if error.is_none()
            && let Err(cause) = Device::from_modbus_objects(&address, objects.clone())
        {
            error = Some(BusError::Invalid(cause.first().message.clone()));
        }

        let mut device = Device::with_modbus_objects(&address, objects);
        device.error = error.map(|cause| (&cause).into());
        self.devices.insert(unit, device);
    }

    /// Reads the optional objects. It is no error that a unit has none.
    fn read_regular(&mut self, unit: u8, objects: &mut Objects) -> Result<(), BusError> {
        let mut result = self.read_category(unit, REGULAR, 0, objects);
        // Some servers refuse to start this category at an object of the basic one.
        if result == Err(Failure::Refused(Exception::ILLEGAL_ADDRESS)) {
            result = self.read_category(unit, REGULAR, FIRST_REGULAR_OBJECT, objects);
        }
        match result {
            Err(Failure::Refused(exception)) if exception.is_unsupported() => Ok(()),
            other => other.map_err(bus_error),
        }
    }

    /// Adds the objects of a category. A long answer comes in parts, each of which is asked for.
    fn read_category(
        &mut self,
        unit: u8,
        category: u8,
        first_object: u8,
        objects: &mut Objects,
    ) -> Result<(), Failure<Exception>> {
        let mut part_start = first_object;
        loop {
            let reply = self.ask(unit, request(category, part_start))?;
            match read_part(&reply, objects) {
                Ok(None) => return Ok(()),
                Ok(Some(next)) if next > part_start => part_start = next,
                Ok(Some(_)) => {
                    let cause = "the parts of the reply do not advance";
                    return Err(BusError::Invalid(cause.into()).into());
                }
                Err(failure) if part_start == first_object => return Err(failure),
                // Once an answer has begun, a refusal no longer means that the unit has none.
                Err(failure) => return Err(bus_error(failure).into()),
            }
        }
    }

    /// Sends a request and returns the data of its reply, on a new connection if need be.
    fn ask(&mut self, unit: u8, request: [u8; 4]) -> Result<Vec<u8>, BusError> {
        let is_reused = self.connection.is_some();
        let mut connection = match self.connection.take() {
            Some(connection) => connection,
            None => Connection::open(self.server, self.timeout).map_err(link_lost)?,
        };
        let result = self.exchange(&mut connection, unit, request);
        if matches!(result, Ok(_) | Err(BusError::Timeout)) {
            self.connection = Some(connection);
            return result;
        }

        drop(connection);
        self.unanswered.clear();
        // On a used connection, the damage may be left over from another unit's reply.
        if is_reused { self.ask(unit, request) } else { result }
    }

    fn exchange(
        &mut self,
        connection: &mut Connection,
        unit: u8,
        request: [u8; 4],
    ) -> Result<Vec<u8>, BusError> {
        let transaction = connection.send(unit, request)?;
        let deadline = Instant::now() + self.timeout;
        loop {
            let reply = match connection.receive(deadline) {
                Ok(reply) => reply,
                Err(error) => {
                    self.unanswered.push(Unanswered { transaction, unit });
                    return Err(error);
                }
            };
            if reply.transaction != transaction {
                self.note_late(&reply);
            } else if reply.unit == unit {
                return Ok(reply.data);
            } else {
                return Err(BusError::Invalid(format!("the reply is from unit {}", reply.unit)));
            }
        }
    }

    /// Takes the reply to a request that has timed out.
    fn note_late(&mut self, reply: &Reply) {
        let answered = Unanswered { transaction: reply.transaction, unit: reply.unit };
        let Some(index) = self.unanswered.iter().position(|request| *request == answered) else {
            return;
        };

        // The requests after it may have timed out only because they waited behind it.
        for Unanswered { unit, .. } in self.unanswered.drain(index..).skip(1) {
            if !self.devices.contains_key(&unit) {
                self.held_up.push(unit);
            }
        }

        let part = read_part(&reply.data, &mut Objects::new());
        let is_absent = part.is_err_and(|failure| is_unreachable(&failure));
        if !is_absent && !self.devices.contains_key(&reply.unit) {
            self.add(reply.unit, Objects::new(), Some(BusError::Timeout));
        }
    }
}
