//! Schneider Control Expert's `.xef`, in which the element of each device holds those of its children.

use fdt_runtime::AnyElement;

use super::device::Device;
use super::elements::attribute;
use super::network::Network;

pub(super) fn read(network: &mut Network<'_>, root: &AnyElement) {
    network.add_nested(root, "DTMNode", |_, node| Device {
        name: attribute(node, "aliasName"),
        vendor: attribute(node, "deviceVendor"),
        device_type: attribute(node, "deviceName"),
        address: attribute(node, "address"),
        prog_id: attribute(node, "progId"),
        ..Device::default()
    });
}
