//! The rules of the annexes that their schemas cannot state, in one table a protocol.
//!
//! A rule is about one element, and is checked when that element ends.
//!
//! An annex is the part of the standard for one protocol, with its schemas.

mod checks;
mod common;
mod hart;
mod interbus;
mod modbus;
mod prefixes;
mod profinet_io;
mod rule;
mod seen;
mod tables;
mod walk;

pub use self::rule::{Keeping, Rule};
pub use self::tables::about;
pub(crate) use self::walk::apply;
