//! The first step of a trace: from what is found in a log to messages, each once and in its order.

mod direction;
mod doubling;
mod frames;
mod joining;
mod message;
mod reader;
mod words;
mod xml;

pub(crate) use self::direction::Direction;
pub(crate) use self::doubling::Doubling;
pub(crate) use self::joining::JoinedLogs;
pub(crate) use self::message::{
    Entry, Handle, Message, Protocol, Role, Service, child, is_refusal, is_true, number,
};
pub(crate) use self::reader::LogReader;
