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

/// The text of the one file that was inferred.
fn only_text(output: &Output) -> &str {
    let [(_, text)] = output.files().collect::<Vec<_>>()[..] else { panic!() };
    str::from_utf8(text).unwrap()
}

#[test]
fn the_samples_are_valid_under_their_schemas_which_check_and_generate() {
    let samples = workspace("tests/vendor");
    let output = fdt_tools::infer([&samples], &SchemaSet::bundled()).unwrap();
    let out = tempfile::tempdir().unwrap();
    output.write_to(&out).unwrap();
    assert_eq!(output.files().map(|(name, _)| name).collect::<Vec<_>>(), ["Plant.xml", "Ware.xml"]);

    let schemas = SchemaSet::bundled().with_dir(&out).unwrap();
    let findings = fdt_tools::check([&out], &schemas).unwrap();
    assert!(findings.iter().all(|finding| finding.code == Code::UnusedDeclaration), "{findings:?}");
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

/// How many errors inferring reports. Validating with the written files must find as many.
fn errors(documents: &[String]) -> usize {
    let output = infer(documents).unwrap();
    let out = tempfile::tempdir().unwrap();
    output.write_to(&out).unwrap();
    let options = Options::new().schemas(SchemaSet::bundled().with_dir(&out).unwrap());
    let count: usize = documents.iter().map(|xml| fdt_tests::errors(xml, &options).len()).sum();
    assert_eq!(output.warnings().iter().filter(|diagnostic| diagnostic.is_error()).count(), count);
    count
}

/// An element with the prefixes of `NAMESPACES`, and at most `depth` levels below it.
fn random_element(rng: &mut fastrand::Rng, depth: usize) -> String {
    let prefix = rng.choice(["", "", "v:", "w:", "x:", "o:"]).unwrap();
    let local_name = rng.choice(["a", "b", "c"]).unwrap();

    let mut attributes = String::new();
    for name in ["n", "v:n", "w:m", "o:n", "pn:length", "fdt:name"] {
        // A bundled schema declares `pn:length` as a number.
        let values: &[_] =
            if name == "pn:length" { &["1", "2"] } else { &["1", "007", "", "ä b"] };
        if rng.u8(..4) == 0 {
            attributes += &format!(" {name}='{}'", rng.choice(values).unwrap());
        }
    }

    let mut content = String::new();
    for _ in 0..rng.usize(..=depth) {
        if rng.u8(..6) == 0 {
            content += rng.choice(["\n ", "5", "text"]).unwrap();
        } else {
            content += &random_element(rng, depth - 1);
        }
    }
    format!("<{prefix}{local_name}{attributes}>{content}</{prefix}{local_name}>")
}

const NAMESPACES: &str =
    "xmlns='x-schema:Plant.xml' xmlns:v='x-schema:Plant.v1' xmlns:w='x-schema:Plant.v2'
    xmlns:x='x-schema:Plant' xmlns:o='urn:other' xmlns:fdt='x-schema:FDTDataTypesSchema.xml'
    xmlns:pn='x-schema:FDTProfinetIOCommunicationSchema.xml'";

#[test]
fn random_documents_are_valid_under_what_is_inferred_from_them() {
    for seed in 0..60 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let documents: Vec<_> = (0..rng.usize(1..12))
            .map(|_| format!("<r {NAMESPACES}>{}</r>", random_element(rng, 4)))
            .collect();
        assert_eq!(errors(&documents), 0, "{seed}: {:?}", infer(&documents).unwrap().warnings());
    }
}

#[test]
fn strong_evidence_and_wide_elements_keep_the_samples_valid_and_what_cannot_is_an_error() {
    let root = |content: String| format!("<r {NAMESPACES}>{content}</r>");
    let imported = root((1..6).map(|length| format!("<i pn:length='{length}'/>")).collect());
    assert_eq!(errors(&vec![imported; 10]), 0);
    assert_eq!(errors(&[root((0..5000).map(|number| format!("<c{number}/>")).collect())]), 0);
    assert_eq!(errors(&["<r xmlns='x-schema:NUL.xml'/>".into()]), 1);
}
