//! A HART modem on a serial port, as a HART [`Bus`].
//!
//! ```no_run
//! use std::time::Duration;
//! use fdt_runtime::comm::{hart, hart_serial::Modem};
//!
//! let mut modem = Modem::open("COM3", Duration::from_millis(500))?;
//! let device = hart::scan_address(&mut modem, 0)?;
//! # Ok::<(), fdt_runtime::comm::BusError>(())
//! ```

mod line;

use std::collections::{BTreeSet, VecDeque};
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use serialport::{Parity, SerialPort};

#[doc(hidden)]
pub use self::line::Line;
use super::BusError;
use super::hart::bus::{MAX_TIMEOUT, persist, time_for};
use super::hart::{Address, Bus, Request, Response};

const BAUD: u32 = 1200;
/// A reply that has begun may go on past the timeout, by as long as the longest frame takes.
const LONGEST_FRAME: Duration = Duration::from_secs(3);
/// A pause this long ends a frame. USB modems pass bytes on in bunches.
const GAP: Duration = Duration::from_millis(250);
const TRIES: usize = 3;
const MAX_BURSTS: usize = 1024;

/// A modem at 1200 baud with odd parity, keyed by RTS. A port that lacks parity or RTS works too.
///
/// It does not arbitrate with another master, or wait for a pause between burst messages. A damaged
/// reply is asked for twice more.
pub struct Modem {
    port: Box<dyn SerialPort>,
    timeout: Duration,
    line: Line,
    bursts: VecDeque<Response>,
    dropped_bursts: u64,
    unanswered: BTreeSet<u8>,
    late: Vec<u8>,
}

impl std::fmt::Debug for Modem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Modem").field("port", &self.port.name()).finish_non_exhaustive()
    }
}

fn link_lost(cause: impl ToString) -> BusError {
    BusError::LinkLost(cause.to_string())
}

impl Modem {
    /// Opens a port, such as `COM3` or `/dev/ttyUSB0`. `timeout` is how long a device may take to
    /// start its reply.
    pub fn open(port: &str, timeout: Duration) -> Result<Self, BusError> {
        let mut port = serialport::new(port, BAUD).dtr_on_open(true).open().map_err(link_lost)?;
        // A pseudo-terminal has neither, and some modems see to both themselves.
        _ = port.set_parity(Parity::Odd);
        _ = port.write_request_to_send(false);
        let (timeout, line) = (timeout.min(MAX_TIMEOUT), Line::default());
        Ok(Self {
            port,
            timeout,
            line,
            bursts: VecDeque::new(),
            dropped_bursts: 0,
            unanswered: BTreeSet::new(),
            late: Vec::new(),
        })
    }

    /// How many burst messages were pushed out by 1,024 newer ones that waited.
    pub fn dropped_bursts(&self) -> u64 {
        self.dropped_bursts
    }

    /// The polling addresses that have answered after their time, since the last call.
    pub fn take_late_addresses(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.late)
    }

    fn transmit(&mut self, frame: &[u8]) -> io::Result<()> {
        self.port.set_timeout(LONGEST_FRAME)?;
        _ = self.port.write_request_to_send(true);
        // The carrier must stay on until the last bit is out.
        let sent = self.port.write_all(frame).and_then(|()| self.port.flush());
        _ = self.port.write_request_to_send(false);
        sent
    }

    /// Returns whether anything came.
    fn receive(&mut self, patience: Duration) -> Result<bool, BusError> {
        let mut buffer = [0; 1024];
        self.port.set_timeout(patience.max(Duration::from_millis(1))).map_err(link_lost)?;
        match self.port.read(&mut buffer) {
            Ok(0) => Err(link_lost("the port was closed")),
            Ok(length) => {
                self.line.push(&buffer[..length]);
                Ok(true)
            }
            Err(cause)
                if matches!(
                    cause.kind(),
                    ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted
                ) =>
            {
                Ok(false)
            }
            Err(cause) => Err(link_lost(cause)),
        }
    }

    /// A frame that nobody is waiting for.
    fn keep(&mut self, frame: Response) {
        match frame.address {
            _ if frame.is_burst => self.bursts.push_back(frame),
            Address::Short(address) if self.unanswered.remove(&address) => self.late.push(address),
            _ => {}
        }
        if self.bursts.len() > MAX_BURSTS {
            self.bursts.pop_front();
            self.dropped_bursts += 1;
        }
    }

    /// Takes in what has arrived, without waiting.
    fn listen(&mut self) -> Result<(), BusError> {
        if self.port.bytes_to_read().map_err(link_lost)? > 0 {
            self.receive(Duration::ZERO)?;
        }
        while let Some(frame) = self.line.next_frame(false) {
            frame.into_iter().for_each(|frame| self.keep(frame));
        }
        Ok(())
    }

    fn exchange(
        &mut self,
        request: &Request,
        frame: &[u8],
        patience: Duration,
    ) -> Result<Response, BusError> {
        self.listen()?;
        self.transmit(frame).map_err(link_lost)?;
        let (deadline, mut problem) = (Instant::now() + patience, BusError::Timeout);
        loop {
            let (left, is_in_frame) =
                (deadline.saturating_duration_since(Instant::now()), self.line.is_in_frame());
            let is_over = Instant::now() > deadline + LONGEST_FRAME;
            if left.is_zero() && !is_in_frame {
                return Err(problem);
            }
            let is_damaged = problem != BusError::Timeout;
            let is_quiet =
                is_over || !self.receive(if is_in_frame || is_damaged { GAP } else { left })?;
            while let Some(frame) = self.line.next_frame(is_quiet) {
                match frame {
                    Ok(reply) if !reply.is_burst && reply.answers(request) => return Ok(reply),
                    Ok(other) => self.keep(other),
                    Err(cause) => problem = cause.into(),
                }
            }
            if is_over || (is_quiet && problem != BusError::Timeout) {
                return Err(problem);
            }
        }
    }
}

/// On its way to the device, or back.
fn is_damaged(result: &Result<Response, BusError>) -> bool {
    match result {
        Ok(reply) => reply.is_garbled() && !reply.is_from_nobody(),
        Err(cause) => matches!(cause, BusError::Invalid(_)),
    }
}

impl Bus for Modem {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        // Until a device has answered command 0, nobody knows how many it needs.
        let preambles = if request.command == 0 { 20 } else { request.preambles.max(5) };
        let frame = Request { preambles, ..request.clone() }.to_serial_frame()?;
        let patience = time_for(request, self.timeout);
        let result = persist(patience, |_| {
            let mut result = self.exchange(request, &frame, patience);
            for _ in 1..TRIES {
                // Silence after a damaged reply does not mean that nobody is there.
                if is_damaged(&result) {
                    result = match self.exchange(request, &frame, patience) {
                        Err(BusError::Timeout) => result,
                        again => again,
                    };
                }
            }
            result
        });
        if let (Err(BusError::Timeout), Address::Short(address)) = (&result, request.address) {
            self.unanswered.insert(address);
        }
        result
    }

    fn next_burst(&mut self) -> Result<Option<Response>, BusError> {
        let link = if self.bursts.is_empty() { self.listen() } else { Ok(()) };
        self.bursts.pop_front().map_or(link.map(|()| None), |burst| Ok(Some(burst)))
    }
}
