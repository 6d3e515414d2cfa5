//! The standard's topology export.

use fdt_runtime::AnyElement;

use super::device::Device;
use super::elements::{attribute, category, child, descendants, required_buses, stations};
use super::network::Network;

/// The attributes in which the protocols give an address, the most telling first.
const ADDRESSES: [&str; 9] = [
    "extendedIdentifier",
    "shortIdentifier",
    "nameOfStation",
    "tcpAddress",
    "ipAddress",
    "slaveAddress",
    "shortAddress",
    "busAddress",
    "nodeID",
];

pub(super) fn read(network: &mut Network<'_>, root: &AnyElement) {
    network.add_nested(root, "DTMNode", device);
}

fn device(network: &mut Network<'_>, node: &AnyElement) -> Device {
    let part = |name| child(child(node, "DTM")?, name);
    let device_type = part("DtmDeviceType");
    let version = device_type.and_then(|own| child(own, "VersionInformation"));
    let [manufacturer_id, device_type_id] = network.ids(device_type);
    let vendor_of = |version: Option<&AnyElement>| attribute(version?, "vendor");
    let bus = part("BusInformation");
    let stated = bus.and_then(|own| category(own.attribute("busCategory")?));
    Device {
        name: attribute(node, "label"),
        vendor: vendor_of(version).or_else(|| vendor_of(part("VersionInformation"))),
        device_type: version.and_then(|own| attribute(own, "name")),
        manufacturer_id,
        device_type_id,
        address: bus.and_then(address),
        ip_address: bus.and_then(|own| Some(stations(own).next()?.1)),
        bus_categories: stated
            .map(|own| vec![own])
            .or(device_type.map(required_buses))
            .unwrap_or_default(),
        prog_id: part("ProgId").and_then(|own| attribute(own, "progId")),
        ..Device::default()
    }
}

fn address(bus: &AnyElement) -> Option<String> {
    // A child says more than the same attribute of `BusInformation`.
    let elements = || descendants(bus).skip(1).chain([bus]);
    let interbus = |element| {
        let parts = ["systemNumber", "segmentNumber", "positionNumber"]
            .map(|name| attribute(element, name));
        Some(parts.into_iter().collect::<Option<Vec<_>>>()?.join("."))
    };
    let named = |name| elements().find_map(|element| attribute(element, name));
    elements().find_map(interbus).or_else(|| ADDRESSES.into_iter().find_map(named))
}
