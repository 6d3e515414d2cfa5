//! Conformance suites: documents that a validator must accept, and documents that it must refuse.

mod generator;
mod instance;
mod invalid;
mod random;
mod rules;
mod valid;
mod values;

use std::path::Path;

use fdt_runtime::{Code, Diagnostic, Options, Result, SchemaSet, Severity, Validator};
use fdt_xdr::output::MARKER;
use fdt_xdr::text::quoted;
use serde_json::json;

use self::generator::Generator;
use self::instance::Instance;
use crate::Output;

const MANIFEST: &str = "manifest.json";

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

/// An element in a state worth testing.
struct Draft {
    instance: Instance,
    description: String,
    broken_rule: Option<Code>,
}

/// Makes a suite for a schema file, or for a schema of the set by its file name.
///
/// The valid documents cover every element, alternative and boundary value, each inside a root of
/// the schema. The same seed gives the same suite. Cases in which Microsoft's validator differs
/// from ours on purpose are left out.
pub fn sample(schema: impl AsRef<Path>, schemas: &SchemaSet, seed: u64) -> Result<Suite> {
    let closure = crate::closure::load(schema.as_ref(), schemas)?;
    let sources = closure.iter().map(|schema| (schema.file_name(), &schema.declarations.text));
    // The mark makes each text UTF-8, whatever its declaration says.
    let own_schemas = sources.fold(schemas.clone(), |set, (name, text)| {
        set.with_source(name, format!("\u{FEFF}{text}"))
    });
    let validator = Validator::new(Options::new().schemas(own_schemas));

    let with_rules = validator.clone().with_rules(true);

    let mut generator = Generator::new(&closure, seed);
    let mut suite = Suite {
        cases: Vec::new(),
        warnings: Vec::new(),
        schema: closure[0].file_name().into(),
        seed,
    };
    let mut covered = valid::Covered::default();
    for target in generator.targets() {
        let (element, count) = (generator.element(target), suite.cases.len());
        for Draft { instance, description, broken_rule } in [valid::drafts, invalid::drafts]
            .into_iter()
            .flat_map(|make| make(&mut generator, target, &mut covered))
            .collect::<Vec<_>>()
        {
            let Some(xml) = generator.document(instance) else { continue };
            let found = validator.validate_xml(&xml).diagnostics;
            if found.iter().any(|found| found.code == Code::ConflictingValues) {
                continue;
            }
            // An edit may be harmless in this model, or break two rules at once.
            let breaks_only =
                |rule| matches!(&found[..], [only] if only.is_error() && only.code == rule);
            if let (None, Some(error)) = (broken_rule, found.iter().find(|found| found.is_error()))
            {
                let message = format!(
                    "the case of `{}` with {} is left out: {}",
                    element.name,
                    quoted(&description),
                    error.message
                );
                suite.warnings.push(Diagnostic::new(Severity::Warning, error.code, message));
            } else if broken_rule.is_none_or(breaks_only) {
                suite.cases.push(Case {
                    file: String::new(),
                    element: element.name.clone(),
                    description,
                    broken_rule,
                    conforming: broken_rule.is_none()
                        && with_rules.validate_xml(&xml).diagnostics.len() == found.len(),
                    xml,
                });
            }
        }
        if suite.cases[count..].iter().all(|case| case.broken_rule.is_some()) {
            let message = format!(
                "no valid `{}` could be made: it requires itself, an entity, an id that is not there, or too large a document",
                element.name
            );
            suite.warnings.push(Diagnostic::new(Severity::Warning, Code::Inexpressible, message));
        }
    }
    suite.cases.sort_by_key(|case| case.broken_rule.is_some());
    for (number, case) in suite.cases.iter_mut().enumerate() {
        let name: String = case
            .element
            .chars()
            .take(60)
            .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
            .collect();
        case.file = match case.broken_rule {
            Some(rule) => format!("invalid/{:04}-{name}-{rule}.xml", number + 1),
            None => format!("valid/{:04}-{name}.xml", number + 1),
        };
    }
    Ok(suite)
}

impl Suite {
    /// The documents and `manifest.json`, ready to be written.
    pub fn files(&self) -> Output {
        let mut output = Output::with_index(MANIFEST, |manifest| {
            let manifest: serde_json::Value = serde_json::from_str(manifest).unwrap_or_default();
            manifest["cases"]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(|case| Some(case["file"].as_str()?.to_owned()))
                .collect()
        });
        let mut lines = Vec::new();
        for case in &self.cases {
            output.add(&case.file, &*case.xml);
            let rule = case.broken_rule.map(Code::as_str);
            lines.push(json!({"file": case.file, "valid": rule.is_none(), "rule": rule, "conforming": case.conforming, "element": case.element, "description": case.description}).to_string());
        }
        let (schema, seed, cases) = (json!(self.schema), self.seed, lines.join(",\n    "));
        output.add(MANIFEST, format!("{{\n  \"comment\": \"{MARKER} sample\",\n  \"schema\": {schema},\n  \"seed\": {seed},\n  \"cases\": [\n    {cases}\n  ]\n}}\n"));
        output.warn(self.warnings.iter().cloned());
        output
    }
}
