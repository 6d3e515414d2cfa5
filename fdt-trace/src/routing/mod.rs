//! The second step of a trace: which connection a message belongs to.
//!
//! Most messages say so by their protocol and their reference. Two kinds cannot, and each has its file:
//! `connects` has the messages that open a connection, and `failures` the `CommunicationError`s.

mod connections;
mod connects;
mod doubts;
mod failures;
mod horizon;
mod router;
mod strays;

pub(crate) use self::router::Router;
