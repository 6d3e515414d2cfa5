//! Simulated HART devices with the habits of real ones, and a HART-IP server on the loopback
//! interface.

mod codes;
mod gateway;
mod server;
mod transmitter;

pub use gateway::Gateway;
pub use server::{start_gateway, start_server};
pub use transmitter::Transmitter;
