//! PROFINET IO: record services and process values.

mod channels;
#[cfg(feature = "profinet-records")]
pub(super) mod records;
mod services;

pub use channels::{io_status, io_value, record_value};
#[cfg(feature = "profinet-records")]
pub use records::{Im0, RecordReader, Station};
pub use services::{Bus, ProfinetIo, Record, channel};

/// The `fdt:busCategory` of PROFINET IO.
pub const BUS_CATEGORY: crate::Uuid = crate::bus_category::PROFINET_IO;
