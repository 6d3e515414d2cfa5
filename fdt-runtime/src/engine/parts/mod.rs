//! The pieces of the engine's state. Each has one job, and keeps its own invariants.

pub mod coverage;
pub mod findings;
pub mod ids;
pub mod inline;
pub mod open_elements;
pub mod progress;
pub mod remarks;
pub mod scope;
pub mod start_tag;
pub mod texts;
