//! Scans and catalogues as documents: the ways in and out that the rest of the crate uses.

use std::cell::RefCell;
use std::io::Read;

use super::model::{Catalog, EachDevice, Identification, Scan};
use super::read::{self, CATALOG_HINT, SCAN_HINT};
use super::write::{self, Extent};
use crate::base::scan_ident::ResultState;
use crate::base::{information, topology_scan};
use crate::binding::{Reader, Root, Schemas};
use crate::xml::Input;
use crate::{AnyElement, Code, Diagnostic, Error, Options, Parsed, Result, Severity};

crate::__identification!(topology_scan::TopologyScan, Scan);
crate::__identification!(information::Fdt, Catalog);
crate::__identification!(information::DtmInfo, Catalog);

/// What `try_from` does with a typed scan or catalogue.
#[doc(hidden)]
pub fn identify<T: crate::Element, I: Listed>(document: &T) -> Result<I> {
    if let Some(list) = read::typed(document) {
        return I::from_list(list);
    }

    // The value has open content or a mistake. Only the engine can judge those, so it reads the
    // XML.
    let xml = document.to_xml()?;
    let parsed =
        Reader::read_with(Input::from_text(&xml), T::SCHEMAS, &Options::new(), &read::whole);
    // The caller never sees that XML, so a position in it would not help.
    let parsed = parsed.map_err(|error| error.edit(|diagnostic| diagnostic.position = None))?;
    I::from_list(parsed.value)
}

/// Reads a scan of any size in little memory, or a catalogue. `consume` gets the scan without its
/// devices, and then those one at a time. An incomplete scan adds a warning.
#[doc(hidden)]
pub fn stream<T>(
    input: impl Read,
    options: &Options,
    consume: impl FnMut(Identification, EachDevice<'_>) -> Result<T>,
) -> Result<Parsed<T>> {
    let input = Input::from_reader(Box::new(input));
    let consume = RefCell::new(consume);
    let parsed = Reader::read_with(input, AnyElement::SCHEMAS, options, &|reader| {
        read::piecewise(reader, |list, devices| {
            let warning = incomplete_scan_warning(&list, options);
            let consumed = consume.borrow_mut()(list, devices)?;
            Ok((consumed, warning))
        })
    })?;

    let Parsed { value: (consumed, warning), mut warnings } = parsed;
    warnings.extend(warning);
    Ok(Parsed { value: consumed, warnings: Error::check(warnings)? })
}

fn incomplete_scan_warning(list: &Identification, options: &Options) -> Option<Diagnostic> {
    let Identification::Scan(scan) = list else { return None };
    if scan.result_state == ResultState::Final {
        return None;
    }

    let severity = if options.denies_warnings { Severity::Error } else { Severity::Warning };
    let state = fdt_xdr::text::quoted(scan.result_state.as_str());
    let message =
        format!("the scan is incomplete (`resultState` is {state}), so devices may be missing");
    Some(Diagnostic::new(severity, Code::IncompleteScan, message))
}

/// The neutral XML of what [`stream`] gives.
#[doc(hidden)]
pub fn neutral_xml(
    list: &Identification,
    devices: EachDevice<'_>,
    options: &Options,
) -> Result<String> {
    match list {
        Identification::Scan(scan) => write::scan(scan, devices, Extent::Stylesheet, options),
        Identification::Catalog(catalog) => write::catalog(catalog, Extent::Stylesheet, options),
    }
}

/// The JSON of [`neutral_xml`], made without writing the XML. `None` if that is not possible, so
/// that the caller has to convert the XML.
#[cfg(feature = "serde")]
#[doc(hidden)]
pub fn neutral_json(
    list: &Identification,
    devices: EachDevice<'_>,
    options: &Options,
) -> Option<crate::Json> {
    let Identification::Scan(scan) = list else { return None };
    crate::Json::from_events(|events| write::emit_scan(scan, devices, options, events))?.ok()
}

/// What a scan or a catalogue can be read as.
#[doc(hidden)]
pub trait Listed: Sized {
    fn from_list(list: Identification) -> Result<Self>;
}

impl Listed for Identification {
    fn from_list(list: Identification) -> Result<Self> {
        Ok(list)
    }
}

impl Listed for Scan {
    fn from_list(list: Identification) -> Result<Self> {
        let Identification::Scan(scan) = list else {
            return Err(Error::new(
                Code::WrongRoot,
                format!("found a catalogue, expected a scan; {SCAN_HINT}"),
            ));
        };
        Ok(scan)
    }
}

impl Listed for Catalog {
    fn from_list(list: Identification) -> Result<Self> {
        let Identification::Catalog(catalog) = list else {
            return Err(Error::new(
                Code::WrongRoot,
                format!("found a scan, expected a catalogue; {CATALOG_HINT}"),
            ));
        };
        Ok(catalog)
    }
}

fn write_scan(scan: &Scan, extent: Extent, options: &Options) -> Result<String> {
    write::scan(scan, &mut |visit| scan.devices.iter().try_for_each(visit), extent, options)
}

fn write_either(list: &Identification, extent: Extent, options: &Options) -> Result<String> {
    match list {
        Identification::Scan(scan) => write_scan(scan, extent, options),
        Identification::Catalog(catalog) => write::catalog(catalog, extent, options),
    }
}

/// Makes each type a document, which the function beside it writes.
macro_rules! documents {
    ($($type:ty: $write:path),*) => {$(
        impl Root for $type {
            const SCHEMAS: Schemas = AnyElement::SCHEMAS;

            fn read_root(reader: &mut Reader<'_>) -> Result<Self> {
                Self::from_list(read::whole(reader)?)
            }

            fn write_root(&self, options: &Options) -> Result<String> {
                $write(self, Extent::Stylesheet, options)
            }

            fn write_for_json(&self, options: &Options) -> Result<String> {
                $write(self, Extent::Whole, options)
            }
        }
    )*};
}

documents!(Scan: write_scan, Catalog: write::catalog, Identification: write_either);
crate::__documents!(Identification, Scan, Catalog);
