//! HART: its frames, device identity, services and process values.
//!
//! A master sends numbered commands, and a device replies. It finds the device at a short polling
//! address, and learns its unique long address from command 0. A device in burst mode also sends
//! replies unasked. A bridge, which is a gateway or a multiplexer, has further devices behind it.

mod bridge;
mod bursts;
pub(super) mod bus;
mod channels;
pub(super) mod commands;
mod connect;
mod found;
pub(super) mod frame;
mod identity;
mod link;
#[cfg(feature = "ident")]
mod neutral;
#[cfg(feature = "capture")]
pub(super) mod overheard;
mod scan;
mod services;
mod universal;
mod words;

pub use bus::Bus;
pub use channels::{Channels, Decoded};
pub use frame::{Address, Request, Response};
pub use identity::{BUS_CATEGORY, Identity};
pub use scan::{Scanner, scan_address};
pub use services::{Hart, channel};
pub use universal::{Quantity, UniversalReply};
pub use words::{
    command_name, communication_error_names, device_status_names, response_code_name, unit_symbol,
};
