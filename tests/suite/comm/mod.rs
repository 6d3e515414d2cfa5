//! The communication services.

mod annex;
mod captures;
mod channel;
mod dcp;
mod hart;
mod hart_habits;
mod hart_ip;
#[cfg(unix)]
mod hart_serial;
mod interbus;
mod modbus_tcp;
mod process_values;
mod records;
pub mod support;
mod unreliable;
