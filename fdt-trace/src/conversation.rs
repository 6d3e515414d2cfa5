//! Pairs responses with requests, and follows each connection.

use std::collections::{HashMap, VecDeque};

use fdt_runtime::Severity::{Error, Warning};
use fdt_runtime::{AnyElement, Code, Uuid};
use fdt_xdr::conventions::{self as names, NODE_ID};

use crate::connection::{Connection, Earlier, Life, Sequence};
use crate::echo::{is_of_its_kind, misfit};
use crate::message::{Message, Role, Service, is_refusal, is_true};
use crate::steps::{Step, Steps};
use crate::words;

/// Past these, the oldest request counts as unanswered. They bound the time and memory for a message.
const MAX_PENDING: usize = 1024;
const MAX_WAIT: usize = 20_000;

struct Request {
    step: usize,
    line: u64,
    service: Service,
    reference: Option<Uuid>,
    element: AnyElement,
    /// It waits for its `SequenceStart`.
    is_collected: bool,
    /// A later request on its connection has been answered.
    is_overtaken: bool,
    /// It needs no answer any more, because it was cancelled or reported.
    is_excused: bool,
    /// The failure that probably answered it. A response can still prove that wrong.
    failure: Option<usize>,
    /// A response that would have fitted, but for a reference that the log does not know.
    stray: Option<usize>,
}

impl Request {
    fn is_open(&self) -> bool {
        self.failure.is_none() && !self.is_excused
    }
}

#[derive(Default)]
pub(crate) struct Conversation {
    steps: Steps,
    connections: HashMap<Uuid, Connection>,
    count: usize,
    pending: VecDeque<Request>,
    /// The number and the role of the last message.
    last: Option<(usize, Role)>,
    starts_with_connect: bool,
    has_connected: bool,
    uses_earlier_connection: bool,
    /// For the answers that name no connection.
    earlier: Earlier,
    /// The connection that was told to cancel or disconnect, with only failures since.
    ending: Option<Uuid>,
    /// A message that is cut short, and is the last thing so far.
    cut: Option<usize>,
}

impl Conversation {
    pub fn take_unreadable(&mut self, error: &fdt_runtime::Error) {
        let first = error.first();
        let (source, mut diagnostics) =
            (first.file.clone().unwrap_or_default(), error.diagnostics().to_vec());
        diagnostics.iter_mut().for_each(|own| own.file = None);
        let number = self.steps.push(Step {
            source,
            line: first.position.map_or(1, |at| at.line),
            summary: "cannot be read".into(),
            diagnostics,
            ..Step::default()
        });
        self.cut.into_iter().for_each(|earlier| self.steps.set_waiting(earlier, false));
        self.cut = (first.code == Code::MalformedXml && first.path.is_empty()).then_some(number);
        self.steps.set_waiting(number, self.cut.is_some());
        // It may have been any request or answer.
        self.earlier = Earlier::Possible(number);
        self.connections
            .values_mut()
            .take(MAX_PENDING)
            .for_each(|own| own.earlier = Earlier::Possible(number));
    }

    pub fn take(&mut self, Message { element, role, mut step }: Message) {
        self.cut.take().into_iter().for_each(|cut| self.steps.set_waiting(cut, false));
        self.starts_with_connect |= self.last.is_none() && role == Role::Request(Service::Connect);
        step.summary = words::summary(&element);
        let (line, reference) = (step.line, step.reference);
        let number = self.steps.push(step);
        let is_late =
            role != Role::Response(Service::Connect) && self.enter(number, reference, role);
        match role {
            Role::Request(service) => self.request(number, line, service, reference, element),
            Role::Response(service) => {
                self.response(number, line, service, reference, &element, is_late)
            }
            Role::Failure => self.failure(number, &element),
            Role::Abort => {
                let all: Vec<_> = reference
                    .map_or_else(|| self.connections.keys().copied().collect(), |own| vec![own]);
                all.into_iter().for_each(|own| self.close(own, line, true));
            }
            _ if is_late => {}
            _ => reference.into_iter().for_each(|own| self.control(number, own, role)),
        }
        self.last = Some((number, role));
        self.ending = match role {
            Role::Cancel | Role::Request(Service::Disconnect) => reference,
            Role::Failure => self.ending,
            _ => None,
        };
        self.settle_failures();
        while self.pending.len() > MAX_PENDING
            || self.pending.front().is_some_and(|own| own.step + MAX_WAIT < number)
        {
            self.pending
                .pop_front()
                .into_iter()
                .for_each(|own| self.give_up(&own, "no answer has come"));
        }
    }

    /// Forgets the requests whose failure can be nobody else's.
    fn settle_failures(&mut self) {
        let oldest = self.pending.iter().find(|own| own.failure.is_none()).map(|own| own.step);
        self.pending.retain(|own| {
            own.failure.is_none_or(|failure| oldest.is_some_and(|step| step < failure))
        });
    }

    /// Finds the connection of a message. Returns whether it has ended.
    fn enter(&mut self, number: usize, reference: Option<Uuid>, role: Role) -> bool {
        let Some(reference) = reference else { return false };
        let connection = self.connections.entry(reference).or_insert_with(|| {
            self.count += 1;
            Connection::from_before_the_log(self.count)
        });
        self.steps.edit(number, |step| step.connection = Some(connection.number));
        let is_request =
            !matches!(role, Role::Response(_) | Role::Burst | Role::Indication | Role::Abort);
        self.uses_earlier_connection |= is_request && !connection.is_whole;
        let ended = match connection.life {
            // If asking for the end has failed, a DTM may ask again.
            Life::Closing(line) if is_request && role != Role::Request(Service::Disconnect) => line,
            Life::Closed(line) => line,
            _ => return false,
        };
        // The answer to such a request is no second fault.
        let is_asked = matches!(role, Role::Response(_))
            && self.pending.iter().any(|own| own.reference == Some(reference));
        if !is_asked {
            self.steps.report(
                number,
                Error,
                Code::ClosedReference,
                &format!("this connection ended on line {ended}"),
            );
        }
        true
    }

    fn request(
        &mut self,
        step: usize,
        line: u64,
        service: Service,
        reference: Option<Uuid>,
        element: AnyElement,
    ) {
        self.earlier.note_request();
        let mut is_collected = false;
        if let Some(connection) = reference.and_then(|own| self.connections.get_mut(&own)) {
            if matches!(connection.sequence, Sequence::None | Sequence::Unknown) {
                connection.earlier.note_request();
            }
            is_collected =
                service == Service::Transaction && connection.sequence == Sequence::Collecting;
            connection.may_burst |= element.name.local() == names::SUBSCRIBE_REQUEST;
            if service == Service::Disconnect && connection.life == Life::Open {
                connection.life = Life::Closing(line);
            }
        }
        self.steps.set_waiting(step, true);
        let (is_overtaken, is_excused, failure, stray) = Default::default();
        self.pending.push_back(Request {
            step,
            line,
            service,
            reference,
            element,
            is_collected,
            is_overtaken,
            is_excused,
            failure,
            stray,
        });
    }

    fn control(&mut self, number: usize, reference: Uuid, role: Role) {
        let Some(connection) = self.connections.get_mut(&reference) else { return };
        let own = self.pending.iter_mut().filter(|own| own.reference == Some(reference));
        match role {
            Role::Burst if !connection.may_burst => {
                self.steps.report(
                    number,
                    Error,
                    Code::UnsubscribedBurst,
                    "a burst message, and this connection has no subscription",
                );
            }
            Role::Cancel => {
                connection.sequence = Sequence::None;
                for request in own {
                    (request.is_excused, request.is_collected) = (true, false);
                    self.steps.set_waiting(request.step, false);
                }
            }
            Role::SequenceBegin | Role::SequenceEnd | Role::SequenceStart => {
                let problem = connection.advance_sequence(role, number);
                if role == Role::SequenceStart && connection.earlier != Earlier::Over {
                    self.earlier = Earlier::Possible(number);
                }
                problem
                    .into_iter()
                    .for_each(|own| self.steps.report(number, Error, Code::SequenceOrder, own));
                own.for_each(|request| request.is_collected &= role != Role::SequenceStart);
            }
            _ => {}
        }
    }

    /// The pending request that a response most likely answers, and whether they fit.
    fn partner(
        &self,
        service: Service,
        reference: Option<Uuid>,
        response: &AnyElement,
    ) -> Option<(usize, bool)> {
        let is_candidate = |own: &Request| match (service, reference) {
            (Service::Connect, _) => own.service == service,
            (_, None) => {
                own.service == service && own.element.name.namespace() == response.name.namespace()
            }
            _ => own.reference == reference,
        };
        let rank = |(index, own): (usize, &Request)| {
            let fits = own.service == service && misfit(&own.element, response).is_none();
            let has_other_id = own.element.attribute(NODE_ID) != response.attribute(NODE_ID);
            let is_other_kind = own.service != service || !is_of_its_kind(&own.element, response);
            let doubts = (
                own.is_collected,
                own.failure.is_some(),
                own.is_excused,
                own.is_overtaken,
                own.stray,
            );
            (fits || (own.is_open() && !own.is_collected)).then_some((
                !fits,
                is_other_kind,
                has_other_id,
                doubts,
                index,
            ))
        };
        let best = self
            .pending
            .iter()
            .enumerate()
            .filter(|(_, own)| is_candidate(own))
            .filter_map(rank)
            .min()?;
        Some((best.4, !best.0))
    }

    fn response(
        &mut self,
        number: usize,
        line: u64,
        service: Service,
        reference: Option<Uuid>,
        response: &AnyElement,
        is_late: bool,
    ) {
        let connection = reference.and_then(|own| self.connections.get(&own));
        let may_be_earlier = match (service, connection) {
            (Service::Connect, _) => !self.has_connected && self.earlier != Earlier::Over,
            (_, Some(own)) => own.earlier != Earlier::Over,
            (_, None) => self.earlier != Earlier::Over,
        };
        let partner = self.partner(service, reference, response);
        // One that does not fit may be the answer to a request from before the log.
        let is_sure = !may_be_earlier || (connection.is_none() && self.is_last(partner));
        let partner =
            partner.filter(|&(index, fits)| is_sure || (fits && !self.pending[index].is_collected));
        let request = partner.and_then(|(index, _)| self.pending.remove(index));
        match &request {
            Some(request) => self.judge(number, request, response),
            None if may_be_earlier => self.note_stray(number, service, reference, response),
            None if is_late => {}
            None => self.steps.report(
                number,
                Error,
                Code::UnexpectedResponse,
                "no request is waiting for this response",
            ),
        }
        let Some(reference) = reference.filter(|_| !is_late) else { return };
        if service == Service::Connect && !is_refusal(response) {
            self.count += 1;
            let is_read_only =
                request.as_ref().is_some_and(|own| is_true(&own.element, "readOnly"));
            self.connections.insert(reference, Connection::opened(self.count, is_read_only));
            for step in request.iter().map(|own| own.step).chain([number]) {
                self.steps.edit(step, |step| step.connection = Some(self.count));
            }
        }
        let Some(connection) = self.connections.get_mut(&reference) else { return };
        match (response.name.local(), is_refusal(response)) {
            (names::SUBSCRIBE_RESPONSE, false) => connection.may_burst = true,
            (names::UNSUBSCRIBE_RESPONSE, false) => connection.may_burst = false,
            (names::DISCONNECT_RESPONSE, true) => connection.life = Life::Open,
            (names::DISCONNECT_RESPONSE, false) => self.close(reference, line, false),
            (name, false) if connection.is_read_only && name.starts_with("Write") => {
                self.steps.report(
                    number,
                    Error,
                    Code::ReadOnlyWrite,
                    "a write has succeeded on a read-only connection",
                );
            }
            _ => {}
        }
    }

    /// Whether this request came right before, in a log that starts at a beginning.
    fn is_last(&self, partner: Option<(usize, bool)>) -> bool {
        let is_last = |(index, _): (usize, bool)| {
            Some(self.pending[index].step) == self.last.map(|(step, _)| step)
        };
        self.starts_with_connect && partner.is_some_and(is_last)
    }

    fn judge(&mut self, number: usize, request: &Request, response: &AnyElement) {
        self.steps.set_waiting(request.step, false);
        let connection = request.reference.and_then(|own| self.connections.get_mut(&own));
        let connection_number = connection.as_ref().map(|own| own.number);
        self.steps.edit(number, |step| {
            (step.answers, step.connection) =
                (Some(request.line), step.connection.or(connection_number))
        });
        self.has_connected |= request.service == Service::Connect;
        if request.service == Service::Transaction {
            connection.into_iter().for_each(|own| own.earlier.note_answer(request.step));
            self.earlier.note_answer(request.step);
            let before =
                |own: &&mut Request| own.reference == request.reference && own.step < request.step;
            self.pending
                .iter_mut()
                .filter(before)
                .for_each(|own| own.is_overtaken |= !own.is_collected);
        }
        if let Some(problem) = misfit(&request.element, response) {
            let message = format!("the request on line {} {problem}", request.line);
            self.steps.report(number, Error, Code::MismatchedResponse, &message);
        } else if request.is_collected {
            let message = format!(
                "the request on line {} is answered before its `SequenceStart`",
                request.line
            );
            self.steps.report(number, Error, Code::SequenceOrder, &message);
        }
        // Then that failure was another request's.
        if let Some(failure) = request.failure {
            self.assign(
                failure,
                self.pending.iter().position(|own| own.failure.is_none() && own.step < failure),
                Some(number),
            );
        }
    }

    /// The start of the log can explain a response on an unknown connection. It does not, if the log
    /// starts with a connect and the response is just what another request waits for in vain.
    fn note_stray(
        &mut self,
        number: usize,
        service: Service,
        reference: Option<Uuid>,
        response: &AnyElement,
    ) {
        let is_whole = |reference: Option<Uuid>| {
            reference.and_then(|own| self.connections.get(&own)).is_some_and(|own| own.is_whole)
        };
        let awaits_it = |own: &&mut Request| {
            own.is_open()
                && !own.is_collected
                && own.stray.is_none()
                && own.service == service
                && is_whole(own.reference)
                && misfit(&own.element, response).is_none()
        };
        if self.starts_with_connect && reference.is_some() && !is_whole(reference) {
            self.pending
                .iter_mut()
                .rev()
                .find(awaits_it)
                .into_iter()
                .for_each(|own| own.stray = Some(number));
        }
    }

    fn failure(&mut self, number: usize, failure: &AnyElement) {
        let (last, node_id) = (self.last.map(|(step, _)| step), failure.attribute(NODE_ID));
        let is_about_reference =
            failure.attribute("communicationError") == Some("invalidCommunicationReference");
        let rank = |(index, own): (usize, &Request)| {
            // Only a transaction waits its turn. Any other request is refused at once.
            let is_at_once = Some(own.step) == last
                && (own.service != Service::Transaction || is_about_reference);
            let is_other =
                own.service != Service::Transaction || own.is_overtaken || own.stray.is_some();
            let is_ended = self.ending.is_some() && own.reference == self.ending;
            (
                own.element.attribute(NODE_ID) != node_id,
                !is_ended,
                !is_at_once,
                is_other,
                own.is_collected,
                index,
            )
        };
        let index = self
            .pending
            .iter()
            .enumerate()
            .filter(|(_, own)| own.failure.is_none())
            .map(rank)
            .min()
            .map(|best| best.5);
        let follows_control = self.last.is_some_and(|(_, role)| {
            !matches!(role, Role::Response(_) | Role::Failure | Role::Burst)
        });
        let is_guess = self.pending.iter().filter(|own| own.failure.is_none()).count() > 1
            || self.earlier != Earlier::Over;
        if index.is_none() && !follows_control && !is_guess {
            self.steps.report(
                number,
                Error,
                Code::UnexpectedResponse,
                "no request is waiting for an answer",
            );
        }
        if let Some(request) = index
            .map(|index| &self.pending[index])
            .filter(|own| is_about_reference && Some(own.step) == last)
        {
            let is_unknown = request
                .reference
                .and_then(|own| self.connections.get(&own))
                .is_some_and(|own| !own.is_whole && own.life == Life::Open);
            if is_unknown && self.starts_with_connect {
                let message =
                    "no `ConnectResponse` gave this reference, and the channel does not know it";
                self.steps.report(request.step, Error, Code::ClosedReference, message);
            }
        }
        self.assign(number, index, is_guess.then_some(number));
    }

    /// After a guess, which was made at the step `guessed`, a response may still come.
    fn assign(&mut self, failure: usize, index: Option<usize>, guessed: Option<usize>) {
        let request = index.and_then(|index| self.pending.get_mut(index));
        let connection =
            request.as_ref().and_then(|own| Some(self.connections.get(&own.reference?)?.number));
        self.steps.edit(failure, |step| {
            (step.answers, step.connection) = (request.as_ref().map(|own| own.line), connection)
        });
        if let Some(request) = request {
            request.failure = Some(failure);
            self.steps.set_waiting(request.step, false);
            if let Some(step) = guessed.filter(|_| request.service == Service::Transaction) {
                self.earlier = Earlier::Possible(step);
                let connection = request.reference.and_then(|own| self.connections.get_mut(&own));
                connection.into_iter().for_each(|own| own.earlier = self.earlier);
            }
        }
    }

    fn close(&mut self, reference: Uuid, line: u64, is_abort: bool) {
        if let Some(connection) =
            self.connections.get_mut(&reference).filter(|own| !matches!(own.life, Life::Closed(_)))
        {
            connection.life = Life::Closed(line);
        }
        let (ended, kept): (VecDeque<_>, _) = std::mem::take(&mut self.pending)
            .into_iter()
            .partition(|own| own.reference == Some(reference));
        self.pending = kept;
        // A failure that was taken for another request's may have been one of these.
        for mut request in ended {
            let other = self
                .pending
                .iter_mut()
                .find(|own| request.is_open() && own.failure > Some(request.step));
            if let Some((failure, step)) =
                other.filter(|_| !is_abort).and_then(|own| Some((own.failure.take()?, own.step)))
            {
                self.steps.set_waiting(step, true);
                self.steps.edit(failure, |step| step.answers = Some(request.line));
                request.failure = Some(failure);
            }
            request.is_excused |= is_abort;
            self.give_up(
                &request,
                &format!("no answer came before its connection ended on line {line}"),
            );
        }
    }

    fn give_up(&mut self, request: &Request, why: &str) {
        self.steps.set_waiting(request.step, false);
        if request.is_open() {
            self.steps.report(request.step, Warning, Code::UnansweredRequest, why);
        }
        if (request.is_open() || request.is_overtaken) && !self.uses_earlier_connection {
            let message = format!(
                "no request has this reference; the one on line {} has another, and is never answered",
                request.line
            );
            request.stray.into_iter().for_each(|stray| {
                self.steps.report(stray, Error, Code::UnexpectedResponse, &message)
            });
        }
    }

    /// Holds back the last steps, because a later message can correct what a failure was taken for.
    pub fn release(&mut self, visit: &mut impl FnMut(Step)) {
        self.steps.release(MAX_PENDING, visit);
    }

    pub fn finish(mut self, visit: &mut impl FnMut(Step)) {
        for request in std::mem::take(&mut self.pending) {
            self.give_up(&request, "no answer came before the end of the log");
        }
        if let Some(cut) = self.cut {
            self.steps.set_waiting(cut, false);
            self.steps.edit(cut, |step| {
                step.diagnostics.iter_mut().for_each(|own| own.severity = Warning)
            });
        }
        self.steps.release(0, visit);
    }
}
