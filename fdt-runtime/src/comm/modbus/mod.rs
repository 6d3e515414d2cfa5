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
use std::io;
use std::net::{SocketAddr, ToSocketAddrs};
use std::time::{Duration, Instant};

use self::identification::{
    BASIC, Exception, FIRST_REGULAR_OBJECT, Objects, REGULAR, bus_error, read_part, request,
};
use self::tcp::{Connection, Reply};
use super::clock::MAX_TIMEOUT;
use super::{BusError, Failure};
use crate::bus_category;
use crate::ident::{Device, Scan};

/// Collects the units of one server. It blocks, so from async code use it inside `spawn_blocking`.
pub struct Scanner {
    server: SocketAddr,
    timeout: Duration,
    connection: Option<Connection>,
    found: BTreeMap<u8, Device>,
    /// The transactions and units without an answer on this connection, in the order of asking.
    silent: Vec<(u16, u8)>,
    /// The units that were asked while the server was still waiting for another.
    held_up: Vec<u8>,
    warnings: Vec<(u8, String)>,
    is_incomplete: bool,
}

impl std::fmt::Debug for Scanner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scanner").field("server", &self.server).finish_non_exhaustive()
    }
}

fn link_lost(cause: io::Error) -> BusError {
    BusError::LinkLost(cause.to_string())
}

impl Scanner {
    /// `timeout` limits this, and later each request.
    pub fn connect(server: impl ToSocketAddrs, timeout: Duration) -> Result<Self, BusError> {
        let timeout = timeout.clamp(Duration::from_millis(1), MAX_TIMEOUT);
        let mut connected = Err(io::Error::other("the name has no address"));
        for address in server.to_socket_addrs().map_err(link_lost)? {
            connected = connected.or_else(|_| Ok((address, Connection::open(address, timeout)?)));
        }
        let (server, connection) = connected.map_err(link_lost)?;
        let (found, silent, held_up, warnings, is_incomplete) = Default::default();
        let connection = Some(connection);
        Ok(Self { server, timeout, connection, found, silent, held_up, warnings, is_incomplete })
    }

    /// Adds a unit, unless it is silent or a gateway says that it is not there. One that refuses, or
    /// whose reply is damaged or late, is added with that error. It fails only if the server is gone.
    pub fn scan(&mut self, unit: u8) -> Result<(), BusError> {
        self.scan_once(unit)?;
        while let Some(unit) = self.held_up.pop() {
            self.scan_once(unit)?;
        }
        Ok(())
    }

    /// The units that have told only a part of their optional objects since the last call, each with
    /// the reason in words.
    pub fn take_warnings(&mut self) -> Vec<(u8, String)> {
        std::mem::take(&mut self.warnings)
    }

    /// The neutral scan, in the order of the units. It is `final` unless the server was lost.
    pub fn neutral(&self) -> Scan {
        Scan::of_bus(bus_category::MODBUS_TCP, !self.is_incomplete, self.found.values().cloned())
    }

    fn scan_once(&mut self, unit: u8) -> Result<(), BusError> {
        let mut objects = Objects::new();
        let error = match self.read(unit, BASIC, 0, &mut objects) {
            Err(Failure::Bus(BusError::Timeout)) if objects.is_empty() => return Ok(()),
            Err(Failure::Refused(own)) if own.is_from_gateway() && objects.is_empty() => {
                return Ok(());
            }
            Err(failure) => Some(bus_error(failure)),
            Ok(()) => None,
        };
        let later =
            if error.is_none() { self.read_regular(unit, &mut objects).err() } else { None };
        let lost =
            error.iter().chain(&later).find(|own| matches!(own, BusError::LinkLost(_))).cloned();
        if lost.is_none() || !objects.is_empty() {
            self.add(unit, objects, error);
        }
        let warning = later.map(|cause| format!("some optional objects are missing: {cause}"));
        self.warnings.extend(warning.map(|text| (unit, text)));
        self.is_incomplete |= lost.is_some();
        lost.map_or(Ok(()), Err)
    }

    fn read_regular(&mut self, unit: u8, objects: &mut Objects) -> Result<(), BusError> {
        let mut result = self.read(unit, REGULAR, 0, objects);
        // Some servers count only the objects of this category as its own.
        if result == Err(Failure::Refused(Exception::ILLEGAL_ADDRESS)) {
            result = self.read(unit, REGULAR, FIRST_REGULAR_OBJECT, objects);
        }
        match result {
            Err(Failure::Refused(own)) if own.is_unsupported() => Ok(()),
            other => other.map_err(bus_error),
        }
    }

    fn add(&mut self, unit: u8, objects: Objects, error: Option<BusError>) {
        let whole = Device::from_modbus_objects(&unit.to_string(), objects.clone());
        let error =
            error.or(whole.err().map(|cause| BusError::Invalid(cause.first().message.clone())));
        let mut device = Device::with_modbus_objects(&unit.to_string(), objects);
        device.error = error.map(|cause| (&cause).into());
        self.found.insert(unit, device);
    }

    /// A long answer comes in parts.
    fn read(
        &mut self,
        unit: u8,
        category: u8,
        mut first: u8,
        objects: &mut Objects,
    ) -> Result<(), Failure<Exception>> {
        let start = first;
        // Once an answer has begun, a refusal no longer means that the unit has none.
        let broken_off =
            |failure, first| if first == start { failure } else { bus_error(failure).into() };
        while let Some(next) = read_part(&self.ask(unit, request(category, first))?, objects)
            .map_err(|own| broken_off(own, first))?
        {
            if next <= first {
                return Err(
                    BusError::Invalid("the parts of the reply do not advance".into()).into()
                );
            }
            first = next;
        }
        Ok(())
    }

    fn ask(&mut self, unit: u8, request: [u8; 4]) -> Result<Vec<u8>, BusError> {
        let used = self.connection.take();
        let was_used = used.is_some();
        let open = || Connection::open(self.server, self.timeout).map_err(link_lost);
        let mut connection = used.map_or_else(open, Ok)?;
        let result = self.exchange(&mut connection, unit, request);
        if matches!(result, Ok(_) | Err(BusError::Timeout)) {
            self.connection = Some(connection);
            return result;
        }
        drop(connection);
        self.silent.clear();
        // What is left on a used connection may be another unit's.
        if was_used { self.ask(unit, request) } else { result }
    }

    fn exchange(
        &mut self,
        connection: &mut Connection,
        unit: u8,
        request: [u8; 4],
    ) -> Result<Vec<u8>, BusError> {
        let (transaction, deadline) =
            (connection.send(unit, request)?, Instant::now() + self.timeout);
        loop {
            let reply = connection
                .receive(deadline)
                .inspect_err(|_| self.silent.push((transaction, unit)))?;
            if reply.transaction != transaction {
                self.note_late(&reply);
            } else if reply.unit == unit {
                return Ok(reply.data);
            } else {
                return Err(BusError::Invalid(format!("the reply is from unit {}", reply.unit)));
            }
        }
    }

    fn note_late(&mut self, reply: &Reply) {
        let asked = (reply.transaction, reply.unit);
        let Some(at) = self.silent.iter().position(|&own| own == asked) else { return };
        let later = self.silent.split_off(at).into_iter().skip(1).map(|(_, unit)| unit);
        self.held_up.extend(later.filter(|unit| !self.found.contains_key(unit)));
        let part = read_part(&reply.data, &mut Objects::new());
        let is_absent = matches!(part, Err(Failure::Refused(own)) if own.is_from_gateway());
        if !is_absent && !self.found.contains_key(&reply.unit) {
            self.add(reply.unit, Objects::new(), Some(BusError::Timeout));
        }
    }
}
