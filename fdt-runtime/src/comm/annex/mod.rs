//! A channel for the messages of any annex, such as one that you generated bindings for.
//! An annex is the set of schemas of one protocol.
//!
//! The services that all annexes share are recognised by their names: `ConnectRequest`,
//! `DisconnectRequest`, `Abort`, `CancelTransaction` and the three of a sequence. Any other message
//! with a `communicationReference` is a transaction, unless its name ends in `Response` or
//! `Indication`. `examples/own-schema` has a whole bus.

mod messages;

use self::messages::{Messages, echo_node_id};
use super::outline::{Outline, Service, node_id};
use super::protocol::{Notice, Opening, Reply, Services, bus_in_field};
use super::{BusError, Channel, Failure, Protocol};
use crate::base::data_types::CommunicationError;
use crate::{Document, Element, Result, Uuid};

/// What carries an annex's requests to its devices.
///
/// A refusal is the response that says so; it ends a sequence. The channel repeats the request's
/// `fdt:nodeId` in each response that has none.
pub trait Bus {
    /// The root element of the communication schema.
    type Message: Element + Clone;
    /// What the bus keeps for one connection.
    type Connection;

    /// Carries out a `ConnectRequest`. Its response must have this `reference`.
    #[allow(clippy::type_complexity, reason = "an alias would only hide what to return")]
    fn open(
        &mut self,
        request: &Self::Message,
        reference: Uuid,
    ) -> Result<(Self::Connection, Self::Message), Failure<Self::Message>>;

    /// Carries out a transaction, and gives its response.
    fn transact(
        &mut self,
        connection: &mut Self::Connection,
        request: &Self::Message,
    ) -> Result<Self::Message, Failure<Self::Message>>;

    /// Ends a connection, for whatever reason. By default, it is dropped. Unless this refuses, the
    /// channel answers a `DisconnectRequest` itself, with zeros in any other required attribute.
    fn close(&mut self, connection: Self::Connection) -> Result<(), Failure<Self::Message>> {
        drop(connection);
        Ok(())
    }

    /// Asked at each poll for what the device has sent unasked. An error aborts the connection.
    fn check(
        &mut self,
        _connection: &mut Self::Connection,
    ) -> Result<Vec<Self::Message>, BusError> {
        Ok(Vec::new())
    }
}

forward_bus! {
    type Message;
    type Connection;
    fn open(request: &Self::Message, reference: Uuid) -> Result<(Self::Connection, Self::Message), Failure<Self::Message>>;
    fn transact(connection: &mut Self::Connection, request: &Self::Message) -> Result<Self::Message, Failure<Self::Message>>;
    fn close(connection: Self::Connection) -> Result<(), Failure<Self::Message>>;
    fn check(connection: &mut Self::Connection) -> Result<Vec<Self::Message>, BusError>;
}

/// A channel on a bus of any annex.
///
/// It fails if the root cannot hold an `fdt:CommunicationError`, or if the annex's `Abort` or
/// `DisconnectResponse` requires more than the channel can make up.
pub fn channel<B: Bus>(bus: B) -> Result<Channel<Annex<B>>> {
    Ok(Channel::new(Annex { bus, messages: Messages::new()? }))
}

/// The [`Protocol`] of such a channel.
pub struct Annex<B: Bus> {
    bus: B,
    messages: Messages<B::Message>,
}

impl<B: Bus> Annex<B> {
    /// The message if it is valid, or else an error that says why it is not.
    fn valid_or_error(&self, message: B::Message) -> B::Message {
        match Document::validate(&message) {
            Ok(()) => message,
            Err(problem) => {
                let cause = BusError::Invalid(format!("a message cannot be written: {problem}"));
                self.messages.error((&cause).into())
            }
        }
    }
}

impl<B: Bus> Protocol for Annex<B> {
    type Message = B::Message;
}

impl<B: Bus> Services<B::Message> for Annex<B> {
    type Link = B::Connection;
    bus_in_field!(bus);

    fn open(
        &mut self,
        request: &B::Message,
        reference: Uuid,
    ) -> Result<Opening<B::Connection, B::Message>, BusError> {
        let (link, response) = match Failure::split(self.bus.open(request, reference))? {
            Ok((link, response)) => (Some(link), response),
            Err(refusal) => (None, refusal),
        };
        Ok(Opening { link, response: echo_node_id(response, node_id(request)) })
    }

    fn transact(
        &mut self,
        link: &mut B::Connection,
        request: &B::Message,
    ) -> Result<Reply<B::Message>, BusError> {
        let outcome = Failure::split(self.bus.transact(link, request))?;
        let is_failure = outcome.is_err();
        let (Ok(response) | Err(response)) = outcome;
        Ok(Reply { message: echo_node_id(response, node_id(request)), is_failure })
    }

    fn close(
        &mut self,
        link: B::Connection,
        request: Option<&B::Message>,
    ) -> Result<Option<B::Message>, BusError> {
        let refusal = Failure::split(self.bus.close(link))?.err();
        let Some(outline) = request.map(Outline::of) else { return Ok(None) };
        let Service::Disconnect(reference) = outline.service() else { return Ok(None) };
        let response = refusal.or_else(|| self.messages.disconnect_response(reference));
        Ok(response.map(|response| echo_node_id(response, outline.node_id)))
    }

    fn poll(&mut self, links: &mut [(Uuid, &mut B::Connection)]) -> Vec<Notice<B::Message>> {
        let mut notices = Vec::new();
        for (reference, link) in links {
            match self.bus.check(link) {
                Ok(messages) => {
                    for message in messages {
                        notices.push(Notice::Message(*reference, self.valid_or_error(message)));
                    }
                }
                Err(cause) => notices.push(Notice::Lost(*reference, cause)),
            }
        }
        notices
    }

    fn abort_message(&self, reference: Uuid) -> B::Message {
        self.messages.abort(reference)
    }

    fn error_message(&self, error: CommunicationError) -> B::Message {
        self.messages.error(error)
    }
}
