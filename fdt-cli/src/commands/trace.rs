//! `fdt trace`: the messages in logs, each with what it means and what is wrong with it.

use std::path::PathBuf;

use clap::Args;
use fdt_runtime::{Code, Diagnostic, Error, Result, Severity};
use fdt_trace::{Step, Tracer};
use fdt_xdr::text::printable;
use serde::Serialize;

use crate::arguments::{Reading, VerdictFormat as Format};
use crate::console::Console;
use crate::diagnostic_json::DiagnosticJson;
use crate::input::Input;
use crate::junit;
use crate::settings::Settings;
use crate::status::Status;
use crate::wording::counted;

#[derive(Args)]
pub struct Arguments {
    /// Logs, archives or folders of them, or - for standard input
    #[arg(required = true, value_name = "LOG")]
    logs: Vec<PathBuf>,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    #[command(flatten)]
    reading: Reading,
}

/// The indentation with which a long line continues on a terminal.
const INDENT: usize = 10;

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let settings = self.reading.load()?;
        let inputs: Vec<_> = self.logs.iter().flat_map(|path| Input::expand_to_any(path)).collect();
        let denies_warnings = self.reading.denies_warnings();
        let mut transcript = Transcript {
            console,
            format: self.format,
            has_several_logs: inputs.len() > 1,
            warning_severity: if denies_warnings { Severity::Error } else { Severity::Warning },
            junit: junit::Report::new("trace"),
            tally: Tally::default(),
        };

        for input in inputs {
            if let Err(error) = input.and_then(|input| transcript.add_log(&input, &settings)) {
                transcript.add_unreadable_log(&error);
            }
        }
        Ok(transcript.finish())
    }
}

/// Prints the messages of all logs as they come, and counts them.
struct Transcript<'c> {
    console: &'c mut Console,
    format: Format,
    has_several_logs: bool,
    /// What a warning counts as.
    warning_severity: Severity,
    junit: junit::Report,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    status: Status,
    messages: usize,
    errors: usize,
    warnings: usize,
}

impl Transcript<'_> {
    fn add_log(&mut self, input: &Input, settings: &Settings) -> Result<()> {
        let log = input.bytes(&settings.project_limits)?;
        let name = input.name();
        if self.has_several_logs && self.format == Format::Text {
            self.console.line(format_args!("{}:", printable(&name)));
        }

        let messages_before = self.tally.messages;
        let tracer = Tracer::new().options(settings.options(input)).limits(settings.project_limits);
        tracer.for_each(&name, &log, |step| self.add_step(step, &name));

        if self.tally.messages == messages_before {
            let message = "no communication message was found in it";
            let diagnostic = Diagnostic::new(self.warning_severity, Code::WrongRoot, message);
            let diagnostics = [diagnostic];
            let status = self.console.diagnostics_about(input, &diagnostics);
            self.record_whole_log(&name, &diagnostics, status);
        }
        Ok(())
    }

    fn add_unreadable_log(&mut self, error: &Error) {
        let name = error.first().file.as_deref().unwrap_or_default();
        let status = self.console.diagnostics(error.diagnostics());
        self.record_whole_log(name, error.diagnostics(), status);
    }

    /// Adds what is wrong with a log as a whole to the JUnit report and to the exit status.
    fn record_whole_log(&mut self, name: &str, diagnostics: &[Diagnostic], status: Status) {
        self.junit.add(name, name, diagnostics);
        self.tally.status = self.tally.status.max(status);
    }

    fn add_step(&mut self, mut step: Step, log_name: &str) {
        for diagnostic in &mut step.diagnostics {
            if !diagnostic.is_error() {
                diagnostic.severity = self.warning_severity;
            }
        }
        self.tally.add_message(&step.diagnostics);

        match self.format {
            Format::Text => print_text(&step, self.console),
            Format::Json => self.console.json_line(&StepJson::from(&step)),
            Format::Junit => {
                let case = format!("line {}: {}", step.line, message_name(&step));
                self.junit.add(log_name, &case, &step.diagnostics);
            }
        }
    }

    fn finish(self) -> Status {
        match self.format {
            Format::Junit => self.console.write(|out| self.junit.write(out)),
            Format::Text if self.tally.messages > 0 => self.console.remark(&self.tally.summary()),
            Format::Text | Format::Json => {}
        }
        self.tally.status
    }
}

impl Tally {
    fn add_message(&mut self, diagnostics: &[Diagnostic]) {
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
        self.messages += 1;
        self.errors += errors;
        self.warnings += diagnostics.len() - errors;
        self.status = self.status.max(Status::of(diagnostics));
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

/// Prints a step as text. The lines are printed as they come, so the columns have fixed widths.
fn print_text(step: &Step, console: &mut Console) {
    let time = step.time_stamp.as_ref().map(|time| format!("{time}  ")).unwrap_or_default();
    let connection = connection_name(step).unwrap_or("-".into());
    let name = message_name(step);
    let answers = step.answers.map(|line| format!(" (to {line})")).unwrap_or_default();
    let colon = if step.summary.is_empty() { "" } else { ": " };
    let line =
        format!("{:>4}  {time}{connection:<3} {name}{answers}{colon}{}", step.line, step.summary);
    console.prose(&printable(&line), INDENT);

    for Diagnostic { severity, code, message, .. } in &step.diagnostics {
        console.prose(&format!("      {severity}[{code}]: {message}"), INDENT);
    }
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
        }
    }
}
