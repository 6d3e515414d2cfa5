//! `fdt diff`: the changes between two versions of schemas, and what each breaks.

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

fn table(changes: &[Change]) -> Table {
    let mut table = Table::new(&["BREAKS", "SCHEMA", "WHERE", "CHANGE"]);
    for change in changes {
        table.push(what_breaks(change));
        table.push(&change.schema);
        table.push(&change.path);
        table.push(&change.description);
    }
    table
}

fn what_breaks(change: &Change) -> String {
    let mut broken = Vec::new();
    if change.breaks_documents {
        broken.push("documents");
    }
    if change.breaks_json {
        broken.push("JSON");
    }
    if change.breaks_code {
        broken.push("code");
    }
    if broken.is_empty() { "neither".into() } else { broken.join(", ") }
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let mut old_copies = Copies::default();
        let mut new_copies = Copies::default();
        // If the user's folders counted here, `diff A.xml mine/A.xml --schemas mine` would compare a
        // file with itself.
        let bundled = SchemaSet::bundled();
        let old = old_copies.file(&self.old, &bundled)?;
        let new = new_copies.file(&self.new, &bundled)?;
        let changes = match fdt_tools::diff(old, new, &self.imports.load()?) {
            Ok(changes) => changes,
            Err(error) => return Ok(console.diagnostics(error.diagnostics())),
        };

        match self.format {
            Format::Text if changes.is_empty() => console.line("no changes"),
            Format::Text => console.table(&table(&changes)),
            Format::Json => {
                for change in &changes {
                    console.json_line(&ChangeJson::from(change));
                }
            }
        }
        Ok(if changes.iter().any(Change::is_breaking) { Status::Invalid } else { Status::Fine })
    }
}
