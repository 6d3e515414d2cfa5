//! The reader, as far as it knows no generated type. All of it is compiled once.

mod origin;
mod reader;

pub(crate) use self::origin::Origin;
#[cfg(feature = "serde")]
pub(crate) use self::origin::Source;
pub use self::reader::{Next, Reader};
