//! The INTERBUS schemas, the device address, and how a device's identity maps to FDT's.

mod address;
mod identity;

pub use self::address::Address;
pub use self::identity::device_type;
pub use crate::generated::interbus::*;
