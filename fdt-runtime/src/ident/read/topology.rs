//! A `TopologyScan` of FDT 1.2, as a scan.
//!
//! Its devices are read by name and not as generated types. Each may bring its own inline schema,
//! with wider types than ours, and the feature of its protocol may be off.

use fdt_xdr::text::quoted;

use super::mapping::GivenValue;
use super::protocols;
use crate::ident::model::Typing::{Number, Text};
use crate::ident::model::names::VENDOR;
use crate::ident::model::{Device, Id, Key, Scan, Written};
use crate::{AnyElement, Code, Error, Result, bus_category};

pub(super) fn scan(root: &AnyElement) -> Result<Scan> {
    let mut devices = Vec::new();
    let mut categories = Vec::new();
    for element in root.elements() {
        let (device, category) = match element.name.local() {
            "Schema" => continue,
            "HARTDevice" => (hart_device(element), Some(bus_category::HART)),
            "ProfinetIODevice" => (profinet_device(element), Some(bus_category::PROFINET_IO)),
            "InterbusDevice" => (interbus_device(element), None),
            other => {
                let known = "expected `HARTDevice`, `ProfinetIODevice` or `InterbusDevice`";
                let message = format!("the topology scan has a {}, {known}", quoted(other));
                return Err(Error::new(Code::NoMapping, message));
            }
        };
        devices.push(device);
        categories.push(category);
    }

    // The scan has a bus category only if all its devices have the same.
    categories.dedup();
    let bus_category = if let [only] = categories[..] { only } else { None };
    Ok(Scan { bus_category, ..Scan::new(devices) })
}

fn child_attribute<'e>(parent: &'e AnyElement, child: &str, attribute: &str) -> Option<&'e str> {
    parent.elements().find(|element| element.name.local() == child)?.attribute(attribute)
}

/// The attributes of a device. A value with several parts, such as the address, takes its parts
/// from these by name.
fn attributes_as_parts(element: &AnyElement) -> impl Iterator<Item = GivenValue<'_>> {
    let attributes = element.attributes.iter();
    attributes.map(|attribute| (attribute.name.local(), Text, Some(&*attribute.value)))
}

fn hart_device(element: &AnyElement) -> Device {
    let id =
        |name| element.attribute(name).or_else(|| child_attribute(element, "LongAddress", name));
    let serial_number = hart_serial_number(element).map(|number| number.to_string());
    let values = [
        ("IdBusProtocol", Text, Some("HART")),
        ("IdAddress", Number, element.attribute("shortAddress")),
        ("IdManufacturer", Number, id("manufacturerId")),
        ("IdTypeID", Number, id("deviceTypeId")),
        ("IdTag", Text, element.attribute("tag")),
        ("IdSerialNumber", Number, serial_number.as_deref()),
    ];
    protocols::hart().device("", &values)
}

/// The last three bytes of a HART device's long address are its serial number.
fn hart_serial_number(element: &AnyElement) -> Option<u32> {
    let byte = |name| child_attribute(element, "LongAddress", name)?.parse::<u8>().ok();
    Some(u32::from_be_bytes([0, byte("address1")?, byte("address2")?, byte("address3")?]))
}

fn profinet_device(element: &AnyElement) -> Device {
    let role = element.attribute("deviceRole").map(|role| format!("Profinet{role}"));
    let mut values = vec![
        ("IdBusProtocol", Text, Some("protocol_DCP")),
        ("IdManufacturer", Number, element.attribute("manufacturerId")),
        ("IdTypeID", Number, element.attribute("deviceTypeId")),
        ("IdDeviceRole", Text, role.as_deref()),
    ];
    values.extend(attributes_as_parts(element));
    let mut device = protocols::profinet().device("_DCP", &values);

    // The vendor's name helps to rank candidates, but the stylesheet has no such value.
    if let Some(vendor) = child_attribute(element, "VersionInformation", "vendor") {
        let mut id = Id::typed(Key::named(VENDOR), "vendor", Text).with_value(vendor);
        id.form.written = Written::Not;
        device.ids.push(id);
    }
    device
}

fn interbus_device(element: &AnyElement) -> Device {
    // PCP runs over the parameter channel, whose length is `PALength`.
    let has_pcp = element.attribute("PALength").is_some_and(|length| length != "0");
    let (suffix, protocol) =
        if has_pcp { ("_IBS_PCP", "protocol_IBS_PCP") } else { ("_IBS", "protocol_IBS") };

    let identity = |name| child_attribute(element, "VersionInformation", name);
    let mut values = vec![
        ("IdBusProtocol", Text, Some(protocol)),
        ("IdManufacturer", Text, identity("vendor")),
        ("IdTypeID", Text, identity("name")),
        ("IdSoftwareRevision", Text, identity("version")),
        ("IdentCode", Number, element.attribute("identCode")),
        ("ProcessLength", Number, element.attribute("PDLength")),
        ("ParamLength", Number, element.attribute("PALength")),
    ];
    values.extend(attributes_as_parts(element));
    protocols::interbus().device(suffix, &values)
}
