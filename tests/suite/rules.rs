//! The rules that no schema can state. Each is judged by a sample that keeps it, and one change.

use fdt_runtime::hart::communication::LongAddress;
use fdt_runtime::hart::device::HartDevice;
use fdt_runtime::{Code, Document, Options, Validator};
use fdt_tests::{bundled_cases, files, sample, workspace};

/// The codes that a valid document gets only when the rules are switched on.
fn broken(xml: &str) -> Vec<Code> {
    let codes = |has_rules| {
        let report = Validator::new(Options::new()).with_rules(has_rules).validate_xml(xml);
        assert!(report.is_valid(), "{:?}", report.diagnostics);
        report.diagnostics.iter().map(|diagnostic| diagnostic.code).collect::<Vec<_>>()
    };
    let plain = codes(false);
    codes(true).into_iter().filter(|code| !plain.contains(code)).collect()
}

/// The document with another value for the first attribute of this name.
fn with_value(xml: &str, attribute: &str, value: &str) -> String {
    let (before, rest) = xml.split_once(&format!("{attribute}=\"")).expect(attribute);
    format!("{before}{attribute}=\"{value}\"{}", rest.split_once('"').unwrap().1)
}

#[test]
fn one_wrong_value_breaks_one_rule() {
    const OTHER_BUS: &str = "11111111-2222-3333-4444-555555555555";
    for (file, attribute, value, code) in [
        ("hart/scan.xml", "busCategory", OTHER_BUS, Code::BusCategory),
        ("hart/catalog.xml", "busCategory", OTHER_BUS, Code::BusCategory),
        ("hart/scan.xml", "deviceID", "16777216", Code::ProtocolValue),
        ("hart/catalog.xml", " match", "([", Code::InvalidPattern),
        ("hart/catalog.xml", " match", r"^V\d{3}$", Code::InvalidPattern),
        ("profinet-io/scan.xml", "busCategory", OTHER_BUS, Code::BusCategory),
        ("profinet-io/catalog.xml", "busCategory", OTHER_BUS, Code::BusCategory),
        ("profinet-io/scan.xml", "softwareRevision", "1.2", Code::ProtocolValue),
        ("profinet-io/scan.xml", "busProtocol", "protocol_DCP", Code::ConflictingValues),
        ("interbus/scan.xml", "busProtocol", "protocol_IBS_BASE_PROFILE", Code::ConflictingValues),
    ] {
        let xml = sample(file);
        assert_eq!(broken(&with_value(&xml, attribute, value)), [code], "{file} {attribute}");
    }
}

/// A parameter document of a device on this bus.
fn parameters(category: &str, ids: &str, address: &str) -> String {
    format!(
        r#"<FDT xmlns="x-schema:DTMParameterSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml" fdt:storageState="persistent" fdt:dataSetState="default">
        <fdt:DtmDeviceType {ids}><fdt:VersionInformation name="n"/>
          <fdt:SupportedLanguages><fdt:LanguageId languageId="9"/></fdt:SupportedLanguages>
          <fdt:BusCategories><fdt:BusCategory busCategory="{category}"/></fdt:BusCategories>
        </fdt:DtmDeviceType>
        <DtmDevice fdt:tag="t"><BusInformation>{address}</BusInformation></DtmDevice></FDT>"#
    )
}

#[test]
fn a_device_has_the_ids_and_the_address_of_its_bus() {
    const INTERBUS: &str = "79079A7E-FF25-4709-0000-000000000000";
    const PROFINET: &str = "DFC98364-DAB8-493B-BB92-23B3F92FEBCD";
    const HART: &str = "036D1498-387B-11D4-86E1-00E0987270B9";
    let address = r#"<UserDefinedBus><Address xmlns="" systemNumber="1" segmentNumber="2" positionNumber="3"/></UserDefinedBus>"#;
    for (category, ids, address, expected) in [
        (INTERBUS, r#"deviceTypeId="255" manufacturerId="16777215""#, address, None),
        (INTERBUS, r#"deviceTypeId="256""#, address, Some(Code::ProtocolValue)),
        (INTERBUS, r#"manufacturerId="16777216""#, address, Some(Code::ProtocolValue)),
        (INTERBUS, "", "<UserDefinedBus/>", Some(Code::AddressPlace)),
        (PROFINET, "", "<UserDefinedBus/>", None),
        (PROFINET, "", "", Some(Code::AddressPlace)),
        (HART, r#"deviceTypeId="256""#, "", None),
    ] {
        let xml = parameters(category, ids, address);
        assert_eq!(broken(&xml), Vec::from_iter(expected), "{xml}");
    }
}

#[test]
fn a_prefix_must_be_the_one_that_fdt_software_looks_up() {
    let usual = sample("hart/response.xml");
    let odd = usual.replace("fdt:", "d2p1:").replace("xmlns:fdt", "xmlns:d2p1");
    assert_eq!(broken(&odd), [Code::UnconventionalPrefix]);
}

#[test]
fn the_samples_keep_every_rule() {
    for path in files(workspace("examples/samples")) {
        assert_eq!(broken(&std::fs::read_to_string(&path).unwrap()), [], "{path:?}");
    }
}

#[test]
fn a_case_of_a_suite_breaks_a_rule_only_where_it_is_about_that() {
    let mut nonconforming = Vec::new();
    for case in bundled_cases(0).into_iter().flat_map(|(_, cases)| cases) {
        assert_eq!(case.conforming, case.broken_rule.is_none() && broken(&case.xml).is_empty());
        if case.broken_rule.is_none() && !case.conforming {
            assert_ne!(case.description, "only what is required", "{}", case.xml);
            nonconforming.push(case.element);
        }
    }
    // This also shows that the rules for these elements fire.
    for element in ["CommandParameters", "IdValue", "InputDataList", "InterbusDevice"] {
        assert!(nonconforming.iter().any(|name| name == element), "{element}");
    }
    // Such cases must stay exceptions. The bound itself has no other meaning.
    assert!(nonconforming.len() < 50, "{nonconforming:?}");
}

#[test]
fn values_that_must_agree_or_differ() {
    let device = |device_type| {
        let mut device = HartDevice::new("t").with_device_type_id(device_type);
        device.long_address = Some(LongAddress::new(1, 7, 0, 0, 1));
        device.to_xml().unwrap()
    };
    assert_eq!(broken(&device(7)), []);
    assert_eq!(broken(&device(8)), [Code::ConflictingValues]);

    let list = sample("profinet-io/parameters.xml");
    let parsed = roxmltree::Document::parse(&list).unwrap();
    let device = parsed.descendants().find(|node| node.tag_name().name() == "Device");
    let device = &list[device.unwrap().range()];
    assert_eq!(broken(&list.replacen(device, &device.repeat(2), 1)), [Code::ConflictingValues]);
}
