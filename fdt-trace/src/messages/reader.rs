//! From the findings of one log to its entries.

use fdt_project::log::Finding;
use fdt_runtime::{Error, Options, Severity};

use super::message::Entry;
use super::{frames, xml};
use crate::step::Step;

pub(crate) struct LogReader {
    log: String,
    /// A message that is cut short, and is the last so far. Only the end of the log excuses that.
    cut: Option<Step>,
}

impl LogReader {
    pub fn new(log: &str) -> Self {
        Self { log: log.into(), cut: None }
    }

    pub fn log(&self) -> &str {
        &self.log
    }

    pub fn read(&mut self, finding: Finding, options: &Options, mut take: impl FnMut(Entry)) {
        let mut take_after_cut = |entry| {
            if let Some(cut) = self.cut.take() {
                take(Entry::Unreadable(cut));
            }
            take(entry);
        };
        match finding {
            Finding::Document(document) => {
                if let Some(message) = xml::read(document, &self.log, options) {
                    take_after_cut(Entry::Message(message));
                }
            }
            Finding::Hex(hex) => frames::read(&hex, &self.log, take_after_cut),
            Finding::Problem(error) => {
                take_after_cut(Entry::Unreadable(unreadable(&error, &self.log)));
            }
            Finding::CutAtEnd(error) => {
                if let Some(earlier) = self.cut.replace(unreadable(&error, &self.log)) {
                    take(Entry::Unreadable(earlier));
                }
            }
        }
    }

    /// The message that the end of the log has cut, if there is one.
    pub fn finish(self) -> Option<Entry> {
        let mut cut = self.cut?;
        for diagnostic in &mut cut.diagnostics {
            diagnostic.severity = Severity::Warning;
        }
        Some(Entry::Unreadable(cut))
    }
}

fn unreadable(error: &Error, log: &str) -> Step {
    let mut diagnostics = error.diagnostics().to_vec();
    for diagnostic in &mut diagnostics {
        diagnostic.file = None;
    }
    Step {
        source: error.first().file.clone().unwrap_or_default(),
        log: log.into(),
        line: error.first().position.map_or(1, |position| position.line),
        summary: "cannot be read".into(),
        diagnostics,
        ..Step::default()
    }
}
