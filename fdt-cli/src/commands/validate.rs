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
const BATCH: usize = 128;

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
        let job = |input| Job { validator: Ok(Validator::new(settings.options(&input))), input };
        let mut jobs = Vec::new();
        for path in &self.paths {
            match Input::expand(path) {
                Ok(files) => jobs.extend(files.into_iter().map(job)),
                Err(error) => jobs.push(Job { input: Input::new(path), validator: Err(error) }),
            }
        }

        if let [job] = &jobs[..] {
            return Ok(self.print(&job.input, &job.validate(), console));
        }

        let (bar, mut status, mut failed) = (progress_bar(jobs.len()), Status::Fine, 0);
        for batch in jobs.chunks(BATCH) {
            let results: Vec<_> =
                batch.par_iter().map(Job::validate).inspect(|_| bar.inc(1)).collect();
            bar.suspend(|| {
                for (job, diagnostics) in batch.iter().zip(&results) {
                    let own = self.print(&job.input, diagnostics, console);
                    (status, failed) = (status.max(own), failed + usize::from(own != Status::Fine));
                }
                console.flush();
            });
        }
        bar.finish_and_clear();
        if self.format == Format::Text {
            console.remark(&format!(
                "{} of {} valid",
                jobs.len() - failed,
                counted(jobs.len(), "file")
            ));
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
    fn validate(&self) -> Vec<Diagnostic> {
        let report = self
            .validator
            .clone()
            .and_then(|validator| Ok(validator.validate_reader(self.input.open()?)));
        report.map_or_else(|error| error.diagnostics().to_vec(), |report| report.diagnostics)
    }
}
