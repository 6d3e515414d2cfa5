//! HART: its frames, device identity, services and process values.

mod bus;
mod channels;
mod frame;
mod identity;
mod services;

pub use bus::Bus;
pub use channels::{Channels, Decoded};
pub use frame::{Address, Request, Response};
pub use identity::{BUS_CATEGORY, Identity, scan_address};
pub use services::{Hart, channel};
