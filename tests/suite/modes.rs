//! What lenient mode and reconstructions let through, keep and write back.
//!
//! A reconstruction is a schema that we rebuilt for want of the official file.

use fdt_runtime::base::data_types::{CommunicationData, DataType, DtmDeviceType, Variant};
use fdt_runtime::hart::communication::{Fdt, FdtContent};
use fdt_runtime::{Code, Document, Options};
use fdt_tests::agreement;

const NAMESPACES: &str = r#"xmlns="x-schema:FDTHARTCommunicationSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml""#;

fn lenient() -> Options {
    Options::new().lenient(true)
}

#[test]
fn undeclared_content_is_kept_in_place_only_in_lenient_mode() {
    let xml = format!(
        r#"<?xml version="1.0"?><FDT {NAMESPACES}><ConnectRequest fdt:tag="t" later="1"><New a="b">c</New><ShortAddress shortAddress="0"/>d</ConnectRequest></FDT>"#
    );
    let refusal = Fdt::from_xml(&xml).unwrap_err();
    assert!(
        refusal.diagnostics().iter().all(|diagnostic| diagnostic.message.contains("lenient mode")),
        "{refusal:?}"
    );

    let parsed = Fdt::from_xml_with(&xml, &lenient()).unwrap();
    assert_eq!(
        parsed.warnings.iter().map(|warning| warning.code).collect::<Vec<_>>(),
        [Code::UndeclaredAttribute, Code::UndeclaredElement, Code::UnexpectedText]
    );
    assert_eq!(parsed.value.to_xml_with(&lenient()).unwrap(), xml);
    assert_eq!(parsed.value.to_xml().unwrap_err().code(), Code::UndeclaredAttribute);
}

#[test]
fn quirks_are_read_with_a_warning_and_written_properly() {
    let xml = r#"<FDT xmlns:fdt="x-schema:FDTDataTypesSchema.xml"><ConnectRequest fdt:tag="" primaryMaster="-1" preambleCount=""><ShortAddress shortAddress="0"/></ConnectRequest></FDT>"#;
    let parsed = Fdt::from_xml_with(&format!("{xml}\0"), &lenient()).unwrap();
    assert_eq!(
        parsed.warnings.iter().map(|warning| warning.code).collect::<Vec<_>>(),
        [Code::MissingNamespace, Code::InvalidValue, Code::InvalidValue, Code::TrailingNul]
    );
    assert!(
        parsed.value.to_xml().unwrap().contains(r#"<ConnectRequest fdt:tag="" primaryMaster="1">"#)
    );
    let FdtContent::ConnectRequest(request) = parsed.value.content else { panic!() };
    assert_eq!((request.primary_master, request.preamble_count), (Some(true), None));

    assert_eq!(
        Fdt::from_xml(&format!("{xml}\0"))
            .unwrap_err()
            .diagnostics()
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .count(),
        4
    );
    let required =
        Fdt::from_xml_with(&xml.replace("shortAddress=\"0\"", "shortAddress=\"\""), &lenient());
    assert_eq!(required.unwrap_err().code(), Code::InvalidValue);
}

#[test]
fn a_reconstruction_keeps_what_it_does_not_know_in_its_order() {
    let xml = r#"<?xml version="1.0"?><DtmDeviceType xmlns="x-schema:FDTDataTypesSchema.xml" classificationId="tide" new="1"><DeviceIcon path="p"/><New/><VersionInformation name="n"/><VersionInformation name="q"/></DtmDeviceType>"#;
    let parsed = DtmDeviceType::from_xml_with(xml, &Options::new()).unwrap();
    assert_eq!(parsed.warnings.len(), 5, "{:?}", parsed.warnings);
    assert_eq!(
        (&*parsed.value.version_information.name, parsed.value.extra.attribute("new")),
        ("n", Some("1"))
    );
    assert_eq!(parsed.value.to_xml().unwrap(), xml);
    assert!(agreement::check::<DtmDeviceType>(xml.as_bytes(), &Options::new()).is_some());

    let variant = Variant::from_xml(
        r#"<Variant xmlns="x-schema:FDTDataTypesSchema.xml" dataType="quaternion"/>"#,
    )
    .unwrap();
    assert_eq!(variant.data_type, Some(DataType::Unlisted("quaternion".into())));
}

#[test]
fn a_reconstruction_enforces_what_it_knows() {
    let data = CommunicationData::from_xml(
        r#"<CommunicationData xmlns="x-schema:FDTDataTypesSchema.xml" byteArray="zz"/>"#,
    );
    assert_eq!(data.unwrap_err().code(), Code::InvalidValue);
    let device_type = DtmDeviceType::from_xml(
        r#"<DtmDeviceType xmlns="x-schema:FDTDataTypesSchema.xml"><New/></DtmDeviceType>"#,
    );
    assert_eq!(device_type.unwrap_err().code(), Code::MissingElement);
}

#[test]
fn a_root_without_a_namespace_gives_its_own_to_what_is_kept() {
    let xml = r#"<FDT><Abort><New/></Abort></FDT>"#;
    let written = Fdt::from_xml_with(xml, &lenient()).unwrap().value.to_xml_with(&lenient());
    assert!(written.unwrap().ends_with("<Abort><New/></Abort></FDT>"));
}

#[test]
fn denied_warnings_fail_reading_validating_and_writing() {
    let deny = Options::new().deny_warnings(true);
    let xml = r#"<Variant xmlns="x-schema:FDTDataTypesSchema.xml" dataType="flaot"/>"#;
    assert_eq!(Variant::from_xml_with(xml, &deny).unwrap_err().code(), Code::UnlistedValue);
    assert_eq!(fdt_tests::errors(xml, &deny), [Code::UnlistedValue]);
    let mut variant = Variant::from_xml(xml).unwrap();
    assert_eq!(variant.to_xml_with(&deny).unwrap_err().code(), Code::UnlistedValue);

    variant.data_type = Some(DataType::Unlisted("float".into()));
    assert!(variant.to_xml_with(&deny).is_ok());
    variant.extra.set_attribute("fresh", "1");
    assert_eq!(variant.to_xml_with(&deny).unwrap_err().code(), Code::UndeclaredAttribute);
}
