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

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::net::{SocketAddr, ToSocketAddrs};
use std::time::Duration;

use tokio_modbus::client::sync::{Context, tcp};
use tokio_modbus::prelude::{ReadCode, SlaveContext, SyncReader};
use tokio_modbus::{ExceptionCode, ProtocolError, Slave};

use super::process::device_text;
use super::{BusError, Failure};
use crate::base::scan_ident::ResultState;
use crate::bus_category;
use crate::ident::{Device, Scan};

type Objects = BTreeMap<u8, String>;

/// Collects the units of one server. It blocks, and has a runtime of its own, so from async code
/// use it inside `spawn_blocking`.
pub struct Scanner {
    server: SocketAddr,
    timeout: Duration,
    /// After a bad reply, there is no telling where the next starts, so it is opened anew.
    connection: Option<Context>,
    found: BTreeMap<u8, Device>,
    /// The units that have not answered on this connection, in the order of asking.
    silent: Vec<u8>,
    /// Those that were asked while the server was still waiting for another.
    held_up: Vec<u8>,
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
        let mut connected = Err(io::Error::other("the name has no address"));
        for address in server.to_socket_addrs().map_err(link_lost)? {
            connected = connected
                .or_else(|_| Ok((address, tcp::connect_with_timeout(address, Some(timeout))?)));
        }
        let (server, connection) = connected.map_err(link_lost)?;
        let (found, silent, held_up) = Default::default();
        Ok(Self {
            server,
            timeout,
            connection: Some(connection),
            found,
            silent,
            held_up,
            is_incomplete: false,
        })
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

    fn scan_once(&mut self, unit: u8) -> Result<(), BusError> {
        let mut objects = Objects::new();
        let error = match self.read(unit, ReadCode::Basic, &mut objects) {
            Ok(()) => {
                // These are optional, and so is a sound answer to asking for them.
                let mut more = objects.clone();
                objects = self.read(unit, ReadCode::Regular, &mut more).map_or(objects, |()| more);
                None
            }
            Err(Failure::Refused(
                ExceptionCode::GatewayPathUnavailable | ExceptionCode::GatewayTargetDevice,
            )) => return Ok(()),
            Err(Failure::Bus(BusError::Timeout)) if objects.is_empty() => return Ok(()),
            Err(Failure::Bus(lost @ BusError::LinkLost(_))) => {
                self.is_incomplete = true;
                return Err(lost);
            }
            Err(Failure::Bus(error)) => Some(error),
            Err(Failure::Refused(ExceptionCode::ServerDeviceBusy)) => Some(BusError::Busy),
            Err(Failure::Refused(exception)) => {
                let number = u8::from(exception);
                Some(BusError::Invalid(format!(
                    "the unit refuses to identify itself, with exception {number} ({exception})"
                )))
            }
        };
        self.add(unit, objects, error);
        Ok(())
    }

    /// The neutral scan, in the order of the units. It is `final` unless the server was lost.
    pub fn neutral(&self) -> Scan {
        let mut scan = Scan::new(self.found.values().cloned());
        scan.bus_category = Some(bus_category::MODBUS_TCP);
        scan.result_state =
            if self.is_incomplete { ResultState::Error } else { ResultState::Final };
        scan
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
        code: ReadCode,
        objects: &mut Objects,
    ) -> Result<(), Failure<ExceptionCode>> {
        let (mut next, mut may_repeat) = (0, true);
        loop {
            let connection = match &mut self.connection {
                Some(connection) => connection,
                none => {
                    (self.silent, may_repeat) = (Vec::new(), false);
                    none.insert(
                        tcp::connect_with_timeout(self.server, Some(self.timeout))
                            .map_err(link_lost)?,
                    )
                }
            };
            connection.set_slave(Slave(unit));
            let part = match connection.read_device_identification(code, next) {
                Ok(answer) => answer.map_err(Failure::Refused)?,
                Err(tokio_modbus::Error::Transport(cause))
                    if cause.kind() == ErrorKind::TimedOut =>
                {
                    self.silent.push(unit);
                    return Err(BusError::Timeout.into());
                }
                Err(cause) => {
                    let problem = self.give_up_connection(&cause);
                    // What is left on a used connection may be another unit's.
                    if may_repeat { continue } else { return Err(problem.into()) }
                }
            };
            for object in &part.device_id_objects {
                objects.entry(object.id).or_insert_with(|| device_text(&object.value, true));
            }
            if !part.more_follows {
                return Ok(());
            } else if part.next_object_id <= next {
                return Err(
                    BusError::Invalid("the parts of the reply do not advance".into()).into()
                );
            }
            next = part.next_object_id;
        }
    }

    fn give_up_connection(&mut self, cause: &tokio_modbus::Error) -> BusError {
        self.connection = None;
        BusError::Invalid(match cause {
            tokio_modbus::Error::Protocol(ProtocolError::HeaderMismatch { message, .. }) => {
                // The library tells whose reply it was only in its message.
                let digits =
                    message.rsplit("unit_id: ").next().and_then(|rest| rest.split(' ').next());
                let late = digits.and_then(|digits| digits.parse::<u8>().ok());
                if let Some(at) = self.silent.iter().position(|&unit| Some(unit) == late) {
                    let (unit, later) = (self.silent[at], self.silent.split_off(at + 1));
                    if !self.found.contains_key(&unit) {
                        self.add(unit, Objects::new(), Some(BusError::Timeout));
                    }
                    self.held_up
                        .extend(later.into_iter().filter(|own| !self.found.contains_key(own)));
                }
                "the reply is to another request".into()
            }
            tokio_modbus::Error::Protocol(_) => "the reply is to another function".into(),
            tokio_modbus::Error::Transport(cause) if cause.kind() == ErrorKind::InvalidData => {
                format!("the reply is damaged: {cause}")
            }
            tokio_modbus::Error::Transport(_) => {
                "the reply is cut short, or the server closed the connection".into()
            }
        })
    }
}
