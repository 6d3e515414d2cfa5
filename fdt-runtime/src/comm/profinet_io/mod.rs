//! PROFINET IO: record services and process values.

mod channels;
mod services;

pub use channels::{io_status, io_value, record_value};
pub use services::{Bus, ProfinetIo, Record, channel};

/// The `fdt:busCategory` of PROFINET IO.
pub const BUS_CATEGORY: crate::Uuid = crate::bus_category::PROFINET_IO;
