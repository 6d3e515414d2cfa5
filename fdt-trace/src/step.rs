//! What a trace gives for each message.

use fdt_runtime::{Code, Diagnostic, Position, Severity, Uuid};

/// One message of a log.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The name of the log and each step into it, joined by `!`.
    pub source: String,
    /// The start of the source that names the file, or the archive's member, which has the line.
    pub log: String,
    /// The line on which it starts.
    pub line: u64,
    /// The date and time that the log has beside it, as they are written there.
    pub time_stamp: Option<String>,
    /// The name of its element, such as `ConnectRequest`. `None` if it cannot be read. A HART frame
    /// has the name of the element that would carry it.
    pub message: Option<String>,
    /// Its `communicationReference`.
    pub reference: Option<Uuid>,
    /// The number of its connection, from 1 in the order of the log.
    pub connection: Option<usize>,
    /// The line of the request that it answers.
    pub answers: Option<u64>,
    /// The log that has that line, if it is another one of several that are joined.
    pub request_log: Option<String>,
    /// Its content in words.
    pub summary: String,
    /// What is wrong with it, or with its place in the conversation.
    pub diagnostics: Vec<Diagnostic>,
    /// What the log leaves open, and what had to be assumed. A note is no fault.
    pub notes: Vec<String>,
    /// Whether a [`LiveTrace`](crate::LiveTrace) has given this message before. It then has the
    /// same `source`, and only the diagnostics and notes that are new.
    pub is_addition: bool,
}

impl Step {
    pub(crate) fn report(&mut self, severity: Severity, code: Code, message: &str) {
        let mut diagnostic = Diagnostic::new(severity, code, message);
        diagnostic.position = Some(Position { line: self.line, column: 1 });
        if let Some(name) = &self.message {
            diagnostic.path = format!("/FDT/{name}");
        }
        self.diagnostics.push(diagnostic);
    }
}
