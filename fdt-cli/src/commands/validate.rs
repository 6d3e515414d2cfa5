//! `fdt validate`: a verdict on each document. Several files are validated in parallel.

use std::path::PathBuf;

use clap::Args;
use fdt_runtime::{Diagnostic, Result, Validator};
use fdt_xdr::text::printable;
use indicatif::ProgressBar;
use rayon::prelude::*;
use serde::Serialize;

use crate::arguments::{Reading, VerdictFormat as Format};
use crate::console::Console;
use crate::diagnostic_json::DiagnosticJson;
use crate::input::Input;
use crate::progress::progress_bar;
use crate::settings::Settings;
use crate::status::Status;
use crate::wording::counted;
use crate::{advice, container, junit};

/// Results are printed in order after each batch of files, which also bounds how many are held.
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

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let settings = self.reading.load()?;
        let mut jobs = self.jobs(&settings).peekable();
        let first_job = jobs.next();
        let is_single_file = jobs.peek().is_none();
        let mut jobs = first_job.into_iter().chain(jobs).peekable();

        let bar = if is_single_file { ProgressBar::hidden() } else { self.progress_bar() };
        let mut verdicts = Verdicts::new(self.format, console);
        while jobs.peek().is_some() {
            let batch: Vec<_> = jobs.by_ref().take(BATCH).collect();
            // One file is not worth starting threads.
            let files: Vec<_> = if is_single_file {
                batch.into_iter().map(Job::validate).collect()
            } else {
                batch.into_par_iter().map(Job::validate).inspect(|_| bar.inc(1)).collect()
            };
            bar.suspend(|| {
                for file in &files {
                    self.judge(file, &settings, &mut verdicts);
                }
                verdicts.console.flush();
            });
        }
        bar.finish_and_clear();
        Ok(verdicts.finish())
    }

    /// A job for each file. Folders are walked only as far as the jobs are taken.
    fn jobs(&self, settings: &Settings) -> impl Iterator<Item = Job> {
        self.paths.iter().flat_map(move |path| {
            let is_named = !path.is_dir();
            Input::expand_to_xml(path).map(move |input| match input {
                Ok(input) => {
                    Job { validator: Ok(self.validator(&input, settings)), input, is_named }
                }
                Err(error) => {
                    let input = Input::new(error.first().file.clone().unwrap_or_default());
                    Job { validator: Err(error), input, is_named }
                }
            })
        })
    }

    fn validator(&self, input: &Input, settings: &Settings) -> Validator {
        Validator::new(settings.options(input)).with_rules(self.rules)
    }

    fn progress_bar(&self) -> ProgressBar {
        let bar = progress_bar(0);
        // Counting the files takes a walk of its own, so it is done only if someone watches.
        if !bar.is_hidden() {
            let files = self.paths.iter().flat_map(|path| Input::expand_to_xml(path));
            bar.set_length(files.count() as u64);
        }
        bar
    }

    /// Gives the verdict on a file. If the user has named it and it turns out to be a container,
    /// such as a project file, each document in it gets a verdict instead.
    fn judge(&self, file: &ValidatedFile, settings: &Settings, verdicts: &mut Verdicts<'_>) {
        let ValidatedFile { input, diagnostics, is_named } = file;
        if !is_named {
            verdicts.add(input, diagnostics);
            return;
        }

        match container::open(input, diagnostics, settings) {
            Ok(None) => verdicts.add(input, diagnostics),
            Ok(Some(bytes)) => {
                let validator = self.validator(input, settings);
                container::validate(input, &bytes, settings, &validator, |part, diagnostics| {
                    verdicts.add(part, diagnostics);
                });
                verdicts.tally.has_container = true;
            }
            Err(error) => verdicts.add(input, error.diagnostics()),
        }
    }
}

/// A file to validate, on any thread.
struct Job {
    input: Input,
    /// An error if the file could not even be listed.
    validator: Result<Validator>,
    /// The user gave this very file, and not a folder with it.
    is_named: bool,
}

struct ValidatedFile {
    input: Input,
    diagnostics: Vec<Diagnostic>,
    is_named: bool,
}

impl Job {
    /// Validates the file. This drops the validator, so that the schemas of a folder are freed with
    /// its last file.
    fn validate(self) -> ValidatedFile {
        let Self { input, validator, is_named } = self;
        let report = validator.and_then(|validator| Ok(validator.validate_reader(input.open()?)));
        let diagnostics = match report {
            Ok(report) => report.diagnostics,
            Err(error) => error.diagnostics().to_vec(),
        };
        ValidatedFile { input, diagnostics, is_named }
    }
}

/// Prints verdicts in the chosen format, and counts them.
struct Verdicts<'c> {
    console: &'c mut Console,
    format: Format,
    junit: junit::Report,
    tally: Tally,
}

#[derive(Serialize)]
struct FileJson<'d> {
    file: String,
    valid: bool,
    diagnostics: Vec<DiagnosticJson<'d>>,
}

impl<'c> Verdicts<'c> {
    fn new(format: Format, console: &'c mut Console) -> Self {
        Self { console, format, junit: junit::Report::new("validate"), tally: Tally::default() }
    }

    fn add(&mut self, input: &Input, diagnostics: &[Diagnostic]) {
        let status = Status::of(diagnostics);
        match self.format {
            Format::Text => self.print_text(input, diagnostics, status),
            Format::Json => self.print_json(input, diagnostics, status),
            Format::Junit => self.add_junit_case(input, diagnostics),
        }
        self.tally.add(status, lacks_schema(input, diagnostics));
    }

    fn print_text(&mut self, input: &Input, diagnostics: &[Diagnostic], status: Status) {
        self.console.diagnostics_about(input, diagnostics);
        if status == Status::Invalid
            && let Some(advice) = advice::for_file(&input.name(), &input.start())
        {
            self.console.remark(&format!("help: {advice}"));
        }

        let verdict = match status {
            Status::Fine if diagnostics.is_empty() => "valid",
            Status::Fine => "valid, with warnings",
            Status::Invalid if lacks_schema(input, diagnostics) => "no schema",
            Status::Invalid => "invalid",
            Status::CouldNotRun => "not read",
        };
        self.console.line(format_args!("{}: {verdict}", printable(&input.name())));
    }

    fn print_json(&mut self, input: &Input, diagnostics: &[Diagnostic], status: Status) {
        let diagnostics = diagnostics
            .iter()
            .map(|diagnostic| DiagnosticJson::within(diagnostic, input))
            .collect();
        let valid = status == Status::Fine;
        self.console.json_line(&FileJson { file: input.name(), valid, diagnostics });
    }

    fn add_junit_case(&mut self, input: &Input, diagnostics: &[Diagnostic]) {
        let mut located = diagnostics.to_vec();
        for diagnostic in &mut located {
            diagnostic.position = input.position_of(diagnostic);
        }

        // A document in a container has a name such as `plant.zef!DTM/a.xml`.
        let name = input.name();
        let file = name.split('!').next().unwrap_or_default();
        self.junit.add(file, &name, &located);
    }

    fn finish(self) -> Status {
        match self.format {
            Format::Junit => self.console.write(|out| self.junit.write(out)),
            Format::Text if self.tally.total > 1 => self.console.remark(&self.tally.summary()),
            Format::Text | Format::Json => {}
        }
        self.tally.status
    }
}

/// Whether it is a document in a container whose root has no schema. Vendors keep documents of
/// their own in projects, and nothing can judge those.
fn lacks_schema(input: &Input, diagnostics: &[Diagnostic]) -> bool {
    input.document().is_some() && diagnostics.iter().any(advice::is_root_without_schema)
}

#[derive(Default)]
struct Tally {
    status: Status,
    total: usize,
    valid: usize,
    without_schema: usize,
    /// Whether a container was among the files. If so, the numbers count documents and not files.
    has_container: bool,
}

impl Tally {
    fn add(&mut self, status: Status, lacks_schema: bool) {
        self.status = self.status.max(status);
        self.total += 1;
        self.valid += usize::from(status == Status::Fine);
        self.without_schema += usize::from(lacks_schema);
    }

    fn summary(&self) -> String {
        let noun = if self.has_container { "document" } else { "file" };
        let judged = counted(self.total - self.without_schema, noun);
        let mut summary = format!("{} of {judged} valid", self.valid);
        if self.without_schema > 0 {
            summary += &format!("; {} more without a schema", self.without_schema);
        }
        summary
    }
}
