//! Reconstructions that grow, and official schemas on top of them.
//!
//! A reconstruction is a base schema that we rebuilt for want of the official file. A late member
//! is an attribute or a child that was added to one after a release.

use std::collections::HashSet;

use fdt_runtime::base::data_types::{
    ClassificationId, Current, DataSetFormats, DeviceIcon, DtmDeviceType, DtmVariable,
    SemanticInformation, Value, VersionInformation,
};
use fdt_runtime::base::information::FdtVersion;
use fdt_runtime::base::parameter::{BusInformation, Fdt};
use fdt_runtime::{AnyDocument, Code, Document, Options, SchemaSet, bus_category};
use fdt_tests::{agreement, diagnostics, errors, schema, workspace};

const TYPES: &str = r#"xmlns="x-schema:FDTDataTypesSchema.xml""#;

fn parameters() -> String {
    std::fs::read_to_string(workspace("tests/stored/source/parameters.xml")).unwrap()
}

#[test]
fn late_members_are_in_extra_and_have_accessors() {
    let xml = parameters().replace("last spring", "2024-04-01T08:00:00");
    assert_eq!(diagnostics(&xml, &Options::new()), []);
    let document = agreement::check::<Fdt>(xml.as_bytes(), &Options::new()).unwrap();
    let device_type = document.dtm_device_type.unwrap();
    assert_eq!(device_type.extra.attribute("dtmDevTypeID"), Some("gauge"));
    assert_eq!(device_type.dtm_dev_type_id(), Some("gauge"));
    let kept: Vec<_> = device_type.extra.elements().map(|element| element.name.local()).collect();
    assert_eq!(kept, ["DeviceIcon", "DataSetFormats"]);
    assert_eq!(device_type.further_device_icon().unwrap()[0].path, "b.ico");
    assert_eq!(device_type.data_set_formats().unwrap().unwrap().supported.len(), 1);

    let bus = document.dtm_device.unwrap().bus_information.unwrap();
    assert_eq!(bus.extra.attribute("busCategory"), Some("036d1498-387b-11d4-86e1-00e0987270b9"));
    assert_eq!(bus.bus_category(), Ok(Some(bus_category::HART)));
}

#[test]
fn extra_and_the_accessors_change_the_same_attribute() {
    let mut version = FdtVersion::new(1, 2).with_build(7).with_release(1);
    version.extra.set_attribute("release", "2");
    assert_eq!(version.release(), Ok(Some(2)));
    let json = serde_json::to_value(&version).unwrap();
    assert_eq!((&json["release"], &json["build"]), (&2.into(), &7.into()));
    assert_eq!(serde_json::from_value::<FdtVersion>(json).unwrap(), version);

    version.set_release(None);
    version.set_build(None);
    assert_eq!(version, FdtVersion::new(1, 2));
    let bus = BusInformation::new().with_bus_category(bus_category::IO_LINK).to_xml().unwrap();
    assert!(bus.contains(" fdt:busCategory=\"2C4CD8B8-"), "{bus}");
}

#[test]
fn a_wrong_late_value_is_kept_with_a_warning_because_a_release_took_it() {
    let xml =
        r#"<FDTVersion xmlns="x-schema:DTMInformationSchema.xml" major="1" minor="2" build="b"/>"#;
    let parsed = FdtVersion::from_xml_with(xml, &Options::new()).unwrap();
    assert_eq!(parsed.warnings[0].code, Code::InvalidValue);
    assert_eq!(parsed.value.build().unwrap_err().code(), Code::InvalidValue);
    assert!(agreement::check::<FdtVersion>(xml.as_bytes(), &Options::new()).is_some());
}

#[test]
fn late_children_are_written_where_the_schema_puts_them() {
    let formats = DataSetFormats::new().with_current(Current::new());
    let device_type = DtmDeviceType::new(VersionInformation::new("n"))
        .with_data_set_formats(formats)
        .and_then(|device_type| device_type.with_further_device_icon([DeviceIcon::new("b")]))
        .unwrap()
        .with_device_icon(DeviceIcon::new("a"));
    let xml = device_type.to_xml().unwrap();
    assert!(
        xml.contains(r#"<DeviceIcon path="a"/><DeviceIcon path="b"/><DataSetFormats>"#),
        "{xml}"
    );
    assert_eq!(DtmDeviceType::from_xml(&xml).unwrap(), device_type);

    let mut variable = DtmVariable::new("v").with_value(Value::new());
    variable.set_semantic_information(vec![SemanticInformation::new()]).unwrap();
    assert!(variable.to_xml().unwrap().contains("<SemanticInformation/><Value/>"));
}

#[test]
fn late_children_in_another_order_stay_in_it() {
    let xml = format!(
        r#"<?xml version="1.0"?><DtmVariable {TYPES} name="v"><Value/><SemanticInformation/></DtmVariable>"#
    );
    assert_eq!(DtmVariable::from_xml(&xml).unwrap().to_xml().unwrap(), xml);
}

#[test]
fn a_released_root_stays_one_when_a_late_member_holds_it() {
    let document = AnyDocument::from_xml(&format!("<SemanticInformation {TYPES}/>")).unwrap();
    assert!(matches!(document, AnyDocument::BaseDataTypesSemanticInformation(_)));
}

#[test]
fn a_listed_value_equals_and_hashes_like_its_text() {
    let unlisted = ClassificationId::Unlisted("flow".into());
    assert!(matches!("flow".parse(), Ok(ClassificationId::Flow)));
    assert!(HashSet::from([unlisted.clone()]).contains(&ClassificationId::Flow));
    assert_ne!(unlisted, ClassificationId::Level);
}

#[test]
fn what_a_reconstruction_lacks_is_unknown_content_of_an_official_schema() {
    let annex = schema(
        r#"<ElementType name="a" content="empty"/>
           <ElementType name="r" content="eltOnly" model="closed">
             <attribute type="fdt:future" required="yes"/>
             <group order="one"><element type="a"/><element type="fdt:Future"/></group>
           </ElementType>"#,
    )
    .replace("<Schema", r#"<Schema xmlns:fdt="x-schema:FDTDataTypesSchema.xml""#);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("s.xml"), annex).unwrap();
    let schemas = SchemaSet::bundled().with_dir(&folder).unwrap();
    let options = Options::new().schemas(schemas.clone());
    let xml = r#"<r xmlns="x-schema:s.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml" fdt:future="1"><fdt:Future a="b"><fdt:More/></fdt:Future></r>"#;

    for findings in [fdt_tools::check([&folder], &schemas).unwrap(), diagnostics(xml, &options)] {
        let unknown: Vec<_> =
            findings.iter().filter(|finding| finding.code == Code::UnknownDeclaration).collect();
        assert_eq!(unknown.len(), 2, "{findings:?}");
        assert!(findings.iter().all(|finding| !finding.is_error()));
        assert!(
            unknown.iter().all(|finding| finding.message.contains("the official schema replaces"))
        );
    }
    assert!(agreement::check::<AnyDocument>(xml.as_bytes(), &options).is_some());
    assert_eq!(
        errors(&xml.replace("fdt:future", "fdt:other"), &options),
        [Code::UndeclaredAttribute]
    );
    let code = fdt_codegen::Config::new().schema_dir(folder.path()).render().unwrap();
    assert_eq!(code.warnings().len(), 2);
}

#[test]
fn the_bundled_schemas_name_nothing_unknown() {
    let mut findings = fdt_tools::check([workspace("xdr-schemas")], &SchemaSet::bundled()).unwrap();
    findings.retain(|finding| finding.code == Code::UnknownDeclaration);
    assert_eq!(findings, []);
}
