//! What a channel hands back to its caller.

use crate::Uuid;

/// Tells which request an event answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RequestId(pub(super) u64);

/// A message for the DTM.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Event<M> {
    /// The request that it answers. Burst messages and aborts answer none.
    pub request: Option<RequestId>,
    /// The connection that it concerns, which an `fdt:CommunicationError` does not say itself.
    pub connection: Option<Uuid>,
    /// The message. It is always valid.
    pub message: M,
}

/// What submitting a request gave at once.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Receipt<M> {
    /// The id that its answer will carry.
    pub request: RequestId,
    /// Its answer if it did not have to wait, and the answers of the requests that it ended.
    pub events: Vec<Event<M>>,
}
