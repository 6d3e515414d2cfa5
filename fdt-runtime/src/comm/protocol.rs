//! What the channel needs to know of a protocol.

use super::BusError;
use crate::base::data_types::CommunicationError;
use crate::{Document, Uuid};

/// A bus with its protocol's messages. Each protocol's module has the one implementation, and
/// [`annex`](super::annex) has that for any other.
pub trait Protocol: Services<Self::Message> {
    /// The root element of the protocol's communication schema.
    type Message: Document;
}

/// The outcome of a `ConnectRequest` that the device has answered.
pub struct Opening<L, M> {
    /// `None` if the device has refused.
    pub link: Option<L>,
    pub response: M,
}

/// The outcome of a transaction that the device has answered.
pub struct Reply<M> {
    pub message: M,
    /// Whether it reports a failure, which stops a sequence.
    pub is_failure: bool,
}

/// What the bus reports unasked, each with the reference of the connection that it concerns.
pub enum Notice<M> {
    Message(Uuid, M),
    Lost(Uuid, BusError),
}

/// The methods of [`Protocol`], for messages of the type `M`. Users cannot name this trait, so they
/// cannot implement that one.
pub trait Services<M> {
    /// What the protocol keeps for one connection.
    type Link;
    type Bus;

    fn bus(&self) -> &Self::Bus;

    fn bus_mut(&mut self) -> &mut Self::Bus;

    fn into_bus(self) -> Self::Bus;

    /// Carries out a `ConnectRequest`. The new connection is to have this `reference`.
    fn open(&mut self, request: &M, reference: Uuid) -> Result<Opening<Self::Link, M>, BusError>;

    fn transact(&mut self, link: &mut Self::Link, request: &M) -> Result<Reply<M>, BusError>;

    /// Ends a connection. `request` is the `DisconnectRequest` or `Abort`, if the DTM has sent one.
    /// Only a `DisconnectRequest` gets a response.
    fn close(&mut self, link: Self::Link, request: Option<&M>) -> Result<Option<M>, BusError>;

    /// Fetches what the bus reports unasked. `links` are the open connections by their references.
    fn poll(&mut self, links: &mut [(Uuid, &mut Self::Link)]) -> Vec<Notice<M>>;

    /// The message that tells the DTM that a connection has been aborted.
    fn abort_message(&self, reference: Uuid) -> M;

    fn error_message(&self, error: CommunicationError) -> M;
}

/// The items of [`Services`] that give access to the bus, which is of type `B` and in
/// `self.$field`.
macro_rules! bus_in_field {
    ($field:tt) => {
        type Bus = B;

        fn bus(&self) -> &B {
            &self.$field
        }

        fn bus_mut(&mut self) -> &mut B {
            &mut self.$field
        }

        fn into_bus(self) -> B {
            self.$field
        }
    };
}
pub(super) use bus_in_field;

/// The error for a message that a method of [`Services`] does not know.
pub fn not_this_service() -> BusError {
    BusError::Invalid("the message does not belong to this service".into())
}
