//! The part of the reader that knows no generated element type.

mod origin;
mod reader;

pub(crate) use self::origin::Origin;
#[cfg(feature = "serde")]
pub(crate) use self::origin::Source;
pub use self::reader::{Next, Reader};
