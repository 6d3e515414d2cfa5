//! Device identification: which DTM fits each scanned device.
//!
//! A [`Scan`] and a [`Catalog`] are the protocol-neutral form. As [`Document`](crate::Document)s
//! they read the scan and catalogue documents of every bundled protocol, and neutral ones, and
//! write neutral XML. A [`Matcher`] compares them. A [`Mapping`] adds a protocol.
//!
//! ```
//! use fdt_runtime::Document;
//! use fdt_runtime::ident::{Catalog, Device, Matcher, Scan};
//!
//! let catalog = Catalog::from_xml(
//!     r#"<FDT xmlns="x-schema:DTMDeviceTypeIdentSchema.xml" xmlns:ident="x-schema:DTMIdentSchema.xml">
//!       <DeviceIdentifications><DeviceIdentification ident:idDTMSupportLevel="specificSupport">
//!         <IdTypeID><ident:RegExpr match="^PM\d+$"/></IdTypeID>
//!       </DeviceIdentification></DeviceIdentifications></FDT>"#,
//! )?;
//! let mut matcher = Matcher::new();
//! matcher.add(&catalog)?;
//!
//! let meter = Device::from_modbus_objects("17", [(0, "Acme"), (1, "PM200"), (2, "1.4")])?;
//! let outcomes = matcher.match_scan(&Scan::new([meter]));
//! assert_eq!(outcomes[0].candidates[0].entry.index, 0);
//! # Ok::<(), fdt_runtime::Error>(())
//! ```

mod constraint;
mod mapping;
mod matcher;
mod model;
mod neutral;
mod pattern;
mod protocols;

pub use mapping::{Mapping, Row};
pub use matcher::{Candidate, Check, EntryId, Explanation, Matcher, Outcome, Verdict};
pub use model::{Catalog, Device, Entry, Id, Identification, Key, Scan};
