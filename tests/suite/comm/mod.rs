//! The communication services.

mod annex;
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
pub mod support;
