//! Scans and catalogues as documents.

use fdt_xdr::conventions::list_of;
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::quoted;

use super::collect::Collector;
use super::listing::{Devices, Listing};
use super::mapping::Mapping;
use super::model::{Catalog, Identification, Scan};
use super::neutral::{Extent, Neutral};
use super::protocols::{mapping_of, protocol_of};
use super::{fdt_1_2, sources};
use crate::binding::{Events, Reader, Root, Schemas};
use crate::xml::Input;
use crate::{AnyElement, Code, Error, Options, Result};

const SCANS: &str = "a scan has `ScanIdentifications` or is a `TopologyScan`";
const CATALOGS: &str = "a catalogue has `DeviceIdentifications` or a `DtmInfo`";

fn mapping_for(schema: &Schema, root: &Element) -> Option<Mapping> {
    let by_convention = || list_of(root).map(|_| Mapping::new());
    let mapping = mapping_of(schema.file_name()).or_else(by_convention)?;
    Some(Mapping { follows_convention: true, ..mapping })
}

fn read_listing(reader: &mut Reader<'_>) -> Result<Listing> {
    reader.engine.require_root_schema();
    let Some((schema, root)) = reader.engine.declaration() else {
        // Validation says why the root has no schema.
        return Err(Error::new(Code::WrongRoot, "this is no scan or catalogue"));
    };
    let name = quoted(schema.file_name());
    if let Some(read) = fdt_1_2::reader_of(schema.file_name(), &root.name) {
        return read(&reader.tree()?);
    }
    match mapping_for(schema, root) {
        Some(mapping) => Collector::new(&mapping).read(&mut reader.engine),
        None if protocol_of(schema.file_name()).is_some() => Err(reader.refuse(
            Code::NoMapping,
            &format!("{name} cannot be mapped to the neutral form: its root holds neither `ScanIdentifications` nor `DeviceIdentifications`"),
        )),
        None => Err(reader.refuse(Code::WrongRoot, &format!("{name} is no scan or catalogue schema; {SCANS}, and {CATALOGS}"))),
    }
}

/// What `try_from` does with a typed scan or catalogue.
#[doc(hidden)]
pub fn identify<T: crate::Element, I: Listed>(document: &T) -> Result<I> {
    let (schema, root) = T::TYPE.resolve()?;
    let mapping = mapping_for(schema, root);
    let listing = match mapping.and_then(|mapping| sources::read_typed(document, &mapping)) {
        Some(listing) => listing,
        // Open content and mistakes are the engine's business.
        None => {
            let xml = document.to_xml()?;
            let read = Reader::read_with(
                Input::from_text(&xml),
                T::SCHEMAS,
                &Options::new(),
                &read_listing,
            );
            read.map_err(|error| error.edit(|d| d.position = None))?.value
        }
    };
    I::from_listing(listing)
}

/// What a scan or a catalogue can be read as.
#[doc(hidden)]
pub trait Listed: Sized {
    fn from_listing(listing: Listing) -> Result<Self>;
}

impl Listed for Listing {
    fn from_listing(listing: Listing) -> Result<Self> {
        Ok(listing)
    }
}

impl Listed for Identification {
    fn from_listing(listing: Listing) -> Result<Self> {
        Ok(listing.into())
    }
}

impl Listed for Devices {
    fn from_listing(listing: Listing) -> Result<Self> {
        match listing {
            Listing::Scan(devices) => Ok(devices),
            Listing::Catalog(_) => Err(Error::new(
                Code::WrongRoot,
                format!("found a catalogue, expected a scan; {SCANS}"),
            )),
        }
    }
}

impl Listed for Scan {
    fn from_listing(listing: Listing) -> Result<Self> {
        Devices::from_listing(listing).map(Into::into)
    }
}

impl Listed for Catalog {
    fn from_listing(listing: Listing) -> Result<Self> {
        match listing {
            Listing::Catalog(catalog) => Ok(catalog),
            Listing::Scan(_) => Err(Error::new(
                Code::WrongRoot,
                format!("found a scan, expected a catalogue; {CATALOGS}"),
            )),
        }
    }
}

/// `$stored` is how much of the value its JSON holds.
macro_rules! documents {
    ($($type:ty, $stored:ident: |$value:ident| $neutral:expr;)*) => {$(
        impl Root for $type {
            const SCHEMAS: Schemas = AnyElement::SCHEMAS;

            fn read_root(reader: &mut Reader<'_>) -> Result<Self> {
                Self::from_listing(read_listing(reader)?)
            }

            fn write_root(&self, options: &Options) -> Result<String> {
                let $value = self;
                $neutral.to_xml(Extent::Stylesheet, options)
            }

            fn emit_root(&self, options: &Options, events: &mut dyn Events) -> bool {
                let $value = self;
                $neutral.emit(Extent::$stored, options, events)
            }

            fn write_for_json(&self, options: &Options) -> Result<String> {
                let $value = self;
                $neutral.to_xml(Extent::$stored, options)
            }
        }
    )*};
}

documents! {
    Scan, Whole: |scan| Neutral::Scan(scan, None);
    Catalog, Whole: |catalog| Neutral::Catalog(catalog);
    Identification, Whole: |either| match either {
        Identification::Scan(scan) => Neutral::Scan(scan, None),
        Identification::Catalog(catalog) => Neutral::Catalog(catalog),
    };
    Devices, Stylesheet: |devices| Neutral::Scan(&devices.scan, Some(&devices.packed));
    Listing, Stylesheet: |either| match either {
        Listing::Scan(devices) => Neutral::Scan(&devices.scan, Some(&devices.packed)),
        Listing::Catalog(catalog) => Neutral::Catalog(catalog),
    };
}

crate::__documents!(Identification, Scan, Catalog);
