//! A diagnostic in the JSON that `validate` and `trace` print.

use fdt_runtime::{Diagnostic, Position};
use serde::Serialize;

use crate::input::Input;

#[derive(Serialize)]
pub struct DiagnosticJson<'d> {
    severity: String,
    code: &'static str,
    message: &'d str,
    line: Option<u64>,
    column: Option<u64>,
    path: &'d str,
}

impl<'d> DiagnosticJson<'d> {
    /// A diagnostic with its line and column in the file that holds the input, such as a log.
    pub fn within(diagnostic: &'d Diagnostic, input: &Input) -> Self {
        Self::new(diagnostic, input.position_of(diagnostic))
    }

    fn new(diagnostic: &'d Diagnostic, position: Option<Position>) -> Self {
        Self {
            severity: diagnostic.severity.to_string(),
            code: diagnostic.code.as_str(),
            message: &diagnostic.message,
            line: position.map(|position| position.line),
            column: position.map(|position| position.column),
            path: &diagnostic.path,
        }
    }
}

impl<'d> From<&'d Diagnostic> for DiagnosticJson<'d> {
    fn from(diagnostic: &'d Diagnostic) -> Self {
        Self::new(diagnostic, diagnostic.position)
    }
}
