//! Validated Rust types for FDT (IEC 62453) XML.
//!
//! FDT (Field Device Tool) is how plant software talks to field devices. A frame application loads a
//! driver for each device, a DTM, and the two exchange XML. The types here are generated from the
//! schemas of that XML, and check whatever they read and write.
//!
//! Each bundled schema is a module, such as `hart::communication`, with a struct for each of its
//! elements. All of them implement [`Document`]:
//!
//! ```
//! # #[cfg(feature = "hart")] {
//! use fdt_runtime::hart::communication::{DataExchangeRequest, Fdt, FdtContent};
//! use fdt_runtime::{Document, Uuid};
//!
//! let xml = Fdt::new(DataExchangeRequest::new(3, Uuid::from_u128(7))).to_xml()?;
//! let message = Fdt::from_xml(&xml)?;
//! assert!(matches!(message.content, FdtContent::DataExchangeRequest(r) if r.command_number == 3));
//! # }
//! # Ok::<(), fdt_runtime::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read a document of unknown kind | [`AnyDocument`] |
//! | read or change a DTM's settings | [`variables`] |
//! | validate without building values | [`Validator`] |
//! | use schemas that are loaded at run time | [`SchemaSet`], [`AnyElement`] |
//! | accept undeclared content, or change limits | [`Options`] |
//! | reach open, mixed and undeclared content | [`Extra`] |
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `hart`, `profinet-io`, `interbus`, `modbus`, `cip`, `io-link` | the protocol's module (on by default) |
//! | `ident` | `ident`: which DTM fits a scanned device |
//! | `comm` | `comm`: the communication services, HART frames and process values |
//! | `hart-ip` | `comm::hart_ip`: HART-IP over TCP |
//! | `hart-serial` | `comm::hart_serial`: a HART modem on a serial port |
//! | `modbus-tcp` | `comm::modbus_tcp`: scanning Modbus units |
//! | `profinet-dcp`, `profinet-capture` | `comm::dcp`: PROFINET stations, from a network or a capture |
//! | `profinet-records` | `comm::profinet_io::RecordReader`: reading records over UDP |
//! | `capture` | `comm::Capture`: PROFINET and HART devices in a recording |
//! | `rules` | `Validator::with_rules`: the rules of the annexes that no schema states |
//! | `serde` | `Serialize` and `Deserialize` for every element, and `Json` |
//! | `serde-json` | `Json::from_bytes`, with serde_json |

#![cfg_attr(docsrs, feature(doc_cfg))]

mod bundled;
mod document;
mod engine;
mod extra;
#[cfg(feature = "serde")]
mod json;
mod stack;
mod validator;
mod xml;

pub mod base;
#[doc(hidden)]
pub mod binding;
pub mod bus_category;
#[cfg(feature = "comm")]
pub mod comm;
#[cfg(feature = "ident")]
pub mod ident;
#[cfg(feature = "interbus")]
pub mod interbus;
#[cfg(feature = "profinet-io")]
pub mod profinet_io;
#[cfg(feature = "rules")]
#[doc(hidden)]
pub mod rules;
pub mod variables;

mod generated {
    crate::include_bindings!();
}

#[doc(inline)]
pub use binding::{Extra, Parsed};
pub use bundled::{BundledSchema, bundled_schemas};
pub use document::{Document, Element};
pub use engine::{Options, SchemaSet};
pub use fdt_xdr::{
    Code, Diagnostic, Error, Limits, Number, ParseValueError, Position, Severity, WithOffset,
};
pub use generated::*;
// `generated::*` brings the protocols too. They are named so that rustdoc shows their features.
#[cfg(feature = "cip")]
pub use generated::cip;
#[cfg(feature = "hart")]
pub use generated::hart;
#[cfg(feature = "io-link")]
pub use generated::io_link;
#[cfg(feature = "modbus")]
pub use generated::modbus;
#[cfg(feature = "serde")]
pub use json::Json;
#[cfg(feature = "serde-json")]
#[doc(hidden)]
pub use json::convert::{read_as_json, read_for_xml};
pub use validator::{Report, Validator};
pub use xml::Name;
pub use xml::tree::{AnyAttribute, AnyElement, Node};
#[doc(no_inline)]
pub use {jiff, uuid::Uuid};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Includes the modules that `fdt_codegen::Config::generate` wrote from a build script.
#[macro_export]
macro_rules! include_bindings {
    () => {
        include!(concat!(env!("OUT_DIR"), "/fdt_bindings/mod.rs"));
    };
}
