//! The third step of a trace: the state of one connection, and what is wrong with a message on it.

mod echo;
mod pairing;
mod request;
mod sequence;
mod state;
mod unseen;
mod waiting;

pub(crate) use self::pairing::Outcome;
pub(crate) use self::request::{Access, Agreement, Request, Standing, Tags};
pub(crate) use self::state::{Answer, Connection, Event, Origin, Reception};
pub(crate) use self::unseen::Unseen;
