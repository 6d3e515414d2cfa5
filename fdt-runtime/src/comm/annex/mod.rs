//! A channel for the messages of any annex, such as one that you generated bindings for.
//!
//! The services that all annexes share are recognised by their names: `ConnectRequest`,
//! `DisconnectRequest`, `Abort`, `CancelTransaction` and the three of a sequence. Any other message
//! with a `communicationReference` is a transaction, unless its name ends in `Response` or
//! `Indication`. `examples/own-schema` has a whole bus.

mod messages;

use self::messages::Messages;
use super::outline::{Outline, Service, node_id};
use super::protocol::{Notice, Reply, Services, holds_bus};
use super::{BusError, Channel, Failure, Protocol};
use crate::base::data_types::CommunicationError;
use crate::{Element, Result, Uuid};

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
    Ok(Channel::new(Annex(bus, Messages::new()?)))
}

/// The [`Protocol`] of such a channel.
pub struct Annex<B: Bus>(B, Messages<B::Message>);

impl<B: Bus> Protocol for Annex<B> {
    type Message = B::Message;
}

impl<B: Bus> Services<B::Message> for Annex<B> {
    type Link = B::Connection;
    holds_bus!();

    fn open(
        &mut self,
        request: &B::Message,
        reference: Uuid,
    ) -> Result<(Option<B::Connection>, B::Message), BusError> {
        let (link, response) = match Failure::split(self.0.open(request, reference))? {
            Ok((link, response)) => (Some(link), response),
            Err(refusal) => (None, refusal),
        };
        Ok((link, messages::echo(response, node_id(request))))
    }

    fn transact(
        &mut self,
        link: &mut B::Connection,
        request: &B::Message,
    ) -> Result<Reply<B::Message>, BusError> {
        let result = Failure::split(self.0.transact(link, request))?;
        let (is_failure, Ok(response) | Err(response)) = (result.is_err(), result);
        Ok(Reply { message: messages::echo(response, node_id(request)), is_failure })
    }

    fn close(
        &mut self,
        link: B::Connection,
        request: Option<&B::Message>,
    ) -> Result<Option<B::Message>, BusError> {
        let refusal = Failure::split(self.0.close(link))?.err();
        let Some(outline) = request.map(Outline::of) else { return Ok(None) };
        let Service::Disconnect(reference) = outline.service() else { return Ok(None) };
        let response = refusal.or_else(|| self.1.disconnect_response(reference));
        Ok(response.map(|response| messages::echo(response, outline.node_id)))
    }

    fn poll(&mut self, links: &mut [(Uuid, &mut B::Connection)]) -> Vec<Notice<B::Message>> {
        let mut notices = Vec::new();
        for (reference, link) in links {
            let invalid =
                |cause| BusError::Invalid(format!("a message cannot be written: {cause}"));
            let valid = |message: B::Message| match crate::Document::validate(&message) {
                Ok(()) => message,
                Err(cause) => self.1.error((&invalid(cause)).into()),
            };
            match self.0.check(link) {
                Ok(all) => notices
                    .extend(all.into_iter().map(|one| Notice::Message(*reference, valid(one)))),
                Err(cause) => notices.push(Notice::Lost(*reference, cause)),
            }
        }
        notices
    }

    fn abort_message(&self, reference: Uuid) -> B::Message {
        self.1.abort(reference)
    }

    fn error_message(&self, error: CommunicationError) -> B::Message {
        self.1.error(error)
    }
}
