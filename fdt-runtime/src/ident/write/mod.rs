//! Scans and catalogues as neutral XML, which is the same for all protocols. It goes through the
//! writer of the generated types.

mod elements;
mod ids;
mod schema;

use std::cell::RefCell;

use self::elements::{Fill, write_child, write_element};
pub(super) use self::ids::Extent;
use self::ids::OrderedIds;
use self::schema::NeutralSchema;
use super::model::{Catalog, Device, EachDevice, Entry, Origin, Scan, compared_as};
use crate::base::data_types::CommunicationError;
use crate::base::device_type_ident::DeviceIdentification;
use crate::base::scan_ident::ScanIdentification;
use crate::binding::{ElementBinding, Tag, Writer};
use crate::{Extra, Options, Result};

const FDT_DECLARATION: &str = r#" xmlns:fdt="x-schema:FDTDataTypesSchema.xml""#;
const IDENT_DECLARATION: &str = r#" xmlns:ident="x-schema:DTMIdentSchema.xml""#;

/// The XML of a scan with these devices. Those in `scan` itself are ignored.
pub(super) fn scan(
    scan: &Scan,
    devices: EachDevice<'_>,
    extent: Extent,
    options: &Options,
) -> Result<String> {
    let devices = RefCell::new(devices);
    document(NeutralSchema::Scan, options, &|list| {
        fill_scan(list, scan, *devices.borrow_mut(), extent)
    })
}

/// Gives `events` what reading the XML of [`scan`] would, without writing it. Returns false if the
/// scan has to be written and validated after all.
#[cfg(feature = "serde")]
pub(super) fn emit_scan(
    scan: &Scan,
    devices: EachDevice<'_>,
    options: &Options,
    events: &mut dyn crate::binding::Events,
) -> bool {
    let devices = RefCell::new(devices);
    let schema = NeutralSchema::Scan;
    Writer::emit_document(options, events, &|writer| {
        write_root(writer, schema, &|list| {
            fill_scan(list, scan, *devices.borrow_mut(), Extent::Stylesheet)
        })
    })
}

pub(super) fn catalog(catalog: &Catalog, extent: Extent, options: &Options) -> Result<String> {
    let mut entries: Vec<_> = catalog.entries.iter().collect();
    let mut bus_category = catalog.bus_category;
    if extent == Extent::Stylesheet {
        entries.sort_by_key(|entry| entry.kind);
        bus_category = None;
    }

    document(NeutralSchema::Catalog, options, &|list| {
        list.optional_attribute("bus_category", &bus_category)?;
        for entry in &entries {
            write_entry(list, entry, extent)?;
        }
        Ok(())
    })
}

fn document(schema: NeutralSchema, options: &Options, fill_list: Fill<'_>) -> Result<String> {
    let mut xml = Writer::write_document(schema.root(), options, &|writer| {
        write_root(writer, schema, fill_list)
    })?;
    declare_only_used_prefixes(&mut xml);
    Ok(xml)
}

fn write_root(writer: &mut Writer<'_>, schema: NeutralSchema, fill_list: Fill<'_>) -> Result<()> {
    let no_extra = Extra::default();
    write_element(writer, schema.root(), &no_extra, &|root| {
        write_child(root, schema.list(), &no_extra, fill_list)
    })
}

/// The writer declares both prefixes on the root. The stylesheets declare only those that are used,
/// and `fdt` first only if the list has a bus category.
fn declare_only_used_prefixes(xml: &mut String) {
    let start = xml.find(" xmlns:").unwrap_or(0);
    let end = start + FDT_DECLARATION.len() + IDENT_DECLARATION.len();
    let rest = &xml.as_bytes()[end..];
    let occurs = |text: &str| memchr::memmem::find(rest, text.as_bytes()).is_some();

    let mut declarations = String::new();
    let has_bus_category = occurs(" fdt:busCategory=");
    if has_bus_category {
        declarations += FDT_DECLARATION;
    }
    if occurs(" ident:") {
        declarations += IDENT_DECLARATION;
    }
    if !has_bus_category && occurs("<fdt:") {
        declarations += FDT_DECLARATION;
    }
    xml.replace_range(start..end, &declarations);
}

fn fill_scan(
    list: &mut Tag<'_, '_>,
    scan: &Scan,
    devices: EachDevice<'_>,
    extent: Extent,
) -> Result<()> {
    list.optional_attribute("bus_category", &scan.bus_category)?;
    list.attribute("result_state", &scan.result_state)?;

    // Devices of the first kind are written as they come. The others have to wait for their turn.
    let mut waiting = Vec::new();
    devices(&mut |device| {
        if device.kind == 0 || extent == Extent::Whole {
            return write_device(list, device, extent, scan.origin);
        }
        waiting.push(device.clone());
        Ok(())
    })?;

    waiting.sort_by_key(|device| device.kind);
    for device in &waiting {
        write_device(list, device, extent, scan.origin)?;
    }
    Ok(())
}

fn write_device(
    list: &mut Tag<'_, '_>,
    device: &Device,
    extent: Extent,
    origin: Origin,
) -> Result<()> {
    let ids = OrderedIds::new(&device.ids, NeutralSchema::Scan, extent);
    let error = device.error.as_ref().map(|error| error_as_written(error, extent, origin));
    write_child(list, ScanIdentification::TYPE, &ids.extra(device.kind, &[]), &|tag| {
        tag.optional_attribute("configured_state", &device.configured_state)?;
        tag.optional(&error)?;
        ids.write(tag)
    })
}

/// The stylesheets always write an error's tag, and never its descriptor.
fn error_as_written(
    error: &CommunicationError,
    extent: Extent,
    origin: Origin,
) -> CommunicationError {
    let mut written = CommunicationError::new(error.communication_error.clone());
    written.tag = match extent {
        Extent::Stylesheet => Some(error.tag.clone().unwrap_or_default()),
        Extent::Whole => error.tag.clone(),
    };
    if extent == Extent::Whole || origin.is_own_scanner {
        written.descriptor = error.descriptor.clone();
    }
    written
}

fn write_entry(list: &mut Tag<'_, '_>, entry: &Entry, extent: Extent) -> Result<()> {
    let ids = OrderedIds::new(&entry.ids, NeutralSchema::Catalog, extent);

    // A device type of FDT 1.2 always keeps its buses and names. Without them it would fit other
    // devices when it is read back.
    let buses = entry.device_type.as_ref().map_or(&[][..], |device_type| &device_type.buses);
    let mut extra = ids.extra(entry.kind, buses);
    if let Some(name) = &entry.name {
        extra.set_attribute(compared_as::TYPE_NAME, name);
    }
    if let Some(vendor) = &entry.vendor {
        extra.set_attribute(compared_as::TYPE_VENDOR, vendor);
    }
    if let Some(device_type) = &entry.device_type {
        // Even an empty version is written, because it marks the entry as a device type.
        let version = device_type.version.as_deref().unwrap_or_default();
        extra.set_attribute(compared_as::TYPE_VERSION, version);
    }

    write_child(list, DeviceIdentification::TYPE, &extra, &|tag| {
        tag.attribute("support_level", &entry.support_level)?;
        ids.write(tag)
    })
}
