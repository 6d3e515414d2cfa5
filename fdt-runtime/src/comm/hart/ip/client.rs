//! A HART-IP session: starting it, keeping it alive, and passing HART frames through it.

use std::collections::{BTreeMap, VecDeque};
use std::io::{Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use super::message::{
    self, KEEP_ALIVE, Message, NAK, PASS_THROUGH, PUBLISH, REQUEST, RESPONSE, SESSION_CLOSE,
    SESSION_INITIATE,
};
use crate::comm::BusError;
use crate::comm::hart::bus::{retry_while_busy, time_for};
use crate::comm::hart::{Address, Bus, Request, Response};
use crate::comm::transport::{MAX_TIMEOUT, connect_to_any, is_nothing_yet, link_lost};

/// Starts a session as the primary master.
const PRIMARY_HOST: u8 = 1;
/// How long the server is asked to keep a silent session.
const INACTIVITY_MS: u32 = 60_000;
/// How long dropping a client waits for the server to confirm the end of the session.
const CLOSE_TIMEOUT: Duration = Duration::from_millis(500);
const MAX_BURSTS: usize = 1024;

// The status in a server's answer.
const SUCCESS: u8 = 0;
/// The session is open, but with another inactivity time, another version, or beside an insecure
/// one.
const SESSION_WARNINGS: [u8; 3] = [8, 14, 30];
const OTHER_VERSION: u8 = 9;
const ALL_SESSIONS_IN_USE: u8 = 15;

/// A session with a HART-IP server. Dropping it closes the session.
///
/// It has no thread, and sends keep-alive messages only from [`Bus::next_burst`]. So call that at
/// least every half [`inactivity_time`](Self::inactivity_time). If a channel holds the client,
/// [`Channel::poll`](crate::comm::Channel::poll) makes that call.
#[derive(Debug)]
pub struct Client {
    stream: TcpStream,
    timeout: Duration,
    inactivity_time: Duration,
    last_sent: Instant,
    /// The number of the last request.
    sequence: u16,
    /// The bytes that have come and have not been taken as messages yet.
    received: Vec<u8>,
    bursts: VecDeque<Response>,
    dropped_bursts: u64,
    /// The polling addresses that have not answered, each with the number of its last request.
    unanswered: BTreeMap<u8, u16>,
    /// The polling addresses that have answered after their time.
    late: Vec<u8>,
    /// Why the session is over. Nothing is sent after that.
    lost: Option<BusError>,
}

impl Client {
    /// Connects and starts a session. `timeout` limits this, and later each command. Command
    /// 77, which a gateway passes on to a device behind it, gets at least twelve seconds, because a
    /// wireless device can take ten.
    ///
    /// **A factory-fresh HART-IP version 2 device keeps the version of its first session**, so this
    /// locks it to version 1 until a factory reset. One that is set up for version 2 stays silent.
    pub fn connect(server: impl ToSocketAddrs, timeout: Duration) -> Result<Self, BusError> {
        let timeout = timeout.min(MAX_TIMEOUT);
        let stream =
            connect_to_any(server, |address| TcpStream::connect_timeout(&address, timeout))
                .map_err(link_lost)?;
        stream.set_nodelay(true).map_err(link_lost)?;
        stream.set_write_timeout(Some(timeout)).map_err(link_lost)?;

        let mut client = Self {
            stream,
            timeout,
            inactivity_time: Duration::from_millis(INACTIVITY_MS.into()),
            last_sent: Instant::now(),
            sequence: 0,
            received: Vec::new(),
            bursts: VecDeque::new(),
            dropped_bursts: 0,
            unanswered: BTreeMap::new(),
            late: Vec::new(),
            lost: None,
        };
        if let Err(cause) = client.start_session() {
            // Dropping the client must not try to close a session that never began.
            client.lost = Some(cause.clone());
            return Err(cause);
        }
        Ok(client)
    }

    /// After how long without a message the server ends the session.
    pub fn inactivity_time(&self) -> Duration {
        self.inactivity_time
    }

    /// How many burst messages were damaged, or pushed out by 1,024 newer ones that waited.
    pub fn dropped_bursts(&self) -> u64 {
        self.dropped_bursts
    }

    /// The polling addresses that have answered after their time, since the last call.
    pub fn take_late_addresses(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.late)
    }

    /// Takes the answer to a request that has timed out.
    fn note_late(&mut self, answer: &Message) {
        let asked = self.unanswered.iter().find(|(_, sequence)| **sequence == answer.sequence);
        let Some((&address, _)) = asked else { return };
        self.unanswered.remove(&address);
        // A server may also answer only to say that no device is there.
        if Response::from_unchecked_frame(&answer.body).is_ok_and(|reply| !reply.is_error()) {
            self.late.push(address);
        }
    }

    fn start_session(&mut self) -> Result<(), BusError> {
        let body = [&[PRIMARY_HOST][..], &INACTIVITY_MS.to_be_bytes()].concat();
        let answer = self.exchange(SESSION_INITIATE, &body, Instant::now() + self.timeout)?;
        check_session_start(&answer)?;

        // If the server names no time, or zero, the time that we asked for is assumed.
        if let Some(granted_ms) = granted_inactivity_ms(&answer)
            && granted_ms > 0
        {
            self.inactivity_time = Duration::from_millis(granted_ms.into());
        }
        Ok(())
    }

    /// Runs a step unless the session is over, and notes if the step ends it.
    fn while_open<T>(
        &mut self,
        step: impl FnOnce(&mut Self) -> Result<T, BusError>,
    ) -> Result<T, BusError> {
        if let Some(lost) = &self.lost {
            return Err(lost.clone());
        }
        let result = step(self);
        if let Err(lost @ BusError::LinkLost(_)) = &result {
            self.lost = Some(lost.clone());
        }
        result
    }

    /// Sends a request, and waits for the answer to it.
    fn exchange(&mut self, id: u8, body: &[u8], deadline: Instant) -> Result<Message, BusError> {
        self.sequence = self.sequence.wrapping_add(1);
        self.stream.write_all(&message::request(id, self.sequence, body)).map_err(link_lost)?;
        self.last_sent = Instant::now();

        loop {
            while let Some(answer) = self.next_answer()? {
                if answer.id == id && answer.sequence == self.sequence {
                    return Ok(answer);
                }
                self.note_late(&answer);
            }
            let left = deadline.saturating_duration_since(Instant::now());
            if left.is_zero() {
                return Err(BusError::Timeout);
            }
            self.stream.set_read_timeout(Some(left)).map_err(link_lost)?;
            self.receive()?;
        }
    }

    /// Reads once, and adds whatever came.
    fn receive(&mut self) -> Result<(), BusError> {
        let mut buffer = [0; 8192];
        match self.stream.read(&mut buffer) {
            Ok(0) => return Err(BusError::LinkLost("the server closed the connection".into())),
            Ok(length) => self.received.extend(&buffer[..length]),
            Err(cause) if is_nothing_yet(&cause) => {}
            Err(cause) => return Err(link_lost(cause)),
        }
        Ok(())
    }

    /// The next complete answer. Burst messages before it are queued.
    fn next_answer(&mut self) -> Result<Option<Message>, BusError> {
        while let Some(message) = message::take(&mut self.received)? {
            match (message.kind, message.id) {
                (REQUEST | PUBLISH, SESSION_CLOSE) => {
                    return Err(BusError::LinkLost("the server closed the session".into()));
                }
                (PUBLISH, PASS_THROUGH) => self.queue_burst(&message.body),
                (REQUEST | PUBLISH, _) => {}
                _ => return Ok(Some(message)),
            }
        }
        Ok(None)
    }

    fn queue_burst(&mut self, frame: &[u8]) {
        match Response::from_unchecked_frame(frame) {
            Ok(burst) => self.bursts.push_back(burst),
            Err(_) => self.dropped_bursts += 1,
        }
        if self.bursts.len() > MAX_BURSTS {
            self.bursts.pop_front();
            self.dropped_bursts += 1;
        }
    }

    /// Sends a HART frame, and returns the reply.
    fn pass_through(&mut self, frame: &[u8], deadline: Instant) -> Result<Response, BusError> {
        let reply = self.exchange(PASS_THROUGH, frame, deadline)?;
        match (reply.kind, reply.status) {
            (NAK, _) => Err(BusError::Busy),
            (RESPONSE, SUCCESS) if reply.body.is_empty() => Err(BusError::NoDevice),
            // TCP protects the reply, and real servers get its checksum wrong.
            (RESPONSE, SUCCESS) => Ok(Response::from_unchecked_frame(&reply.body)?),
            (_, status) => Err(BusError::Invalid(format!(
                "the server refused the command with status {status}"
            ))),
        }
    }

    /// Takes in what has arrived, without waiting.
    fn listen(&mut self) -> Result<(), BusError> {
        self.stream.set_nonblocking(true).map_err(link_lost)?;
        let received = self.receive();
        self.stream.set_nonblocking(false).map_err(link_lost)?;

        // The messages that came before any failure still count.
        while let Some(answer) = self.next_answer()? {
            self.note_late(&answer);
        }
        received
    }

    fn keep_alive(&mut self) -> Result<(), BusError> {
        if self.last_sent.elapsed() < self.inactivity_time / 2 {
            return Ok(());
        }
        match self.exchange(KEEP_ALIVE, &[], Instant::now() + self.timeout) {
            Err(BusError::Timeout) => {
                Err(BusError::LinkLost("the server does not answer keep-alive messages".into()))
            }
            other => other.map(drop),
        }
    }
}

fn check_session_start(answer: &Message) -> Result<(), BusError> {
    let status = answer.status;
    if answer.kind == NAK || status == ALL_SESSIONS_IN_USE {
        return Err(BusError::Busy);
    }
    if answer.kind == RESPONSE && (status == SUCCESS || SESSION_WARNINGS.contains(&status)) {
        return Ok(());
    }

    let mut cause = format!("the server refused the session with status {status}");
    if status == OTHER_VERSION {
        cause += "; it is fixed to another version of HART-IP, and only version 1 is spoken here. \
                  A factory reset frees it";
    }
    Err(BusError::Invalid(cause))
}

/// The answer that starts a session has the form of the request: one byte for the kind of host, and
/// four for the inactivity time.
fn granted_inactivity_ms(answer: &Message) -> Option<u32> {
    let time: [u8; 4] = answer.body.get(1..5)?.try_into().ok()?;
    Some(u32::from_be_bytes(time))
}

impl Bus for Client {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        let frame = request.to_frame()?;
        let result = retry_while_busy(time_for(request, self.timeout), |deadline| {
            self.while_open(|client| client.pass_through(&frame, deadline))
        });
        if let (Err(BusError::Timeout), Address::Short(address)) = (&result, request.address) {
            self.unanswered.insert(address, self.sequence);
        }
        result
    }

    fn next_burst(&mut self) -> Result<Option<Response>, BusError> {
        let link = self.while_open(|client| {
            client.keep_alive()?;
            if client.bursts.is_empty() {
                client.listen()?;
            }
            Ok(())
        });
        // What arrived before the link was lost is still delivered.
        match self.bursts.pop_front() {
            Some(burst) => Ok(Some(burst)),
            None => link.map(|()| None),
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let deadline = Instant::now() + self.timeout.min(CLOSE_TIMEOUT);
        // The server ends a session by itself when this does not reach it.
        _ = self.while_open(|client| client.exchange(SESSION_CLOSE, &[], deadline));
    }
}
