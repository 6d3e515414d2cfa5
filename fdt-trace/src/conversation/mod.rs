//! Follows each connection, and the requests that wait on it.

mod failures;
mod responses;

use std::collections::{HashMap, VecDeque};

use fdt_runtime::Severity::{Error, Warning};
use fdt_runtime::{AnyElement, Code, Uuid};
use fdt_xdr::conventions as names;

use crate::connection::{Connection, Earlier, Life, Sequence};
use crate::message::{Message, Role, Service};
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
    rival: Option<responses::Rival>,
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
        if let Some(request) = self.pending.back_mut().filter(|own| own.step + 1 == number) {
            // Most likely it was the answer to that.
            (request.is_excused, request.is_overtaken) = (true, true);
            self.steps.set_waiting(request.step, false);
        }
        // It may have been any request or answer.
        self.earlier = Earlier::Possible(number);
        self.connections
            .values_mut()
            .take(MAX_PENDING)
            .for_each(|own| own.allow_any_answer(number));
    }

    pub fn take(&mut self, Message { element, role, mut step }: Message) {
        self.cut.take().into_iter().for_each(|cut| self.steps.set_waiting(cut, false));
        self.starts_with_connect |= self.last.is_none() && role == Role::Request(Service::Connect);
        step.summary = words::summary(&element);
        let (line, reference) = (step.line, step.reference);
        let number = self.steps.push(step);
        let rival = self.rival.take().filter(|_| matches!(role, Role::Request(_)));
        rival.into_iter().for_each(|own| self.prefer(own));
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

    /// Finds the connection of a message. Returns whether it has ended.
    fn enter(&mut self, number: usize, reference: Option<Uuid>, role: Role) -> bool {
        let Some(reference) = reference else { return false };
        let is_new = !self.connections.contains_key(&reference);
        let connection = self.connections.entry(reference).or_insert_with(|| {
            self.count += 1;
            Connection::from_before_the_log(self.count)
        });
        self.steps.edit(number, |step| step.connection = Some(connection.number));
        let is_request =
            !matches!(role, Role::Response(_) | Role::Burst | Role::Indication | Role::Abort);
        self.uses_earlier_connection |= is_request && !connection.is_whole;
        if is_new && is_request && self.starts_with_connect {
            let doubt =
                "no `ConnectResponse` gave this reference; it is wrong, or from before the log";
            self.steps.report(number, Warning, Code::ClosedReference, doubt);
        }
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
        self.rival.take().into_iter().for_each(|own| self.prefer(own));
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
