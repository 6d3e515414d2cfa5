//! The standard's topology export, in which each `DTMNode` holds a `DTM` and the nodes of its children.

use fdt_runtime::{AnyElement, Uuid};

use super::device::Device;
use super::elements::{attribute, bus_category, child, descendants, required_buses};
use super::network::Network;
use super::stations::stations_in;

/// The attributes in which the protocols give an address, the most telling first.
const ADDRESS_ATTRIBUTES: [&str; 9] = [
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
    network.add_nested(root, "DTMNode", read_device);
}

fn read_device(network: &mut Network<'_>, node: &AnyElement) -> Device {
    let mut device = Device { name: attribute(node, "label"), ..Device::default() };
    let Some(dtm) = child(node, "DTM") else { return device };

    let device_type = child(dtm, "DtmDeviceType");
    if let Some(device_type) = device_type {
        device.vendor = version_attribute(device_type, "vendor");
        device.device_type = version_attribute(device_type, "name");
        device.manufacturer_id = network.number(device_type, "manufacturerId");
        device.device_type_id = network.number(device_type, "deviceTypeId");
    }
    if device.vendor.is_none() {
        device.vendor = version_attribute(dtm, "vendor");
    }

    let bus = child(dtm, "BusInformation");
    if let Some(bus) = bus {
        device.address = address(bus);
        device.ip_address = stations_in(bus).next().map(|station| station.ip_address);
    }
    device.bus_categories = bus_categories(bus, device_type);
    device.prog_id = child(dtm, "ProgId").and_then(|prog_id| attribute(prog_id, "progId"));
    device
}

/// An attribute of the `VersionInformation` of a DTM or a device type.
fn version_attribute(owner: &AnyElement, name: &str) -> Option<String> {
    attribute(child(owner, "VersionInformation")?, name)
}

/// The bus that the device is on, or else those that its type can be on.
fn bus_categories(bus: Option<&AnyElement>, device_type: Option<&AnyElement>) -> Vec<Uuid> {
    match bus.and_then(bus_category) {
        Some(category) => vec![category],
        None => device_type.map(required_buses).unwrap_or_default(),
    }
}

fn address(bus: &AnyElement) -> Option<String> {
    // A protocol's element says more than the same attribute of `BusInformation`, so that comes last.
    let elements = || descendants(bus).skip(1).chain([bus]);
    if let Some(address) = elements().find_map(interbus_address) {
        return Some(address);
    }
    ADDRESS_ATTRIBUTES
        .into_iter()
        .find_map(|name| elements().find_map(|element| attribute(element, name)))
}

fn interbus_address(element: &AnyElement) -> Option<String> {
    let system = attribute(element, "systemNumber")?;
    let segment = attribute(element, "segmentNumber")?;
    let position = attribute(element, "positionNumber")?;
    Some(format!("{system}.{segment}.{position}"))
}
