//! From tokens to events, and the rules for where each token may stand.
//!
//! These files add methods to the engine. `tokens` is the loop, and calls the others.
//! Two rules of XML need names resolved, and are in `check`: a prefix must be declared, and no attribute
//! may come twice.

mod elements;
mod end_of_input;
#[cfg(feature = "serde")]
mod fed;
mod markup;
mod tokens;
