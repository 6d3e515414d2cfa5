//! The communication services: from an FDT request to the device and back.
//!
//! You supply the bus, which sends bytes to a device. It implements the small `Bus` trait of a
//! protocol's module, or of [`annex`] for messages of your own. A [`Channel`], which is FDT's
//! communication channel, does the rest: communication references, sequences, cancel, abort and
//! subscriptions. It is synchronous and starts no thread.
//!
//! ```
//! # #[cfg(feature = "hart")] {
//! use fdt_runtime::comm::{BusError, hart};
//!
//! struct Unplugged;
//!
//! impl hart::Bus for Unplugged {
//!     fn command(&mut self, _: &hart::Request) -> Result<hart::Response, BusError> {
//!         Err(BusError::Timeout)
//!     }
//! }
//!
//! let answers = hart::channel(Unplugged).request_xml(
//!     r#"<FDT xmlns="x-schema:FDTHARTCommunicationSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
//!          <ConnectRequest fdt:tag="PT-7"><ShortAddress shortAddress="0"/></ConnectRequest>
//!        </FDT>"#,
//! )?;
//! assert!(answers[0].contains(r#"communicationError="timeout""#));
//! # }
//! # Ok::<(), fdt_runtime::Error>(())
//! ```

// Without a protocol, nothing uses the shared parts.
#![cfg_attr(
    not(all(feature = "hart", feature = "interbus", feature = "profinet-io")),
    allow(dead_code)
)]

#[macro_use]
mod forward;

mod bytes;
#[cfg(feature = "profinet-capture")]
mod capture;
mod channel;
mod clock;
mod error;
mod outline;
mod process;
mod protocol;
mod random;
mod text;
#[cfg(any(
    feature = "hart-ip",
    feature = "hart-serial",
    feature = "modbus-tcp",
    feature = "profinet-records"
))]
mod transport;

// Each protocol has one folder, with its transports inside.
pub mod annex;
#[cfg(any(feature = "profinet-capture", feature = "profinet-dcp"))]
#[path = "profinet_io/dcp/mod.rs"]
pub mod dcp;
#[cfg(feature = "hart")]
pub mod hart;
#[cfg(feature = "hart-ip")]
#[path = "hart/ip/mod.rs"]
pub mod hart_ip;
#[cfg(feature = "hart-serial")]
#[path = "hart/serial/mod.rs"]
pub mod hart_serial;
#[cfg(feature = "interbus")]
pub mod interbus;
#[cfg(feature = "modbus-tcp")]
#[path = "modbus/mod.rs"]
pub mod modbus_tcp;
#[cfg(feature = "profinet-io")]
pub mod profinet_io;

#[cfg(feature = "capture")]
pub use capture::Capture;
pub use channel::{Channel, Event, Receipt, RequestId};
pub use clock::{Clock, SystemClock};
pub use error::{BusError, DataError, Failure};
pub use process::{Reading, Value};
pub use protocol::Protocol;
