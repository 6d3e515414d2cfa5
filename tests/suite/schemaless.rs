//! Documents, and parts of them, that have no schema.

use fdt_runtime::base::topology_scan::TopologyScan;
use fdt_runtime::{AnyDocument, AnyElement, Code, Document, Json, Options, ident};
use fdt_tests::{diagnostics, errors};
use serde_json::json;

const VENDOR: &str = r#"<Net xmlns="x-schema:Vendor.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml" xmlns:w="x-schema:Ware.xml" Node="01" fdt:deviceTypeId="7"><Node w:id="a"/><w:Note>hi</w:Note><Node><fdt:Display string="s"/></Node><Mix>a<b/></Mix></Net>"#;

fn lenient() -> Options {
    Options::new().lenient(true)
}

#[test]
fn lenient_reading_takes_a_missing_root_schema_with_one_warning() {
    let parsed = AnyDocument::from_xml_with(VENDOR, &lenient()).unwrap();
    let [warning] = &parsed.warnings[..] else { panic!("{:?}", parsed.warnings) };
    assert!(warning.message.contains("`Vendor.xml`") && warning.message.contains("`Ware.xml`"));
    let written = parsed.value.to_xml_with(&lenient()).unwrap();
    assert_eq!(AnyDocument::from_xml_with(&written, &lenient()).unwrap().value, parsed.value);

    assert_eq!(errors(VENDOR, &lenient()), [Code::SchemaNotFound]);
    assert_eq!(parsed.value.to_xml().unwrap_err().code(), Code::SchemaNotFound);
    assert_eq!(
        ident::Scan::from_xml_with(VENDOR, &lenient()).unwrap_err().code(),
        Code::SchemaNotFound
    );
    for (from, to, code) in
        [("string=", "x=", Code::MissingAttribute), ("\"7\"", "\"x\"", Code::InvalidValue)]
    {
        let error = AnyDocument::from_xml_with(&VENDOR.replace(from, to), &lenient()).unwrap_err();
        assert_eq!(error.code(), code);
    }
}

#[test]
fn its_json_has_keys_and_loses_nothing_when_they_are_sorted() {
    let document = AnyDocument::from_xml_with(VENDOR, &lenient()).unwrap().value;
    let stored = serde_json::to_value(Json::from_document(&document, &lenient()).unwrap()).unwrap();
    let expected = json!({
        "$namespace": "x-schema:Vendor.xml", "$element": "Net", "$untyped": true,
        "xmlns:fdt": "x-schema:FDTDataTypesSchema.xml", "xmlns:w": "x-schema:Ware.xml",
        "@Node": "01", "fdt:deviceTypeId": "7",
        "Node": [{"w:id": "a"}, {"fdt:Display": [{"string": "s"}]}],
        "w:Note": [{"$text": "hi"}],
        "Mix": [{"$children": ["a", {"$element": "b"}]}],
        "$order": ["Node", "w:Note", "Node", "Mix"]
    });
    assert_eq!(stored, expected);
    let json: Json = serde_json::from_value(stored).unwrap();
    assert_eq!(json.to_document::<AnyDocument>(&lenient()).unwrap().value, document);
}

#[test]
fn a_wrapper_is_valid_if_a_schema_covers_something_in_it() {
    let wrapped = r#"<Box><Display xmlns="x-schema:FDTDataTypesSchema.xml" string=""/></Box>"#;
    assert!(
        fdt_tests::agreement::check::<AnyDocument>(wrapped.as_bytes(), &Options::new()).is_some()
    );
    assert_eq!(
        errors(&wrapped.replace("string=\"\"", ""), &Options::new()),
        [Code::MissingAttribute]
    );
    for options in [Options::new(), lenient()] {
        assert_eq!(
            errors(&wrapped.replace("FDTDataTypes", "Gone"), &options),
            [Code::SchemaNotFound]
        );
    }
}

#[test]
fn an_ado_recordset_is_named_as_that() {
    let xml = r#"<xml xmlns:rs="urn:schemas-microsoft-com:rowset"><rs:data/></xml>"#;
    let message = &diagnostics(xml, &Options::new())[0].message;
    assert!(message.contains("ADO recordset") && !message.contains("--schema"), "{message}");
}

#[test]
fn each_missing_or_broken_schema_is_reported_once() {
    let children = ["Gone.xml", "gone.XML", "Lost.xml", "s.xml", "s.xml"]
        .map(|name| format!("<a xmlns='x-schema:{name}'/>"));
    let xml = format!(
        "<UserDefinedBus xmlns='x-schema:DTMParameterSchema.xml'>{}</UserDefinedBus>",
        children.concat()
    );
    let options = fdt_tests::with_schema("<Nonsense/>");
    assert_eq!(
        errors(&xml, &options),
        [Code::SchemaNotFound, Code::SchemaNotFound, Code::InvalidSchema]
    );
}

/// What each prefix means at each element that has an attribute `k`. The empty prefix stands for
/// the default namespace.
fn bindings(xml: &str, prefixes: &[&str]) -> Vec<Option<String>> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let mut namespaces = Vec::new();
    for node in document.descendants() {
        if !node.attributes().any(|attribute| attribute.name() == "k") {
            continue;
        }
        for &prefix in prefixes {
            let prefix = if prefix.is_empty() { None } else { Some(prefix) };
            let namespace = node.lookup_namespace_uri(prefix).filter(|name| !name.is_empty());
            namespaces.push(namespace.map(str::to_owned));
        }
    }
    namespaces
}

#[test]
fn foreign_values_keep_their_bindings() {
    const SCAN: &str = "x-schema:DTMTopologyScanSchema.xml";
    for (xml, prefixes) in [
        (
            format!(
                "<TopologyScan xmlns='{SCAN}' xmlns:p='urn:p'><x:y xmlns:x='urn:x' xmlns:q='urn:q' xmlns:r='urn:r' k='/p:a/q:b'/></TopologyScan>"
            ),
            &["p", "q", "r", ""][..],
        ),
        (
            format!(
                "<TopologyScan xmlns='{SCAN}'><x:y xmlns:x='urn:x' xmlns='urn:d'><x:z k='Name'/></x:y></TopologyScan>"
            ),
            &[""],
        ),
        (
            format!(
                "<s:TopologyScan xmlns:s='{SCAN}'><x:y xmlns:x='urn:x' k='Name'/></s:TopologyScan>"
            ),
            &[""],
        ),
        (
            format!("<s:TopologyScan xmlns:s='{SCAN}' xmlns='urn:d' xmlns:x='urn:x' x:k='Name'/>"),
            &[""],
        ),
        (
            format!(
                "<TopologyScan xmlns='{SCAN}' xmlns:fdt='urn:other' xmlns:f='x-schema:FDTDataTypesSchema.xml' f:nodeId='1' fdt:k='fdt:b'><fdt:x k='fdt:v'/></TopologyScan>"
            ),
            &["fdt"],
        ),
    ] {
        let scan =
            fdt_tests::agreement::check::<TopologyScan>(xml.as_bytes(), &Options::new()).unwrap();
        let stored: TopologyScan =
            serde_json::from_value(serde_json::to_value(&scan).unwrap()).unwrap();
        for written in
            [scan.to_xml(), stored.to_xml(), AnyElement::from_xml(&xml).unwrap().to_xml()]
        {
            let written = written.unwrap();
            assert_eq!(bindings(&written, prefixes), bindings(&xml, prefixes), "{xml}\n{written}");
        }
    }
}
