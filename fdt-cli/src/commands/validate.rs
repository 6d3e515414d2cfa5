use std::path::PathBuf;

use clap::Args;
use fdt_runtime::{Diagnostic, Result, Validator};
use fdt_xdr::text::printable;
use rayon::prelude::*;
use serde::Serialize;

use super::counted;
use crate::arguments::{Format, Reading};
use crate::console::{Console, DiagnosticJson, Status, progress_bar};
use crate::input::Input;

/// Results are printed in order after each batch, which also bounds how many are held.
const BATCH: usize = 64;

#[derive(Args)]
pub struct Arguments {
    /// Files, folders (their .xml and .xdr files at any depth), or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct FileJson<'d> {
    file: String,
    valid: bool,
    diagnostics: Vec<DiagnosticJson<'d>>,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let settings = self.reading.load()?;
        let job = |found: Result<Input>| match found {
            Ok(input) => Job { validator: Ok(Validator::new(settings.options(&input))), input },
            Err(error) => Job {
                input: Input::new(error.first().file.clone().unwrap_or_default()),
                validator: Err(error),
            },
        };
        let inputs = || self.paths.iter().flat_map(|path| Input::expand(path));
        let mut jobs = inputs().map(job).peekable();
        let first = jobs.next();
        if jobs.peek().is_none() {
            return Ok(first
                .map(Job::validate)
                .map_or(Status::Fine, |(input, found)| self.print(&input, &found, console)));
        }

        let (bar, mut status, mut total, mut failed) = (progress_bar(0), Status::Fine, 0, 0);
        if !bar.is_hidden() {
            bar.set_length(inputs().count() as u64);
        }
        let mut jobs = first.into_iter().chain(jobs).peekable();
        while jobs.peek().is_some() {
            let batch: Vec<_> = jobs.by_ref().take(BATCH).collect();
            let results: Vec<_> =
                batch.into_par_iter().map(Job::validate).inspect(|_| bar.inc(1)).collect();
            total += results.len();
            bar.suspend(|| {
                for (input, diagnostics) in &results {
                    let own = self.print(input, diagnostics, console);
                    (status, failed) = (status.max(own), failed + usize::from(own != Status::Fine));
                }
                console.flush();
            });
        }
        bar.finish_and_clear();
        if self.format == Format::Text {
            console.remark(&format!("{} of {} valid", total - failed, counted(total, "file")));
        }
        Ok(status)
    }

    fn print(&self, input: &Input, diagnostics: &[Diagnostic], console: &mut Console) -> Status {
        let status = Status::of(diagnostics);
        if self.format == Format::Json {
            console.json(
                &FileJson {
                    file: input.name(),
                    valid: status == Status::Fine,
                    diagnostics: diagnostics.iter().map(Into::into).collect(),
                },
                false,
            );
            return status;
        }
        console.diagnostics(diagnostics, Some(input));
        let verdict = match status {
            Status::Fine if diagnostics.is_empty() => "valid",
            Status::Fine => "valid, with warnings",
            Status::Invalid => "invalid",
            Status::CouldNotRun => "not read",
        };
        console.line(format_args!("{}: {verdict}", printable(&input.name())));
        status
    }
}

struct Job {
    input: Input,
    validator: Result<Validator>,
}

impl Job {
    /// Lets go of the validator, and with the last of a folder of the schemas that it loaded.
    fn validate(self) -> (Input, Vec<Diagnostic>) {
        let report =
            self.validator.and_then(|validator| Ok(validator.validate_reader(self.input.open()?)));
        (
            self.input,
            report.map_or_else(|error| error.diagnostics().to_vec(), |report| report.diagnostics),
        )
    }
}
