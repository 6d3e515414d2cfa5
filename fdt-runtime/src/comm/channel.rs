//! Connections, their queue and their sequences, for every protocol.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use super::protocol::{Notice, Service};
use super::{BusError, Clock, Protocol, SystemClock};
use crate::base::data_types::{CommunicationError, CommunicationErrorKind as Kind};
use crate::{Document, Result, Uuid};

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
    message: M,
}

/// Transactions that run without interruption. A lone one is a batch too.
struct Batch<M> {
    reference: Uuid,
    requests: Vec<Pending<M>>,
    limit: Option<Duration>,
    delay: Duration,
    is_collecting: bool,
    /// One of its requests was refused, so running the others would do half a job.
    is_incomplete: bool,
}

impl<M> Batch<M> {
    fn new(reference: Uuid, requests: Vec<Pending<M>>) -> Self {
        Self {
            reference,
            requests,
            limit: None,
            delay: Duration::ZERO,
            is_collecting: false,
            is_incomplete: false,
        }
    }
}

struct Connection<L, M> {
    link: L,
    sequence: Option<Batch<M>>,
}

fn error(kind: Kind, descriptor: &str) -> CommunicationError {
    CommunicationError::new(kind).with_descriptor(descriptor)
}

/// The communication side of FDT for one bus. Make one with a protocol module's `channel`.
///
/// [`request`](Self::request) carries a request out and returns its answer. To let transactions
/// wait, so that they can still be cancelled, [`submit`](Self::submit) them and
/// [`poll`](Self::poll) later. Poll regularly in any case, for burst messages and lost links.
pub struct Channel<P: Protocol> {
    pub(super) protocol: P,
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

impl<P: Protocol> Channel<P> {
    pub(super) fn new(protocol: P) -> Self {
        Self {
            protocol,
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
    pub fn with_clock(self, clock: impl Clock + 'static) -> Self {
        Self { clock: Box::new(clock), ..self }
    }

    /// How many connections may be open. Further ones get `busy`. Default: 256.
    #[must_use]
    pub fn with_max_connections(self, max_connections: usize) -> Self {
        Self { max_connections, ..self }
    }

    /// How many transactions of one connection may wait, collected or queued. Further ones get
    /// `busy`. Default: 256.
    #[must_use]
    pub fn with_max_pending(self, max_pending: usize) -> Self {
        Self { max_pending, ..self }
    }

    /// The longest `delayTime`, for which a sequence holds up every connection. A longer one gets
    /// `abort`. Default: one minute.
    #[must_use]
    pub fn with_max_delay(self, max_delay: Duration) -> Self {
        Self { max_delay, ..self }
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
        self.request(P::Message::from_xml(request)?)
            .iter()
            .map(|event| event.message.to_xml())
            .collect()
    }

    /// Takes a request. Transactions and started sequences wait for [`poll`](Self::poll); all
    /// else takes effect now.
    pub fn submit(&mut self, message: P::Message) -> Receipt<P::Message> {
        self.requests += 1;
        let (id, service) = (RequestId(self.requests), P::service(&message));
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
        self.dispatch(&service, Pending { id, connection, message });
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
        for notice in self.protocol.poll(&mut links) {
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
        match self.protocol.open(&request.message, reference) {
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

    fn enqueue(&mut self, reference: Uuid, request: Pending<P::Message>) {
        let sequence = self
            .connections
            .get_mut(&reference)
            .and_then(|connection| connection.sequence.as_mut());
        let batches = self
            .queue
            .iter()
            .filter(|batch| batch.reference == reference)
            .chain(sequence.as_deref());
        let is_full = batches.map(|batch| batch.requests.len()).sum::<usize>() >= self.max_pending;
        match sequence.filter(|sequence| sequence.is_collecting) {
            collecting if is_full => {
                collecting.into_iter().for_each(|sequence| sequence.is_incomplete = true);
                self.fail(&request, error(Kind::Busy, "too many transactions are waiting"));
            }
            Some(sequence) => sequence.requests.push(request),
            None => self.queue.push_back(Batch::new(reference, vec![request])),
        }
    }

    fn control_sequence(
        &mut self,
        service: &Service,
        reference: Uuid,
    ) -> Result<(), CommunicationError> {
        let Some(Connection { sequence, .. }) = self.connections.get_mut(&reference) else {
            return Ok(());
        };
        let milliseconds = |count: u32| Duration::from_millis(count.into());
        match (service, sequence.as_ref().map(|sequence| sequence.is_collecting)) {
            (&Service::SequenceBegin { limit_ms, delay_ms, .. }, None) => {
                let (limit, delay) = (
                    limit_ms.filter(|&limit| limit > 0).map(milliseconds),
                    milliseconds(delay_ms.unwrap_or(0)),
                );
                // Its transactions are still collected, so that none runs without its gap.
                let is_incomplete = delay > self.max_delay;
                *sequence = Some(Batch {
                    is_incomplete,
                    limit,
                    delay,
                    is_collecting: true,
                    ..Batch::new(reference, Vec::new())
                });
                if is_incomplete {
                    return Err(error(
                        Kind::Abort,
                        "the delayTime is longer than this channel allows",
                    ));
                }
            }
            (Service::SequenceBegin { .. }, Some(_)) => {
                return Err(error(Kind::Busy, "the last sequence has not been started"));
            }
            (Service::SequenceEnd(_), Some(true)) => {
                sequence.iter_mut().for_each(|sequence| sequence.is_collecting = false)
            }
            (Service::SequenceEnd(_), _) => {
                return Err(error(Kind::Abort, "SequenceEnd needs a SequenceBegin before it"));
            }
            (_, Some(false)) => {
                self.queue.extend(sequence.take().filter(|sequence| !sequence.requests.is_empty()))
            }
            _ => return Err(error(Kind::Abort, "SequenceStart needs a SequenceEnd before it")),
        }
        Ok(())
    }

    fn run(&mut self, batch: Batch<P::Message>) {
        let started = self.clock.now();
        let mut stop = batch
            .is_incomplete
            .then(|| error(Kind::Abort, "a request of this sequence was refused"));
        let mut lost = None;
        for (index, request) in batch.requests.iter().enumerate() {
            if index > 0 && stop.is_none() && !self.wait(&batch, started) {
                stop = Some(error(Kind::Timeout, "the sequence ran out of time"));
            }
            let (None, Some(connection)) = (&stop, self.connections.get_mut(&batch.reference))
            else {
                stop.iter().for_each(|stop| self.fail(request, stop.clone()));
                continue;
            };
            let succeeded = match self.protocol.transact(&mut connection.link, &request.message) {
                Ok(reply) => self.answer(request, reply.message) && !reply.is_failure,
                Err(cause) => {
                    self.fail(request, (&cause).into());
                    lost = matches!(cause, BusError::LinkLost(_))
                        .then(|| CommunicationError::from(&cause));
                    false
                }
            };
            if !succeeded {
                stop = lost.clone().or_else(|| {
                    Some(error(Kind::Abort, "the sequence stopped at an earlier error"))
                });
            }
        }
        if let Some(cause) = lost {
            self.drop_connection(batch.reference, Some(&cause));
        }
    }

    /// Leaves the gap before a sequence's next call. Returns whether there is time for that call.
    fn wait(&mut self, batch: &Batch<P::Message>, started: Duration) -> bool {
        let has_time_at = |moment: Duration| {
            batch.limit.is_none_or(|limit| moment.saturating_sub(started) < limit)
        };
        if !has_time_at(self.clock.now() + batch.delay) {
            return false;
        }
        if !batch.delay.is_zero() {
            self.clock.sleep(batch.delay);
        }
        has_time_at(self.clock.now())
    }

    /// Takes a connection's waiting transactions away, and answers each with `cause` if given.
    fn end_pending(&mut self, reference: Uuid, cause: Option<&CommunicationError>) {
        let (ended, kept): (VecDeque<_>, _) = std::mem::take(&mut self.queue)
            .into_iter()
            .partition(|batch| batch.reference == reference);
        self.queue = kept;
        let collected =
            self.connections.get_mut(&reference).and_then(|connection| connection.sequence.take());
        for request in ended.into_iter().chain(collected).flat_map(|batch| batch.requests) {
            cause.into_iter().for_each(|cause| self.fail(&request, cause.clone()));
        }
    }

    fn close(
        &mut self,
        reference: Uuid,
        request: Option<&P::Message>,
    ) -> Result<Option<P::Message>, BusError> {
        self.connections
            .remove(&reference)
            .map_or(Ok(None), |connection| self.protocol.close(connection.link, request))
    }

    /// Ends a connection from this side, and tells the DTM.
    fn drop_connection(&mut self, reference: Uuid, cause: Option<&CommunicationError>) {
        if self.connections.contains_key(&reference) {
            self.end_pending(reference, cause);
            _ = self.close(reference, None);
            self.events.push(Event {
                request: None,
                connection: Some(reference),
                message: P::abort_message(reference),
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
        let message = P::error_message(cause, &request.message);
        self.events.push(Event {
            request: Some(request.id),
            connection: request.connection,
            message,
        });
    }
}
