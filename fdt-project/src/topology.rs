//! The standard's topology export.

use roxmltree::Node;

use crate::devices::{Device, Lister, attribute, child};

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

/// Of a `DTMNode`.
pub(crate) fn device(lister: &mut Lister<'_>, node: Node<'_, '_>) -> Device {
    let part = |name| child(child(node, "DTM")?, name);
    let device_type = part("DtmDeviceType");
    let version = device_type.and_then(|own| child(own, "VersionInformation"));
    let [manufacturer_id, device_type_id] = lister.ids(device_type);
    let vendor_of = |version: Option<Node<'_, '_>>| attribute(version?, "vendor");
    Device {
        name: attribute(node, "label"),
        vendor: vendor_of(version).or_else(|| vendor_of(part("VersionInformation"))),
        device_type: version.and_then(|own| attribute(own, "name")),
        manufacturer_id,
        device_type_id,
        address: part("BusInformation").and_then(address),
        prog_id: part("ProgId").and_then(|own| attribute(own, "progId")),
        ..Device::default()
    }
}

fn address(bus: Node<'_, '_>) -> Option<String> {
    // A child says more than the same attribute of `BusInformation`.
    let elements = || bus.descendants().skip(1).chain([bus]);
    let interbus = |element| {
        let parts = ["systemNumber", "segmentNumber", "positionNumber"]
            .map(|name| attribute(element, name));
        Some(parts.into_iter().collect::<Option<Vec<_>>>()?.join("."))
    };
    let named = |name| elements().find_map(|element| attribute(element, name));
    elements().find_map(interbus).or_else(|| ADDRESSES.into_iter().find_map(named))
}
