//! What a trace gives, and the steps that wait because more may be said of them.

use std::collections::VecDeque;

use fdt_runtime::{Code, Diagnostic, Position, Severity, Uuid};

/// One message of a log.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The name of the log and each step into it, joined by `!`.
    pub source: String,
    /// The line on which it starts.
    pub line: u64,
    /// The date and time that the log has beside it, as they are written there.
    pub time_stamp: Option<String>,
    /// The name of its element, such as `ConnectRequest`. `None` if it cannot be read.
    pub message: Option<String>,
    /// Its `communicationReference`.
    pub reference: Option<Uuid>,
    /// The number of its connection, from 1 in the order of the log.
    pub connection: Option<usize>,
    /// The line of the request that it answers.
    pub answers: Option<u64>,
    /// Its content in words.
    pub summary: String,
    /// What is wrong with it, or with its place in the conversation.
    pub diagnostics: Vec<Diagnostic>,
}

/// Steps are known by their numbers, from 0.
#[derive(Default)]
pub(crate) struct Steps {
    released: usize,
    /// Each with whether it waits for an answer.
    held: VecDeque<(Step, bool)>,
}

impl Steps {
    /// Returns its number.
    pub fn push(&mut self, step: Step) -> usize {
        self.held.push_back((step, false));
        self.released + self.held.len() - 1
    }

    fn entry(&mut self, number: usize) -> Option<&mut (Step, bool)> {
        self.held.get_mut(number.checked_sub(self.released)?)
    }

    /// Changes a step, unless it has been released.
    pub fn edit(&mut self, number: usize, change: impl FnOnce(&mut Step)) {
        if let Some((step, _)) = self.entry(number) {
            change(step);
        }
    }

    pub fn set_waiting(&mut self, number: usize, waits: bool) {
        self.entry(number).into_iter().for_each(|entry| entry.1 = waits);
    }

    pub fn report(&mut self, number: usize, severity: Severity, code: Code, message: &str) {
        self.edit(number, |step| {
            let mut diagnostic = Diagnostic::new(severity, code, message);
            diagnostic.position = Some(Position { line: step.line, column: 1 });
            diagnostic.path = step.message.iter().map(|name| format!("/FDT/{name}")).collect();
            step.diagnostics.push(diagnostic);
        });
    }

    /// Hands over the steps before the first that waits, but for the last `keep`.
    pub fn release(&mut self, keep: usize, visit: &mut impl FnMut(Step)) {
        while self.held.len() > keep && self.held.front().is_some_and(|(_, waits)| !waits) {
            self.released += 1;
            self.held.pop_front().into_iter().for_each(|(step, _)| visit(step));
        }
    }
}
