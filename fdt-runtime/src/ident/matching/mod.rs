//! Finding the entries that fit a device.
//!
//! Each entry becomes a *rule*, with a *constraint* for each key that it says something about. Each
//! device becomes a *probe*. An index picks the rules that may fit a probe, and those are then
//! checked in full.

mod constraint;
mod index;
mod interbus;
mod matcher;
mod outcome;
mod pattern;
mod probe;
mod rule;
mod search;
#[cfg(feature = "serde")]
mod serialize;
mod value;

pub use self::matcher::Matcher;
pub use self::outcome::{Candidate, Check, EntryId, Explanation, Outcome, Verdict};

/// Why a pattern cannot be used, if so.
#[cfg(feature = "rules")]
pub(crate) fn pattern_problem(source: &str) -> Option<String> {
    pattern::Pattern::new(source).err()
}
