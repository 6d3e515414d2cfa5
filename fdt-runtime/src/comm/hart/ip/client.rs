use std::collections::{BTreeMap, VecDeque};
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use super::message::{
    self, KEEP_ALIVE, Message, NAK, PASS_THROUGH, PUBLISH, REQUEST, RESPONSE, SESSION_CLOSE,
    SESSION_INITIATE,
};
use crate::comm::BusError;
use crate::comm::clock::MAX_TIMEOUT;
use crate::comm::hart::bus::{persist, time_for};
use crate::comm::hart::{Address, Bus, Request, Response};

const PRIMARY_HOST: u8 = 1;
/// How long the server is asked to keep a silent session.
const INACTIVITY_MS: u32 = 60_000;
/// The session is open, but with another inactivity time, another version, or beside an insecure one.
const SESSION_WARNINGS: [u8; 3] = [8, 14, 30];
const ALL_SESSIONS_IN_USE: u8 = 15;
const OTHER_VERSION: u8 = 9;
const MAX_BURSTS: usize = 1024;

/// A session with a HART-IP server. Dropping it closes the session.
///
/// It has no thread. Keep-alive messages go out while burst messages are fetched, so poll the
/// channel at least every half [`inactivity_time`](Self::inactivity_time).
#[derive(Debug)]
pub struct Client {
    stream: TcpStream,
    timeout: Duration,
    inactivity_time: Duration,
    last_sent: Instant,
    sequence: u16,
    received: Vec<u8>,
    bursts: VecDeque<Response>,
    dropped_bursts: u64,
    /// The polling addresses that have not answered, each with the number of its last request.
    unanswered: BTreeMap<u8, u16>,
    late: Vec<u8>,
    /// Why the session is over. Nothing is sent after that.
    lost: Option<BusError>,
}

fn link_lost(cause: io::Error) -> BusError {
    BusError::LinkLost(cause.to_string())
}

impl Client {
    /// Connects and starts a session. `timeout` limits this, and later each command, but one
    /// that goes through a gateway gets at least twelve seconds.
    ///
    /// **A factory-fresh HART-IP version 2 device keeps the version of its first session**, so this
    /// locks it to version 1 until a factory reset. One that is set up for version 2 stays silent.
    pub fn connect(server: impl ToSocketAddrs, timeout: Duration) -> Result<Self, BusError> {
        let timeout = timeout.min(MAX_TIMEOUT);
        let mut stream = Err(io::Error::other("the name has no address"));
        for address in server.to_socket_addrs().map_err(link_lost)? {
            stream = stream.or_else(|_| TcpStream::connect_timeout(&address, timeout));
        }
        let stream = stream.map_err(link_lost)?;
        stream
            .set_nodelay(true)
            .and_then(|()| stream.set_write_timeout(Some(timeout)))
            .map_err(link_lost)?;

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
        match client.start_session() {
            Ok(()) => Ok(client),
            Err(cause) => Err(client.lost.insert(cause).clone()),
        }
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
        let is_from_device =
            Response::from_unchecked_frame(&answer.body).is_ok_and(|own| !own.is_error());
        self.late.extend(is_from_device.then_some(address));
    }

    fn start_session(&mut self) -> Result<(), BusError> {
        let body = [&[PRIMARY_HOST][..], &INACTIVITY_MS.to_be_bytes()].concat();
        let reply = self.exchange(SESSION_INITIATE, &body, Instant::now() + self.timeout)?;
        if reply.kind == NAK || reply.status == ALL_SESSIONS_IN_USE {
            return Err(BusError::Busy);
        } else if reply.kind != RESPONSE
            || (reply.status != 0 && !SESSION_WARNINGS.contains(&reply.status))
        {
            let hint = "; it is fixed to another version of HART-IP, and only version 1 is spoken here. A factory reset frees it";
            let hint = if reply.status == OTHER_VERSION { hint } else { "" };
            return Err(BusError::Invalid(format!(
                "the server refused the session with status {}{hint}",
                reply.status
            )));
        }
        if let Some(granted) = reply
            .body
            .get(1..)
            .and_then(<[u8]>::first_chunk)
            .map(|&time| u32::from_be_bytes(time))
            .filter(|&time| time > 0)
        {
            self.inactivity_time = Duration::from_millis(granted.into());
        }
        Ok(())
    }

    /// Runs a step unless the session is over, and notes if the step ends it.
    fn while_open<T>(
        &mut self,
        step: impl FnOnce(&mut Self) -> Result<T, BusError>,
    ) -> Result<T, BusError> {
        let result = self.lost.clone().map_or_else(|| step(self), Err);
        if let Err(lost @ BusError::LinkLost(_)) = &result {
            self.lost = Some(lost.clone());
        }
        result
    }

    fn exchange(&mut self, id: u8, body: &[u8], deadline: Instant) -> Result<Message, BusError> {
        self.sequence = self.sequence.wrapping_add(1);
        self.stream.write_all(&message::request(id, self.sequence, body)).map_err(link_lost)?;
        self.last_sent = Instant::now();
        loop {
            while let Some(answer) = self.next_answer()? {
                if (answer.id, answer.sequence) == (id, self.sequence) {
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
            Err(cause)
                if matches!(
                    cause.kind(),
                    ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted
                ) => {}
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

    /// TCP protects the reply, and real servers get its checksum wrong.
    fn pass_through(&mut self, frame: &[u8], deadline: Instant) -> Result<Response, BusError> {
        let reply = self.exchange(PASS_THROUGH, frame, deadline)?;
        match (reply.kind, reply.status) {
            (NAK, _) => Err(BusError::Busy),
            (RESPONSE, 0) if reply.body.is_empty() => Err(BusError::NoDevice),
            (RESPONSE, 0) => Ok(Response::from_unchecked_frame(&reply.body)?),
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

impl Bus for Client {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        let frame = request.to_frame()?;
        let result = persist(time_for(request, self.timeout), |deadline| {
            self.while_open(|client| client.pass_through(&frame, deadline))
        });
        if let (Err(BusError::Timeout), Address::Short(address)) = (&result, request.address) {
            self.unanswered.insert(address, self.sequence);
        }
        result
    }

    fn next_burst(&mut self) -> Result<Option<Response>, BusError> {
        let link = self.while_open(|client| {
            client
                .keep_alive()
                .and_then(|()| if client.bursts.is_empty() { client.listen() } else { Ok(()) })
        });
        // What arrived before the link was lost is still delivered.
        self.bursts.pop_front().map_or(link.map(|()| None), |burst| Ok(Some(burst)))
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let deadline = Instant::now() + self.timeout.min(Duration::from_millis(500));
        // The server ends a session by itself when this does not reach it.
        _ = self.while_open(|client| client.exchange(SESSION_CLOSE, &[], deadline));
    }
}
