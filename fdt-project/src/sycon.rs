//! Hilscher SYCON.net's `SYCON_net.xml`.

use roxmltree::Node;

use crate::devices::{Device, Lister, attribute, child, without_declaration};
use crate::search::Search;
use crate::{Document, values};

/// Of a `Device`.
pub(crate) fn device(lister: &mut Lister<'_>, node: Node<'_, '_>) -> Device {
    let [manufacturer_id, device_type_id] = lister.ids(Some(node));
    Device {
        name: attribute(node, "symbolicName"),
        vendor: child(node, "BinData").and_then(|data| stored_vendor(lister, data.text()?)),
        device_type: attribute(node, "deviceName"),
        manufacturer_id,
        device_type_id,
        address: attribute(node, "deviceNo"),
        prog_id: attribute(node, "progId"),
        ..Device::default()
    }
}

/// Only the DTM's own data names the vendor. The search of the whole file reports its problems.
fn stored_vendor(lister: &mut Lister<'_>, data: &str) -> Option<String> {
    let mut vendor = None;
    let mut visit = |found: Result<Document, _>| {
        vendor = vendor.take().or_else(|| vendor_in(&found.ok()?));
    };
    let mut search = Search::new(lister.finder.limits, "", &mut visit);
    search.cost = lister.cost;
    search.bytes(&values::decode(data.as_bytes()));
    lister.cost = search.cost;
    vendor
}

/// A master also keeps the parameter documents of its devices, which name their vendors.
fn vendor_in(document: &Document) -> Option<String> {
    (document.root == "DtmDeviceType"
        || document.schema().eq_ignore_ascii_case("DTMInitSchema.xml"))
    .then_some(())?;
    let tree = roxmltree::Document::parse(without_declaration(&document.xml)).ok()?;
    let device_type = tree.descendants().find(|node| node.tag_name().name() == "DtmDeviceType")?;
    attribute(child(device_type, "VersionInformation")?, "vendor")
}
