//! The communication services.

mod annex;
mod channel;
mod hart;
mod hart_ip;
mod interbus;
mod process_values;
mod support;
