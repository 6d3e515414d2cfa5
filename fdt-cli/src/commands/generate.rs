use std::path::PathBuf;

use clap::Args;
use fdt_codegen::Config;
use fdt_runtime::Result;
use fdt_xdr::text::printable;

use crate::arguments::SchemaFolders;
use crate::bundled::Copies;
use crate::console::Console;
use crate::out_folder::write_output;
use crate::status::Status;

#[derive(Args)]
pub struct Arguments {
    /// Schema files, or folders whose sub-folders become modules
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,

    /// The folder for mod.rs and the modules
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Write nothing, and exit with 1 if the folder is not up to date
    #[arg(long)]
    check: bool,

    /// Rename a module, type, field or variant, as in Pump::max_rpm=rated_speed (repeatable)
    #[arg(long, value_name = "PATH=NAME", value_parser = parse_rename)]
    rename: Vec<(String, String)>,

    /// Derive a trait for every type, or with TYPE= for one (repeatable)
    #[arg(long, value_name = "[TYPE=]TRAIT")]
    derive: Vec<String>,

    /// Put the element of a field or variant into a Box, as in Pump::motor (repeatable)
    #[arg(long, value_name = "PATH")]
    boxed: Vec<String>,

    /// The path of fdt-runtime, if it is renamed
    #[arg(long, value_name = "PATH")]
    runtime_crate: Option<String>,

    #[command(flatten)]
    imports: SchemaFolders,
}

fn parse_rename(text: &str) -> Result<(String, String), &'static str> {
    text.rsplit_once('=').map(|(path, name)| (path.into(), name.into())).ok_or("expected PATH=NAME")
}

impl Arguments {
    fn config(&self) -> Config {
        let config = self.schemas.iter().fold(Config::new(), |config, path| {
            if path.is_dir() { config.schema_dir(path) } else { config.schema_file(path) }
        });
        let config = self.imports.folders.iter().fold(config, Config::import_dir);
        let config = self.boxed.iter().fold(config, Config::boxed);
        let config = self.runtime_crate.iter().fold(config, Config::runtime_crate);
        let config =
            self.rename.iter().fold(config, |config, (path, name)| config.rename(path, name));
        self.derive.iter().fold(config, |config, derive| match derive.split_once('=') {
            Some((target, name)) => config.derive_for(target, name),
            None => config.derive(derive),
        })
    }

    pub fn run(mut self, console: &mut Console) -> Result<Status> {
        let mut copies = Copies::default();
        self.schemas = copies.files(&self.schemas, &self.imports.load()?)?;
        match self.config().render() {
            Ok(output) if self.check => {
                let stale = output.stale_files(&self.out);
                stale.iter().for_each(|path| {
                    console.line(format_args!("{}: stale", printable(&fdt_xdr::files::shown(path))))
                });
                if stale.is_empty() {
                    return Ok(Status::Fine);
                }
                console.remark("the generated code is not up to date; run this without --check");
                Ok(Status::Invalid)
            }
            output => write_output(output, &self.out, console),
        }
    }
}
