//! `fdt extract`: lists the documents in project files, archives and logs, or writes them out.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use fdt_project::{Document, Finder};
use fdt_runtime::{Code, Error, Result};
use fdt_xdr::files;
use indicatif::ProgressBar;
use serde::Serialize;

use crate::arguments::Format;
use crate::console::Console;
use crate::input::Input;
use crate::limits::LimitArguments;
use crate::progress::spinner;
use crate::status::Status;
use crate::table::Table;
use crate::wording::counted;

#[derive(Args)]
pub struct Arguments {
    /// Project files, archives, logs, folders of them, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Write each document into this folder, as UTF-8
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    #[command(flatten)]
    limits: LimitArguments,
}

/// How many characters of a schema's name go into the name of a file.
const MAX_NAME_LENGTH: usize = 60;

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let limits = self.limits.of_projects();
        let mut extraction = Extraction::new(self.format, self.out.as_deref(), console);
        // All are listed first, so that what is written is not found again.
        let inputs: Vec<_> =
            self.paths.iter().flat_map(|path| Input::expand_to_any(path)).collect();

        let mut advice = None;
        for input in inputs {
            match input.and_then(|input| Ok((input.name(), input.bytes(&limits)?))) {
                Ok((name, bytes)) => {
                    advice = crate::advice::for_file(&name, &bytes);
                    let finder = Finder::new().limits(limits);
                    finder.for_each(&name, &bytes, |document| extraction.add(document));
                }
                Err(error) => extraction.add_error(&error),
            }
        }
        Ok(extraction.finish(advice.as_deref()))
    }
}

/// Writes and lists the documents as they are found.
struct Extraction<'e> {
    console: &'e mut Console,
    format: Format,
    folder: Option<OutFolder<'e>>,
    bar: ProgressBar,
    /// The text format is printed at the end, when the widths of its columns are known.
    table: Table,
    count: usize,
    status: Status,
}

#[derive(Serialize)]
struct DocumentJson<'d> {
    source: &'d str,
    root: &'d str,
    namespace: &'d str,
    bytes: usize,
    file: Option<&'d str>,
}

impl<'e> Extraction<'e> {
    fn new(format: Format, folder: Option<&'e Path>, console: &'e mut Console) -> Self {
        let table = match folder {
            Some(_) => Table::new(&["SCHEMA", "ROOT", "BYTES", "FILE", "SOURCE"]),
            None => Table::new(&["SCHEMA", "ROOT", "BYTES", "SOURCE"]),
        };
        let folder = folder.map(|path| OutFolder { path, last_number: 0 });
        Self { console, format, folder, bar: spinner(), table, count: 0, status: Status::Fine }
    }

    fn add(&mut self, document: Result<Document>) {
        if let Err(error) = document.and_then(|document| self.add_document(&document)) {
            self.add_error(&error);
        }
    }

    fn add_error(&mut self, error: &Error) {
        let status = self.bar.suspend(|| self.console.diagnostics(error.diagnostics()));
        self.status = self.status.max(status);
    }

    fn add_document(&mut self, document: &Document) -> Result<()> {
        let file = match &mut self.folder {
            Some(folder) => Some(folder.write(document)?),
            None => None,
        };
        self.count += 1;
        self.bar.set_message(counted(self.count, "document"));

        self.bar.suspend(|| {
            self.console.diagnostics(&document.warnings);
            match self.format {
                Format::Text => add_row(&mut self.table, document, file.as_deref()),
                Format::Json => self.console.json_line(&DocumentJson {
                    source: &document.source,
                    root: &document.root,
                    namespace: &document.namespace,
                    bytes: document.xml.len(),
                    file: file.as_deref(),
                }),
            }
        });
        Ok(())
    }

    /// Ends the listing. `advice` is about the last file, and is given if nothing was found at all.
    fn finish(self, advice: Option<&str>) -> Status {
        self.bar.finish_and_clear();
        if self.count == 0 && self.status == Status::Fine {
            let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
            self.console.remark(&format!("warning: no FDT document was found{advice}"));
        } else if self.count > 0 && self.format == Format::Text {
            self.console.table(&self.table);
        }
        self.status
    }
}

fn add_row(table: &mut Table, document: &Document, file: Option<&str>) {
    table.push(document.schema());
    table.push(&document.root);
    table.push(document.xml.len());
    if let Some(file) = file {
        table.push(file);
    }
    table.push(&document.source);
}

/// The folder of `--out`, whose files are numbered from 1.
struct OutFolder<'p> {
    path: &'p Path,
    last_number: usize,
}

impl OutFolder<'_> {
    /// Writes a document, and returns the path of its file. A file with other content is never
    /// replaced.
    fn write(&mut self, document: &Document) -> Result<String> {
        self.last_number += 1;
        let path = self.path.join(file_name(self.last_number, document));
        let xml = document.xml.as_bytes();

        if let Ok(existing) = fs::symlink_metadata(&path) {
            let is_same = existing.is_file() && fs::read(&path).is_ok_and(|old| old == xml);
            if !is_same {
                let message = "another file is in the way; move it, or choose another folder";
                return Err(Error::new(Code::Io, message).in_file(&files::shown(&path)));
            }
        } else {
            files::replace(&path, xml)?;
        }
        Ok(files::shown(&path))
    }
}

/// The number, and only the letters and digits of the schema's name. So nothing in a document can
/// choose a place outside the folder.
fn file_name(number: usize, document: &Document) -> String {
    let schema = files::stem(document.schema());
    let schema = schema.strip_suffix("Schema").unwrap_or(schema);
    let name: String =
        schema.chars().filter(char::is_ascii_alphanumeric).take(MAX_NAME_LENGTH).collect();
    format!("{number:04}-{name}.xml")
}
