//! HART-IP version 1 over TCP, as a HART [`Bus`](super::hart::Bus).
//!
//! Version 1 has no authentication and no encryption. UDP and version 2 are not supported.
//! **A first session locks a factory-fresh version 2 device to version 1**, until a factory reset.
//!
//! ```no_run
//! use std::time::Duration;
//! use fdt_runtime::comm::{hart, hart_ip::Client};
//!
//! let mut client = Client::connect("gateway.example:5094", Duration::from_secs(2))?;
//! let device = hart::scan_address(&mut client, 0)?;
//! # Ok::<(), fdt_runtime::comm::BusError>(())
//! ```

mod client;
mod message;

pub use client::Client;
