//! The exported XSD against the conformance suites.

use std::path::Path;
use std::process::Command;

use fdt_runtime::{Code, SchemaSet};
use fdt_tests::{bundled_cases, files, random_schema};
use fdt_tools::Case;

use crate::support::write_documents;

/// The cases on which xmllint disagrees, and the notes of the export.
fn disagreements<'c>(
    schema: &Path,
    schemas: &SchemaSet,
    cases: &'c [Case],
) -> (Vec<&'c Case>, Vec<String>) {
    let (folder, output) = (tempfile::tempdir().unwrap(), fdt_tools::xsd(schema, schemas).unwrap());
    output.write_to(&folder).unwrap();
    let paths =
        write_documents(&folder.path().join("documents"), cases.iter().map(|case| &case.xml));
    let xsd = folder.path().join(schema.with_extension("xsd").file_name().unwrap());
    let verdicts = Command::new("xmllint")
        .args(["--noout", "--nonet", "--schema"])
        .arg(xsd)
        .args(&paths)
        .output()
        .unwrap()
        .stderr;
    let verdicts = String::from_utf8_lossy(&verdicts);
    assert!(!verdicts.contains("failed to compile"), "{verdicts}");
    let differs = |(case, path): &(&Case, &std::path::PathBuf)| {
        let expected = if case.broken_rule.is_none() { "validates" } else { "fails to validate" };
        !verdicts.contains(&format!("{} {expected}\n", path.display()))
    };
    (
        cases.iter().zip(&paths).filter(differs).map(|(case, _)| case).collect(),
        output.warnings().iter().map(|note| note.message.clone()).collect(),
    )
}

#[test]
#[ignore = "needs xmllint"]
fn it_agrees_on_every_case_of_every_bundled_schema() {
    for (schema, cases) in bundled_cases(8) {
        assert_eq!(
            disagreements(schema.as_ref(), &SchemaSet::bundled(), &cases).0.first(),
            None,
            "{schema}"
        );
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
        let (different, notes) = disagreements(&schema, &SchemaSet::bundled(), &cases);
        let is_noted = |case: &Case| {
            case.broken_rule.is_some()
                && notes.iter().any(|note| note.starts_with(&format!("in `{}`", case.element)))
        };
        // libxml2 does not check that references resolve.
        let different = different
            .into_iter()
            .filter(|case| !is_noted(case) && case.broken_rule != Some(Code::UnresolvedIdref));
        unexplained.extend(
            different
                .map(|case| format!("{:?} {}\n{}", case.broken_rule, case.description, case.xml)),
        );
    }
    assert!(
        unexplained.is_empty(),
        "{} disagreements:\n{}",
        unexplained.len(),
        unexplained[..unexplained.len().min(12)].join("\n")
    );
}

#[test]
#[ignore = "needs xmllint"]
fn every_default_that_a_type_takes_gives_an_xsd_that_compiles() {
    const DEFAULTS: &str = " ||x|ä|007|+1|1e300|1.50|0.12345678901234567890123456789|true|a b|a:b|1:b|%zz|http://[|a#b#c|ab CD|QQ==|2020-1-2|2020-01-02 03:04:05|2020-01-02T03:04:05+20:00|03:04:05.123456789-15:00|{00000000000000000000000000000001}";
    let mut declarations = Vec::new();
    for kind in fdt_xdr::datatype::Kind::ALL.iter().map(|kind| kind.name()) {
        for (default, length) in
            DEFAULTS.split('|').flat_map(|default| [(default, ""), (default, " dt:minLength='3'")])
        {
            let number = declarations.len();
            let declaration = format!(
                "<AttributeType name='a{number}' dt:type='{kind}'{length} default='{default}'/><ElementType name='e{number}'><attribute type='a{number}'/></ElementType>"
            );
            let options = fdt_tests::with_schema(&declaration);
            if fdt_tests::errors(&format!("<e{number} xmlns='x-schema:s.xml'/>"), &options)
                .is_empty()
            {
                declarations.push(declaration);
            }
        }
    }
    assert!(declarations.len() > 150);
    let schemas =
        SchemaSet::bundled().with_source("s.xml", fdt_tests::schema(&declarations.concat()));
    let mut case = fdt_tests::cases("DTMInitSchema.xml", &schemas, 1).swap_remove(0);
    case.xml = "<e0 xmlns='x-schema:s.xml'/>".into();
    assert_eq!(disagreements("s.xml".as_ref(), &schemas, &[case]).0.first(), None);
}
