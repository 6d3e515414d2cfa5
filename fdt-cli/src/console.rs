//! Results on standard output, and diagnostics on standard error.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use fdt_runtime::{Code, Diagnostic, Error, Parsed, Position, Result};
use fdt_xdr::text::printable;
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::destination::Destination;
use crate::escaping;
use crate::excerpt::{Excerpt, excerpts};
use crate::input::Input;
use crate::table::Table;
use crate::terminal::{error_width, output_width, wrapped};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Fine = 0,
    Invalid = 1,
    CouldNotRun = 2,
}

impl Status {
    pub fn of(diagnostics: &[Diagnostic]) -> Self {
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let status = |error: &Diagnostic| {
            if matches!(error.code, Code::Io | Code::InvalidConfig) {
                Self::CouldNotRun
            } else {
                Self::Invalid
            }
        };
        errors.map(status).max().unwrap_or(Self::Fine)
    }
}

/// A diagnostic in the JSON that commands print.
#[derive(Serialize)]
pub struct DiagnosticJson<'d> {
    severity: String,
    code: &'static str,
    message: &'d str,
    line: Option<u64>,
    column: Option<u64>,
    path: &'d str,
}

impl<'d> DiagnosticJson<'d> {
    /// With its place in the file that holds the input.
    pub fn within(diagnostic: &'d Diagnostic, input: &Input) -> Self {
        let position = diagnostic
            .position
            .map(|at| if diagnostic.file.is_none() { input.locate(at).1 } else { at });
        let (line, column) = position.map(|at| (at.line, at.column)).unzip();
        Self { line, column, ..diagnostic.into() }
    }
}

impl<'d> From<&'d Diagnostic> for DiagnosticJson<'d> {
    fn from(diagnostic: &'d Diagnostic) -> Self {
        let Diagnostic { severity, code, message, position, path, .. } = diagnostic;
        let (line, column) = position.map(|at| (at.line, at.column)).unzip();
        Self { severity: severity.to_string(), code: code.as_str(), message, line, column, path }
    }
}

const BUFFER: usize = 64 << 10;

pub struct Console {
    out: BufWriter<Destination>,
    /// After a failure nothing more is written. The work goes on, so that the exit status is true.
    failure: Option<io::Error>,
    width: Option<usize>,
}

impl Console {
    pub fn new() -> Self {
        Self {
            out: BufWriter::with_capacity(BUFFER, Destination::Standard(io::stdout())),
            failure: None,
            width: output_width(),
        }
    }

    /// Sends the results to a file instead.
    pub fn redirect(&mut self, path: &Path) -> Result<()> {
        *self.out.get_mut() = Destination::open(path).map_err(|cause| Error::io(path, &cause))?;
        Ok(())
    }

    pub fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        if self.failure.is_none() {
            self.failure = write(&mut self.out).err();
        }
    }

    pub fn flush(&mut self) {
        self.write(|out| out.flush());
    }

    pub fn line(&mut self, line: impl Display) {
        self.write(|out| writeln!(out, "{line}"));
    }

    pub fn json(&mut self, value: &impl Serialize, is_pretty: bool) {
        self.write(|out| {
            let mut out = BufWriter::with_capacity(
                if is_pretty { BUFFER } else { 4096 },
                escaping::Json(out),
            );
            if is_pretty {
                serde_json::to_writer_pretty(&mut out, value)
            } else {
                serde_json::to_writer(&mut out, value)
            }?;
            out.into_inner().map(drop).map_err(io::Error::from)
        });
        self.line("");
    }

    /// Prints lines of JSON that are written already.
    pub fn json_lines(&mut self, lines: &[u8]) {
        self.write(|out| escaping::Json(out).write_all(lines));
    }

    pub fn xml(&mut self, xml: &str) {
        let is_terminal = self.out.get_ref().is_terminal();
        self.write(|out| escaping::write_xml(out, xml, is_terminal));
        self.line("");
    }

    pub fn table(&mut self, table: &Table) {
        let width = self.width();
        self.write(|out| table.write(out, width));
    }

    /// A line for people. On a terminal, it continues with this indentation.
    pub fn prose(&mut self, line: &str, indent: usize) {
        match self.width() {
            Some(width) => self.line(wrapped(line, width, indent)),
            None => self.line(line),
        }
    }

    fn width(&self) -> Option<usize> {
        self.width.filter(|_| self.out.get_ref().is_terminal())
    }

    /// Prints a remark for people, which is not part of the result.
    pub fn remark(&mut self, text: &str) {
        self.flush();
        let text = error_width().map_or(text.into(), |width| wrapped(text, width, 4));
        // There is nowhere to report that standard error fails.
        _ = writeln!(anstream::stderr(), "{text}");
    }

    /// Prints diagnostics with their source. Those that name no file are about `input`.
    pub fn diagnostics(&mut self, diagnostics: &[Diagnostic], input: Option<&Input>) -> Status {
        if !diagnostics.is_empty() {
            self.remark(&render(diagnostics, input));
        }
        Status::of(diagnostics)
    }

    /// Prints what reading an input gave, and returns the value or the status to exit with.
    pub fn parsed<T>(&mut self, result: Result<Parsed<T>>, input: &Input) -> Result<T, Status> {
        let is_other_kind = |error: &Error| {
            matches!(error.code(), Code::MalformedXml | Code::Encoding | Code::SchemaNotFound)
        };
        let parsed =
            result.map_err(|error| match input.advice().filter(|_| is_other_kind(&error)) {
                Some(advice) => {
                    self.diagnostics(Error::new(error.code(), advice).diagnostics(), Some(input))
                }
                None => self.diagnostics(error.diagnostics(), Some(input)),
            })?;
        self.diagnostics(&parsed.warnings, Some(input));
        Ok(parsed.value)
    }

    pub fn finish(mut self, status: Status) -> Status {
        self.flush();
        let destination =
            std::mem::replace(self.out.get_mut(), Destination::Standard(io::stdout()));
        if self.failure.is_none() {
            self.failure = destination.finish(status == Status::Fine).err();
        }
        // What a file has not taken must not turn up on standard output.
        let failure = self.failure.take();
        _ = std::mem::replace(&mut self.out, BufWriter::new(Destination::Standard(io::stdout())))
            .into_parts();
        match failure.filter(|failure| failure.kind() != ErrorKind::BrokenPipe) {
            Some(failure) => {
                self.remark(&format!("error: cannot write the result: {failure}"));
                Status::CouldNotRun
            }
            None => status,
        }
    }
}

/// A bar on standard error, which shows only on a terminal.
pub fn progress_bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length as u64).with_style(style)
}

/// The same for work of unknown length.
pub fn spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::new_spinner().with_style(style);
    bar.enable_steady_tick(std::time::Duration::from_millis(200));
    bar
}

fn render(diagnostics: &[Diagnostic], input: Option<&Input>) -> String {
    let mut rendered = Vec::new();
    for group in diagnostics.chunk_by(|a, b| a.file == b.file) {
        let named = group[0].file.as_ref().map(Input::new);
        let source = named.as_ref().or(input);
        let positions = group.iter().filter_map(|diagnostic| diagnostic.position);
        let excerpts =
            source.map_or_else(BTreeMap::new, |source| excerpts(source.reopen(), positions));
        rendered.extend(group.iter().map(|diagnostic| {
            let excerpt = diagnostic.position.and_then(|at| excerpts.get(&at));
            let (name, position) =
                match source.zip(diagnostic.position).map(|(own, at)| own.locate(at)) {
                    Some((name, position)) => (Some(name), Some(position)),
                    None => (source.map(Input::name), diagnostic.position),
                };
            render_one(
                diagnostic,
                name.map(|own| printable(&own).into_owned()).as_deref(),
                position,
                excerpt,
            )
        }));
    }
    rendered.join("\n\n") + "\n"
}

fn render_one<'a>(
    diagnostic: &'a Diagnostic,
    file: Option<&'a str>,
    position: Option<Position>,
    excerpt: Option<&Excerpt>,
) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let mut group =
        Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.as_str()));
    let position = position.filter(|_| diagnostic.code != Code::TooManyDiagnostics);
    match (position.zip(excerpt), file) {
        (Some((at, excerpt)), _) => {
            let snippet = Snippet::source(&excerpt.text).path(file).line_start(at.line as usize);
            group = group
                .element(snippet.annotation(AnnotationKind::Primary.span(excerpt.span.clone())));
        }
        (None, Some(file)) => {
            let at = |origin: Origin<'a>, at: Position| {
                origin.line(at.line as usize).char_column(at.column as usize)
            };
            group = group.element(position.into_iter().fold(Origin::path(file), at));
        }
        (None, None) => {}
    }
    if !diagnostic.path.is_empty() {
        group = group.element(Level::NOTE.message(format!("at {}", printable(&diagnostic.path))));
    }
    let rendered = Renderer::styled().term_width(error_width().unwrap_or(400)).render(&[group]);
    // The renderer counts the column within the excerpt, which may be the middle of a long line.
    let Some(((Position { line, column }, excerpt), file)) = position.zip(excerpt).zip(file) else {
        return rendered;
    };
    let within = excerpt.text[..excerpt.span.start].chars().count() + 1;
    rendered.replacen(&format!("{file}:{line}:{within}\n"), &format!("{file}:{line}:{column}\n"), 1)
}
