//! What the tests of the tracer share.

use fdt_runtime::{Options, SchemaSet};
use fdt_trace::{Step, Tracer};

use super::conversations::Entry;

pub fn rounds() -> u64 {
    std::env::var("FDT_TRACE_ROUNDS").map_or(40, |rounds| rounds.parse().unwrap())
}

/// It also knows the example's pump, which is not bundled.
pub fn tracer() -> Tracer {
    let schemas =
        SchemaSet::bundled().with_dir(fdt_tests::workspace("examples/own-schema/schemas"));
    Tracer::new().options(Options::new().schemas(schemas.unwrap()))
}

/// A log with one message a line.
pub fn text(entries: &[Entry]) -> String {
    entries.iter().map(|entry| format!("2026-03-01 10:00:07 [io] {}\n", entry.xml)).collect()
}

pub fn trace(tracer: &Tracer, log: &str) -> Vec<Step> {
    tracer.steps("log", log.as_bytes())
}

/// The line of a step, and the code of one of its diagnostics.
pub type Finding = (u64, &'static str);

/// The errors and the warnings.
pub fn findings(steps: &[Step]) -> Vec<Finding> {
    let mut findings = Vec::new();
    for step in steps {
        findings.extend(step.diagnostics.iter().map(|found| (step.line, found.code.as_str())));
    }
    findings
}

pub fn errors(steps: &[Step]) -> Vec<Finding> {
    let mut errors = Vec::new();
    for step in steps {
        let of_step = step.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        errors.extend(of_step.map(|error| (step.line, error.code.as_str())));
    }
    errors
}

/// The steps for the message of a failed test.
pub fn shown(steps: &[Step]) -> String {
    let mut lines = String::new();
    for Step { line, connection, message, answers, summary, diagnostics, notes, .. } in steps {
        let said: Vec<_> = diagnostics.iter().map(|diagnostic| diagnostic.to_string()).collect();
        lines += &format!(
            "\n{line} {connection:?} {message:?} to {answers:?}: {summary} {said:?} {notes:?}"
        );
    }
    lines
}
