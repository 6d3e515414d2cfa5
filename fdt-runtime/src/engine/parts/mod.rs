//! The pieces of the engine's state, each with one job. Fields that must agree with each other are
//! private to their piece. The engine may set the `pub` fields directly.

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
