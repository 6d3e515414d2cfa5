//! The devices of projects, and their comparison with scans.

use fdt_project::{Code, Finder, Inventory, State};
use fdt_runtime::ident::Scan;
use fdt_runtime::{Document, bus_category};
use fdt_tests::sample;

use super::DOCUMENT;
use super::layers::{compound, escaped, hex, utf16, with_length, zip};

#[test]
fn a_sycon_network_lists_its_devices_with_their_stored_vendors() {
    let init = r#"<FDT xmlns="x-schema:DTMInitSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
        <fdt:DtmDeviceType><fdt:VersionInformation name="M" vendor="Acme"/></fdt:DtmDeviceType></FDT>"#;
    let data = hex(&with_length(&compound(&with_length(&utf16(init)))));
    let network = |devices: &str| {
        format!(
            "<Devices xmlns='x-schema:StoreSchema.xml' xmlns:s='x-schema:S.xml'>{devices}</Devices>"
        )
    };
    let devices = format!(
        "<Device s:symbolicName='plc' s:deviceName='M' s:progId='A.B' s:manufacturerId='7' s:deviceTypeId='x'>
        <BusLines><BusLine><Device deviceNo='io-1'/></BusLine></BusLines><BinData>{data}</BinData></Device>"
    );
    let inventory =
        Finder::new().devices("f", &zip(&[("SYCON_net.xml", network(&devices).as_bytes())]));

    let [master, slave] = &inventory.devices[..] else { panic!("{inventory:?}") };
    let texts =
        [&master.name, &master.vendor, &master.device_type, &master.prog_id, &slave.address];
    assert_eq!(texts.map(|text| text.as_deref().unwrap()), ["plc", "Acme", "M", "A.B", "io-1"]);
    assert_eq!(
        (master.manufacturer_id, master.device_type_id, inventory.diagnostics[0].code),
        (Some(7), None, Code::InvalidValue)
    );
    assert_eq!((master.parent, slave.parent, &slave.vendor), (None, Some(0), &None));

    assert_eq!(Finder::new().devices("f", network("").as_bytes()), Default::default());
    assert_eq!(
        Finder::new().devices("f", DOCUMENT.as_bytes()).diagnostics[0].code,
        Code::WrongRoot
    );
}

#[test]
fn a_topology_export_lists_its_devices_inside_an_archive_too() {
    let export = sample("project/topology.xml");
    let alone = Finder::new().devices("f", export.as_bytes());
    let packed = Finder::new().devices("f", &zip(&[("DTM/topology.xml", &utf16(&export))]));
    let addresses = |inventory: &Inventory| {
        inventory.devices.iter().map(|device| device.address.clone()).collect::<Vec<_>>()
    };
    assert!(alone.devices.len() > 1 && alone.diagnostics.is_empty(), "{alone:?}");
    assert_eq!(
        (addresses(&packed), &*packed.devices[0].source),
        (addresses(&alone), "f!DTM/topology.xml")
    );
}

#[test]
fn a_station_gets_the_ip_address_that_its_master_keeps() {
    let stored = hex(&compound(&utf16(
        "<N xmlns='x-schema:P.xml' nameOfStation='io-1' ipAddress='192.0.2.5'/>",
    )));
    let network = format!(
        "<Devices xmlns='x-schema:StoreSchema.xml'><Device><Device deviceNo='io-1'/><BinData>{stored}</BinData></Device></Devices>"
    );
    let devices = Finder::new().devices("f", network.as_bytes()).devices;
    assert_eq!(
        [devices[0].ip_address.as_deref(), devices[1].ip_address.as_deref()],
        [None, Some("192.0.2.5")]
    );
}

#[test]
fn a_xef_is_read_alone_and_gives_way_to_the_export_in_its_archive() {
    let xef = "<ZEFExchangeFile><DTMTopology><DTMNode aliasName='M' address='192.0.2.10'><DTMSubNodes>
        <DTMNode aliasName='S' deviceVendor='Acme'/></DTMSubNodes></DTMNode></DTMTopology></ZEFExchangeFile>";
    let devices = Finder::new().devices("f", xef.as_bytes()).devices;
    assert_eq!((devices[0].address.as_deref(), devices[1].parent), (Some("192.0.2.10"), Some(0)));

    let zef =
        zip(&[("a.xef", xef.as_bytes()), ("DTM/t.xml", sample("project/topology.xml").as_bytes())]);
    let devices = Finder::new().devices("f", &zef).devices;
    let names: Vec<_> = devices.into_iter().filter_map(|device| device.name).collect();
    assert_eq!(names, ["Modem", "PT-101"]);
}

/// A node of a PACTware project, with the names and values of its items.
fn pactware_node(id: &str, parent_id: &str, items: &[(&str, &str)]) -> String {
    let items: String = items
        .iter()
        .map(|(name, value)| {
            format!("<PWDataItem name='{name}'><Value>{value}</Value></PWDataItem>")
        })
        .collect();
    let data = escaped(&format!("\u{FEFF}<?xml version='1.0'?><PWData>{items}</PWData>"));
    format!(
        "<ProjectNode NodeId='{id}' ParentNode='{parent_id}'><NodeData Data=\"{data}\"/></ProjectNode>"
    )
}

/// Lists a PACTware project that has a HART modem for each list of addresses. In the file, children
/// come before their parents.
fn pactware(modems: &[&[u8]]) -> Inventory {
    let bus = format!("{{{}}}", bus_category::HART);
    let mut nodes =
        String::from("<ProjectNode NodeId='w'><NodeData Data='a layout'/></ProjectNode>");
    for (number, addresses) in modems.iter().enumerate() {
        let modem = format!("m{number}");
        let channel = format!("c{number}");
        for address in addresses.iter().map(u8::to_string) {
            let items =
                [("NodeType", "NODE"), ("Tagname", &format!("T{address}")), ("Address", &address)];
            nodes += &pactware_node(&format!("d{number}.{address}"), &channel, &items);
        }
        // `ProtocollId` is PACTware's own spelling.
        let channel_items = [("NodeType", "CHANNEL"), ("ProtocollId1", &bus)];
        nodes += &pactware_node(&channel, &modem, &channel_items);
        let modem_items = [("NodeType", "NODE"), ("Tagname", "COM"), ("Address", "\n ")];
        nodes += &pactware_node(&modem, "top", &modem_items);
    }

    let project =
        format!("<PACTwareProject><ProjectNodes>{nodes}</ProjectNodes></PACTwareProject>");
    Finder::new().devices("f", project.as_bytes())
}

#[test]
fn a_pactware_project_lists_devices_and_no_channels() {
    let inventory = pactware(&[&[4]]);
    let rows: Vec<_> = inventory
        .devices
        .iter()
        .map(|device| (device.name.as_deref(), device.address.as_deref(), device.parent))
        .collect();
    assert_eq!(rows, [(Some("COM"), None, None), (Some("T4"), Some("4"), Some(0))]);
    assert_eq!(
        (inventory.diagnostics, &inventory.devices[1].bus_categories),
        (vec![], &vec![bus_category::HART])
    );
}

/// The state of each planned device by its name, and then of each other device by its place in the
/// scan, from `#1`. The state is `-` where the scan cannot tell.
fn states(project: &Inventory, scan: &str) -> Vec<String> {
    let mut rows = Vec::new();
    for comparison in project.compare(&Scan::from_xml(scan).unwrap()) {
        let device = match comparison.planned {
            Some(index) => project.devices[index].name.clone().unwrap(),
            None => format!("#{}", comparison.scanned.unwrap() + 1),
        };
        let state = comparison.state.map_or("-", State::as_str);
        rows.push(format!("{device} {state}"));
    }
    rows
}

#[test]
fn a_scan_tells_what_it_can_of_each_planned_device() {
    // Addresses 1 and 2 answer, and 3 has an error. `COM` is a modem, and `T9` is planned at 9.
    let scan = sample("hart/scan.xml");
    assert_eq!(
        states(&pactware(&[&[1, 3, 9]]), &scan),
        ["COM -", "T1 found", "T3 -", "T9 missing", "#2 unexpected"]
    );

    // Only a scan whose `resultState` is `final` is complete, and can show that a device is missing.
    let incomplete_scan = scan.replace("final", "error");
    assert_eq!(
        states(&pactware(&[&[1, 3, 9]]), &incomplete_scan),
        ["COM -", "T1 found", "T3 -", "T9 -", "#2 unexpected"]
    );

    // The scan is taken for that of the modem on which it finds more devices.
    assert_eq!(
        states(&pactware(&[&[1, 8], &[1, 2]]), &scan),
        ["COM -", "T1 -", "T8 -", "COM -", "T1 found", "T2 found", "#3 -"]
    );
    // In a tie, it is only certain that neither modem has address 2.
    assert_eq!(
        states(&pactware(&[&[1], &[1]]), &scan),
        ["COM -", "T1 -", "COM -", "T1 -", "#1 -", "#2 unexpected", "#3 -"]
    );

    // The export plans a device of type 7 at address 1.
    let export = Finder::new().devices("f", sample("project/topology.xml").as_bytes());
    assert_eq!(
        states(&export, &scan.replace("deviceTypeID=\"7\"", "deviceTypeID=\"8\"")),
        ["Modem -", "PT-101 different", "#2 unexpected", "#3 -"]
    );
    assert_eq!(
        states(&export, &sample("profinet-io/scan.xml")),
        ["Modem -", "PT-101 -", "#1 unexpected", "#2 unexpected"]
    );
}
