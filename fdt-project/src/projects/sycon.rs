//! Hilscher SYCON.net's `SYCON_net.xml`.

use fdt_runtime::AnyElement;

use super::device::Device;
use super::elements::{attribute, child, named, required_buses};
use super::network::Network;

pub(super) fn read(network: &mut Network<'_>, root: &AnyElement) {
    network.add_nested(root, "Device", device);
}

fn device(network: &mut Network<'_>, node: &AnyElement) -> Device {
    let [manufacturer_id, device_type_id] = network.ids(Some(node));
    let mut device = Device {
        name: attribute(node, "symbolicName"),
        device_type: attribute(node, "deviceName"),
        manufacturer_id,
        device_type_id,
        address: attribute(node, "deviceNo"),
        prog_id: attribute(node, "progId"),
        ..Device::default()
    };
    // Only the DTM's own data names the vendor and the bus.
    let data = child(node, "BinData").map(AnyElement::text).unwrap_or_default();
    network.search_stored("BinData", &data, |document, tree| {
        // A master also keeps the parameter documents of its devices, which name theirs.
        let is_own = document.root == "DtmDeviceType"
            || document.schema().eq_ignore_ascii_case("DTMInitSchema.xml");
        if let Some(own) =
            named(tree, "DtmDeviceType").next().filter(|_| is_own && device.vendor.is_none())
        {
            device.vendor =
                child(own, "VersionInformation").and_then(|own| attribute(own, "vendor"));
            device.bus_categories = required_buses(own);
        }
    });
    device
}
