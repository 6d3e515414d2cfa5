//! A finished suite, and the files that it becomes.

use fdt_runtime::{Code, Diagnostic};
use fdt_xdr::output::MARKER;
use serde_json::json;

use crate::Output;

const MANIFEST: &str = "manifest.json";
/// How many characters of an element's name go into a file name.
const MAX_NAME_LENGTH: usize = 60;

/// The documents made for one schema.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suite {
    /// The valid documents, then the invalid ones.
    pub cases: Vec<Case>,
    /// The elements of which no valid document could be made, and the cases that were left out.
    pub warnings: Vec<Diagnostic>,
    schema: String,
    seed: u64,
}

/// One document.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// Its path in the suite, below `valid/` or `invalid/`.
    pub file: String,
    /// The element that it is about.
    pub element: String,
    /// What it shows.
    pub description: String,
    /// The one rule that it breaks, or `None` if it is valid.
    pub broken_rule: Option<Code>,
    /// Whether it is valid, and also keeps the rules of its annex that no schema states.
    pub conforming: bool,
    /// The document.
    pub xml: String,
}

impl Suite {
    /// Puts the valid cases first, and gives each case its file name.
    pub(super) fn new(
        schema: &str,
        seed: u64,
        mut cases: Vec<Case>,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        cases.sort_by_key(|case| case.broken_rule.is_some());
        for (index, case) in cases.iter_mut().enumerate() {
            case.file = file_name(case, index + 1);
        }
        Self { cases, warnings, schema: schema.into(), seed }
    }

    /// The documents and `manifest.json`, ready to be written.
    pub fn files(&self) -> Output {
        let mut output = Output::with_index(MANIFEST, files_in_manifest);
        for case in &self.cases {
            output.add(&case.file, case.xml.as_str());
        }
        output.add(MANIFEST, self.manifest());
        output.warn(self.warnings.iter().cloned());
        output
    }

    /// The text of `manifest.json`. It is laid out here and not by serde_json, so that each case
    /// takes one line.
    fn manifest(&self) -> String {
        let schema = json!(self.schema);
        let seed = self.seed;
        let cases = self.cases.iter().map(manifest_line).collect::<Vec<_>>().join(",\n    ");
        format!(
            "{{\n  \"comment\": \"{MARKER} sample\",\n  \"schema\": {schema},\n  \"seed\": {seed},\n  \"cases\": [\n    {cases}\n  ]\n}}\n"
        )
    }
}

fn file_name(case: &Case, number: usize) -> String {
    let name: String = case
        .element
        .chars()
        .take(MAX_NAME_LENGTH)
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
        .collect();
    match case.broken_rule {
        Some(rule) => format!("invalid/{number:04}-{name}-{rule}.xml"),
        None => format!("valid/{number:04}-{name}.xml"),
    }
}

fn manifest_line(case: &Case) -> String {
    let entry = json!({
        "file": case.file,
        "valid": case.broken_rule.is_none(),
        "rule": case.broken_rule.map(Code::as_str),
        "conforming": case.conforming,
        "element": case.element,
        "description": case.description,
    });
    entry.to_string()
}

/// The files of an earlier suite, so that those which this one lacks can be removed.
fn files_in_manifest(manifest: &str) -> Vec<String> {
    let manifest: serde_json::Value = serde_json::from_str(manifest).unwrap_or_default();
    let Some(cases) = manifest["cases"].as_array() else { return Vec::new() };
    cases.iter().filter_map(|case| case["file"].as_str()).map(str::to_owned).collect()
}
