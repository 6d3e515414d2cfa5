//! From tokens to events, and the rules that keep a document well-formed.
//!
//! These files add methods to the engine. `tokens` is the loop, and calls the others.

mod elements;
mod end_of_input;
#[cfg(feature = "serde")]
mod fed;
mod markup;
mod tokens;
