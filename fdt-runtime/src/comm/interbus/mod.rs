//! INTERBUS: PCP services and process values.

mod channels;
mod services;

pub use channels::{Status, pcp_value, process_value, status};
pub use services::{Bus, Identity, Initiated, Interbus, Object, channel};
