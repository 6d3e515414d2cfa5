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

pub struct Reply<M> {
    pub message: M,
    /// Whether it reports a failure, which stops a sequence.
    pub is_failure: bool,
}

/// What the bus reports unasked.
pub enum Notice<M> {
    Message(Uuid, M),
    Lost(Uuid, BusError),
}

pub trait Services<M> {
    /// What is kept for a connection.
    type Link;
    type Bus;

    fn bus(&self) -> &Self::Bus;

    fn bus_mut(&mut self) -> &mut Self::Bus;

    fn into_bus(self) -> Self::Bus;

    /// Gives no link if the device refuses.
    fn open(&mut self, request: &M, reference: Uuid) -> Result<(Option<Self::Link>, M), BusError>;

    fn transact(&mut self, link: &mut Self::Link, request: &M) -> Result<Reply<M>, BusError>;

    /// Releases a link because of a request, or of none. Answers a disconnect request.
    fn close(&mut self, link: Self::Link, request: Option<&M>) -> Result<Option<M>, BusError>;

    fn poll(&mut self, links: &mut [(Uuid, &mut Self::Link)]) -> Vec<Notice<M>>;

    fn abort_message(&self, reference: Uuid) -> M;

    fn error_message(&self, error: CommunicationError) -> M;
}

/// The items of [`Services`] for a protocol whose first field is its bus.
macro_rules! holds_bus {
    () => {
        type Bus = B;

        fn bus(&self) -> &B {
            &self.0
        }

        fn bus_mut(&mut self) -> &mut B {
            &mut self.0
        }

        fn into_bus(self) -> B {
            self.0
        }
    };
}
pub(super) use holds_bus;

/// The channel passes only the requests whose names belong to the service.
pub fn not_this_service() -> BusError {
    BusError::Invalid("the message does not belong to this service".into())
}
