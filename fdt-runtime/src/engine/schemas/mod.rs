//! Which schemas a document is checked against, and what is worked out from them in advance.

pub mod arena;
pub mod declaration;
pub mod expectations;
pub mod lookup;
pub mod plan;
pub mod set;
