//! The pieces of the engine's state. Each has one job. What must stay consistent is private to
//! its piece, and the `pub` fields are those that any value will do for.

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
