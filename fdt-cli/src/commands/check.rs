//! `fdt check`: errors and likely mistakes in schemas.

use std::path::PathBuf;

use clap::Args;
use fdt_runtime::{Diagnostic, Result, Severity};

use crate::arguments::{Format, SchemaFolders, Warnings};
use crate::bundled::Copies;
use crate::console::Console;
use crate::status::Status;
use crate::wording::counted;

#[derive(Args)]
pub struct Arguments {
    /// Schema files or folders, or the modules or file names of bundled schemas
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    #[command(flatten)]
    imports: SchemaFolders,

    #[command(flatten)]
    warnings: Warnings,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let mut copies = Copies::default();
        let imports = self.imports.load()?;
        let mut diagnostics = fdt_tools::check(copies.files(&self.schemas, &imports)?, &imports)?;
        copies.hide_folder_in(&mut diagnostics);
        if self.warnings.are_denied {
            for diagnostic in &mut diagnostics {
                diagnostic.severity = Severity::Error;
            }
        }

        match self.format {
            Format::Text => {
                console.diagnostics(&diagnostics);
                console.line(summary(&diagnostics));
            }
            Format::Json => {
                for diagnostic in &diagnostics {
                    console.json_line(diagnostic);
                }
            }
        }
        Ok(Status::of(&diagnostics))
    }
}

fn summary(diagnostics: &[Diagnostic]) -> String {
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let warnings = diagnostics.len() - errors;
    format!("{}, {}", counted(errors, "error"), counted(warnings, "warning"))
}
