//! Which request a response answers, and what follows from it.

use fdt_runtime::Severity::Error;
use fdt_runtime::{AnyElement, Code, Uuid};
use fdt_xdr::conventions::{self as names, NODE_ID};

use super::{Conversation, Request};
use crate::connection::{Connection, Earlier, Life};
use crate::echo::{is_of_its_kind, misfit};
use crate::message::{Service, is_refusal, is_true};

/// A response that was given to the oldest request that it fits, though it came right after another.
pub(super) struct Rival {
    response: usize,
    oldest: Request,
}

impl Conversation {
    /// The DTM goes on without a second answer. So it was not waiting for two: the first was lost.
    pub(super) fn prefer(&mut self, Rival { response, oldest }: Rival) {
        let Some(newest) = self.pending.pop_back() else { return };
        self.steps.edit(response, |step| step.answers = Some(newest.line));
        self.steps.set_waiting(newest.step, false);
        self.steps.set_waiting(oldest.step, true);
        let at = self.pending.partition_point(|own| own.step < oldest.step);
        self.pending.insert(at, Request { is_overtaken: true, ..oldest });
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

    pub(super) fn response(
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
            (Service::Connect, _) => !self.has_connected,
            (_, Some(own)) => own.allows(response),
            (_, None) => self.earlier != Earlier::Over,
        };
        let partner = self.partner(service, reference, response);
        // One that does not fit may be the answer to a request from before the log.
        let is_sure = !may_be_earlier || (connection.is_none() && self.is_last(partner));
        let partner =
            partner.filter(|&(index, fits)| is_sure || (fits && !self.pending[index].is_collected));
        let mut request = partner.and_then(|(index, _)| self.pending.remove(index));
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
        let is_rival = |oldest: &Request, own: &Request| {
            let is_alike = (own.reference, own.service) == (oldest.reference, Service::Transaction)
                && own.element.attribute(NODE_ID) == oldest.element.attribute(NODE_ID);
            let fit = [own, oldest].iter().all(|own| {
                own.is_open() && !own.is_collected && misfit(&own.element, response).is_none()
            });
            own.step + 1 == number && is_alike && fit
        };
        if request
            .as_ref()
            .zip(self.pending.back())
            .is_some_and(|(oldest, own)| is_rival(oldest, own))
        {
            self.rival = request.take().map(|oldest| Rival { response: number, oldest });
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
        } else if service == Service::Connect
            && !reference.is_nil()
            && !self.connections.contains_key(&reference)
        {
            self.count += 1;
            let refused =
                Connection { life: Life::Closed(line), ..Connection::opened(self.count, false) };
            self.connections.insert(reference, refused);
        }
        let Some(connection) = self.connections.get_mut(&reference) else { return };
        match (response.name.local(), is_refusal(response)) {
            (name @ (names::SUBSCRIBE_RESPONSE | names::UNSUBSCRIBE_RESPONSE), false) => {
                connection.is_subscribed = name == names::SUBSCRIBE_RESPONSE;
                connection.may_burst = connection.is_subscribed;
            }
            (_, true) if service != Service::Transaction => {
                connection.note_refusal(service == Service::Disconnect)
            }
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
}
