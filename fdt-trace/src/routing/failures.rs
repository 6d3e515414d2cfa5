//! Which request an `fdt:CommunicationError` answers. It has no reference, so its protocol, its tag
//! and its `nodeId` must tell. If they leave several requests, it stays in doubt.

use fdt_runtime::{AnyElement, Code};

use super::connections::{Connections, Ticket};
use super::doubts::{Decision, Doubt, Doubts, OrderedAnswer};
use super::horizon::Horizon;
use crate::connection::{Agreement, Answer, Event, Origin, Standing};
use crate::messages::{Protocol, Service};
use crate::transcript::{Spot, Transcript};

const MAY_BE_SHIFTED: &str =
    "if the failure in doubt is of this connection, it answers the next request";
/// So many lines are named in the note about a doubt.
const MAX_NAMED: usize = 4;

pub(super) struct Failures<'r> {
    pub connections: &'r mut Connections,
    pub doubts: &'r mut Doubts,
    pub transcript: &'r mut Transcript,
}

/// A request that a failure may be for.
struct Candidate {
    ticket: Ticket,
    tag: Agreement,
    node_id: Agreement,
    /// Whether it is at the front of the conversation, rather than collected or passed over.
    is_running: bool,
    is_stale: bool,
    /// Whether the DTM has cancelled it, or is disconnecting while it waits.
    is_being_ended: bool,
}

/// How certain it is that a request has failed.
#[derive(Clone, Copy, PartialEq)]
enum Certainty {
    /// The request can still take a response.
    Likely,
    /// It can until a later request has been answered.
    NearlySure,
    Sure,
}

impl Failures<'_> {
    pub fn take(&mut self, failure: &Event, protocol: Option<&Protocol>, horizon: &Horizon) {
        let unanswered = self.connections.unanswered(protocol);
        let mut certainty = self.best_certainty(&failure.spot, horizon);
        let possible = self.possible_among(unanswered.tickets, &failure.element);
        let is_contradicted = |candidate: &Candidate| {
            candidate.tag == Agreement::Different || candidate.node_id == Agreement::Different
        };
        if !unanswered.is_complete || possible.iter().any(is_contradicted) {
            certainty = Certainty::Likely;
        }

        if possible.is_empty() {
            if certainty == Certainty::Sure {
                let message = "no request is waiting for an answer";
                self.transcript.error(&failure.spot, Code::UnexpectedResponse, message);
            }
            return;
        }
        let possible_count = possible.len();
        if possible_count > 1 {
            self.doubts.note_choice(&failure.spot);
        }

        let recent = possible.iter().filter(|candidate| !candidate.is_stale);
        let recent: Vec<Ticket> = recent.map(|candidate| candidate.ticket.clone()).collect();
        let likely = self.most_likely(possible, failure, horizon);
        self.excuse(&likely);
        if self.are_in_one_queue(&likely) && !self.doubts.are_about(&likely[0]) {
            let certainty = if possible_count == 1 { certainty } else { Certainty::Likely };
            self.assign(&failure.spot, &likely[0], certainty);
            if let Some(other) = recent.iter().find(|ticket| ticket.key != likely[0].key) {
                let note = format!("it may instead answer {}", other.spot.name_for(&failure.spot));
                self.transcript.note(&failure.spot, &note);
            }
        } else {
            let has_all_candidates = certainty == Certainty::Sure && likely.len() == possible_count;
            self.leave_in_doubt(&failure.spot, likely, has_all_candidates);
        }
    }

    /// How certain it can be that a failure is for one of the requests that wait.
    fn best_certainty(&self, failure: &Spot, horizon: &Horizon) -> Certainty {
        if self.doubts.may_have_misled(failure) || !horizon.shows_all_senders() {
            Certainty::Likely
        } else if horizon.may_hide_requests() {
            Certainty::NearlySure
        } else {
            Certainty::Sure
        }
    }

    /// The requests that agree best with the tag and the `nodeId` of a failure.
    fn possible_among(&self, tickets: Vec<Ticket>, failure: &AnyElement) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for ticket in tickets {
            let Some(connection) = self.connections.get(&ticket.key) else { continue };
            let Some(request) = connection.pairing.waiting.get(ticket.spot.index) else { continue };
            let is_cancelled = request.standing == Standing::Cancelled;
            let is_disconnected = !connection.is_open() && request.service != Service::Disconnect;
            candidates.push(Candidate {
                ticket,
                tag: request.tags.agreement_with(failure),
                node_id: request.node_id_agreement_with(failure),
                is_running: request.standing == Standing::InTurn || is_cancelled,
                is_stale: request.is_stale(),
                is_being_ended: is_cancelled || is_disconnected,
            });
        }
        let agreement = |candidate: &Candidate| (candidate.tag, candidate.node_id);
        let best = candidates.iter().map(agreement).min();
        candidates.retain(|candidate| Some(agreement(candidate)) == best);
        candidates
    }

    /// Narrows them down by the cause of the failure, and by what they are doing. At least one is left.
    fn most_likely(
        &mut self,
        mut candidates: Vec<Candidate>,
        failure: &Event,
        horizon: &Horizon,
    ) -> Vec<Ticket> {
        prefer(&mut candidates, |candidate| candidate.is_running);
        let is_right_before =
            |candidate: &Candidate| candidate.ticket.spot.index + 1 == failure.spot.index;
        match failure.element.attribute("communicationError") {
            Some("abort") => prefer(&mut candidates, |candidate| candidate.is_being_ended),
            // A channel that does not know a reference says so at once.
            Some("invalidCommunicationReference") if candidates.iter().any(is_right_before) => {
                candidates.retain(is_right_before);
                self.check_reference(&candidates[0].ticket, horizon);
            }
            _ => {}
        }
        candidates.into_iter().map(|candidate| candidate.ticket).collect()
    }

    /// The transactions of one connection are answered in order, so the oldest is the one that failed.
    fn are_in_one_queue(&self, tickets: &[Ticket]) -> bool {
        let is_in_first_queue = |ticket: &Ticket| {
            let request = self.connections.request(ticket);
            ticket.key == tickets[0].key
                && request.is_some_and(|request| request.service == Service::Transaction)
        };
        tickets.len() == 1 || tickets.iter().all(is_in_first_queue)
    }

    /// The channel confirms that a reference is wrong, which the log alone could only suspect.
    fn check_reference(&mut self, request: &Ticket, horizon: &Horizon) {
        let was_never_opened = self.connections.get(&request.key).is_some_and(|connection| {
            connection.origin == Origin::BeforeLog && connection.is_open()
        });
        if was_never_opened && horizon.shows_all_connects() {
            let message =
                "no `ConnectResponse` gave this reference, and the channel does not know it";
            self.transcript.error(&request.spot, Code::ClosedReference, message);
        }
    }

    /// Any of these requests may have had its answer now.
    fn excuse(&mut self, tickets: &[Ticket]) {
        for ticket in tickets {
            let Some(request) = self.connections.request_mut(ticket) else { continue };
            request.needs_answer = false;
            if request.service == Service::Disconnect
                && let Some(connection) = self.connections.get_mut(&ticket.key)
            {
                connection.note_failure_of(Service::Disconnect);
            }
        }
    }

    fn assign(&mut self, failure: &Spot, request: &Ticket, certainty: Certainty) {
        let number = self.connections.get(&request.key).and_then(|connection| connection.number);
        self.transcript.set_connection(failure, number);
        match self.connections.request(request) {
            Some(waiting) => waiting.link(failure, self.transcript),
            None => self.transcript.set_request(failure, Some(&request.spot)),
        }
        self.mark_failed(request, Some(failure), certainty);
    }

    fn mark_failed(&mut self, ticket: &Ticket, failure: Option<&Spot>, certainty: Certainty) {
        let Some(connection) = self.connections.get_mut(&ticket.key) else { return };
        let Some(request) = connection.pairing.waiting.get_mut(ticket.spot.index) else { return };
        request.settle(failure);
        request.is_nearly_sure = certainty == Certainty::NearlySure;
        let service = request.service;
        connection.note_failure_of(service);
        if certainty == Certainty::Sure {
            connection.pairing.waiting.remove(ticket.spot.index);
        }
    }

    fn leave_in_doubt(
        &mut self,
        failure: &Spot,
        candidates: Vec<Ticket>,
        has_all_candidates: bool,
    ) {
        let mut places: Vec<_> =
            candidates.iter().take(MAX_NAMED).map(|ticket| ticket.spot.name_for(failure)).collect();
        if candidates.len() > MAX_NAMED {
            places.push("a later one".into());
        }
        let note = format!("the log does not tell whether it answers {}", places.join(" or "));
        self.transcript.note(failure, &note);

        self.doubts.add(Doubt {
            failure: failure.clone(),
            candidates,
            has_all_candidates,
            note,
            answered_by_order: Vec::new(),
        });
        self.apply_decisions();
    }

    /// A request has had its answer, so no failure in doubt is for it.
    pub fn note_answer(&mut self, answer: &Answer) {
        if answer.is_by_order && self.doubts.note_answer_by_order(answer) {
            self.transcript.note(&answer.response, MAY_BE_SHIFTED);
        }
        if self.doubts.rule_out(&answer.request) {
            self.apply_decisions();
        }
    }

    /// These failures have turned out to be of one connection. Its responses since then were given to
    /// the oldest requests, which the failures had answered already.
    fn pair_in_order(&mut self, doubts: &[Doubt], failed: &[Ticket]) {
        let mut answers: Vec<&Spot> = doubts.iter().map(|doubt| &doubt.failure).collect();
        let mut requests: Vec<&Spot> = failed.iter().map(|ticket| &ticket.spot).collect();
        for OrderedAnswer { key, answer } in
            doubts.iter().flat_map(|doubt| &doubt.answered_by_order)
        {
            self.transcript.withdraw_note(&answer.response, MAY_BE_SHIFTED);
            if *key == failed[0].key {
                answers.push(&answer.response);
                requests.push(&answer.request);
            }
        }
        if answers.len() == doubts.len() {
            return;
        }

        for spots in [&mut answers, &mut requests] {
            spots.sort_by_key(|spot| spot.index);
            spots.dedup_by_key(|spot| spot.index);
        }
        for (answer, request) in answers.into_iter().zip(requests) {
            self.transcript.set_request(answer, Some(request));
        }
    }

    fn apply_decisions(&mut self) {
        while let Some(Decision { doubts, failed }) = self.doubts.next_decision() {
            let is_sure = doubts.iter().all(|doubt| doubt.has_all_candidates);
            let certainty = if is_sure { Certainty::Sure } else { Certainty::Likely };
            if doubts.len() == failed.len() && self.are_in_one_queue(&failed) {
                for (doubt, request) in doubts.iter().zip(&failed) {
                    self.transcript.withdraw_note(&doubt.failure, &doubt.note);
                    self.assign(&doubt.failure, request, certainty);
                }
                self.pair_in_order(&doubts, &failed);
            } else {
                // Which failure is whose stays unknown.
                for request in &failed {
                    self.mark_failed(request, None, certainty);
                }
            }
        }
    }
}

/// Keeps those that are preferred, if there are any.
fn prefer(candidates: &mut Vec<Candidate>, is_preferred: impl Fn(&Candidate) -> bool) {
    if candidates.iter().any(&is_preferred) {
        candidates.retain(is_preferred);
    }
}
