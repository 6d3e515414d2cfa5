use std::path::{Path, PathBuf};

use clap::Args;
use fdt_project::{Document, Finder};
use fdt_runtime::{Code, Error, Result};
use fdt_xdr::files;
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

#[derive(Serialize)]
struct DocumentJson<'d> {
    source: &'d str,
    root: &'d str,
    namespace: &'d str,
    bytes: usize,
    file: Option<&'d str>,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let limits = self.limits.of_projects();
        let header = ["SCHEMA", "ROOT", "BYTES", "FILE", "SOURCE"].into_iter();
        let mut table = Table::new(
            &header.filter(|title| *title != "FILE" || self.out.is_some()).collect::<Vec<_>>(),
        );
        let (bar, mut status, mut count) = (spinner(), Status::Fine, 0);
        let mut folder = self.out.as_deref().map(|path| Folder { path, number: 0 });
        // All are listed first, so that what is written is not found again.
        let inputs: Vec<_> =
            self.paths.iter().flat_map(|path| Input::expand_to_any(path)).collect();
        let mut advice = None;
        for input in inputs {
            let mut visit = |found: Result<Document>| {
                let listed = found.and_then(|document| {
                    let file = folder.as_mut().map(|folder| folder.write(&document)).transpose()?;
                    count += 1;
                    bar.set_message(counted(count, "document"));
                    bar.suspend(|| self.list(&document, file.as_deref(), &mut table, console));
                    Ok(())
                });
                if let Err(error) = listed {
                    status =
                        status.max(bar.suspend(|| console.diagnostics(error.diagnostics(), None)));
                }
            };
            match input.and_then(|input| Ok((input.name(), input.bytes(&limits)?))) {
                Ok((name, bytes)) => {
                    advice = fdt_project::advice(&name, &bytes);
                    Finder::new().limits(limits).for_each(&name, &bytes, &mut visit)
                }
                Err(error) => visit(Err(error)),
            }
        }
        bar.finish_and_clear();
        if count == 0 && status == Status::Fine {
            let advice = advice.map(|own| format!("; {own}")).unwrap_or_default();
            console.remark(&format!("warning: no FDT document was found{advice}"));
        } else if count > 0 && self.format == Format::Text {
            console.table(&table);
        }
        Ok(status)
    }

    fn list(
        &self,
        document: &Document,
        file: Option<&str>,
        table: &mut Table,
        console: &mut Console,
    ) {
        console.diagnostics(&document.warnings, None);
        let (Document { source, root, namespace, .. }, bytes) = (document, document.xml.len());
        match self.format {
            Format::Json => {
                console.json_line(&DocumentJson { source, root, namespace, bytes, file })
            }
            Format::Text => {
                let cells = [
                    Some(document.schema()),
                    Some(root),
                    Some(&bytes.to_string()),
                    file,
                    Some(source),
                ]
                .map(|cell| cell.map(str::to_owned));
                cells.iter().flatten().for_each(|cell| table.push(cell));
            }
        }
    }
}

struct Folder<'p> {
    path: &'p Path,
    number: usize,
}

impl Folder<'_> {
    /// Returns the path. The name is a number and the letters of the schema's name, so nothing in a
    /// document can choose another place. A file with other content is never replaced.
    fn write(&mut self, document: &Document) -> Result<String> {
        let schema = files::stem(document.schema());
        let name: String = schema
            .strip_suffix("Schema")
            .unwrap_or(schema)
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .take(60)
            .collect();
        self.number += 1;
        let path = self.path.join(format!("{:04}-{name}.xml", self.number));
        let shown = files::shown(&path);
        match std::fs::symlink_metadata(&path) {
            Err(_) => files::replace(&path, document.xml.as_bytes())?,
            Ok(file)
                if file.is_file()
                    && std::fs::read(&path).is_ok_and(|old| old == document.xml.as_bytes()) => {}
            Ok(_) => {
                return Err(Error::new(
                    Code::Io,
                    "another file is in the way; move it, or choose another folder",
                )
                .in_file(&shown));
            }
        }
        Ok(shown)
    }
}
