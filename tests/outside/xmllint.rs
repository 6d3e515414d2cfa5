//! The exported XSD against the conformance suites: xmllint must give each case its expected verdict.

use std::path::Path;
use std::process::Command;

use fdt_runtime::{Code, SchemaSet};
use fdt_tests::{bundled_cases, files, random_schema};
use fdt_tools::Case;

use crate::support::{assert_no_disagreements, stderr_of, write_documents};

struct Comparison<'c> {
    /// The cases on which xmllint disagrees.
    disagreements: Vec<&'c Case>,
    /// What the export says that XSD cannot express.
    notes: Vec<String>,
}

impl Comparison<'_> {
    /// Whether the case breaks a rule of an element for which the export has a note.
    fn is_noted(&self, case: &Case) -> bool {
        let start = format!("in `{}`", case.element);
        case.broken_rule.is_some() && self.notes.iter().any(|note| note.starts_with(&start))
    }
}

/// Exports a schema, and lets xmllint validate the cases with that.
fn compare<'c>(schema: &Path, schemas: &SchemaSet, cases: &'c [Case]) -> Comparison<'c> {
    let folder = tempfile::tempdir().unwrap();
    let export = fdt_tools::xsd(schema, schemas).unwrap();
    export.write_to(&folder).unwrap();
    let xsd = folder.path().join(schema.with_extension("xsd").file_name().unwrap());
    let paths =
        write_documents(&folder.path().join("documents"), cases.iter().map(|case| &case.xml));

    let mut xmllint = Command::new("xmllint");
    let verdicts =
        stderr_of(xmllint.args(["--noout", "--nonet", "--schema"]).arg(xsd).args(&paths));
    assert!(!verdicts.contains("failed to compile"), "{verdicts}");

    let mut disagreements = Vec::new();
    for (case, path) in cases.iter().zip(&paths) {
        let expected = if case.broken_rule.is_none() { "validates" } else { "fails to validate" };
        if !verdicts.contains(&format!("{} {expected}\n", path.display())) {
            disagreements.push(case);
        }
    }
    let notes = export.warnings().iter().map(|note| note.message.clone()).collect();
    Comparison { disagreements, notes }
}

#[test]
#[ignore = "needs xmllint"]
fn it_agrees_on_every_case_of_every_bundled_schema() {
    for (schema, cases) in bundled_cases(8) {
        let comparison = compare(schema.as_ref(), &SchemaSet::bundled(), &cases);
        assert_eq!(comparison.disagreements.first(), None, "{schema}");
    }
}

#[test]
#[ignore = "needs xmllint"]
fn on_random_schemas_it_differs_only_where_the_export_says_so() {
    let folder = tempfile::tempdir().unwrap();
    random_schema::write(folder.path(), 0..60).unwrap();
    let mut unexplained = Vec::new();
    for schema in files(&folder) {
        let cases = fdt_tests::cases(&schema, &SchemaSet::bundled(), 9);
        let comparison = compare(&schema, &SchemaSet::bundled(), &cases);
        for case in &comparison.disagreements {
            // libxml2 does not check that references resolve.
            let is_unchecked = case.broken_rule == Some(Code::UnresolvedIdref);
            if !is_unchecked && !comparison.is_noted(case) {
                unexplained
                    .push(format!("{:?} {}\n{}", case.broken_rule, case.description, case.xml));
            }
        }
    }
    assert_no_disagreements(&unexplained, 12);
}

/// Texts that XDR and XSD may judge differently as values of some type.
const DEFAULTS: &[&str] = &[
    " ",
    "",
    "x",
    "ä",
    "007",
    "+1",
    "1e300",
    "1.50",
    "0.12345678901234567890123456789",
    "true",
    "a b",
    "a:b",
    "1:b",
    "%zz",
    "http://[",
    "a#b#c",
    "ab CD",
    "QQ==",
    "2020-1-2",
    "2020-01-02 03:04:05",
    "2020-01-02T03:04:05+20:00",
    "03:04:05.123456789-15:00",
    "{00000000000000000000000000000001}",
];

/// For each type, and each default that we accept for it, an element with such an attribute.
fn declarations_with_defaults() -> Vec<String> {
    let mut declarations = Vec::new();
    for kind in fdt_xdr::datatype::Kind::ALL.iter().map(|kind| kind.name()) {
        for default in DEFAULTS {
            for length in ["", " dt:minLength='3'"] {
                let number = declarations.len();
                let declaration = format!(
                    "<AttributeType name='a{number}' dt:type='{kind}'{length} default='{default}'/><ElementType name='e{number}'><attribute type='a{number}'/></ElementType>"
                );
                let document = format!("<e{number} xmlns='x-schema:s.xml'/>");
                if fdt_tests::errors(&document, &fdt_tests::with_schema(&declaration)).is_empty() {
                    declarations.push(declaration);
                }
            }
        }
    }
    declarations
}

#[test]
#[ignore = "needs xmllint"]
fn every_default_that_a_type_takes_gives_an_xsd_that_compiles() {
    let declarations = declarations_with_defaults();
    // A nearly empty schema would compile too, and prove nothing.
    assert!(declarations.len() > 150);
    let schemas =
        SchemaSet::bundled().with_source("s.xml", fdt_tests::schema(&declarations.concat()));

    // Only a suite can make a `Case`, so any valid one is given our document.
    let mut case = fdt_tests::cases("DTMInitSchema.xml", &schemas, 1).swap_remove(0);
    case.xml = "<e0 xmlns='x-schema:s.xml'/>".into();
    assert_eq!(compare("s.xml".as_ref(), &schemas, &[case]).disagreements.first(), None);
}
