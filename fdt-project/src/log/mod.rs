//! What `fdt-trace` needs of a log: its documents, its runs of hex, and what is broken in it.

mod growing;
mod whole;

pub use self::growing::GrowingLog;
pub use self::whole::search;
pub use crate::finding::{Finding, Hex};
