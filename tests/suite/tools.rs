//! `check`, `sample` and `xsd`, as far as no outside tool is needed.

use std::fs;

use fdt_runtime::{Code, SchemaSet};
use fdt_tests::{schema, workspace};

fn findings(text: &str) -> Vec<Code> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("s.xml"), text).unwrap();
    fdt_tools::check([folder.path().join("s.xml")], &SchemaSet::bundled())
        .unwrap()
        .iter()
        .map(|finding| finding.code)
        .collect()
}

#[test]
fn check_warns_of_what_bit_the_annexes() {
    let clean = schema(
        r#"<AttributeType name="n" dt:type="int"/><ElementType name="a"/><ElementType name="r" content="eltOnly"><attribute type="n" required="yes"/><element type="a" minOccurs="1"/></ElementType>"#,
    );
    assert_eq!(findings(&clean), []);
    for (from, to, code) in [
        ("dt:type=\"int\"", "default=\"1\"", Code::AccidentalFixedValue),
        ("eltOnly", "mixed", Code::IgnoredOccurrence),
        ("<attribute type=\"n\" required=\"yes\"/>", "", Code::UnusedDeclaration),
        ("</Schema>", "<ElementType name=\"orphan\"/></Schema>", Code::UnusedDeclaration),
        ("<Schema", "<Schema name=\"other\"", Code::NameMismatch),
        ("<Schema", "<Schema xmlns:x=\"x-schema:gone.xml\"", Code::SchemaNotFound),
        ("<Schema", "<Schema xmlns:x=\"x-schema:s.xml\"", Code::CyclicImport),
        (":datatypes", ":datatype", Code::DatatypesNamespace),
        ("type=\"n\"", "type=\"m\"", Code::InvalidSchema),
    ] {
        assert_eq!(findings(&clean.replace(from, to)), [code], "{to}");
    }
}

#[test]
fn the_bundled_schemas_have_no_errors_and_do_not_differ_from_themselves() {
    let (folder, schemas) = (workspace("xdr-schemas"), SchemaSet::bundled());
    assert!(
        fdt_tools::check([&folder], &schemas).unwrap().iter().all(|finding| !finding.is_error())
    );
    assert_eq!(fdt_tools::diff(&folder, &folder, &schemas), Ok(vec![]));
}

#[test]
fn a_suite_follows_its_seed_and_breaks_every_kind_of_rule() {
    let suite = |seed| {
        fdt_tools::sample("FDTProfinetIOScanIdentSchema.xml", &SchemaSet::bundled(), seed).unwrap()
    };
    assert_eq!(suite(1), suite(1));
    assert_ne!(suite(1).cases, suite(2).cases);

    let cases = suite(1).cases;
    use Code::*;
    for rule in [
        MissingAttribute,
        UndeclaredAttribute,
        AttributePrefix,
        InvalidValue,
        UnlistedValue,
        ValueLength,
        MissingElement,
        UnexpectedElement,
        UndeclaredElement,
        UnexpectedText,
    ] {
        assert!(cases.iter().any(|case| case.broken_rule == Some(rule)), "{rule}");
    }
    for (value, is_valid) in [
        ("profileID=\"65535\"".to_owned(), true),
        ("profileID=\"65536\"".into(), false),
        (format!("orderId=\"{}\"", "a".repeat(20)), true),
    ] {
        assert!(
            cases
                .iter()
                .any(|case| case.xml.contains(&value) && case.broken_rule.is_none() == is_valid),
            "{value}"
        );
    }

    let folder = tempfile::tempdir().unwrap();
    fdt_tools::sample("FDTHARTCommunicationSchema.xml", &SchemaSet::bundled(), 1)
        .unwrap()
        .files()
        .write_to(&folder)
        .unwrap();
    suite(1).files().write_to(&folder).unwrap();
    let manifest: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.path().join("manifest.json")).unwrap()).unwrap();
    assert_eq!(
        (manifest["cases"].as_array().unwrap().len(), fdt_tests::files(&folder).len()),
        (cases.len(), cases.len() + 1)
    );
}

#[test]
fn xsd_exports_the_imports_and_says_what_it_cannot_express() {
    let output =
        fdt_tools::xsd(workspace("tests/golden/schemas/shapes.xml"), &SchemaSet::bundled())
            .unwrap();
    assert_eq!(
        output.files().map(|(path, _)| path).collect::<Vec<_>>(),
        ["FDTDataTypesSchema.xsd", "shapes.xsd"]
    );
    assert!(output.warnings().iter().any(|note| note.code == Code::Inexpressible && note.message.contains("reconstruction")));
}

#[test]
fn check_warns_of_schemas_that_import_each_other() {
    let folder = tempfile::tempdir().unwrap();
    for (name, other) in [("a", "b"), ("b", "a")] {
        let text = format!(
            r#"<ElementType name="r"><element xmlns:o="x-schema:{other}.xml" type="o:r"/></ElementType>"#
        );
        fs::write(folder.path().join(format!("{name}.xml")), schema(&text)).unwrap();
    }
    let findings = fdt_tools::check([&folder], &SchemaSet::bundled()).unwrap();
    assert_eq!(findings.iter().filter(|finding| finding.code == Code::CyclicImport).count(), 2);
}

#[test]
fn a_suite_says_what_it_leaves_out() {
    for (kind, code) in
        [("idref\"", Code::Inexpressible), ("id\" dt:maxLength=\"1\"", Code::ValueLength)]
    {
        let declarations = format!(
            r#"<AttributeType name="n" required="yes" dt:type="{kind}/><ElementType name="r"><attribute type="n"/></ElementType>"#
        );
        let schemas = SchemaSet::bundled().with_source("s.xml", schema(&declarations));
        let suite = fdt_tools::sample("s.xml", &schemas, 1).unwrap();
        assert_eq!(suite.warnings[0].code, code);
        assert!(suite.cases.iter().all(|case| case.broken_rule.is_some()));
    }
}

#[test]
fn check_names_a_rename_for_rust_names_that_are_easily_mixed_up() {
    let folder = tempfile::tempdir().unwrap();
    let declarations = r#"<AttributeType name="unit" dt:type="enumeration" dt:values="K mV MV"/><ElementType name="r"><attribute type="unit"/></ElementType>"#;
    fs::write(folder.path().join("s.xml"), schema(declarations)).unwrap();
    let findings = fdt_tools::check([&folder], &SchemaSet::bundled()).unwrap();
    let [warning] = &findings[..] else { panic!("{findings:?}") };
    assert_eq!(warning.code, Code::ConfusableName);
    assert!(
        warning.message.contains("`Unit::MV` is `mV`")
            && warning.message.contains("rename `Unit::mV`")
    );
    assert!(
        fdt_codegen::Config::new()
            .schema_dir(folder.path())
            .rename("Unit::mV", "Millivolt")
            .render()
            .is_ok()
    );
}

#[test]
fn check_warns_of_what_microsofts_validator_refuses() {
    for datatype in [r#""enumeration" dt:values="yes N/A""#, r#""ID""#] {
        let declarations = format!(
            r#"<AttributeType name="v" dt:type={datatype}/><ElementType name="r"><attribute type="v"/></ElementType>"#
        );
        assert_eq!(findings(&schema(&declarations)), [Code::NotPortable]);
    }
}

#[test]
fn a_type_that_holds_itself_and_needs_an_id_has_samples() {
    let recursive = schema(
        r#"<AttributeType name="id" dt:type="id"/><AttributeType name="ref" dt:type="idref"/>
        <ElementType name="A" content="eltOnly" model="closed">
          <attribute type="id"/><attribute type="ref" required="yes"/><element type="A" minOccurs="0"/>
        </ElementType>"#,
    );
    let schemas = SchemaSet::bundled().with_source("s.xml", recursive);
    let suite = fdt_tools::sample("s.xml", &schemas, 0).unwrap();

    let validator = fdt_runtime::Validator::new(fdt_runtime::Options::new().schemas(schemas));
    assert!(suite.cases.iter().any(|case| case.broken_rule.is_none()));
    for case in &suite.cases {
        let is_valid = validator.validate_xml(&case.xml).is_valid();
        assert_eq!(is_valid, case.broken_rule.is_none(), "{}", case.xml);
    }
}
