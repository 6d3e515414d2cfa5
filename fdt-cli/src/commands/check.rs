use std::path::PathBuf;

use clap::Args;
use fdt_runtime::{Result, Severity};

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
        diagnostics.iter_mut().flat_map(|own| &mut own.file).for_each(|file| copies.shorten(file));
        if self.warnings.are_denied {
            diagnostics.iter_mut().for_each(|found| found.severity = Severity::Error);
        }
        if self.format == Format::Json {
            diagnostics.iter().for_each(|found| console.json_line(found));
        } else {
            console.diagnostics(&diagnostics, None);
            let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
            console.line(format_args!(
                "{}, {}",
                counted(errors, "error"),
                counted(diagnostics.len() - errors, "warning")
            ));
        }
        Ok(Status::of(&diagnostics))
    }
}
