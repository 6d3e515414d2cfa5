//! Results on standard output, and diagnostics on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use fdt_runtime::{Diagnostic, Error, Parsed, Result};
use serde::Serialize;

use crate::destination::Destination;
use crate::input::{Input, suggests_no_document};
use crate::status::Status;
use crate::table::Table;
use crate::terminal::{error_width, output_width, wrapped};
use crate::{escaping, snippets};

const BUFFER_BYTES: usize = 64 << 10;
/// Each line of JSON gets a new buffer, so that one is small.
const JSON_LINE_BUFFER_BYTES: usize = 4096;
/// The indentation with which a long remark continues on a terminal.
const REMARK_INDENT: usize = 4;

pub struct Console {
    out: BufWriter<Destination>,
    /// After a failure nothing more is written. The work goes on, so that the exit status is true.
    failure: Option<io::Error>,
    /// The width of standard output, if that is a terminal.
    terminal_width: Option<usize>,
}

impl Console {
    pub fn new() -> Self {
        Self {
            out: BufWriter::with_capacity(BUFFER_BYTES, Destination::Standard(io::stdout())),
            failure: None,
            terminal_width: output_width(),
        }
    }

    /// Sends the results to a file instead.
    pub fn redirect(&mut self, path: &Path) -> Result<()> {
        *self.out.get_mut() = Destination::open(path).map_err(|cause| Error::io(path, &cause))?;
        Ok(())
    }

    /// Writes a part of the result. If that fails, `finish` reports it.
    pub fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        if self.failure.is_none() {
            self.failure = write(&mut self.out).err();
        }
    }

    /// Whether the result can no longer be written, perhaps because its reader has gone.
    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn flush(&mut self) {
        self.write(|out| out.flush());
    }

    pub fn line(&mut self, line: impl Display) {
        self.write(|out| writeln!(out, "{line}"));
    }

    /// Prints a value as one line of JSON.
    pub fn json_line(&mut self, value: &impl Serialize) {
        self.json(JSON_LINE_BUFFER_BYTES, |out| serde_json::to_writer(out, value));
    }

    /// Prints a value as indented JSON.
    pub fn pretty_json(&mut self, value: &impl Serialize) {
        self.json(BUFFER_BYTES, |out| serde_json::to_writer_pretty(out, value));
    }

    /// serde_json writes a few bytes at a time. They are gathered, because escaping is faster on
    /// long pieces.
    fn json(
        &mut self,
        buffer_bytes: usize,
        serialize: impl FnOnce(&mut BufWriter<escaping::Json<'_>>) -> serde_json::Result<()>,
    ) {
        self.write(|out| {
            let mut buffer = BufWriter::with_capacity(buffer_bytes, escaping::Json(out));
            serialize(&mut buffer)?;
            // Unlike `flush`, this empties only this buffer, and not that of the console too.
            buffer.into_inner()?;
            Ok(())
        });
        self.line("");
    }

    /// Prints lines of JSON that are serialized already.
    pub fn serialized_json(&mut self, lines: &[u8]) {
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

    /// Prints a line for people. If it is too long for the terminal, it continues with this
    /// indentation.
    pub fn prose(&mut self, line: &str, indent: usize) {
        match self.width() {
            Some(width) => self.line(wrapped(line, width, indent)),
            None => self.line(line),
        }
    }

    /// The width that results must fit into. A pipe or a file has none.
    fn width(&self) -> Option<usize> {
        let width = self.terminal_width?;
        self.out.get_ref().is_terminal().then_some(width)
    }

    /// Prints a remark for people, which is not part of the result.
    pub fn remark(&mut self, text: &str) {
        self.flush();
        print_to_standard_error(text);
    }

    /// Prints diagnostics, with the source of each that names a file.
    pub fn diagnostics(&mut self, diagnostics: &[Diagnostic]) -> Status {
        self.print_diagnostics(diagnostics, None)
    }

    /// Prints diagnostics with their source. Those that name no file are about `input`.
    pub fn diagnostics_about(&mut self, input: &Input, diagnostics: &[Diagnostic]) -> Status {
        self.print_diagnostics(diagnostics, Some(input))
    }

    fn print_diagnostics(&mut self, diagnostics: &[Diagnostic], input: Option<&Input>) -> Status {
        if !diagnostics.is_empty() {
            self.remark(&snippets::render(diagnostics, input));
        }
        Status::of(diagnostics)
    }

    /// Prints what reading an input gave, and returns the value or the status to exit with.
    pub fn parsed<T>(&mut self, result: Result<Parsed<T>>, input: &Input) -> Result<T, Status> {
        match result {
            Ok(parsed) => {
                self.diagnostics_about(input, &parsed.warnings);
                Ok(parsed.value)
            }
            Err(mut error) => {
                // For an archive, say, advice helps more than the first byte that is no XML.
                if suggests_no_document(error.code())
                    && let Some(advice) = input.advice()
                {
                    error = Error::new(error.code(), advice);
                }
                Err(self.diagnostics_about(input, error.diagnostics()))
            }
        }
    }

    /// Completes the output. Returns the command's status, unless its result could not be written.
    pub fn finish(mut self, status: Status) -> Status {
        self.flush();
        // Dropping the buffer would try again to write what a failure has left in it.
        let (destination, _unwritten) = self.out.into_parts();
        let written = match self.failure {
            Some(failure) => Err(failure),
            None => destination.finish(status == Status::Fine),
        };

        match written {
            Ok(()) => status,
            // A reader such as `head` has seen enough.
            Err(failure) if failure.kind() == ErrorKind::BrokenPipe => status,
            Err(failure) => {
                print_to_standard_error(&format!("error: cannot write the result: {failure}"));
                Status::CouldNotRun
            }
        }
    }
}

fn print_to_standard_error(text: &str) {
    let text = match error_width() {
        Some(width) => wrapped(text, width, REMARK_INDENT),
        None => text.to_owned(),
    };
    // There is nowhere to report that standard error fails.
    _ = writeln!(anstream::stderr(), "{text}");
}
