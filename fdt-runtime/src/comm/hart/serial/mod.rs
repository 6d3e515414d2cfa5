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
use super::hart::bus::{persist, time_for};
use super::hart::{Address, Bus, Request, Response};
use crate::comm::clock::MAX_TIMEOUT;

const BAUD: u32 = 1200;
/// A reply that has begun may go on past the timeout, by as long as the longest frame takes.
const LONGEST_FRAME: Duration = Duration::from_secs(3);
/// A pause this long ends a frame. USB modems pass bytes on in bunches.
const GAP: Duration = Duration::from_millis(250);
const TRIES: usize = 3;
/// Eleven bits: start, data, parity and stop.
const BYTE_TIME: Duration = Duration::from_micros(11_000_000 / BAUD as u64);
/// After a reply to us, the other master has this long to start its request.
const LINK_GRANT: Duration = BYTE_TIME.saturating_mul(8);
/// After any other bytes, it takes this much silence until the line is free.
const LINK_QUIET: Duration = BYTE_TIME.saturating_mul(33);
/// A device starts its reply within 28 byte times, so a repeated request needs no long timeout.
const REPEAT_PATIENCE: Duration = Duration::from_millis(500);
const MAX_BURSTS: usize = 1024;

/// A modem at 1200 baud with odd parity, keyed by RTS. A port that lacks parity or RTS works too.
///
/// It shares the line with a second master, such as a handheld: it waits until the line is free, and
/// leaves it to the other after each reply. After silence or a damaged reply, it asks twice more.
pub struct Modem {
    port: Box<dyn SerialPort>,
    timeout: Duration,
    line: Line,
    bursts: VecDeque<Response>,
    dropped_bursts: u64,
    unanswered: BTreeSet<u8>,
    late: Vec<u8>,
    /// Which of the two masters we last were.
    is_primary: bool,
    free_at: Instant,
    owed: Vec<Owed>,
}

/// A request that met silence. Its reply may still come, and looks like that to the next of its kind.
struct Owed {
    request: Request,
    until: Instant,
}

/// Whether it is for us, and not for the other master.
fn is_reply_to(request: &Request, frame: &Response) -> bool {
    !frame.is_burst && frame.primary_master == request.primary_master && frame.answers(request)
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
            is_primary: true,
            free_at: Instant::now(),
            owed: Vec::new(),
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

    /// Returns when the last byte has left, which on a USB adapter is later than `flush` says.
    fn transmit(&mut self, frame: &[u8]) -> io::Result<Instant> {
        self.port.set_timeout(LONGEST_FRAME)?;
        let is_keyed = self.port.write_request_to_send(true).is_ok();
        let end = Instant::now() + BYTE_TIME * frame.len() as u32;
        let sent = self.port.write_all(frame).and_then(|()| self.port.flush());
        if is_keyed {
            // The carrier must stay on until the last bit is out.
            std::thread::sleep(end.saturating_duration_since(Instant::now()) + BYTE_TIME / 2);
            _ = self.port.write_request_to_send(false);
        }
        sent.map(|()| end.max(Instant::now()))
    }

    /// Returns whether anything came.
    fn receive(&mut self, patience: Duration) -> Result<bool, BusError> {
        let mut buffer = [0; 1024];
        self.port.set_timeout(patience.max(Duration::from_millis(1))).map_err(link_lost)?;
        match self.port.read(&mut buffer) {
            Ok(0) => Err(link_lost("the port was closed")),
            Ok(length) => {
                self.line.push(&buffer[..length]);
                self.free_at = Instant::now() + LINK_QUIET;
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

    /// After a reply, the turn goes to the master that it was not for.
    fn pass_turn(&mut self, was_ours: bool) {
        if !self.line.is_in_frame() {
            self.free_at = Instant::now() + if was_ours { LINK_GRANT } else { Duration::ZERO };
        }
    }

    /// A frame that nobody is waiting for.
    fn keep(&mut self, frame: Response) {
        // After a burst, that bit tells whose turn is over.
        let is_ours = frame.primary_master == self.is_primary;
        self.pass_turn(is_ours);
        let paid = self.owed.iter().position(|own| is_reply_to(&own.request, &frame));
        paid.into_iter().for_each(|index| _ = self.owed.remove(index));
        match frame.address {
            _ if frame.is_burst => self.bursts.push_back(frame),
            _ if !is_ours => {}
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

    /// Waits until the line is free, or for too long. With `next`, it also waits for the replies
    /// that could be taken for the one to it.
    fn await_turn(&mut self, next: Option<&Request>) -> Result<(), BusError> {
        let limit = Instant::now() + LONGEST_FRAME;
        loop {
            self.listen()?;
            let now = Instant::now();
            self.owed.retain(|own| own.until > now);
            let is_alike = |own: &&Owed| {
                next.is_some_and(|next| {
                    (next.address, next.command) == (own.request.address, own.request.command)
                })
            };
            let owed = self.owed.iter().filter(is_alike).map(|own| own.until);
            let until = owed.fold(self.free_at.min(limit), Instant::max);
            if until <= now {
                return Ok(());
            }
            self.receive(until - now)?;
        }
    }

    /// One try. If no reply comes, it may still do so for `patience`.
    fn attempt(
        &mut self,
        request: &Request,
        frame: &[u8],
        wait: Duration,
        patience: Duration,
    ) -> Result<Response, BusError> {
        let result = self.exchange(request, frame, wait);
        let until = Instant::now() + patience;
        if result == Err(BusError::Timeout) {
            self.owed.push(Owed { request: request.clone(), until });
        }
        // Replies are as far apart as their requests were.
        let own = self.owed.iter_mut().filter(|own| own.request == *request);
        own.for_each(|own| own.until = until + wait);
        result
    }

    fn exchange(
        &mut self,
        request: &Request,
        frame: &[u8],
        patience: Duration,
    ) -> Result<Response, BusError> {
        self.await_turn(None)?;
        let sent = self.transmit(frame).map_err(link_lost)?;
        let (deadline, mut problem) = (sent + patience, BusError::Timeout);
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
                    Ok(reply) if is_reply_to(request, &reply) => {
                        self.pass_turn(true);
                        return Ok(reply);
                    }
                    Ok(other) => self.keep(other),
                    // One damaged byte does not change both the address and the command.
                    Err(_)
                        if self.line.last.as_ref().is_some_and(|own| {
                            own.address != request.address && own.command != request.command
                        }) => {}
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
        self.is_primary = request.primary_master;
        let result = persist(patience, |_| {
            self.await_turn(Some(request))?;
            let mut result = self.attempt(request, &frame, patience, patience);
            for _ in 1..TRIES {
                let wait = match &result {
                    Err(BusError::Timeout) => patience.min(REPEAT_PATIENCE),
                    damaged if is_damaged(damaged) => patience,
                    _ => break,
                };
                result = match self.attempt(request, &frame, wait, patience) {
                    // Silence after a damaged reply does not mean that nobody is there.
                    Err(BusError::Timeout) => result,
                    again => again,
                };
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
