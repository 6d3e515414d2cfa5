//! The numbers of the header: what a call returns, and what `fdtxml_convert` writes.

use std::ffi::c_int;

/// The result is fine. There may be warnings.
pub const FDTXML_OK: c_int = 0;
/// An input is invalid.
pub const FDTXML_INVALID: c_int = 1;
/// The call could not be carried out: a wrong argument, or a folder that cannot be read.
pub const FDTXML_FAILED: c_int = 2;

/// A target of `fdtxml_convert`.
pub const FDTXML_XML: c_int = 0;
/// A target of `fdtxml_convert`.
pub const FDTXML_JSON: c_int = 1;
