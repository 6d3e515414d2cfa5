use std::path::PathBuf;

use clap::Args;
use fdt_runtime::{Code, Diagnostic, Result, Severity};
use fdt_trace::{Step, Tracer};
use fdt_xdr::text::printable;
use serde::Serialize;

use crate::arguments::{Reading, VerdictFormat as Format};
use crate::console::Console;
use crate::diagnostic_json::DiagnosticJson;
use crate::input::Input;
use crate::junit;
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

fn connection(step: &Step) -> Option<String> {
    step.connection.map(|number| format!("c{number}"))
}

/// The lines are printed as they come, so the columns have fixed widths.
fn print_text(step: &Step, console: &mut Console) {
    let time = step.time_stamp.as_ref().map(|own| format!("{own}  ")).unwrap_or_default();
    let answers = step.answers.map(|line| format!(" (to {line})")).unwrap_or_default();
    let (name, connection) =
        (step.message.as_deref().unwrap_or("?"), connection(step).unwrap_or("-".into()));
    let colon = if step.summary.is_empty() { "" } else { ": " };
    let line =
        format!("{:>4}  {time}{connection:<3} {name}{answers}{colon}{}", step.line, step.summary);
    console.prose(&printable(&line), 10);
    for Diagnostic { severity, code, message, .. } in &step.diagnostics {
        console.prose(&format!("      {severity}[{code}]: {message}"), 10);
    }
}

fn print_json(step: &Step, console: &mut Console) {
    let json = StepJson {
        source: &step.source,
        line: step.line,
        time: step.time_stamp.as_deref(),
        message: step.message.as_deref(),
        reference: step.reference.map(|own| format!("{own:X}")),
        connection: connection(step),
        answers: step.answers,
        summary: &step.summary,
        diagnostics: step.diagnostics.iter().map(Into::into).collect(),
    };
    console.json_line(&json);
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let (settings, mut report) = (self.reading.load()?, junit::Report::new("trace"));
        let (mut status, [mut messages, mut errors, mut warnings]) = (Status::Fine, [0; 3]);
        let severity =
            if self.reading.denies_warnings() { Severity::Error } else { Severity::Warning };
        let inputs: Vec<_> = self.logs.iter().flat_map(|path| Input::expand_to_any(path)).collect();
        let has_several = inputs.len() > 1;
        for input in inputs {
            let (input, log) = match input
                .and_then(|own| own.bytes(&settings.project_limits).map(|log| (own, log)))
            {
                Ok(read) => read,
                Err(error) => {
                    let name = error.first().file.clone().unwrap_or_default();
                    report.add(&name, &name, error.diagnostics());
                    status = status.max(console.diagnostics(error.diagnostics(), None));
                    continue;
                }
            };
            let (name, before) = (input.name(), messages);
            if has_several && self.format == Format::Text {
                console.line(format_args!("{}:", printable(&name)));
            }
            Tracer::new()
                .options(settings.options(&input))
                .limits(settings.project_limits)
                .for_each(&name, &log, |mut step| {
                    step.diagnostics
                        .iter_mut()
                        .filter(|own| !own.is_error())
                        .for_each(|own| own.severity = severity);
                    let own_errors = step.diagnostics.iter().filter(|own| own.is_error()).count();
                    (messages, errors, warnings) = (
                        messages + 1,
                        errors + own_errors,
                        warnings + step.diagnostics.len() - own_errors,
                    );
                    status = status.max(Status::of(&step.diagnostics));
                    match self.format {
                        Format::Text => print_text(&step, console),
                        Format::Json => print_json(&step, console),
                        Format::Junit => {
                            let case = format!(
                                "line {}: {}",
                                step.line,
                                step.message.as_deref().unwrap_or("?")
                            );
                            report.add(&name, &case, &step.diagnostics);
                        }
                    }
                });
            if messages == before {
                let empty = [Diagnostic::new(
                    severity,
                    Code::WrongRoot,
                    "no communication message was found in it",
                )];
                report.add(&name, &name, &empty);
                status = status.max(console.diagnostics(&empty, Some(&input)));
            }
        }
        match self.format {
            Format::Junit => console.line(report.finish()),
            Format::Text if messages > 0 => {
                let counts = [(messages, "message"), (errors, "error"), (warnings, "warning")];
                console.remark(&counts.map(|(count, noun)| counted(count, noun)).join(", "));
            }
            _ => {}
        }
        Ok(status)
    }
}
