use std::path::PathBuf;

use clap::Args;
use fdt_runtime::{Code, Diagnostic, Result, Validator};
use fdt_xdr::text::printable;
use indicatif::ProgressBar;
use rayon::prelude::*;
use serde::Serialize;

use crate::arguments::{Reading, VerdictFormat as Format};
use crate::console::Console;
use crate::container;
use crate::diagnostic_json::DiagnosticJson;
use crate::input::Input;
use crate::junit;
use crate::progress::progress_bar;
use crate::status::Status;
use crate::wording::counted;

/// Results are printed in order after each batch, which also bounds how many are held.
const BATCH: usize = 64;

#[derive(Args)]
pub struct Arguments {
    /// Documents, project files, folders (their .xml and .xdr files at any depth), or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    /// Also warn where a document breaks a rule of its annex that the schema cannot state
    #[arg(long)]
    rules: bool,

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
        let validator =
            |input: &Input| Validator::new(settings.options(input)).with_rules(self.rules);
        let mut report = junit::Report::new("validate");
        let job = |(found, is_named): (Result<Input>, bool)| match found {
            Ok(input) => Job { validator: Ok(validator(&input)), input, is_named },
            Err(error) => Job {
                input: Input::new(error.first().file.clone().unwrap_or_default()),
                validator: Err(error),
                is_named,
            },
        };
        let inputs = || {
            self.paths
                .iter()
                .flat_map(|path| Input::expand_to_xml(path).zip(std::iter::repeat(!path.is_dir())))
        };
        let mut jobs = inputs().map(job).peekable();
        let first = jobs.next();
        let is_alone = jobs.peek().is_none();
        let bar = if is_alone { ProgressBar::hidden() } else { progress_bar(0) };
        if !bar.is_hidden() {
            bar.set_length(inputs().count() as u64);
        }

        let (mut jobs, mut tally) = (first.into_iter().chain(jobs).peekable(), Tally::default());
        while jobs.peek().is_some() {
            let batch: Vec<_> = jobs.by_ref().take(BATCH).collect();
            let results: Vec<_> = if is_alone {
                batch.into_iter().map(Job::validate).collect()
            } else {
                batch.into_par_iter().map(Job::validate).inspect(|_| bar.inc(1)).collect()
            };
            bar.suspend(|| {
                for (input, diagnostics, is_named) in &results {
                    let mut print = |input: &Input, found: &[Diagnostic]| {
                        tally.add(
                            self.print(input, found, &mut report, console),
                            lacks_schema(input, found),
                        );
                    };
                    let own: &[_] = if *is_named { diagnostics } else { &[] };
                    match container::open(input, own, &settings) {
                        Ok(None) => print(input, diagnostics),
                        Ok(Some(bytes)) => {
                            container::validate(input, &bytes, &settings, &validator(input), print);
                            tally.has_documents = true;
                        }
                        Err(error) => print(input, error.diagnostics()),
                    }
                }
                console.flush();
            });
        }
        bar.finish_and_clear();
        if self.format == Format::Junit {
            console.line(report.finish());
        } else if self.format == Format::Text && tally.total > 1 {
            let (judged, noun) = (
                tally.total - tally.without_schema,
                if tally.has_documents { "document" } else { "file" },
            );
            let others = match tally.without_schema {
                0 => String::new(),
                count => format!("; {count} more without a schema"),
            };
            console.remark(&format!(
                "{} of {} valid{others}",
                tally.total - tally.failed,
                counted(judged, noun)
            ));
        }
        Ok(tally.status)
    }

    fn print(
        &self,
        input: &Input,
        diagnostics: &[Diagnostic],
        report: &mut junit::Report,
        console: &mut Console,
    ) -> Status {
        let status = Status::of(diagnostics);
        if self.format == Format::Junit {
            let mut located = diagnostics.to_vec();
            for own in located.iter_mut().filter(|own| own.file.is_none()) {
                own.position = own.position.map(|at| input.locate(at).position);
            }
            report.add(input.name().split('!').next().unwrap_or_default(), &input.name(), &located);
            return status;
        } else if self.format == Format::Json {
            console.json_line(&FileJson {
                file: input.name(),
                valid: status == Status::Fine,
                diagnostics: diagnostics
                    .iter()
                    .map(|own| DiagnosticJson::within(own, input))
                    .collect(),
            });
            return status;
        }
        console.diagnostics(diagnostics, Some(input));
        if let Some(advice) = (status == Status::Invalid)
            .then(|| fdt_project::advice(&input.name(), &input.start()))
            .flatten()
        {
            console.remark(&format!("help: {advice}"));
        }
        let verdict = match status {
            Status::Fine if diagnostics.is_empty() => "valid",
            Status::Fine => "valid, with warnings",
            Status::Invalid if lacks_schema(input, diagnostics) => "no schema",
            Status::Invalid => "invalid",
            Status::CouldNotRun => "not read",
        };
        console.line(format_args!("{}: {verdict}", printable(&input.name())));
        status
    }
}

/// Whether it is a vendor's own document in a project, which nothing can judge.
fn lacks_schema(input: &Input, diagnostics: &[Diagnostic]) -> bool {
    let is_about_root = |own: &Diagnostic| {
        own.is_error() && own.code == Code::SchemaNotFound && own.path.matches('/').count() == 1
    };
    input.document().is_some() && diagnostics.iter().any(is_about_root)
}

#[derive(Default)]
struct Tally {
    status: Status,
    total: usize,
    failed: usize,
    without_schema: usize,
    has_documents: bool,
}

impl Tally {
    fn add(&mut self, status: Status, lacks_schema: bool) {
        self.without_schema += usize::from(lacks_schema);
        self.status = self.status.max(status);
        self.total += 1;
        self.failed += usize::from(status != Status::Fine);
    }
}

struct Job {
    input: Input,
    validator: Result<Validator>,
    /// It was not found in a folder.
    is_named: bool,
}

impl Job {
    /// Lets go of the validator, and with the last of a folder of the schemas that it loaded.
    fn validate(self) -> (Input, Vec<Diagnostic>, bool) {
        let report =
            self.validator.and_then(|validator| Ok(validator.validate_reader(self.input.open()?)));
        let found =
            report.map_or_else(|error| error.diagnostics().to_vec(), |report| report.diagnostics);
        (self.input, found, self.is_named)
    }
}
