//! Schemas from sample documents.

use std::fs;

use fdt_runtime::{AnyDocument, Code, Options, SchemaSet};
use fdt_tests::{agreement, diagnostics, files, workspace};
use fdt_tools::Output;

fn infer(documents: &[String]) -> fdt_runtime::Result<Output> {
    let folder = tempfile::tempdir().unwrap();
    for (number, xml) in documents.iter().enumerate() {
        fs::write(folder.path().join(format!("{number}.xml")), xml).unwrap();
    }
    fdt_tools::infer([&folder], &SchemaSet::bundled())
}

fn only_text(output: &Output) -> &str {
    let [(_, text)] = output.files().collect::<Vec<_>>()[..] else { panic!() };
    str::from_utf8(text).unwrap()
}

#[test]
fn the_samples_are_valid_under_their_schemas_which_check_and_generate() {
    let samples = workspace("tests/vendor");
    let (output, out) = (
        fdt_tools::infer([&samples], &SchemaSet::bundled()).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    output.write_to(&out).unwrap();
    assert_eq!(output.files().map(|(name, _)| name).collect::<Vec<_>>(), ["Plant.xml", "Ware.xml"]);

    let schemas = SchemaSet::bundled().with_dir(&out).unwrap();
    let found = fdt_tools::check([&out], &schemas).unwrap();
    assert!(found.iter().all(|found| found.code == Code::UnusedDeclaration), "{found:?}");
    assert!(fdt_codegen::Config::new().schema_dir(out.path()).render().is_ok());
    let options = Options::new().schemas(schemas);
    for path in files(&samples) {
        let xml = fs::read_to_string(path).unwrap();
        assert_eq!(diagnostics(&xml, &options).len(), xml.matches("\"-1\"").count(), "{xml}");
        assert!(agreement::check::<AnyDocument>(xml.as_bytes(), &options).is_some());
    }
}

#[test]
fn the_order_of_the_samples_changes_nothing() {
    let mut documents: Vec<_> = files(workspace("tests/vendor"))
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    let forwards = infer(&documents).unwrap();
    documents.reverse();
    assert!(forwards.files().eq(infer(&documents).unwrap().files()));
}

#[test]
fn types_are_wide_and_members_optional_until_the_evidence_is_strong() {
    let document = |number: usize| {
        let item = format!(r#"<i n="{number}" code="007" mode="on"/>"#);
        format!(r#"<r xmlns="x-schema:v.xml"><h/>{}</r>"#, item.repeat(5))
    };
    let few = infer(&[document(1)]).unwrap();
    for expected in [
        r#""n" dt:type="number""#,
        r#""code" dt:type="string""#,
        r#""mode" dt:type="string""#,
        r#""n" required="no""#,
        r#""h" minOccurs="0" maxOccurs="*""#,
    ] {
        assert!(only_text(&few).contains(expected), "{expected}");
    }
    let many = infer(&(0..10).map(document).collect::<Vec<_>>()).unwrap();
    for expected in [r#""n" required="yes""#, r#""h" minOccurs="0" maxOccurs="1""#] {
        assert!(only_text(&many).contains(expected), "{expected}");
    }
}

#[test]
fn a_document_cannot_choose_where_a_file_goes() {
    let document = |reference: &str| [format!(r#"<r xmlns="x-schema:{reference}"/>"#)];
    assert_eq!(infer(&document("../../up.xml")).unwrap().files().next().unwrap().0, "up.xml");
    for reference in ["..", "C:evil.xml", "NUL.xml"] {
        let output = infer(&document(reference)).unwrap();
        assert!(output.files().count() == 0 && output.warnings()[0].message.contains(reference));
    }
    assert_eq!(infer(&["<r>".into()]).unwrap_err().code(), Code::MalformedXml);
}
