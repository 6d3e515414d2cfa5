//! Conformance suites: documents that a validator must accept, and documents that it must refuse.
//!
//! For each element, `valid` and `invalid` make drafts with the help of the `generator`. `document`
//! puts each draft into a whole document, and our validator decides whether that becomes a case.
//!
//! All of them draw from one sequence of random numbers. So a change in the order of any two draws
//! changes the suite that a seed gives.

mod document;
mod draft;
mod generator;
mod ids;
mod instance;
mod invalid;
mod plan;
mod random;
mod rules;
mod suite;
mod valid;
mod values;

use std::path::Path;
use std::sync::Arc;

use fdt_runtime::{Code, Diagnostic, Options, Result, SchemaSet, Severity, Validator};
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::quoted;

use self::draft::{Draft, TriedTypes};
use self::generator::Generator;
use self::plan::Plan;
pub use self::suite::{Case, Suite};
use crate::closure;

/// Makes a suite for a schema file, or for a schema of the set by its file name.
///
/// The valid documents cover every element, alternative and boundary value, each inside a root of
/// the schema. The same seed gives the same suite. Cases in which Microsoft's validator differs
/// from ours on purpose are left out.
pub fn sample(schema: impl AsRef<Path>, schemas: &SchemaSet, seed: u64) -> Result<Suite> {
    let closure = closure::load(schema.as_ref(), schemas)?;
    let plan = Plan::new(&closure);
    let mut generator = Generator::new(&plan, seed);
    let mut selection = Selection::new(&closure, schemas);

    let mut tried_valid = TriedTypes::default();
    let mut tried_invalid = TriedTypes::default();
    for id in plan.reachable_elements() {
        let mut drafts = valid::drafts(&mut generator, id, &mut tried_valid);
        drafts.extend(invalid::drafts(&mut generator, id, &mut tried_invalid));
        selection.add_element(plan.element(id), drafts, &mut generator);
    }
    Ok(Suite::new(closure[0].file_name(), seed, selection.cases, selection.warnings))
}

/// Keeps the drafts whose documents are what they were meant to be.
struct Selection {
    validator: Validator,
    /// It also checks the rules of an annex that no schema states.
    validator_with_rules: Validator,
    cases: Vec<Case>,
    warnings: Vec<Diagnostic>,
}

impl Selection {
    fn new(closure: &[Arc<Schema>], schemas: &SchemaSet) -> Self {
        // The documents name their schemas by file name alone, which must find those of the closure.
        let mut schemas = schemas.clone();
        for schema in closure {
            // The byte order mark makes the text UTF-8, whatever its XML declaration says.
            let text = format!("\u{FEFF}{}", schema.declarations.text);
            schemas = schemas.with_source(schema.file_name(), text);
        }

        let validator = Validator::new(Options::new().schemas(schemas));
        let validator_with_rules = validator.clone().with_rules(true);
        Self { validator, validator_with_rules, cases: Vec::new(), warnings: Vec::new() }
    }

    fn add_element(
        &mut self,
        element: &Element,
        drafts: Vec<Draft>,
        generator: &mut Generator<'_>,
    ) {
        let first_case = self.cases.len();
        for Draft { instance, description, broken_rule } in drafts {
            let Some(xml) = document::around(generator, instance) else { continue };
            self.add_if_as_meant(Case {
                file: String::new(),
                element: element.name.clone(),
                description,
                broken_rule,
                conforming: false,
                xml,
            });
        }

        let has_valid_case = self.cases[first_case..].iter().any(|case| case.broken_rule.is_none());
        if !has_valid_case {
            let message = format!(
                "no valid `{}` could be made: it requires itself, an entity, an id that is not there, or too large a document",
                element.name
            );
            self.warnings.push(Diagnostic::new(Severity::Warning, Code::Inexpressible, message));
        }
    }

    fn add_if_as_meant(&mut self, mut case: Case) {
        let diagnostics = self.validator.validate_xml(&case.xml).diagnostics;
        // Two values that should agree were drawn at random. No case is about that.
        if diagnostics.iter().any(|diagnostic| diagnostic.code == Code::ConflictingValues) {
            return;
        }

        if let Some(rule) = case.broken_rule {
            // An edit may be harmless in this model, or break two rules at once.
            if matches!(&diagnostics[..], [only] if only.is_error() && only.code == rule) {
                self.cases.push(case);
            }
        } else if let Some(error) = diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
            let message = format!(
                "the case of `{}` with {} is left out: {}",
                case.element,
                quoted(&case.description),
                error.message
            );
            self.warnings.push(Diagnostic::new(Severity::Warning, error.code, message));
        } else {
            let with_rules = self.validator_with_rules.validate_xml(&case.xml).diagnostics;
            case.conforming = with_rules.len() == diagnostics.len();
            self.cases.push(case);
        }
    }
}
