use std::path::PathBuf;

use clap::Args;
use fdt_runtime::{Result, SchemaSet};
use fdt_tools::Change;
use serde::Serialize;

use crate::arguments::{Format, SchemaFolders};
use crate::bundled::Copies;
use crate::console::Console;
use crate::status::Status;
use crate::table::Table;

#[derive(Args)]
#[command(
    after_help = "Exits with 1 if a change breaks documents, stored JSON or Rust code, or a schema is invalid."
)]
pub struct Arguments {
    /// The earlier schema file or folder, or the module or file name of a bundled schema
    old: PathBuf,

    /// The later one
    new: PathBuf,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    #[command(flatten)]
    imports: SchemaFolders,
}

#[derive(Serialize)]
struct ChangeJson<'c> {
    schema: &'c str,
    path: &'c str,
    description: &'c str,
    breaks_documents: bool,
    breaks_json: bool,
    breaks_code: bool,
}

impl<'c> From<&'c Change> for ChangeJson<'c> {
    fn from(change: &'c Change) -> Self {
        let Change { schema, path, description, .. } = change;
        let Change { breaks_documents, breaks_json, breaks_code, .. } = *change;
        Self { schema, path, description, breaks_documents, breaks_json, breaks_code }
    }
}

fn row(change: &Change) -> Vec<String> {
    let all = [
        ("documents", change.breaks_documents),
        ("JSON", change.breaks_json),
        ("code", change.breaks_code),
    ];
    let broken: Vec<_> = all.iter().filter(|(_, breaks)| *breaks).map(|(whom, _)| *whom).collect();
    let broken = if broken.is_empty() { "neither".into() } else { broken.join(", ") };
    [&broken, &change.schema, &change.path, &change.description].map(String::clone).into()
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let (mut old, mut new) = (Copies::default(), Copies::default());
        // If the user's folders counted here, `diff A.xml mine/A.xml --schemas mine` would compare a
        // file with itself.
        let bundled = SchemaSet::bundled();
        let changes = match fdt_tools::diff(
            old.file(&self.old, &bundled)?,
            new.file(&self.new, &bundled)?,
            &self.imports.load()?,
        ) {
            Ok(changes) => changes,
            Err(error) => return Ok(console.diagnostics(error.diagnostics(), None)),
        };
        match self.format {
            Format::Text if changes.is_empty() => console.line("no changes"),
            Format::Text => console.table(
                &Table::new(&["BREAKS", "SCHEMA", "WHERE", "CHANGE"])
                    .with_rows(changes.iter().map(row)),
            ),
            Format::Json => {
                changes.iter().for_each(|change| console.json_line(&ChangeJson::from(change)))
            }
        }
        Ok(if changes.iter().any(Change::is_breaking) { Status::Invalid } else { Status::Fine })
    }
}
