//! `fdt xsd`: a schema and its imports as XSD.

use std::path::PathBuf;

use clap::Args;
use fdt_runtime::Result;

use crate::arguments::SchemaFolders;
use crate::bundled::Copies;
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
        let imports = self.imports.load()?;
        let mut copies = Copies::default();
        let schema = copies.file(&self.schema, &imports)?;
        let output = fdt_tools::xsd(schema, &imports);
        write_output(output, &self.out, &copies, console)
    }
}
