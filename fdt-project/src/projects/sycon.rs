//! Hilscher SYCON.net's `SYCON_net.xml`. Each `Device` holds its children, and in `BinData` what its
//! DTM has stored.

use fdt_runtime::AnyElement;

use super::device::Device;
use super::elements::{attribute, child, descendants_named, required_buses};
use super::network::Network;
use crate::document::Document;

pub(super) fn read(network: &mut Network<'_>, root: &AnyElement) {
    network.add_nested(root, "Device", read_device);
}

fn read_device(network: &mut Network<'_>, node: &AnyElement) -> Device {
    let mut device = Device {
        name: attribute(node, "symbolicName"),
        device_type: attribute(node, "deviceName"),
        manufacturer_id: network.number(node, "manufacturerId"),
        device_type_id: network.number(node, "deviceTypeId"),
        address: attribute(node, "deviceNo"),
        prog_id: attribute(node, "progId"),
        ..Device::default()
    };

    // Only what the DTM has stored names the vendor and the bus.
    let data = child(node, "BinData").map(AnyElement::text).unwrap_or_default();
    network.search_stored("BinData", &data, |document, root| {
        if device.vendor.is_none()
            && describes_the_dtm_itself(document)
            && let Some(device_type) = descendants_named(root, "DtmDeviceType").next()
        {
            let version = child(device_type, "VersionInformation");
            device.vendor = version.and_then(|version| attribute(version, "vendor"));
            device.bus_categories = required_buses(device_type);
        }
    });
    device
}

/// A master also stores the parameter documents of its devices, which have their device types.
fn describes_the_dtm_itself(document: &Document) -> bool {
    document.root == "DtmDeviceType" || document.schema().eq_ignore_ascii_case("DTMInitSchema.xml")
}
