//! A `TopologyScan` of FDT 1.2, as a scan.
//!
//! Its devices are read by name and not as generated types. Each may bring its own inline schema,
//! with wider types than ours, and the feature of its protocol may be off.

use fdt_xdr::text::quoted;

use super::protocols;
use crate::ident::model::Typing::{self, Number, Text};
use crate::ident::model::names::VENDOR;
use crate::ident::model::{Device, Id, Key, Scan, Written};
use crate::{AnyElement, Code, Error, Result, bus_category};

pub(super) fn scan(root: &AnyElement) -> Result<Scan> {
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
    Ok(Scan { bus_category, ..Scan::new(devices) })
}

fn child<'e>(parent: &'e AnyElement, name: &str) -> Option<&'e AnyElement> {
    parent.elements().find(|child| child.name.local() == name)
}

/// These values, and the attributes of the element for the values that have several parts.
fn with_parts<'e>(
    element: &'e AnyElement,
    values: &[(&'e str, Typing, Option<&'e str>)],
) -> Vec<(&'e str, Typing, Option<&'e str>)> {
    let parts = element.attributes.iter().map(|own| (own.name.local(), Text, Some(&*own.value)));
    values.iter().copied().chain(parts).collect()
}

fn hart(element: &AnyElement) -> Device {
    let long = child(element, "LongAddress");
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
        &[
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
    let values = [
        ("IdBusProtocol", Text, Some("protocol_DCP")),
        ("IdManufacturer", Number, element.attribute("manufacturerId")),
        ("IdTypeID", Number, element.attribute("deviceTypeId")),
        ("IdDeviceRole", Text, role.as_deref()),
    ];
    let mut device = protocols::profinet().device("_DCP", &with_parts(element, &values));
    let vendor = child(element, "VersionInformation").and_then(|own| own.attribute("vendor"));
    let mut id = Id::typed(Key::named(VENDOR), "vendor", Text);
    id.form.written = Written::Not;
    device.ids.extend(vendor.map(|vendor| id.with_value(vendor)));
    device
}

fn interbus(element: &AnyElement) -> Device {
    let version = |name| child(element, "VersionInformation")?.attribute(name);
    let has_pcp = element.attribute("PALength").is_some_and(|length| length != "0");
    let (kind, protocol) =
        if has_pcp { ("_IBS_PCP", "protocol_IBS_PCP") } else { ("_IBS", "protocol_IBS") };
    let values = [
        ("IdBusProtocol", Text, Some(protocol)),
        ("IdManufacturer", Text, version("vendor")),
        ("IdTypeID", Text, version("name")),
        ("IdSoftwareRevision", Text, version("version")),
        ("IdentCode", Number, element.attribute("identCode")),
        ("ProcessLength", Number, element.attribute("PDLength")),
        ("ParamLength", Number, element.attribute("PALength")),
    ];
    protocols::interbus().device(kind, &with_parts(element, &values))
}
