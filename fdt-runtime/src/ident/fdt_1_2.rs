//! The identification of FDT 1.2: a `TopologyScan` as a scan, and a `DtmInfo` as a catalogue.

use fdt_xdr::datatype::binary::parse_uuid;
use fdt_xdr::text::quoted;

use super::Typing::{Number, Text};
use super::listing::{Devices, Listing, Packed};
use super::model::{Catalog, Device, Entry, Id, Key, Scan, Typing, Written};
use super::protocols;
use crate::base::ident::IdDtmSupportLevel;
use crate::base::{information, topology_scan};
use crate::{AnyElement, Code, Error, Result, Uuid, bus_category};

crate::__identification!(topology_scan::TopologyScan, Scan);
crate::__identification!(information::Fdt, Catalog);
crate::__identification!(information::DtmInfo, Catalog);

/// No device has this protocol, also when the entry has been through neutral XML.
const NO_PROTOCOL: &str = "none";

/// How to read the root of a document, if it is of these kinds.
pub(super) fn reader_of(schema: &str, root: &str) -> Option<fn(&AnyElement) -> Result<Listing>> {
    match root {
        "TopologyScan" if schema.eq_ignore_ascii_case("DTMTopologyScanSchema.xml") => Some(scan),
        "FDT" | "DtmInfo" if schema.eq_ignore_ascii_case("DTMInformationSchema.xml") => {
            Some(catalog)
        }
        _ => None,
    }
}

/// Whether a device of a scan without a bus category can be on a bus of this one.
pub(super) fn may_be_on(device: &Device, category: Uuid) -> bool {
    match device.value(&Key::BusProtocol).unwrap_or_default() {
        "HART" => category == bus_category::HART,
        "protocol_DCP" => category == bus_category::PROFINET_IO,
        // We do not know its category, but it is none of those that we know.
        protocol if protocol.contains("IBS") => !bus_category::ALL.contains(&category),
        _ => true,
    }
}

fn children<'e>(parent: &'e AnyElement, name: &'e str) -> impl Iterator<Item = &'e AnyElement> {
    parent.elements().filter(move |child| child.name.local() == name)
}

fn scan(root: &AnyElement) -> Result<Listing> {
    let (mut devices, mut categories) = (Vec::new(), Vec::new());
    for element in root.elements() {
        let (device, category) = match element.name.local() {
            "Schema" => continue,
            "HARTDevice" => (hart(element), Some(bus_category::HART)),
            "ProfinetIODevice" => (profinet(element), Some(bus_category::PROFINET_IO)),
            "InterbusDevice" => (interbus(element), None),
            other => {
                let known = "expected `HARTDevice`, `ProfinetIODevice` or `InterbusDevice`";
                return Err(Error::new(
                    Code::NoMapping,
                    format!("the topology scan has a {}, {known}", quoted(other)),
                ));
            }
        };
        devices.push(device);
        categories.push(category);
    }
    categories.dedup();
    let bus_category = if let [only] = categories[..] { only } else { None };
    Ok(Listing::Scan(Devices {
        scan: Scan { bus_category, ..Scan::new(devices) },
        packed: Packed::default(),
    }))
}

fn joined(element: &AnyElement, attributes: &[&str], separator: &str) -> String {
    let parts: Vec<_> =
        attributes.iter().map(|name| element.attribute(name).unwrap_or_default()).collect();
    parts.join(separator)
}

fn hart(element: &AnyElement) -> Device {
    let long = children(element, "LongAddress").next();
    let id = |name| element.attribute(name).or_else(|| long?.attribute(name));
    let byte = |name| long?.attribute(name)?.parse::<u8>().ok();
    let serial = || {
        Some(
            u32::from_be_bytes([0, byte("address1")?, byte("address2")?, byte("address3")?])
                .to_string(),
        )
    };
    protocols::hart().device(
        "",
        [
            ("IdBusProtocol", Text, Some("HART")),
            ("IdAddress", Number, element.attribute("shortAddress")),
            ("IdManufacturer", Number, id("manufacturerId")),
            ("IdTypeID", Number, id("deviceTypeId")),
            ("IdTag", Text, element.attribute("tag")),
            ("IdSerialNumber", Number, serial().as_deref()),
        ],
    )
}

fn profinet(element: &AnyElement) -> Device {
    let role = element.attribute("deviceRole").map(|role| format!("Profinet{role}"));
    protocols::profinet().device(
        "_DCP",
        [
            ("IdBusProtocol", Text, Some("protocol_DCP")),
            ("IdAddress", Text, Some(&*joined(element, &protocols::PROFINET_ADDRESS, ";"))),
            ("IdManufacturer", Number, element.attribute("manufacturerId")),
            ("IdTypeID", Number, element.attribute("deviceTypeId")),
            ("IdDeviceRole", Text, role.as_deref()),
        ],
    )
}

fn interbus(element: &AnyElement) -> Device {
    let version = |name| children(element, "VersionInformation").next()?.attribute(name);
    let has_pcp = element.attribute("PALength").is_some_and(|length| length != "0");
    let (kind, protocol) =
        if has_pcp { ("_IBS_PCP", "protocol_IBS_PCP") } else { ("_IBS", "protocol_IBS") };
    let mut device = protocols::interbus().device(
        kind,
        [
            ("IdBusProtocol", Text, Some(protocol)),
            ("IdAddress", Text, Some(&*joined(element, &protocols::INTERBUS_ADDRESS, "."))),
            ("TypeIDIBS", Text, Some(&*joined(element, &protocols::INTERBUS_TYPE_PARTS, "/"))),
            ("IdManufacturer", Text, version("vendor")),
            ("IdTypeID", Text, version("name")),
            ("IdSoftwareRevision", Text, version("version")),
            ("IdentCode", Number, element.attribute("identCode")),
            ("ProcessLength", Number, element.attribute("PDLength")),
            ("ParamLength", Number, element.attribute("PALength")),
        ],
    );
    // A `DtmInfo` gives the ident code as its `deviceTypeId`.
    let mut ident_code = Id::typed(Key::TypeId, "deviceTypeId", Typing::Number);
    ident_code.form.written = Written::Not;
    device.ids.extend(element.attribute("identCode").map(|code| ident_code.with_value(code)));
    device
}

fn catalog(root: &AnyElement) -> Result<Listing> {
    let lists =
        children(root, "DtmInfo").chain([root]).flat_map(|info| children(info, "DtmDeviceTypes"));
    let entries = lists.flat_map(|list| children(list, "DtmDeviceType")).map(entry);
    Ok(Listing::Catalog(Catalog::new(entries)))
}

fn entry(device_type: &AnyElement) -> Entry {
    let is_required = |category: &&AnyElement| {
        children(category, "CommunicationTypeEntry")
            .any(|own| own.attribute("communicationType") == Some("required"))
    };
    let categories =
        children(device_type, "BusCategories").flat_map(|all| children(all, "BusCategory"));
    let requires =
        categories.filter(is_required).filter_map(|own| parse_uuid(own.attribute("busCategory")?));
    let requires: Vec<_> = requires.map(Uuid::from_bytes).collect();

    let id = |(key, name)| {
        Some(Id::typed(key, name, Typing::Number).with_value(device_type.attribute(name)?))
    };
    let mut ids: Vec<_> = [(Key::Manufacturer, "manufacturerId"), (Key::TypeId, "deviceTypeId")]
        .into_iter()
        .filter_map(id)
        .collect();
    let level = match ids.last() {
        Some(Id { key: Key::TypeId, .. }) => IdDtmSupportLevel::SpecificSupport,
        _ => IdDtmSupportLevel::GenericSupport,
    };
    if ids.is_empty() && requires.is_empty() {
        ids.push(Id::typed(Key::BusProtocol, "busCategory", Typing::Text).with_value(NO_PROTOCOL));
    }
    Entry { requires, ..Entry::new(level, ids) }
}
