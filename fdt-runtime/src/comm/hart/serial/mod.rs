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
use std::io;
use std::time::{Duration, Instant};

use serialport::{Parity, SerialPort};

#[doc(hidden)]
pub use self::line::Line;
use super::BusError;
use super::hart::bus::{retry_while_busy, time_for};
use super::hart::commands::READ_IDENTITY;
use super::hart::{Address, Bus, Request, Response};
use super::transport::{MAX_TIMEOUT, is_nothing_yet, link_lost};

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

// HART lets a device ask for this range of preamble bytes.
const MIN_PREAMBLES: u8 = 5;
const MAX_PREAMBLES: u8 = 20;

/// A modem at 1200 baud with odd parity, keyed by RTS. A port that lacks parity or RTS works too.
///
/// It shares the line with a second master, such as a handheld: it waits until the line is free,
/// and leaves it to the other after each reply. After silence or a damaged reply, it asks twice
/// more.
pub struct Modem {
    port: Box<dyn SerialPort>,
    timeout: Duration,
    line: Line,
    bursts: VecDeque<Response>,
    dropped_bursts: u64,
    /// The polling addresses at which a request has timed out.
    unanswered: BTreeSet<u8>,
    /// The polling addresses that have answered after their request had timed out.
    late: Vec<u8>,
    /// Which of the two masters we last were.
    is_primary: bool,
    /// When we may send, unless more bytes come first.
    free_at: Instant,
    owed: Vec<OwedReply>,
}

/// A request has met silence, and its reply may still come. It would look just like the reply to
/// the next request with the same address and command, so that one has to wait.
struct OwedReply {
    request: Request,
    /// When the reply is given up.
    until: Instant,
}

/// Whether a frame is the reply to our request, and not to the other master's or a burst message.
fn is_reply_to(request: &Request, frame: &Response) -> bool {
    !frame.is_burst && frame.primary_master == request.primary_master && frame.answers(request)
}

impl std::fmt::Debug for Modem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Modem").field("port", &self.port.name()).finish_non_exhaustive()
    }
}

impl Modem {
    /// Opens a port, such as `COM3` or `/dev/ttyUSB0`. `timeout` is how long a device may take to
    /// start its reply.
    pub fn open(port: &str, timeout: Duration) -> Result<Self, BusError> {
        let mut port = serialport::new(port, BAUD).dtr_on_open(true).open().map_err(link_lost)?;
        // A pseudo-terminal has neither, and some modems see to both themselves.
        _ = port.set_parity(Parity::Odd);
        _ = port.write_request_to_send(false);
        Ok(Self {
            port,
            timeout: timeout.min(MAX_TIMEOUT),
            line: Line::default(),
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

    /// Sends a frame. Returns the time at which its last byte leaves, which on a USB adapter is
    /// later than `flush` says.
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

    /// Waits up to `patience` for bytes. Returns whether any came.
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
            Err(cause) if is_nothing_yet(&cause) => Ok(false),
            Err(cause) => Err(link_lost(cause)),
        }
    }

    /// After a reply, the turn goes to the master that it was not for.
    fn pass_turn(&mut self, was_ours: bool) {
        if !self.line.is_in_frame() {
            self.free_at = Instant::now() + if was_ours { LINK_GRANT } else { Duration::ZERO };
        }
    }

    /// Takes a frame that nobody is waiting for: a burst message, a late reply, or a reply to the
    /// other master.
    fn take_unexpected(&mut self, frame: Response) {
        // A burst message has the master's bit too, which tells whose turn is over.
        let is_ours = frame.primary_master == self.is_primary;
        self.pass_turn(is_ours);
        if let Some(index) = self.owed.iter().position(|owed| is_reply_to(&owed.request, &frame)) {
            self.owed.remove(index);
        }

        if frame.is_burst {
            self.queue_burst(frame);
        } else if is_ours
            && let Address::Short(address) = frame.address
            && self.unanswered.remove(&address)
        {
            self.late.push(address);
        }
    }

    fn queue_burst(&mut self, burst: Response) {
        self.bursts.push_back(burst);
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
        let is_quiet = false;
        while let Some(frame) = self.line.next_frame(is_quiet) {
            if let Ok(frame) = frame {
                self.take_unexpected(frame);
            }
        }
        Ok(())
    }

    /// Waits until the line is free, but no longer than a frame can take. With `next`, it also
    /// waits for the owed replies that could be taken for the reply to that request.
    fn await_turn(&mut self, next: Option<&Request>) -> Result<(), BusError> {
        let limit = Instant::now() + LONGEST_FRAME;
        loop {
            self.listen()?;
            let now = Instant::now();
            self.owed.retain(|owed| owed.until > now);

            let mut until = self.free_at.min(limit);
            for owed in &self.owed {
                if next.is_some_and(|next| have_alike_replies(next, &owed.request)) {
                    until = until.max(owed.until);
                }
            }
            if until <= now {
                return Ok(());
            }
            self.receive(until - now)?;
        }
    }

    /// Sends a request, and repeats it after silence or damage. `frame` is its bytes.
    fn ask(
        &mut self,
        request: &Request,
        frame: &[u8],
        patience: Duration,
    ) -> Result<Response, BusError> {
        self.await_turn(Some(request))?;
        let mut result = self.try_once(request, frame, patience, patience);
        for _ in 1..TRIES {
            let wait = if result == Err(BusError::Timeout) {
                patience.min(REPEAT_PATIENCE)
            } else if is_damaged(&result) {
                patience
            } else {
                break;
            };
            let repeated = self.try_once(request, frame, wait, patience);
            // Silence after a damaged reply does not mean that nobody is there.
            if repeated != Err(BusError::Timeout) {
                result = repeated;
            }
        }
        result
    }

    /// Sends a request, and gives its reply `wait` to start. If none does, the reply is noted as
    /// owed: it may still come for `patience` and another `wait`.
    fn try_once(
        &mut self,
        request: &Request,
        frame: &[u8],
        wait: Duration,
        patience: Duration,
    ) -> Result<Response, BusError> {
        let result = self.exchange(request, frame, wait);
        // Late replies are as far apart as their requests were, so this try's wait counts too.
        let until = Instant::now() + patience + wait;
        if result == Err(BusError::Timeout) {
            self.owed.push(OwedReply { request: request.clone(), until });
        }
        for owed in &mut self.owed {
            if owed.request == *request {
                owed.until = until;
            }
        }
        result
    }

    fn exchange(
        &mut self,
        request: &Request,
        frame: &[u8],
        wait: Duration,
    ) -> Result<Response, BusError> {
        let next_request = None;
        self.await_turn(next_request)?;
        let sent_at = self.transmit(frame).map_err(link_lost)?;
        self.await_reply(request, sent_at + wait)
    }

    /// Waits for a reply that starts by the deadline. A damaged one ends the wait once the line
    /// is quiet.
    fn await_reply(&mut self, request: &Request, deadline: Instant) -> Result<Response, BusError> {
        let mut damage = None;
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            let is_in_frame = self.line.is_in_frame();
            if left.is_zero() && !is_in_frame {
                break;
            }
            let is_overdue = Instant::now() > deadline + LONGEST_FRAME;
            let patience = if is_in_frame || damage.is_some() { GAP } else { left };
            let is_quiet = is_overdue || !self.receive(patience)?;

            while let Some(frame) = self.line.next_frame(is_quiet) {
                match frame {
                    Ok(reply) if is_reply_to(request, &reply) => {
                        let was_ours = true;
                        self.pass_turn(was_ours);
                        return Ok(reply);
                    }
                    Ok(other) => self.take_unexpected(other),
                    Err(_) if self.is_last_frame_unrelated_to(request) => {}
                    Err(cause) => damage = Some(cause),
                }
            }
            if is_overdue || (is_quiet && damage.is_some()) {
                break;
            }
        }
        Err(damage.map_or(BusError::Timeout, BusError::from))
    }

    /// One damaged byte does not change both the address and the command.
    fn is_last_frame_unrelated_to(&self, request: &Request) -> bool {
        let Some(last) = &self.line.last else { return false };
        last.address != request.address && last.command != request.command
    }
}

/// Whether nothing would tell the replies to two requests apart.
fn have_alike_replies(first: &Request, second: &Request) -> bool {
    first.address == second.address && first.command == second.command
}

/// Whether the request was damaged on its way to the device, or the reply on its way back.
fn is_damaged(result: &Result<Response, BusError>) -> bool {
    match result {
        Ok(reply) => reply.is_garbled() && !reply.is_from_nobody(),
        Err(cause) => matches!(cause, BusError::Invalid(_)),
    }
}

impl Bus for Modem {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        // Until a device has answered command 0, nobody knows how many preambles it needs.
        let preambles = if request.command == READ_IDENTITY {
            MAX_PREAMBLES
        } else {
            request.preambles.max(MIN_PREAMBLES)
        };
        let frame = Request { preambles, ..request.clone() }.to_serial_frame()?;
        let patience = time_for(request, self.timeout);
        self.is_primary = request.primary_master;

        let result = retry_while_busy(patience, |_| self.ask(request, &frame, patience));
        if let (Err(BusError::Timeout), Address::Short(address)) = (&result, request.address) {
            self.unanswered.insert(address);
        }
        result
    }

    fn next_burst(&mut self) -> Result<Option<Response>, BusError> {
        if self.bursts.is_empty() {
            self.listen()?;
        }
        Ok(self.bursts.pop_front())
    }
}
