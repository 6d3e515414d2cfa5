//! A `TopologyScan` as a scan, and a `DtmInfo` as a catalogue.
//!
//! FDT 1.2 has these two in place of the scan and catalogue documents of later versions.

use fdt_runtime::base::topology_scan::TopologyScan;
use fdt_runtime::ident::{Catalog, Key, Scan};
use fdt_runtime::{Code, Document, Uuid, bus_category};
use fdt_tests::sample;

use crate::matching::support;

const FDT: &str = "xmlns:fdt='x-schema:FDTDataTypesSchema.xml'";
const HART: &str = "<d:HARTDevice xmlns:d='x-schema:DTMHARTDeviceSchema.xml' xmlns:h='x-schema:FDTHARTCommunicationSchema.xml' fdt:tag='T' h:shortAddress='1'>
    <h:LongAddress manufacturerId='249' deviceTypeId='7' address1='0' address2='1' address3='2'/></d:HARTDevice>";
const PROFINET: &str = "<ProfinetIODevice xmlns='x-schema:DTMProfinetIODeviceSchema.xml' nameOfStation='a' ipAddress='' ipSubnetMask=''
    ipDefaultGateway='' macAddress='m' deviceRole='IO_Device' fdt:deviceTypeId='7' fdt:manufacturerId='249'/>";

fn scan(devices: &str) -> String {
    format!(
        "<TopologyScan xmlns='x-schema:DTMTopologyScanSchema.xml' {FDT}>{devices}</TopologyScan>"
    )
}

/// A `DtmInfo` with a device type for each row: its attributes, its bus category, and whether that
/// bus is `required` or `supported`.
fn information(types: &[(&str, Uuid, &str)]) -> Catalog {
    let version = "<fdt:VersionInformation name='n'/>";
    let describe = |(ids, category, role): &(&str, Uuid, &str)| {
        format!(
            "<fdt:DtmDeviceType {ids}>{version}<fdt:BusCategories><fdt:BusCategory busCategory='{category}'>
            <fdt:CommunicationTypeEntry communicationType='{role}'/></fdt:BusCategory></fdt:BusCategories></fdt:DtmDeviceType>"
        )
    };
    let types: String = types.iter().map(describe).collect();
    let info = format!(
        "<FDTVersion major='1' minor='2'/>{version}<DtmDeviceTypes>{types}</DtmDeviceTypes>"
    );
    Catalog::from_xml(&format!(
        "<FDT xmlns='x-schema:DTMInformationSchema.xml' {FDT}><DtmInfo>{info}</DtmInfo></FDT>"
    ))
    .unwrap()
}

/// For each device of the scan, the indices of the entries that fit, best first.
fn fitting(scan: &str, catalog: &Catalog) -> Vec<Vec<usize>> {
    support::fitting(&Scan::from_xml(scan).unwrap(), catalog)
}

#[test]
fn a_device_type_fits_by_its_ids_and_the_buses_that_it_requires() {
    let ids = "manufacturerId='249' deviceTypeId='7'";
    let catalog = information(&[
        ("", bus_category::HART, "supported"),
        ("", bus_category::HART, "required"),
        (ids, bus_category::HART, "required"),
        (ids, bus_category::PROFINET_IO, "required"),
        ("deviceTypeId='243'", Uuid::from_u128(1), "required"),
    ]);
    assert_eq!(fitting(&scan(HART), &catalog), [[2, 1]]);
    assert_eq!(fitting(&scan(&[HART, PROFINET].concat()), &catalog), [vec![2, 1], vec![3]]);
    // The device has the ident code of the last type, but another name.
    assert_eq!(fitting(&sample("interbus/topology.xml"), &catalog), [Vec::<usize>::new()]);
    // The devices are of type 7, of type 9, and one that did not answer.
    assert_eq!(fitting(&sample("hart/scan.xml"), &catalog), [vec![2, 1], vec![1], vec![]]);

    let stored: Catalog = serde_json::from_str(&serde_json::to_string(&catalog).unwrap()).unwrap();
    assert_eq!(stored, catalog);
    let neutral = Catalog::from_xml(&catalog.to_xml().unwrap()).unwrap();
    assert_eq!(fitting(&scan(HART), &neutral), [[2, 1]]);
}

#[test]
fn a_topology_scan_has_the_values_of_a_scan_document() {
    let typed = TopologyScan::from_xml(&scan(HART)).unwrap();
    let device = &Scan::try_from(&typed).unwrap().devices[0];
    let keys = [Key::Address, Key::Manufacturer, Key::TypeId, Key::Tag, Key::SerialNumber];
    // The serial number is the bytes `address1` to `address3`: 0x00_01_02 is 258.
    assert_eq!(keys.map(|key| device.value(&key).unwrap()), ["1", "249", "7", "T", "258"]);
    let catalog_document = Catalog::from_xml(&sample("interbus/catalog.xml")).unwrap();
    // Entry 1 is the one for the device's name, `Scale 40`.
    assert_eq!(fitting(&sample("interbus/topology.xml"), &catalog_document), [[1]]);
}

#[test]
fn a_document_of_the_wrong_kind_is_told_which_kinds_work() {
    let message = Scan::from_xml(&sample("hart/response.xml")).unwrap_err().to_string();
    assert!(message.contains("`TopologyScan`") && message.contains("`DtmInfo`"), "{message}");
    assert_eq!(
        Scan::from_xml(&scan("<Other xmlns='urn:x'/>")).unwrap_err().code(),
        Code::NoMapping
    );
}
