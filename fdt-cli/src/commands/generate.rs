//! `fdt generate`: Rust bindings for schemas.

use std::path::{Path, PathBuf};

use clap::Args;
use fdt_codegen::Config;
use fdt_runtime::Result;
use fdt_tools::Output;
use fdt_xdr::files::shown;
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
    rename: Vec<Rename>,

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

#[derive(Clone)]
struct Rename {
    path: String,
    name: String,
}

fn parse_rename(text: &str) -> Result<Rename, &'static str> {
    let (path, name) = text.rsplit_once('=').ok_or("expected PATH=NAME")?;
    Ok(Rename { path: path.into(), name: name.into() })
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let mut copies = Copies::default();
        let schemas = copies.files(&self.schemas, &self.imports.load()?)?;
        match self.config(&schemas).render() {
            Ok(output) if self.check => Ok(check_folder(&output, &self.out, console)),
            output => write_output(output, &self.out, &copies, console),
        }
    }

    fn config(&self, schemas: &[PathBuf]) -> Config {
        let mut config = Config::new();
        for path in schemas {
            config = if path.is_dir() { config.schema_dir(path) } else { config.schema_file(path) };
        }
        for folder in &self.imports.folders {
            config = config.import_dir(folder);
        }
        for path in &self.boxed {
            config = config.boxed(path);
        }
        if let Some(path) = &self.runtime_crate {
            config = config.runtime_crate(path);
        }
        for Rename { path, name } in &self.rename {
            config = config.rename(path, name);
        }
        for derive in &self.derive {
            config = match derive.split_once('=') {
                Some((type_path, trait_path)) => config.derive_for(type_path, trait_path),
                None => config.derive(derive),
            };
        }
        config
    }
}

/// Lists the files in the folder that are not what would be generated now.
fn check_folder(output: &Output, folder: &Path, console: &mut Console) -> Status {
    let stale_files = output.stale_files(folder);
    if stale_files.is_empty() {
        return Status::Fine;
    }
    for path in &stale_files {
        console.line(format_args!("{}: stale", printable(&shown(path))));
    }
    console.remark("the generated code is not up to date; run this without --check");
    Status::Invalid
}
