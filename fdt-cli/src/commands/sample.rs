//! `fdt sample`: valid and invalid documents for a schema, as a conformance suite.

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

    /// The folder for valid/, invalid/ and manifest.json
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Chooses the values and the random documents
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,

    #[command(flatten)]
    imports: SchemaFolders,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let imports = self.imports.load()?;
        let mut copies = Copies::default();
        let schema = copies.file(&self.schema, &imports)?;
        let suite = fdt_tools::sample(schema, &imports, self.seed);
        write_output(suite.map(|suite| suite.files()), &self.out, &copies, console)
    }
}
