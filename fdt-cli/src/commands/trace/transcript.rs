//! Prints the messages of all logs as they come, and counts them.

use fdt_runtime::{Code, Diagnostic, Error, Severity};
use fdt_trace::Step;
use fdt_xdr::text::printable;
use serde::Serialize;

use crate::arguments::VerdictFormat as Format;
use crate::console::Console;
use crate::diagnostic_json::DiagnosticJson;
use crate::input::Input;
use crate::status::Status;
use crate::wording::counted;
use crate::{advice, junit};

/// The indentation with which a long line continues on a terminal.
const INDENT: usize = 10;

pub struct Transcript<'c> {
    console: &'c mut Console,
    format: Format,
    /// What a warning counts as.
    warning_severity: Severity,
    /// The log that the last lines of text are from. Any other gets a heading.
    current_log: Option<String>,
    junit: junit::Report,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    status: Status,
    messages: usize,
    errors: usize,
    warnings: usize,
    lacks_schema: bool,
}

impl<'c> Transcript<'c> {
    pub fn new(console: &'c mut Console, format: Format, warning_severity: Severity) -> Self {
        Self {
            console,
            format,
            warning_severity,
            current_log: None,
            junit: junit::Report::new("trace"),
            tally: Tally::default(),
        }
    }

    pub fn leave_out_heading_of(&mut self, log: &str) {
        self.current_log = Some(log.into());
    }

    pub fn message_count(&self) -> usize {
        self.tally.messages
    }

    pub fn add_log_without_messages(&mut self, input: &Input) {
        let message = "no communication message was found in it";
        let diagnostics = [Diagnostic::new(self.warning_severity, Code::WrongRoot, message)];
        let status = self.console.diagnostics_about(input, &diagnostics);
        self.record_whole_log(&input.name(), &diagnostics, status);
    }

    pub fn add_unreadable_log(&mut self, error: &Error) {
        let name = error.first().file.as_deref().unwrap_or_default();
        let status = self.console.diagnostics(error.diagnostics());
        self.record_whole_log(name, error.diagnostics(), status);
    }

    /// Adds what is wrong with a log as a whole to the JUnit report and to the exit status.
    fn record_whole_log(&mut self, name: &str, diagnostics: &[Diagnostic], status: Status) {
        self.junit.add(name, name, diagnostics);
        self.tally.status = self.tally.status.max(status);
    }

    pub fn add_step(&mut self, mut step: Step) {
        for diagnostic in &mut step.diagnostics {
            if !diagnostic.is_error() {
                diagnostic.severity = self.warning_severity;
            }
        }
        self.tally.add(&step);

        match self.format {
            Format::Text => self.print_text(&step),
            Format::Json => self.console.json_line(&StepJson::from(&step)),
            Format::Junit => {
                let case = format!("line {}: {}", step.line, message_name(&step));
                self.junit.add(&step.log, &case, &step.diagnostics);
            }
        }
    }

    /// The lines are printed as they come, so the columns have fixed widths.
    fn print_text(&mut self, step: &Step) {
        if self.current_log.as_ref() != Some(&step.log) {
            self.console.line(format_args!("{}:", printable(&step.log)));
            self.current_log = Some(step.log.clone());
        }

        let time = step.time_stamp.as_ref().map(|time| format!("{time}  ")).unwrap_or_default();
        let connection = connection_name(step).unwrap_or("-".into());
        let line = format!("{:>4}  {time}{connection:<3} {}", step.line, in_words(step));
        self.console.prose(&printable(&line), INDENT);

        for Diagnostic { severity, code, message, .. } in &step.diagnostics {
            self.console.prose(&format!("      {severity}[{code}]: {message}"), INDENT);
        }
        for note in &step.notes {
            self.console.prose(&format!("      note: {}", printable(note)), INDENT);
        }
    }

    /// Makes sure that all that has been printed can be seen.
    pub fn flush(&mut self) {
        self.console.flush();
    }

    pub fn is_unread(&self) -> bool {
        self.console.has_failed()
    }

    pub fn finish(self) -> Status {
        match self.format {
            Format::Junit => self.console.write(|out| self.junit.write(out)),
            Format::Text if self.tally.messages > 0 => {
                if self.tally.lacks_schema {
                    self.console.remark(&format!("help: {}", advice::ADD_FOLDER));
                }
                self.console.remark(&self.tally.summary());
            }
            Format::Text | Format::Json => {}
        }
        self.tally.status
    }
}

impl Tally {
    fn add(&mut self, step: &Step) {
        if !step.is_addition {
            self.messages += 1;
        }
        for diagnostic in &step.diagnostics {
            if diagnostic.is_error() {
                self.errors += 1;
            } else {
                self.warnings += 1;
            }
            self.lacks_schema |= diagnostic.code == Code::SchemaNotFound;
        }
        self.status = self.status.max(Status::of(&step.diagnostics));
    }

    fn summary(&self) -> String {
        let messages = counted(self.messages, "message");
        let errors = counted(self.errors, "error");
        let warnings = counted(self.warnings, "warning");
        format!("{messages}, {errors}, {warnings}")
    }
}

fn message_name(step: &Step) -> &str {
    step.message.as_deref().unwrap_or("?")
}

fn connection_name(step: &Step) -> Option<String> {
    step.connection.map(|number| format!("c{number}"))
}

/// The name of a message, the line of its request, and its summary.
fn in_words(step: &Step) -> String {
    let name = message_name(step);
    if step.is_addition {
        return format!("{name}, as printed before");
    }
    let request = match (step.answers, &step.request_log) {
        (Some(line), Some(log)) => format!(" (to {line} of {log})"),
        (Some(line), None) => format!(" (to {line})"),
        (None, _) => String::new(),
    };
    let colon = if step.summary.is_empty() { "" } else { ": " };
    format!("{name}{request}{colon}{}", step.summary)
}

#[derive(Serialize)]
struct StepJson<'s> {
    source: &'s str,
    line: u64,
    time: Option<&'s str>,
    message: Option<&'s str>,
    reference: Option<String>,
    connection: Option<String>,
    answers: Option<u64>,
    summary: &'s str,
    diagnostics: Vec<DiagnosticJson<'s>>,
    notes: &'s [String],
    log: &'s str,
    #[serde(skip_serializing_if = "Option::is_none")]
    request_log: Option<&'s str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    addition: bool,
}

impl<'s> From<&'s Step> for StepJson<'s> {
    fn from(step: &'s Step) -> Self {
        Self {
            source: &step.source,
            line: step.line,
            time: step.time_stamp.as_deref(),
            message: step.message.as_deref(),
            reference: step.reference.map(|reference| format!("{reference:X}")),
            connection: connection_name(step),
            answers: step.answers,
            summary: &step.summary,
            diagnostics: step.diagnostics.iter().map(DiagnosticJson::from).collect(),
            notes: &step.notes,
            log: &step.log,
            request_log: step.request_log.as_deref(),
            addition: step.is_addition,
        }
    }
}
