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
