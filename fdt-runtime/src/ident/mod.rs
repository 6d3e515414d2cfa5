//! Device identification: which DTM fits each scanned device.
//!
//! A *scan* lists the devices found on a bus, and a *catalogue* those that a DTM supports. Each
//! protocol's *annex* to the standard has its own schemas for both. The *neutral form* is the same
//! for all protocols, and *neutral XML* is that form as a document.
//!
//! A [`Scan`] and a [`Catalog`] are the neutral form. As [`Document`](crate::Document)s they read
//! the scan and catalogue documents of any annex, and neutral ones, and write neutral XML. A typed
//! scan or catalogue converts with `try_from`. A [`Matcher`] compares them.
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

// Documents are read into the model, which is matched or written. Imports go only that way.
mod document;
mod matching;
mod model;
mod read;
#[cfg(feature = "serde")]
mod report;
mod write;

#[cfg(feature = "serde")]
#[doc(hidden)]
pub use document::neutral_json;
#[doc(hidden)]
pub use document::{Listed, identify, neutral_xml, stream};
#[cfg(feature = "rules")]
pub(crate) use matching::pattern_problem;
pub use matching::{Candidate, Check, EntryId, Explanation, Matcher, Outcome, Verdict};
#[doc(hidden)]
pub use model::EachDevice;
#[cfg(any(
    all(feature = "comm", feature = "hart"),
    feature = "profinet-capture",
    feature = "profinet-dcp"
))]
pub(crate) use model::Typing;
pub use model::{Catalog, Device, Entry, Id, Identification, Key, Scan};
#[cfg(all(feature = "comm", any(feature = "hart", feature = "profinet-io")))]
pub(crate) use read::protocols;
pub use read::{Mapping, Row};
#[cfg(feature = "serde")]
#[doc(hidden)]
pub use report::{Matched, Reporter};
