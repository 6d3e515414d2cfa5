//! Which request an `fdt:CommunicationError` answers. It does not say so itself.

use fdt_runtime::Severity::Error;
use fdt_runtime::{AnyElement, Code};
use fdt_xdr::conventions::NODE_ID;

use super::{Conversation, Request};
use crate::connection::{Earlier, Life};
use crate::message::{Role, Service};

impl Conversation {
    pub(super) fn failure(&mut self, number: usize, failure: &AnyElement) {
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
        if index.is_none() && !follows_control && !is_guess && self.starts_with_connect {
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
    pub(super) fn assign(&mut self, failure: usize, index: Option<usize>, guessed: Option<usize>) {
        let request = index.and_then(|index| self.pending.get_mut(index));
        let connection =
            request.as_ref().and_then(|own| Some(self.connections.get(&own.reference?)?.number));
        self.steps.edit(failure, |step| {
            (step.answers, step.connection) = (request.as_ref().map(|own| own.line), connection)
        });
        if let Some(request) = request {
            request.failure = Some(failure);
            self.steps.set_waiting(request.step, false);
            let connection = request.reference.and_then(|own| self.connections.get_mut(&own));
            if request.service != Service::Transaction {
                connection
                    .into_iter()
                    .for_each(|own| own.note_refusal(request.service == Service::Disconnect));
            } else if let Some(step) = guessed {
                self.earlier = Earlier::Possible(step);
                connection.into_iter().for_each(|own| own.allow_answer_to(&request.element, step));
            }
        }
    }

    /// Forgets the requests whose failure can be nobody else's.
    pub(super) fn settle_failures(&mut self) {
        let oldest = self.pending.iter().find(|own| own.failure.is_none()).map(|own| own.step);
        self.pending.retain(|own| {
            own.failure.is_none_or(|failure| oldest.is_some_and(|step| step < failure))
        });
    }
}
