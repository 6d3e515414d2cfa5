//! One connection, from its `ConnectResponse` to its end.

use fdt_runtime::{AnyElement, Code};
use fdt_xdr::conventions as names;

use super::pairing::{Outcome, Pairing};
use super::request::{Access, Request, Standing, Tags};
use super::sequence::{Phase, Sequence};
use super::unseen::Unseen;
use crate::clock::Stamp;
use crate::messages::{Role, Service, is_refusal};
use crate::transcript::{Spot, Transcript};

/// A message, as its connection gets it.
pub(crate) struct Event {
    pub spot: Spot,
    pub element: AnyElement,
    pub role: Role,
    /// Only a connection with a sequence needs it as a time.
    pub time_stamp: Option<String>,
}

impl Event {
    fn time(&self) -> Option<Stamp> {
        Stamp::parse(self.time_stamp.as_deref()?)
    }
}

/// What a message has done to the waiting requests.
pub(crate) enum Reception {
    /// It is a request, and waits.
    Waits,
    /// It is the answer to this request.
    Answers(Answer),
    /// It is a response, perhaps to a request that the log does not show.
    Excused(AnyElement),
    Nothing,
}

/// A response and its request.
#[derive(Clone)]
pub(crate) struct Answer {
    pub request: Spot,
    pub response: Spot,
    /// Whether later requests fit as well, so that only their order has decided.
    pub is_by_order: bool,
}

/// How a connection has come into the log.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    /// With its `ConnectResponse`.
    Connect,
    /// It was open already.
    BeforeLog,
    /// It stands for several connections that cannot be told apart, so only its pairs are judged.
    Several,
    /// It is a HART master and a device on a wire, which need no connection.
    Wire,
}

enum Life {
    Open,
    /// The DTM has asked for the end.
    Closing(Spot),
    Closed(Spot),
}

#[derive(Clone, Copy, PartialEq)]
enum Subscription {
    None,
    /// Burst messages may come before the response does.
    Requested,
    /// There is one, or the log does not show that there is none.
    Active,
}

pub(crate) struct Connection {
    pub number: Option<usize>,
    pub origin: Origin,
    pub tags: Tags,
    pub pairing: Pairing,
    /// The index of its last message.
    pub last_index: usize,
    pub access: Access,
    /// How many more connections have been given its reference, and are not yet ended.
    sharer_count: usize,
    life: Life,
    sequence: Sequence,
    subscription: Subscription,
}

impl Connection {
    pub fn new(number: Option<usize>, origin: Origin, first: &Spot) -> Self {
        let is_new = origin == Origin::Connect;
        Self {
            number,
            origin,
            tags: Tags::default(),
            pairing: if is_new { Pairing::from_its_start() } else { Pairing::default() },
            last_index: first.index,
            access: Access::Any,
            sharer_count: 0,
            life: Life::Open,
            sequence: Sequence::new(if is_new { Phase::Idle } else { Phase::Unknown }),
            subscription: if is_new { Subscription::None } else { Subscription::Active },
        }
    }

    pub fn is_open(&self) -> bool {
        matches!(self.life, Life::Open)
    }

    /// Another connection has been given its reference.
    pub fn share(&mut self) {
        self.origin = Origin::Several;
        self.sharer_count += 1;
        self.tags = Tags::default();
        self.access = Access::Any;
        self.subscription = Subscription::Active;
    }

    /// Something that cannot be read has come since its last message, and may have been any message.
    pub fn note_gap(&mut self) {
        self.pairing.unseen = Unseen::Possible;
        self.pairing.has_start = false;
        self.sequence.phase = Phase::Unknown;
        self.subscription = Subscription::Active;
        self.note_failure_of(Service::Disconnect);
        for request in self.pairing.waiting.iter_mut() {
            request.needs_answer = false;
            if request.standing == Standing::Collected {
                request.standing = Standing::InTurn;
            }
        }
    }

    /// Takes back what a request has begun.
    pub fn note_failure_of(&mut self, service: Service) {
        if service == Service::Disconnect && matches!(self.life, Life::Closing(_)) {
            self.life = Life::Open;
        }
        if service == Service::Subscription && self.subscription == Subscription::Requested {
            self.subscription = Subscription::None;
        }
    }

    pub fn take(&mut self, event: Event, transcript: &mut Transcript) -> Reception {
        transcript.set_connection(&event.spot, self.number);
        let end = self.end_before(event.role);
        let is_too_late = end.is_some();
        if let Some(end) = end {
            self.report_late(&event, end, transcript);
        }

        let index = event.spot.index;
        let reception = match event.role {
            Role::Request(service) => self.take_request(event, service, transcript),
            Role::Response(service) => self.take_response(event, service, is_too_late, transcript),
            _ if is_too_late => Reception::Nothing,
            _ => {
                self.take_other(&event, transcript);
                Reception::Nothing
            }
        };
        self.last_index = index;
        reception
    }

    /// Where the connection has ended, if it has for a message with this role.
    fn end_before(&self, role: Role) -> Option<&Spot> {
        // If asking for the end has failed, a DTM may ask again.
        let is_use = role.is_from_dtm() && role != Role::Request(Service::Disconnect);
        match &self.life {
            Life::Closed(end) => Some(end),
            Life::Closing(end) if is_use => Some(end),
            Life::Closing(_) | Life::Open => None,
        }
    }

    fn report_late(&self, event: &Event, end: &Spot, transcript: &mut Transcript) {
        // The answer to a request that came too late is no second fault.
        let is_awaited = event.role.is_answer() && self.pairing.waiting.iter().next().is_some();
        if !is_awaited {
            let message = format!("this connection ended on {}", end.name_for(&event.spot));
            transcript.error(&event.spot, Code::ClosedReference, &message);
        }
    }

    fn take_request(
        &mut self,
        event: Event,
        service: Service,
        transcript: &mut Transcript,
    ) -> Reception {
        self.pairing.decide_close_call(transcript);
        if matches!(self.sequence.phase, Phase::Idle | Phase::Unknown) {
            self.pairing.unseen.note_request();
        }

        let mut request = Request::new(event.spot, event.element, service, self.tags.clone());
        match service {
            Service::Transaction if self.sequence.phase == Phase::Collecting => {
                request.standing = Standing::Collected;
                request.is_in_sequence = true;
            }
            Service::Transaction => self.compare_with_waiting(&request, transcript),
            Service::Subscription => self.request_subscription(&request.element),
            Service::Disconnect if self.is_open() && self.origin != Origin::Several => {
                self.life = Life::Closing(request.spot.clone());
            }
            Service::Disconnect | Service::Connect => {}
        }
        self.pairing.waiting.add(request, transcript);
        Reception::Waits
    }

    fn request_subscription(&mut self, request: &AnyElement) {
        if request.name.local() == names::SUBSCRIBE_REQUEST
            && self.subscription == Subscription::None
        {
            self.subscription = Subscription::Requested;
        }
    }

    /// What a new transaction shows of those that are still waiting.
    fn compare_with_waiting(&mut self, new: &Request, transcript: &mut Transcript) {
        let invoke_id = new.element.attribute("invokeId");
        let mut with_same_id = None;
        for older in self.pairing.waiting.iter_mut() {
            if older.standing != Standing::InTurn {
                continue;
            }
            if self.origin == Origin::Wire && older.element == new.element {
                // A master repeats its request after silence.
                older.settle(None);
            } else if self.origin == Origin::Wire || !older.needs_answer {
                // The sender has stopped waiting for it, or has learnt that it failed.
                older.pass_over();
            } else if invoke_id.is_some() && older.element.attribute("invokeId") == invoke_id {
                with_same_id = Some(older.spot.name_for(&new.spot));
            }
        }

        if let Some(place) = with_same_id
            && self.origin != Origin::Several
        {
            let message =
                format!("the request on {place} has this `invokeId` too, and still waits");
            transcript.warning(&new.spot, Code::DuplicateInvokeId, &message);
        }
    }

    fn take_response(
        &mut self,
        event: Event,
        service: Service,
        is_too_late: bool,
        transcript: &mut Transcript,
    ) -> Reception {
        let may_be_unseen = self.pairing.unseen.may_wait();
        let outcome = self.pairing.take_response(
            &event.spot,
            &event.element,
            service,
            may_be_unseen,
            transcript,
        );
        if service == Service::Transaction {
            self.pairing.unseen.note_response();
        }

        let is_by_order = matches!(outcome, Outcome::AnsweredOldest { .. });
        let answered = match outcome {
            Outcome::Answered(request) => Some(self.note_answer(&request, &event, transcript)),
            Outcome::AnsweredOldest { request, others } => {
                let answered = self.note_answer(&request, &event, transcript);
                if let Some(newest) = others.last()
                    && newest.index == self.last_index
                {
                    self.pairing.keep_open(&event.spot, request, newest);
                }
                Some(answered)
            }
            Outcome::Mismatched(request) => Some(request),
            Outcome::Unexpected if !is_too_late => {
                let message = "no request is waiting for this response";
                transcript.error(&event.spot, Code::UnexpectedResponse, message);
                return Reception::Nothing;
            }
            Outcome::Unexpected | Outcome::Excused => None,
        };
        if !is_too_late {
            self.apply_response(&event, service, transcript);
        }
        match answered {
            Some(request) => {
                Reception::Answers(Answer { request, response: event.spot, is_by_order })
            }
            None => Reception::Excused(event.element),
        }
    }

    /// Returns the spot of the request.
    fn note_answer(
        &mut self,
        request: &Request,
        response: &Event,
        transcript: &mut Transcript,
    ) -> Spot {
        if request.service == Service::Transaction {
            self.pairing.waiting.pass_over_transactions_before(request.spot.index);
        }
        if request.is_in_sequence
            && let Some(time) = response.time()
        {
            self.sequence.check_timing(&response.spot, time, transcript);
        }
        request.spot.clone()
    }

    /// What a response changes in the connection.
    fn apply_response(&mut self, response: &Event, service: Service, transcript: &mut Transcript) {
        if is_refusal(&response.element) {
            return self.note_failure_of(service);
        }
        match response.element.name.local() {
            names::SUBSCRIBE_RESPONSE => self.subscription = Subscription::Active,
            names::UNSUBSCRIBE_RESPONSE if self.origin != Origin::Several => {
                self.end_subscription();
            }
            names::DISCONNECT_RESPONSE => self.close(&response.spot, transcript),
            name if self.access == Access::PerhapsReadOnly && name.starts_with("Write") => {
                let note = "this connection may be the one that was asked for as read-only";
                transcript.note(&response.spot, note);
            }
            name if self.access == Access::ReadOnly && name.starts_with("Write") => {
                let message = "a write has succeeded on a read-only connection";
                transcript.error(&response.spot, Code::ReadOnlyWrite, message);
            }
            _ => {}
        }
    }

    /// The DTM may have asked for the next subscription already.
    fn end_subscription(&mut self) {
        let subscribes =
            |request: &Request| request.element.name.local() == names::SUBSCRIBE_REQUEST;
        let is_requested = self.pairing.waiting.iter().any(subscribes);
        self.subscription = if is_requested { Subscription::Requested } else { Subscription::None };
    }

    fn take_other(&mut self, event: &Event, transcript: &mut Transcript) {
        match event.role {
            Role::Burst if self.subscription == Subscription::None => {
                let message = "a burst message, and this connection has no subscription";
                transcript.error(&event.spot, Code::UnsubscribedBurst, message);
            }
            Role::Cancel => self.cancel(),
            Role::Abort => self.abort(&event.spot, transcript),
            Role::SequenceBegin | Role::SequenceEnd | Role::SequenceStart
                if self.origin != Origin::Several =>
            {
                self.advance_sequence(event, transcript);
            }
            _ => {}
        }
    }

    fn advance_sequence(&mut self, event: &Event, transcript: &mut Transcript) {
        if self.sequence.phase == Phase::Unknown && event.role != Role::SequenceBegin {
            // The log does not show all that has been collected.
            self.pairing.unseen = Unseen::Possible;
        }
        if let Err(problem) = self.sequence.advance(event.role, &event.element, event.time()) {
            transcript.error(&event.spot, Code::SequenceOrder, problem);
        }
        if event.role == Role::SequenceStart {
            for request in self.pairing.waiting.iter_mut() {
                if request.standing == Standing::Collected {
                    request.standing = Standing::InTurn;
                }
            }
        }
    }

    fn cancel(&mut self) {
        self.sequence.phase = Phase::Idle;
        for request in self.pairing.waiting.iter_mut() {
            request.needs_answer = false;
            if matches!(request.standing, Standing::InTurn | Standing::Collected) {
                request.standing = Standing::Cancelled;
            }
        }
    }

    fn close(&mut self, last: &Spot, transcript: &mut Transcript) {
        if self.end(last) {
            for request in self.pairing.waiting.remove_all() {
                let end = last.name_for(&request.spot);
                let why = format!("no answer came before its connection ended on {end}");
                request.give_up(&why, transcript);
            }
        }
    }

    /// Ends the connection. Its requests get no answers, but those that later ones have overtaken
    /// had lost theirs before.
    pub fn abort(&mut self, abort: &Spot, transcript: &mut Transcript) {
        for request in self.pairing.waiting.iter_mut() {
            request.needs_answer &= request.overtaken_count > 0;
        }
        self.close(abort, transcript);
    }

    /// Returns whether it has ended. It has not while others with its reference are left.
    fn end(&mut self, spot: &Spot) -> bool {
        if self.sharer_count > 0 {
            self.sharer_count -= 1;
            return false;
        }
        // Messages without a reference have no connection that could end.
        if self.number.is_none() {
            return false;
        }
        if !matches!(self.life, Life::Closed(_)) {
            self.life = Life::Closed(spot.clone());
        }
        true
    }
}
