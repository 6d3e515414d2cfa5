//! The part of the writer that knows no generated element type.
//!
//! Generated code walks a value, and tells each element and attribute to the [`Writer`]. That passes
//! them on to a *sink*, of which there are two: one makes XML text, and one gives [`Events`].

mod event_sink;
mod prefixes;
mod sink;
mod writer;
mod xml_sink;

pub use self::event_sink::Events;
pub(super) use self::sink::in_field;
pub use self::writer::{Tag, Writer};
