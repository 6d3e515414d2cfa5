//! `fdt infer`: schemas that are worked out from sample documents.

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
    /// Sample documents, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The folder for the schemas
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    #[command(flatten)]
    known: SchemaFolders,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        write_output(
            fdt_tools::infer(&self.paths, &self.known.load()?),
            &self.out,
            &Copies::default(),
            console,
        )
    }
}
