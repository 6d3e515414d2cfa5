//! Connections, for every protocol.

mod queue;

use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use self::queue::Batch;
use super::outline::{Outline, Service};
use super::protocol::Notice;
use super::{BusError, Clock, Protocol, SystemClock};
use crate::base::data_types::{CommunicationError, CommunicationErrorKind as Kind};
use crate::{Document, Options, Parsed, Result, Uuid};

/// Tells which request an event answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RequestId(u64);

/// A message for the DTM.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Event<M> {
    /// The request that it answers. Burst messages and aborts answer none.
    pub request: Option<RequestId>,
    /// The connection that it concerns, which an `fdt:CommunicationError` does not say itself.
    pub connection: Option<Uuid>,
    /// The message. It is always valid.
    pub message: M,
}

/// What submitting a request gave at once.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Receipt<M> {
    /// The id that its answer will carry.
    pub request: RequestId,
    /// Its answer if it did not have to wait, and the answers of the requests that it ended.
    pub events: Vec<Event<M>>,
}

struct Pending<M> {
    id: RequestId,
    connection: Option<Uuid>,
    node_id: Option<String>,
    message: M,
}

struct Connection<L, M> {
    link: L,
    sequence: Option<Batch<M>>,
}

fn error(kind: Kind, descriptor: &str) -> CommunicationError {
    CommunicationError::new(kind).with_descriptor(descriptor)
}

fn held<T>(protocol: Option<T>) -> T {
    protocol.expect("the protocol is taken only with the channel")
}

/// The communication side of FDT for one bus. Make one with a protocol module's `channel`.
///
/// [`request`](Self::request) carries a request out and returns its answer. To let transactions
/// wait, so that they can still be cancelled, [`submit`](Self::submit) them and
/// [`poll`](Self::poll) later. Poll regularly in any case, for burst messages and lost links.
/// Dropping it closes the connections that are still open.
pub struct Channel<P: Protocol> {
    /// Only `into_bus` takes it.
    protocol: Option<P>,
    clock: Box<dyn Clock>,
    connections: BTreeMap<Uuid, Connection<P::Link, P::Message>>,
    queue: VecDeque<Batch<P::Message>>,
    events: Vec<Event<P::Message>>,
    max_connections: usize,
    max_pending: usize,
    max_delay: Duration,
    requests: u64,
    random: RandomState,
}

impl<P: Protocol> fmt::Debug for Channel<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Channel")
            .field("connections", &self.connections.keys())
            .field("pending", &self.pending())
            .finish_non_exhaustive()
    }
}

impl<P: Protocol> Drop for Channel<P> {
    fn drop(&mut self) {
        // A bus that has panicked could do so again, which would abort the process.
        if !std::thread::panicking() {
            self.close_all();
        }
    }
}

impl<P: Protocol> Channel<P> {
    pub(super) fn new(protocol: P) -> Self {
        Self {
            protocol: Some(protocol),
            clock: Box::new(SystemClock::default()),
            connections: BTreeMap::new(),
            queue: VecDeque::new(),
            events: Vec::new(),
            max_connections: 256,
            max_pending: 256,
            max_delay: Duration::from_secs(60),
            requests: 0,
            random: RandomState::new(),
        }
    }

    /// Replaces the system's clock.
    #[must_use]
    pub fn with_clock(mut self, clock: impl Clock + 'static) -> Self {
        self.clock = Box::new(clock);
        self
    }

    /// How many connections may be open. Further ones get `busy`. Default: 256.
    #[must_use]
    pub fn with_max_connections(mut self, max_connections: usize) -> Self {
        self.max_connections = max_connections;
        self
    }

    /// How many transactions of one connection may wait, collected or queued. Further ones get
    /// `busy`. Default: 256.
    #[must_use]
    pub fn with_max_pending(mut self, max_pending: usize) -> Self {
        self.max_pending = max_pending;
        self
    }

    /// The longest `delayTime`, for which a sequence holds up every connection. A longer one gets
    /// `abort`. Default: one minute.
    #[must_use]
    pub fn with_max_delay(mut self, max_delay: Duration) -> Self {
        self.max_delay = max_delay;
        self
    }

    pub(super) fn protocol(&self) -> &P {
        held(self.protocol.as_ref())
    }

    /// The bus.
    pub fn bus(&self) -> &P::Bus {
        self.protocol().bus()
    }

    /// The bus, to be used between requests.
    pub fn bus_mut(&mut self) -> &mut P::Bus {
        held(self.protocol.as_mut()).bus_mut()
    }

    /// Closes the connections that are still open, and gives the bus back.
    pub fn into_bus(mut self) -> P::Bus {
        self.close_all();
        held(self.protocol.take()).into_bus()
    }

    fn close_all(&mut self) {
        while let Some(&reference) = self.connections.keys().next() {
            _ = self.close(reference, None);
        }
    }

    /// The references of the open connections.
    pub fn connections(&self) -> impl Iterator<Item = Uuid> {
        self.connections.keys().copied()
    }

    /// How many transactions are waiting, collected or queued.
    pub fn pending(&self) -> usize {
        let collected =
            self.connections.values().filter_map(|connection| connection.sequence.as_ref());
        collected.chain(&self.queue).map(|batch| batch.requests.len()).sum()
    }

    /// Submits a request, and polls.
    pub fn request(&mut self, request: P::Message) -> Vec<Event<P::Message>> {
        self.events = self.submit(request).events;
        self.poll()
    }

    /// The same in XML. It fails only if the request is no valid document.
    pub fn request_xml(&mut self, request: &str) -> Result<Vec<String>> {
        Ok(self.request_xml_with(request, &Options::new())?.value)
    }

    /// The same with options, and with the request's warnings. Lenient mode reads the NUL at the end
    /// of a COM string.
    pub fn request_xml_with(
        &mut self,
        request: &str,
        options: &Options,
    ) -> Result<Parsed<Vec<String>>> {
        let Parsed { value, warnings } = P::Message::from_xml_with(request, options)?;
        // The request has been carried out, so its answer must not be lost to a warning.
        let options = options.clone().deny_warnings(false);
        let answers =
            self.request(value).into_iter().map(|event| event.message.to_xml_with(&options));
        Ok(Parsed { value: answers.collect::<Result<_>>()?, warnings })
    }

    /// Takes a request. Transactions and started sequences wait for [`poll`](Self::poll); all
    /// else takes effect now.
    pub fn submit(&mut self, message: P::Message) -> Receipt<P::Message> {
        self.requests += 1;
        let outline = Outline::of(&message);
        let (id, service) = (RequestId(self.requests), outline.service());
        let connection = match service {
            Service::Disconnect(reference)
            | Service::Transaction(reference)
            | Service::Subscription(reference)
            | Service::SequenceBegin { reference, .. }
            | Service::SequenceEnd(reference)
            | Service::SequenceStart(reference)
            | Service::Cancel(reference)
            | Service::Abort(Some(reference)) => Some(reference),
            Service::Connect | Service::Abort(None) | Service::NotARequest => None,
        };
        self.dispatch(&service, Pending { id, connection, node_id: outline.node_id, message });
        Receipt { request: id, events: std::mem::take(&mut self.events) }
    }

    /// Runs what is waiting, and fetches what the bus reports unasked.
    pub fn poll(&mut self) -> Vec<Event<P::Message>> {
        while let Some(batch) = self.queue.pop_front() {
            self.run(batch);
        }
        let mut links: Vec<_> = self
            .connections
            .iter_mut()
            .map(|(reference, connection)| (*reference, &mut connection.link))
            .collect();
        for notice in held(self.protocol.as_mut()).poll(&mut links) {
            match notice {
                Notice::Message(reference, message) => {
                    self.events.push(Event { request: None, connection: Some(reference), message })
                }
                Notice::Lost(reference, cause) => {
                    self.drop_connection(reference, Some(&(&cause).into()))
                }
            }
        }
        std::mem::take(&mut self.events)
    }

    /// Aborts a connection from the communication side. Returns the `Abort` to send to the DTM,
    /// if the connection was open. Its waiting requests get no answer.
    pub fn abort(&mut self, reference: Uuid) -> Option<Event<P::Message>> {
        self.drop_connection(reference, None);
        self.events.pop()
    }

    fn dispatch(&mut self, service: &Service, request: Pending<P::Message>) {
        if request.connection.is_some_and(|reference| !self.connections.contains_key(&reference)) {
            return self.fail(
                &request,
                error(Kind::InvalidCommunicationReference, "no open connection has this reference"),
            );
        }
        match *service {
            Service::NotARequest => {
                self.fail(&request, error(Kind::Abort, "this message is not a request"))
            }
            Service::Connect => self.connect(request),
            Service::Disconnect(reference) => {
                self.end_pending(
                    reference,
                    Some(&error(Kind::Abort, "the connection was closed first")),
                );
                match self.close(reference, Some(&request.message)) {
                    Ok(response) => response
                        .into_iter()
                        .for_each(|response| _ = self.answer(&request, response)),
                    Err(cause) => self.fail(&request, (&cause).into()),
                }
            }
            Service::Abort(target) => {
                for reference in self
                    .connections()
                    .filter(|&open| target.is_none_or(|target| target == open))
                    .collect::<Vec<_>>()
                {
                    self.end_pending(reference, None);
                    // An abort is never answered, so there is nobody to tell if the bus objects.
                    _ = self.close(reference, Some(&request.message));
                }
            }
            Service::Cancel(reference) => self
                .end_pending(reference, Some(&error(Kind::Abort, "the transaction was cancelled"))),
            Service::Subscription(reference) => self.run(Batch::new(reference, vec![request])),
            Service::Transaction(reference) => self.enqueue(reference, request),
            Service::SequenceBegin { reference, .. }
            | Service::SequenceEnd(reference)
            | Service::SequenceStart(reference) => {
                if let Err(problem) = self.control_sequence(service, reference) {
                    self.fail(&request, problem);
                }
            }
        }
    }

    fn connect(&mut self, mut request: Pending<P::Message>) {
        if self.connections.len() >= self.max_connections {
            return self.fail(&request, error(Kind::Busy, "too many connections are open"));
        }
        // The standard library's hasher is keyed from the system's randomness.
        let half = |part: u8| u128::from(self.random.hash_one((self.requests, part)));
        let reference =
            uuid::Builder::from_random_bytes((half(0) << 64 | half(1)).to_be_bytes()).into_uuid();
        match held(self.protocol.as_mut()).open(&request.message, reference) {
            Ok((None, refusal)) => _ = self.answer(&request, refusal),
            Ok((Some(link), response)) => {
                request.connection = Some(reference);
                self.connections.insert(reference, Connection { link, sequence: None });
                if !self.answer(&request, response) {
                    _ = self.close(reference, None);
                }
            }
            Err(cause) => self.fail(&request, (&cause).into()),
        }
    }

    fn close(
        &mut self,
        reference: Uuid,
        request: Option<&P::Message>,
    ) -> Result<Option<P::Message>, BusError> {
        self.connections.remove(&reference).map_or(Ok(None), |connection| {
            held(self.protocol.as_mut()).close(connection.link, request)
        })
    }

    /// Ends a connection from this side, and tells the DTM.
    fn drop_connection(&mut self, reference: Uuid, cause: Option<&CommunicationError>) {
        if self.connections.contains_key(&reference) {
            self.end_pending(reference, cause);
            _ = self.close(reference, None);
            self.events.push(Event {
                request: None,
                connection: Some(reference),
                message: held(self.protocol.as_ref()).abort_message(reference),
            });
        }
    }

    /// Sends a response, or an error if a device put into it what XML cannot hold.
    fn answer(&mut self, request: &Pending<P::Message>, message: P::Message) -> bool {
        let problem = message.validate().err();
        match &problem {
            Some(problem) => self.fail(
                request,
                (&BusError::Invalid(format!("the answer cannot be written: {problem}"))).into(),
            ),
            None => self.events.push(Event {
                request: Some(request.id),
                connection: request.connection,
                message,
            }),
        }
        problem.is_none()
    }

    fn fail(&mut self, request: &Pending<P::Message>, cause: CommunicationError) {
        let message = held(self.protocol.as_ref())
            .error_message(CommunicationError { node_id: request.node_id.clone(), ..cause });
        self.events.push(Event {
            request: Some(request.id),
            connection: request.connection,
            message,
        });
    }
}
