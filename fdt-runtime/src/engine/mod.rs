//! The one validating parser. The typed reader pulls its events, and the validator only drains them.
//!
//! Each of these uses only those before it:
//!
//! | | |
//! |---|---|
//! | `event`, `schemas`, `options` | What reading gives, and what a document is read with |
//! | `parts`, `prediction`, `feed` | The pieces of the engine's state. None of them knows the engine. |
//! | `state`, `report` | The [`Engine`], which holds the pieces, and its diagnostics |
//! | `check` | Elements, attributes and text against the schema |
//! | `read` | From tokens to events |
//! | `tree` | From events to an `AnyElement` |

mod check;
mod event;
#[cfg(feature = "serde")]
mod feed;
mod options;
mod parts;
mod prediction;
mod read;
mod report;
mod schemas;
mod state;
mod tree;

pub(crate) use self::event::Event;
#[cfg(feature = "serde")]
pub(crate) use self::feed::{FedName, Feed, Inlet, PlainChild, Step};
pub use self::options::Options;
pub(crate) use self::schemas::arena::Arena;
pub(crate) use self::schemas::declaration::DeclaredElement;
pub(crate) use self::schemas::lookup::{Libraries, Lookup};
pub(crate) use self::schemas::plan::Plan;
pub use self::schemas::set::SchemaSet;
pub(crate) use self::state::{Engine, Purpose};
