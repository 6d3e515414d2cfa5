//! From documents to the neutral form, which is the same for all protocols.
//!
//! A [`Mapping`] says where a protocol's values are, and a `Collector` applies it to the events of
//! a document. The two documents of FDT 1.2 that stand in for a scan and a catalogue have other
//! outlines, and each has a file of its own.

mod attributes;
mod collect;
mod convention;
mod dtm_info;
mod id_buffer;
mod kind;
mod mapping;
pub(crate) mod protocols;
mod recipe;
mod row_check;
mod sources;
mod tag;
mod topology;

use fdt_xdr::conventions::{CATALOG_LIST, SCAN_LIST, list_of};
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::quoted;

use self::collect::Collector;
pub use self::mapping::{Mapping, Row};
use self::protocols::{mapping_of, protocol_of};
use self::row_check::check_row;
use super::model::{EachDevice, Identification};
use crate::base::information::{DtmInfo, Fdt};
use crate::binding::Reader;
use crate::binding::trees::to_typed;
use crate::engine::DeclaredElement;
use crate::{AnyElement, Code, Error, Extra, Result};

pub(super) const SCAN_HINT: &str = "a scan has `ScanIdentifications` or is a `TopologyScan`";
pub(super) const CATALOG_HINT: &str = "a catalogue has `DeviceIdentifications` or a `DtmInfo`";

impl Mapping {
    /// Maps a document. It is an error if a row names an attribute that the schema with which the
    /// document was read does not declare.
    pub fn apply(&self, document: &AnyElement) -> Result<Identification> {
        let mut candidates = std::iter::once(document).chain(document.elements());
        let list =
            candidates.find(|element| matches!(element.name.local(), SCAN_LIST | CATALOG_LIST));
        if let Some(list) = list {
            for row in self.kinds.iter().flat_map(|(_, rows)| rows) {
                check_row(row, list)?;
            }
        }
        Collector::new(self).read_tree(document)
    }
}

/// Reads a typed value without writing it as XML. `None` if the value has more than its events can
/// tell, or something is wrong with it.
pub(super) fn typed<T: crate::Element>(document: &T) -> Option<Identification> {
    let root = T::TYPE.resolve().ok()?;
    sources::read_typed(document, &mapping_for(root.schema, root.element)?)
}

/// Reads the document whose root has just started.
pub(super) fn whole(reader: &mut Reader<'_>) -> Result<Identification> {
    let mapping = match begin(reader)? {
        Reading::Done(list) => return Ok(list),
        Reading::ByMapping(mapping) => mapping,
    };

    let mut collector = Collector::new(&mapping);
    collector.start(&reader.engine)?;
    collector.read_until(&mut reader.engine, Collector::is_done)?;
    collector.take_list()
}

/// Gives `consume` a catalogue whole, or a scan without its devices and then those one at a time.
pub(super) fn piecewise<T>(
    reader: &mut Reader<'_>,
    consume: impl FnOnce(Identification, EachDevice<'_>) -> Result<T>,
) -> Result<T> {
    let mapping = match begin(reader)? {
        Reading::Done(Identification::Scan(mut scan)) => {
            let devices = std::mem::take(&mut scan.devices);
            return consume(Identification::Scan(scan), &mut |visit| {
                devices.iter().try_for_each(visit)
            });
        }
        Reading::Done(catalog) => return consume(catalog, &mut |_| Ok(())),
        Reading::ByMapping(mapping) => mapping,
    };

    // This stops after the start tag of a scan's list, but reads a catalogue to its end.
    let engine = &mut reader.engine;
    let mut collector = Collector::new(&mapping);
    collector.start(engine)?;
    collector.read_until(engine, Collector::is_scan)?;

    consume(collector.copy_scan_or_take_catalog()?, &mut |visit| {
        loop {
            collector.read_until(engine, Collector::has_device)?;
            if !collector.visit_device(visit)? {
                return Ok(());
            }
        }
    })
}

/// How a document goes on after its root has been looked at.
enum Reading {
    /// It is of FDT 1.2, and has been read whole.
    Done(Identification),
    ByMapping(Mapping),
}

fn begin(reader: &mut Reader<'_>) -> Result<Reading> {
    reader.engine.require_root_schema();
    let Some(DeclaredElement { schema, element: root }) = reader.engine.declaration() else {
        // Validation says why the root has no schema.
        return Err(Error::new(Code::WrongRoot, "this is no scan or catalogue"));
    };

    let is_schema = |file_name| schema.file_name().eq_ignore_ascii_case(file_name);
    let list = match &*root.name {
        "TopologyScan" if is_schema("DTMTopologyScanSchema.xml") => {
            Identification::Scan(topology::scan(&reader.tree()?)?)
        }
        "FDT" if is_schema("DTMInformationSchema.xml") => {
            let root: Fdt = root_as(reader)?;
            Identification::Catalog(dtm_info::catalog(&root.dtm_info, &root.extra)?)
        }
        "DtmInfo" if is_schema("DTMInformationSchema.xml") => {
            let info: DtmInfo = root_as(reader)?;
            Identification::Catalog(dtm_info::catalog(&info, &Extra::default())?)
        }
        _ => {
            return match mapping_for(schema, root) {
                Some(mapping) => Ok(Reading::ByMapping(mapping)),
                None => Err(refuse_schema(reader, schema.file_name())),
            };
        }
    };
    Ok(Reading::Done(list))
}

/// The mapping of a bundled protocol, or else the bare convention if the root has a list.
fn mapping_for(schema: &Schema, root: &Element) -> Option<Mapping> {
    let mapping = match mapping_of(schema.file_name()) {
        Some(bundled) => bundled,
        None if list_of(root).is_some() => Mapping::new(),
        None => return None,
    };
    Some(Mapping { follows_convention: true, ..mapping })
}

/// The root as a generated type, also if the user's own schemas have validated it.
fn root_as<T: crate::Element>(reader: &mut Reader<'_>) -> Result<T> {
    match reader.root_as(|root| root)? {
        Some(root) => Ok(root),
        None => to_typed(&reader.tree()?),
    }
}

/// The error for a document that no mapping fits.
fn refuse_schema(reader: &mut Reader<'_>, file_name: &str) -> Error {
    let name = quoted(file_name);
    if protocol_of(file_name).is_some() {
        let reason = "its root holds neither `ScanIdentifications` nor `DeviceIdentifications`";
        let message = format!("{name} cannot be mapped to the neutral form: {reason}");
        reader.refuse(Code::NoMapping, &message)
    } else {
        let message =
            format!("{name} is no scan or catalogue schema; {SCAN_HINT}, and {CATALOG_HINT}");
        reader.refuse(Code::WrongRoot, &message)
    }
}
