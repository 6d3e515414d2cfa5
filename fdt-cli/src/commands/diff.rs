use std::path::PathBuf;

use clap::Args;
use fdt_runtime::Result;
use fdt_tools::Change;
use serde::Serialize;

use crate::arguments::{Format, SchemaFolders};
use crate::console::{Console, Status};

#[derive(Args)]
#[command(after_help = "Exits with 1 if a change breaks existing documents or existing Rust code.")]
pub struct Arguments {
    /// The earlier schema file or folder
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
    breaks_code: bool,
}

fn row(change: &Change) -> Vec<String> {
    let breaks = match (change.breaks_documents, change.breaks_code) {
        (true, true) => "documents, code",
        (true, false) => "documents",
        (false, true) => "code",
        (false, false) => "neither",
    };
    [breaks, &change.schema, &change.path, &change.description].map(str::to_owned).into()
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let changes = fdt_tools::diff(&self.old, &self.new, &self.imports.load()?)?;
        match self.format {
            Format::Text if changes.is_empty() => console.line("no changes"),
            Format::Text => console.table(
                &["BREAKS", "SCHEMA", "WHERE", "CHANGE"],
                &changes.iter().map(row).collect::<Vec<_>>(),
            ),
            Format::Json => {
                for &Change {
                    ref schema,
                    ref path,
                    ref description,
                    breaks_documents,
                    breaks_code,
                    ..
                } in &changes
                {
                    console.json(
                        &ChangeJson { schema, path, description, breaks_documents, breaks_code },
                        false,
                    );
                }
            }
        }
        Ok(if changes.iter().any(|change| change.breaks_documents || change.breaks_code) {
            Status::Invalid
        } else {
            Status::Fine
        })
    }
}
