//! What is added to the generated types.

use fdt_runtime::base::parameter::{BusInformation, SlaveAddress, UserDefinedBus};
use fdt_runtime::base::topology_scan::TopologyScan;
use fdt_runtime::hart::device::HartDevice;
use fdt_runtime::{Code, Document, Options, Validator};
use fdt_tests::sample;

#[test]
fn typed_open_content_has_its_conventional_prefix() {
    let document =
        fdt_runtime::base::parameter::Fdt::from_xml(&sample("profinet-io/parameters.xml")).unwrap();
    let xml = document.to_xml().unwrap();
    let start = xml.find("<pn:DeviceList").unwrap();
    let end = xml.find("</UserDefinedBus>").unwrap();
    let namespaces =
        "xmlns='x-schema:DTMParameterSchema.xml' xmlns:fdt='x-schema:FDTDataTypesSchema.xml'";
    let read = UserDefinedBus::from_xml(&format!(
        "<UserDefinedBus {namespaces}>{}</UserDefinedBus>",
        &xml[start..end]
    ));
    let mut bus = UserDefinedBus::new();
    bus.set_device_list(&read.unwrap().device_list().unwrap().unwrap()).unwrap();
    assert!(bus.to_xml().unwrap().contains("<pn:Network "));

    let mut scan = TopologyScan::new();
    scan.push_device(&HartDevice::new("PT-1")).unwrap();
    assert!(scan.to_xml().unwrap().contains("<fdthartdevice:HARTDevice "));
}

#[test]
fn two_addresses_that_disagree_are_read_but_not_written() {
    let mut bus = BusInformation::new().with_slave_address(9);
    bus.push_slave_address_element(SlaveAddress::new(5));
    assert_eq!(bus.to_xml().unwrap_err().code(), Code::ConflictingValues);
    let xml = bus.to_xml_with(&Options::new().lenient(true)).unwrap();
    let parsed = BusInformation::from_xml_with(&xml, &Options::new()).unwrap();
    assert_eq!(
        (parsed.value.address(), parsed.warnings[0].code),
        (Some(5), Code::ConflictingValues)
    );

    bus.set_address(7);
    let read = BusInformation::from_xml(&bus.to_xml().unwrap()).unwrap();
    assert_eq!((read.address(), read.slave_address), (Some(7), Some(7)));
}

#[test]
fn a_report_serializes_as_the_command_prints_it() {
    let report = serde_json::to_value(Validator::default().validate_xml("\n<a")).unwrap();
    let diagnostic = &report["diagnostics"][0];
    assert_eq!(report["valid"], false);
    assert_eq!((&diagnostic["code"], &diagnostic["line"]), (&"malformed-xml".into(), &2.into()));
}
