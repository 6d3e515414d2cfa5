//! What the channel needs to know of a protocol.

use super::BusError;
use crate::base::data_types::CommunicationError;
use crate::{Document, Uuid};

/// A bus with its protocol's messages. Each protocol's module has the one implementation.
pub trait Protocol: Services<Self::Message> {
    /// The root element of the protocol's communication schema.
    type Message: Document;
}

/// What a message asks for.
pub enum Service {
    Connect,
    Disconnect(Uuid),
    /// Waits its turn, and can be part of a sequence.
    Transaction(Uuid),
    /// Is carried out at once, also while a sequence is collected.
    Subscription(Uuid),
    SequenceBegin {
        reference: Uuid,
        limit_ms: Option<u32>,
        delay_ms: Option<u32>,
    },
    SequenceEnd(Uuid),
    SequenceStart(Uuid),
    Cancel(Uuid),
    /// Without a reference, of all connections.
    Abort(Option<Uuid>),
    NotARequest,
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

    fn service(message: &M) -> Service;

    /// Gives no link if the device refuses.
    fn open(&mut self, request: &M, reference: Uuid) -> Result<(Option<Self::Link>, M), BusError>;

    fn transact(&mut self, link: &mut Self::Link, request: &M) -> Result<Reply<M>, BusError>;

    /// Releases a link because of a request, or of none. Answers a disconnect request.
    fn close(&mut self, link: Self::Link, request: Option<&M>) -> Result<Option<M>, BusError>;

    fn poll(&mut self, links: &mut [(Uuid, &mut Self::Link)]) -> Vec<Notice<M>>;

    fn abort_message(reference: Uuid) -> M;

    /// The error, with the `nodeId` of the request that it answers.
    fn error_message(error: CommunicationError, request: &M) -> M;
}

/// The channel passes only the requests that [`Services::service`] named.
pub fn not_this_service() -> BusError {
    BusError::Invalid("the message does not belong to this service".into())
}

/// A request's `nodeId` for its answer, unless a request built in code has one that XML cannot hold.
pub fn echoed(node_id: &Option<String>) -> Option<String> {
    node_id.clone().filter(|id| fdt_xdr::text::find_illegal_char(id).is_none())
}
