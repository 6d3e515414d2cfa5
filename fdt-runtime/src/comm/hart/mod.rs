//! HART: its frames, device identity, services and process values.

mod bridge;
pub(super) mod bus;
mod channels;
mod connect;
pub(super) mod frame;
mod identity;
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
