//! `fdt xsd`: a schema and its imports as XSD.

use std::path::PathBuf;

use clap::Args;
use fdt_runtime::Result;

use crate::arguments::SchemaFolders;
use crate::bundled;
use crate::console::Console;
use crate::out_folder::write_output;
use crate::status::Status;

#[derive(Args)]
pub struct Arguments {
    /// A schema file, or the module or file name of a bundled schema
    schema: PathBuf,

    /// The folder for the .xsd files
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    #[command(flatten)]
    imports: SchemaFolders,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let schema = bundled::file_name(&self.schema)?;
        let output = fdt_tools::xsd(schema, &self.imports.load()?);
        write_output(output, &self.out, console)
    }
}
