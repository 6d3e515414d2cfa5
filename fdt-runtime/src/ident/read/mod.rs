//! From documents to the neutral form.

mod collect;
mod convention;
mod dtm_info;
mod mapping;
pub(crate) mod protocols;
mod recipe;
mod sources;
mod tag;
mod topology;

use fdt_xdr::conventions::{CATALOG_LIST, SCAN_LIST, list_of};
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::quoted;

use self::collect::Collector;
pub use self::mapping::{Mapping, Row};
use self::protocols::{mapping_of, protocol_of};
pub use super::model::EachDevice;
use super::model::Identification;
use crate::base::information::{DtmInfo, Fdt};
use crate::binding::Reader;
use crate::extra::to_typed;
use crate::{AnyElement, Code, Error, Extra, Result};

pub(super) const SCANS: &str = "a scan has `ScanIdentifications` or is a `TopologyScan`";
pub(super) const CATALOGS: &str = "a catalogue has `DeviceIdentifications` or a `DtmInfo`";

impl Mapping {
    /// Maps a document. It is an error if a row names an attribute that the schema with which the
    /// document was read does not declare.
    pub fn apply(&self, document: &AnyElement) -> Result<Identification> {
        let is_list =
            |element: &&AnyElement| matches!(element.name.local(), SCAN_LIST | CATALOG_LIST);
        if let Some(list) = std::iter::once(document).chain(document.elements()).find(is_list) {
            self.kinds.iter().flat_map(|(_, rows)| rows).try_for_each(|row| row.check(list))?;
        }
        Collector::new(self).read_tree(document)
    }
}

fn mapping_for(schema: &Schema, root: &Element) -> Option<Mapping> {
    let by_convention = || list_of(root).map(|_| Mapping::new());
    let mapping = mapping_of(schema.file_name()).or_else(by_convention)?;
    Some(Mapping { follows_convention: true, ..mapping })
}

/// `None` if the value has more than its events can tell, or something is wrong with it.
pub(super) fn typed<T: crate::Element>(document: &T) -> Option<Identification> {
    let (schema, root) = T::TYPE.resolve().ok()?;
    sources::read_typed(document, &mapping_for(schema, root)?)
}

/// The root as a generated type, also if the user's own schemas have validated it.
fn root_as<T: crate::Element>(reader: &mut Reader<'_>) -> Result<T> {
    reader.root_as(|root| root)?.map_or_else(|| to_typed(&reader.tree()?), Ok)
}

/// How a document is read.
enum Reading {
    Done(Identification),
    ByMapping(Mapping),
}

fn start(reader: &mut Reader<'_>) -> Result<Reading> {
    reader.engine.require_root_schema();
    let Some((schema, root)) = reader.engine.declaration() else {
        // Validation says why the root has no schema.
        return Err(Error::new(Code::WrongRoot, "this is no scan or catalogue"));
    };
    let (file, name) = (schema.file_name(), quoted(schema.file_name()));
    let is_information = file.eq_ignore_ascii_case("DTMInformationSchema.xml");
    let list = match &*root.name {
        "TopologyScan" if file.eq_ignore_ascii_case("DTMTopologyScanSchema.xml") => {
            Identification::Scan(topology::scan(&reader.tree()?)?)
        }
        "FDT" if is_information => {
            let root: Fdt = root_as(reader)?;
            Identification::Catalog(dtm_info::catalog(&root.dtm_info, &root.extra)?)
        }
        "DtmInfo" if is_information => {
            let info: DtmInfo = root_as(reader)?;
            Identification::Catalog(dtm_info::catalog(&info, &Extra::default())?)
        }
        _ => return mapping_for(schema, root).map(Reading::ByMapping).ok_or_else(|| match protocol_of(file) {
            Some(_) => reader.refuse(
                Code::NoMapping,
                &format!("{name} cannot be mapped to the neutral form: its root holds neither `ScanIdentifications` nor `DeviceIdentifications`"),
            ),
            None => reader.refuse(Code::WrongRoot, &format!("{name} is no scan or catalogue schema; {SCANS}, and {CATALOGS}")),
        }),
    };
    Ok(Reading::Done(list))
}

pub(super) fn whole(reader: &mut Reader<'_>) -> Result<Identification> {
    let mapping = match start(reader)? {
        Reading::Done(list) => return Ok(list),
        Reading::ByMapping(mapping) => mapping,
    };
    let mut collector = Collector::new(&mapping);
    collector.start(&reader.engine)?;
    collector.read(&mut reader.engine, |_| false)?;
    collector.take_list()
}

/// Gives `consume` a catalogue whole, or a scan without its devices and then those one at a time.
pub(super) fn piecewise<T>(
    reader: &mut Reader<'_>,
    consume: impl FnOnce(Identification, EachDevice<'_>) -> Result<T>,
) -> Result<T> {
    let mapping = match start(reader)? {
        Reading::Done(Identification::Scan(mut scan)) => {
            let devices = std::mem::take(&mut scan.devices);
            return consume(Identification::Scan(scan), &mut |visit| {
                devices.iter().try_for_each(visit)
            });
        }
        Reading::Done(catalog) => return consume(catalog, &mut |_| Ok(())),
        Reading::ByMapping(mapping) => mapping,
    };
    let (mut collector, engine) = (Collector::new(&mapping), &mut reader.engine);
    collector.start(engine)?;
    collector.read(engine, |own| matches!(own.list, Some(Identification::Scan(_))))?;
    let head = match &collector.list {
        Some(scan @ Identification::Scan(_)) => scan.clone(),
        _ => collector.take_list()?,
    };
    consume(head, &mut |visit| {
        while collector
            .read(engine, Collector::has_device)
            .and_then(|()| collector.visit_device(visit))?
        {}
        Ok(())
    })
}
