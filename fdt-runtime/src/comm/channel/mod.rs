//! FDT's communication channel: it keeps the connections, and answers requests, for every protocol.

mod event;
mod queue;

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

pub use self::event::{Event, Receipt, RequestId};
use self::queue::{Batch, Pending, Queue, Stop, error};
use super::outline::{Outline, Service};
use super::protocol::{Notice, Opening};
use super::random::random_uuid;
use super::{BusError, Clock, Protocol, SystemClock};
use crate::base::data_types::{CommunicationError, CommunicationErrorKind as Kind};
use crate::{Document, Options, Parsed, Result, Uuid};

const PROTOCOL_IS_THERE: &str = "the protocol is taken only with the channel";

/// The communication side of FDT for one bus. Make one with a protocol module's `channel`.
///
/// [`request`](Self::request) carries a request out and returns its answer. To let transactions
/// wait, so that they can still be cancelled, [`submit`](Self::submit) them and
/// [`poll`](Self::poll) later. Poll regularly in any case, for burst messages and lost links.
/// Dropping it closes the connections that are still open.
pub struct Channel<P: Protocol> {
    /// An `Option`, so that `into_bus` can move it out of a type that implements `Drop`.
    protocol: Option<P>,
    clock: Box<dyn Clock>,
    /// The open connections, by their communication references.
    links: BTreeMap<Uuid, P::Link>,
    queue: Queue<P::Message>,
    /// What the call in progress will return.
    events: Vec<Event<P::Message>>,
    max_connections: usize,
    submitted_requests: u64,
}

impl<P: Protocol> fmt::Debug for Channel<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Channel")
            .field("connections", &self.links.keys())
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
            links: BTreeMap::new(),
            queue: Queue::new(),
            events: Vec::new(),
            max_connections: 256,
            submitted_requests: 0,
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
        self.queue.max_pending = max_pending;
        self
    }

    /// The longest `delayTime`, for which a sequence holds up every connection. A longer one gets
    /// `abort`. Default: one minute.
    #[must_use]
    pub fn with_max_delay(mut self, max_delay: Duration) -> Self {
        self.queue.max_delay = max_delay;
        self
    }

    pub(super) fn protocol(&self) -> &P {
        self.protocol.as_ref().expect(PROTOCOL_IS_THERE)
    }

    fn protocol_mut(&mut self) -> &mut P {
        self.protocol.as_mut().expect(PROTOCOL_IS_THERE)
    }

    /// The bus.
    pub fn bus(&self) -> &P::Bus {
        self.protocol().bus()
    }

    /// The bus, to be used between requests.
    pub fn bus_mut(&mut self) -> &mut P::Bus {
        self.protocol_mut().bus_mut()
    }

    /// Closes the connections that are still open, and gives the bus back.
    pub fn into_bus(mut self) -> P::Bus {
        self.close_all();
        self.protocol.take().expect(PROTOCOL_IS_THERE).into_bus()
    }

    /// The references of the open connections.
    pub fn connections(&self) -> impl Iterator<Item = Uuid> {
        self.links.keys().copied()
    }

    /// How many transactions are waiting, collected or queued.
    pub fn pending(&self) -> usize {
        self.queue.pending()
    }

    /// Submits a request, and polls.
    pub fn request(&mut self, request: P::Message) -> Vec<Event<P::Message>> {
        self.events = self.submit(request).events;
        self.poll()
    }

    /// Submits a request that is given as XML, polls, and returns the messages as XML. It fails
    /// only if the request is no valid document.
    pub fn request_xml(&mut self, request: &str) -> Result<Vec<String>> {
        Ok(self.request_xml_with(request, &Options::new())?.value)
    }

    /// [`request_xml`](Self::request_xml) with options. It also returns the request's warnings.
    /// Lenient mode reads the NUL at the end of a COM string.
    pub fn request_xml_with(
        &mut self,
        request: &str,
        options: &Options,
    ) -> Result<Parsed<Vec<String>>> {
        let Parsed { value: request, warnings } = P::Message::from_xml_with(request, options)?;
        let events = self.request(request);

        // The request has been carried out, so its answer must not be lost to a warning.
        let options = options.clone().deny_warnings(false);
        let answers = events.into_iter().map(|event| event.message.to_xml_with(&options));
        Ok(Parsed { value: answers.collect::<Result<_>>()?, warnings })
    }

    /// Takes a request. Transactions and started sequences wait for [`poll`](Self::poll); all
    /// else takes effect now.
    pub fn submit(&mut self, message: P::Message) -> Receipt<P::Message> {
        self.submitted_requests += 1;
        let id = RequestId(self.submitted_requests);
        let outline = Outline::of(&message);
        let service = outline.service();
        let request =
            Pending { id, connection: service.reference(), node_id: outline.node_id, message };

        self.dispatch(service, request);
        Receipt { request: id, events: std::mem::take(&mut self.events) }
    }

    /// Runs what is waiting, and fetches what the bus reports unasked.
    pub fn poll(&mut self) -> Vec<Event<P::Message>> {
        while let Some(batch) = self.queue.next_batch() {
            self.run(batch);
        }

        let protocol = self.protocol.as_mut().expect(PROTOCOL_IS_THERE);
        let mut links: Vec<_> =
            self.links.iter_mut().map(|(reference, link)| (*reference, link)).collect();
        for notice in protocol.poll(&mut links) {
            match notice {
                Notice::Message(reference, message) => self.notify(reference, message),
                Notice::Lost(reference, cause) => {
                    self.drop_connection(reference, &CommunicationError::from(&cause))
                }
            }
        }
        std::mem::take(&mut self.events)
    }

    /// Aborts a connection from the communication side. Returns the `Abort` to send to the DTM,
    /// if the connection was open. Its waiting requests get no answer.
    pub fn abort(&mut self, reference: Uuid) -> Option<Event<P::Message>> {
        if self.links.contains_key(&reference) {
            self.discard_pending(reference);
            self.close_and_tell_dtm(reference);
        }
        self.events.pop()
    }

    fn dispatch(&mut self, service: Service, request: Pending<P::Message>) {
        if request.connection.is_some_and(|reference| !self.links.contains_key(&reference)) {
            let descriptor = "no open connection has this reference";
            self.fail(&request, error(Kind::InvalidCommunicationReference, descriptor));
            return;
        }

        match service {
            Service::NotARequest => {
                self.fail(&request, error(Kind::Abort, "this message is not a request"))
            }
            Service::Connect => self.connect(request),
            Service::Disconnect(reference) => self.disconnect(reference, &request),
            Service::Abort(target) => self.abort_on_request(target, &request.message),
            Service::Cancel(reference) => {
                let cause = error(Kind::Abort, "the transaction was cancelled");
                self.fail_pending(reference, &cause);
            }
            Service::Subscription(reference) => self.run(Batch::single(reference, request)),
            Service::Transaction(reference) => {
                if let Err(refused) = self.queue.push(reference, request) {
                    self.fail(&refused, error(Kind::Busy, "too many transactions are waiting"));
                }
            }
            Service::SequenceBegin { reference, limit_ms, delay_ms } => {
                if let Err(cause) = self.queue.begin_sequence(reference, limit_ms, delay_ms) {
                    self.fail(&request, cause);
                }
            }
            Service::SequenceEnd(reference) => {
                if let Err(cause) = self.queue.end_sequence(reference) {
                    self.fail(&request, cause);
                }
            }
            Service::SequenceStart(reference) => {
                if let Err(cause) = self.queue.start_sequence(reference) {
                    self.fail(&request, cause);
                }
            }
        }
    }

    fn connect(&mut self, mut request: Pending<P::Message>) {
        if self.links.len() >= self.max_connections {
            self.fail(&request, error(Kind::Busy, "too many connections are open"));
            return;
        }

        let reference = random_uuid();
        match self.protocol_mut().open(&request.message, reference) {
            Ok(Opening { link: Some(link), response }) => {
                request.connection = Some(reference);
                self.links.insert(reference, link);
                // Without the response, the DTM would never learn the reference.
                if !self.answer(&request, response) {
                    self.close_unasked(reference);
                }
            }
            Ok(Opening { link: None, response }) => _ = self.answer(&request, response),
            Err(cause) => self.fail(&request, (&cause).into()),
        }
    }

    fn disconnect(&mut self, reference: Uuid, request: &Pending<P::Message>) {
        self.fail_pending(reference, &error(Kind::Abort, "the connection was closed first"));
        match self.close(reference, Some(&request.message)) {
            Ok(Some(response)) => _ = self.answer(request, response),
            Ok(None) => {}
            Err(cause) => self.fail(request, (&cause).into()),
        }
    }

    /// Carries out the DTM's `Abort` of one connection, or of all if it names none.
    fn abort_on_request(&mut self, target: Option<Uuid>, abort: &P::Message) {
        let references = match target {
            Some(reference) => vec![reference],
            None => self.connections().collect(),
        };
        for reference in references {
            self.discard_pending(reference);
            // An abort is never answered, so there is nobody to tell if the bus objects.
            _ = self.close(reference, Some(abort));
        }
    }

    /// Ends a connection that has failed. Its waiting transactions are answered with `cause`.
    fn drop_connection(&mut self, reference: Uuid, cause: &CommunicationError) {
        if !self.links.contains_key(&reference) {
            return;
        }
        self.fail_pending(reference, cause);
        self.close_and_tell_dtm(reference);
    }

    /// Closes a connection from this side, and sends the DTM an `Abort`.
    fn close_and_tell_dtm(&mut self, reference: Uuid) {
        self.close_unasked(reference);
        self.notify(reference, self.protocol().abort_message(reference));
    }

    fn close(
        &mut self,
        reference: Uuid,
        request: Option<&P::Message>,
    ) -> Result<Option<P::Message>, BusError> {
        match self.links.remove(&reference) {
            Some(link) => self.protocol_mut().close(link, request),
            None => Ok(None),
        }
    }

    /// Closes a connection without a request from the DTM, so nobody is told if the bus objects.
    fn close_unasked(&mut self, reference: Uuid) {
        let request = None;
        _ = self.close(reference, request);
    }

    fn close_all(&mut self) {
        while let Some(&reference) = self.links.keys().next() {
            self.close_unasked(reference);
        }
    }

    /// Takes a connection's waiting transactions away, and leaves them unanswered.
    fn discard_pending(&mut self, reference: Uuid) {
        _ = self.queue.remove(reference);
    }

    /// Takes a connection's waiting transactions away, and answers each with `cause`.
    fn fail_pending(&mut self, reference: Uuid, cause: &CommunicationError) {
        let ended = self.queue.remove(reference);
        for request in &ended {
            self.fail(request, cause.clone());
        }
    }

    /// Carries out a batch. Once it has to stop, its remaining requests get an error.
    fn run(&mut self, batch: Batch<P::Message>) {
        let started = self.clock.now();
        let mut stop = batch.is_incomplete.then_some(Stop::Incomplete);
        for (index, request) in batch.requests.iter().enumerate() {
            if index > 0 && stop.is_none() {
                stop = batch.wait_for_next(&mut *self.clock, started).err();
            }
            match &stop {
                Some(stop) => self.fail(request, stop.cause()),
                None => stop = self.transact(batch.reference, request).err(),
            }
        }

        if let Some(Stop::LinkLost(cause)) = stop {
            self.drop_connection(batch.reference, &CommunicationError::from(&cause));
        }
    }

    /// Carries out one transaction and answers it. An error means that its sequence cannot go on.
    fn transact(&mut self, reference: Uuid, request: &Pending<P::Message>) -> Result<(), Stop> {
        let Some(link) = self.links.get_mut(&reference) else { return Ok(()) };
        let protocol = self.protocol.as_mut().expect(PROTOCOL_IS_THERE);
        match protocol.transact(link, &request.message) {
            Ok(reply) => {
                let is_sent = self.answer(request, reply.message);
                if is_sent && !reply.is_failure { Ok(()) } else { Err(Stop::Failed) }
            }
            Err(cause) => {
                self.fail(request, (&cause).into());
                match cause {
                    BusError::LinkLost(_) => Err(Stop::LinkLost(cause)),
                    _ => Err(Stop::Failed),
                }
            }
        }
    }

    /// Sends a response, or an error if a device put into it what XML cannot hold. Returns whether
    /// it was the response.
    fn answer(&mut self, request: &Pending<P::Message>, response: P::Message) -> bool {
        if let Err(problem) = response.validate() {
            let cause = BusError::Invalid(format!("the answer cannot be written: {problem}"));
            self.fail(request, (&cause).into());
            return false;
        }
        self.events.push(request.answered_with(response));
        true
    }

    /// Answers a request with an `fdt:CommunicationError`.
    fn fail(&mut self, request: &Pending<P::Message>, mut cause: CommunicationError) {
        cause.node_id = request.node_id.clone();
        let message = self.protocol().error_message(cause);
        self.events.push(request.answered_with(message));
    }

    /// Sends a message that answers no request.
    fn notify(&mut self, reference: Uuid, message: P::Message) {
        self.events.push(Event { request: None, connection: Some(reference), message });
    }
}
