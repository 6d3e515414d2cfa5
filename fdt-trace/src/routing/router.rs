//! Takes each message to its connection.

use std::collections::HashSet;

use fdt_runtime::comm::hart::Address;
use fdt_runtime::{AnyElement, Code};
use fdt_xdr::datatype::binary::push_hex;

use super::connections::{Connections, Key, Name, Ticket};
use super::connects::Connects;
use super::doubts::Doubts;
use super::failures::Failures;
use super::horizon::Horizon;
use super::strays::Strays;
use crate::connection::{Answer, Event, Origin, Reception, Standing};
use crate::messages::{Entry, Handle, Message, Protocol, Role, Service, is_refusal};
use crate::transcript::{MAX_WAIT, Spot, Transcript};

#[derive(Default)]
pub(crate) struct Router {
    connections: Connections,
    horizon: Horizon,
    doubts: Doubts,
    strays: Strays,
    last_protocol: Option<Protocol>,
    last_request: Option<Ticket>,
    /// The protocols whose connections have no reference.
    untracked: HashSet<Protocol>,
}

impl Router {
    pub fn take(&mut self, entry: Entry, transcript: &mut Transcript) {
        let index = match entry {
            Entry::Message(message) => self.take_message(message, transcript),
            Entry::Unreadable(step) => {
                let index = transcript.push(step).index;
                self.take_unreadable(index);
                index
            }
            Entry::DamagedFrame => return self.horizon.note_damaged_frame(),
        };

        let oldest_kept = (index + 1).saturating_sub(MAX_WAIT);
        self.connections.give_up_before(oldest_kept, "no answer has come", transcript);
        self.strays.judge_before(oldest_kept, &self.horizon, transcript);
        self.horizon.has_earlier_connections |= self.connections.forget_silent(index);
    }

    pub fn finish(mut self, transcript: &mut Transcript) {
        for (key, connection) in self.connections.in_order_of_last_use() {
            if key.name == Name::Connects {
                connection.pairing.decide_close_call(transcript);
            }
            // A damaged frame is not shown, so a warning would wrongly say that the device was silent.
            if key.protocol == Protocol::HartFrames
                && self.horizon.has_gap_after(connection.last_index, &key.protocol)
            {
                connection.note_gap();
            }
            for request in connection.pairing.waiting.remove_all() {
                request.give_up("no answer came before the end of the log", transcript);
            }
        }
        self.strays.judge_before(usize::MAX, &self.horizon, transcript);
    }

    fn take_unreadable(&mut self, index: usize) {
        self.horizon.note_unreadable(index);
        // Most likely it is the answer to the request before it.
        if let Some(ticket) = &self.last_request
            && ticket.spot.index + 1 == index
            && let Some(request) = self.connections.request_mut(ticket)
        {
            request.needs_answer = false;
            request.pass_over();
        }
    }

    /// Returns the index of the message.
    fn take_message(&mut self, message: Message, transcript: &mut Transcript) -> usize {
        let Message { element, role, protocol, handle, step } = message;
        let time_stamp = step.time_stamp.clone();
        let event = Event { spot: transcript.push(step), element, role, time_stamp };
        let index = event.spot.index;

        if role == Role::Failure {
            let mut failures = Failures {
                connections: &mut self.connections,
                doubts: &mut self.doubts,
                transcript,
            };
            failures.take(&event, protocol.as_ref(), &self.horizon);
        } else {
            let protocol = self.protocol_of(protocol, handle.as_ref());
            let answered = self.route(event, protocol, handle, transcript);
            if let Some(answer) = answered {
                Failures {
                    connections: &mut self.connections,
                    doubts: &mut self.doubts,
                    transcript,
                }
                .note_answer(&answer);
            }
        }
        self.horizon.note_message(index, role);
        index
    }

    /// A message that has lost its namespace goes by its reference, or else with the one before it.
    fn protocol_of(&mut self, stated: Option<Protocol>, handle: Option<&Handle>) -> Protocol {
        let protocol = stated
            .or_else(|| self.connections.protocol_with(handle?))
            .or_else(|| self.last_protocol.clone())
            .unwrap_or_else(Protocol::unknown);
        if protocol != Protocol::HartFrames {
            self.last_protocol = Some(protocol.clone());
        }
        protocol
    }

    /// Returns the pair, if the message answers a request.
    fn route(
        &mut self,
        event: Event,
        protocol: Protocol,
        handle: Option<Handle>,
        transcript: &mut Transcript,
    ) -> Option<Answer> {
        match (event.role, handle) {
            (Role::Request(Service::Connect), _) => {
                self.connects(protocol, transcript).take_request(event);
                None
            }
            (Role::Response(Service::Connect), handle) => {
                if handle.is_none() {
                    self.warn_of_missing_reference(&event, &protocol, transcript);
                }
                let request = self.connects(protocol, transcript).take_response(&event, handle)?;
                Some(Answer { request, response: event.spot, is_by_order: false })
            }
            (_, Some(handle)) => {
                self.deliver(event, Key { protocol, name: Name::Handle(handle) }, transcript)
            }
            (Role::Abort, None) => {
                self.connections.abort_all_of(&protocol, &event.spot, transcript);
                self.deliver(event, Key { protocol, name: Name::Unnamed }, transcript)
            }
            (_, None) => {
                let key = self.key_without_reference(&event, protocol);
                self.deliver(event, key, transcript)
            }
        }
    }

    fn connects<'r>(
        &'r mut self,
        protocol: Protocol,
        transcript: &'r mut Transcript,
    ) -> Connects<'r> {
        let key = Connects::key_for(protocol);
        self.note_any_gap(&key);
        let log_starts_with_connect = self.horizon.shows_all_connects();
        Connects { connections: &mut self.connections, transcript, key, log_starts_with_connect }
    }

    fn note_any_gap(&mut self, key: &Key) {
        if let Some(connection) = self.connections.get_mut(key)
            && self.horizon.has_gap_after(connection.last_index, &key.protocol)
        {
            connection.note_gap();
        }
    }

    fn warn_of_missing_reference(
        &mut self,
        event: &Event,
        protocol: &Protocol,
        transcript: &mut Transcript,
    ) {
        if !is_refusal(&event.element) && self.untracked.insert(protocol.clone()) {
            let message = "it has no `communicationReference`, so this protocol's connections cannot be followed, and their use after a disconnect is not found";
            transcript.warning(&event.spot, Code::UntrackedConnections, message);
        }
    }

    /// A response without a reference goes to the oldest request of its protocol that it fits.
    fn key_without_reference(&mut self, event: &Event, protocol: Protocol) -> Key {
        if let Role::Response(service) = event.role
            && !self.untracked.contains(&protocol)
        {
            let tickets = self.connections.unanswered(Some(&protocol)).tickets;
            let fitting = tickets.into_iter().filter_map(|ticket| {
                let request = self.connections.request(&ticket)?;
                request.is_fitted_by(&event.element, service).then_some((request.standing, ticket))
            });
            if let Some((_, ticket)) = fitting.min_by_key(|(standing, _)| *standing) {
                return ticket.key;
            }
        }
        Key { protocol, name: Name::Unnamed }
    }

    /// Hands a message to its connection. Returns the pair, if it answers a request.
    fn deliver(&mut self, event: Event, key: Key, transcript: &mut Transcript) -> Option<Answer> {
        let (spot, role) = (event.spot.clone(), event.role);
        if self.connections.get(&key).is_none() {
            self.introduce(&key, &event, transcript);
        }
        self.note_any_gap(&key);

        let connection = self.connections.get_or_add(&key, origin_of_unopened(&key), &spot);
        let is_from_before_log = connection.origin == Origin::BeforeLog;
        self.horizon.has_earlier_connections |= is_from_before_log && role.is_from_dtm();

        match connection.take(event, transcript) {
            Reception::Answers(answer) => return Some(answer),
            Reception::Waits => {
                let ticket = Ticket { key, spot };
                self.last_request = Some(ticket.clone());
                self.connections.note_request(ticket);
            }
            Reception::Excused(response) if is_from_before_log => {
                self.watch_stray(spot, &response, role, &key.protocol);
            }
            Reception::Excused(_) | Reception::Nothing => {}
        }
        None
    }

    /// What is to be said of a connection that no `ConnectResponse` has opened.
    fn introduce(&self, key: &Key, event: &Event, transcript: &mut Transcript) {
        match &key.name {
            Name::Handle(Handle::Wire { device, is_primary_master }) => {
                transcript.note(&event.spot, &describe_wire(*device, *is_primary_master));
            }
            Name::Handle(_) if event.role.is_from_dtm() && self.horizon.shows_all_connects() => {
                let doubt =
                    "no `ConnectResponse` gave this reference; it is wrong, or from before the log";
                transcript.warning(&event.spot, Code::ClosedReference, doubt);
            }
            _ => {}
        }
    }

    /// Watches a response with an unknown reference, if it is just what other requests wait for.
    fn watch_stray(&mut self, spot: Spot, response: &AnyElement, role: Role, protocol: &Protocol) {
        let Role::Response(service) = role else { return };
        if !self.horizon.shows_all_connects() || self.horizon.has_earlier_connections {
            return;
        }
        let mut fitting = Vec::new();
        for ticket in self.connections.unanswered(Some(protocol)).tickets {
            if let Some(request) = self.connections.request_mut(&ticket)
                && request.standing == Standing::InTurn
                && request.is_fitted_by(response, service)
            {
                request.pass_over();
                fitting.push(ticket.spot);
            }
        }
        self.strays.add(spot, fitting);
    }
}

fn origin_of_unopened(key: &Key) -> Origin {
    match key.name {
        Name::Handle(Handle::Wire { .. }) => Origin::Wire,
        Name::Handle(_) => Origin::BeforeLog,
        Name::Unnamed | Name::Connects => Origin::Several,
    }
}

fn describe_wire(device: Address, is_primary_master: bool) -> String {
    let master = if is_primary_master { "" } else { ", and the secondary master" };
    match device {
        Address::Short(address) => format!("HART frames of polling address {address}{master}"),
        Address::Long(address) => {
            let mut hex = String::new();
            push_hex(&mut hex, &address);
            format!("HART frames of the long address {hex}{master}")
        }
    }
}
