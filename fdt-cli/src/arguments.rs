//! The arguments that several commands share.
//!
//! clap turns `///` comments into help, so remarks on the types of arguments use `//`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fdt_runtime::{Options, Result, SchemaSet};

use crate::bundled::Copies;
use crate::console::Console;
use crate::limits::{AllLimits, LimitArguments};
use crate::settings::Settings;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// One JSON object a line
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum VerdictFormat {
    /// For people
    Text,
    /// One JSON object a line
    Json,
    /// A JUnit report, for a CI system
    Junit,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ListFormat {
    /// For people
    Text,
    /// A table for a spreadsheet
    Csv,
    /// One JSON object a line
    Json,
}

#[derive(Args)]
pub struct SchemaFolders {
    /// Look for schemas below this folder before the bundled ones (repeatable)
    #[arg(long = "schemas", value_name = "DIR")]
    pub folders: Vec<PathBuf>,
}

impl SchemaFolders {
    pub fn load(&self) -> Result<SchemaSet> {
        self.folders.iter().try_fold(SchemaSet::bundled(), SchemaSet::with_dir)
    }
}

// The arguments of a command that prints a result, with `--output`. That is needed because
// PowerShell's `>` would change the encoding.
#[derive(Args)]
pub struct Printing<A: Args> {
    #[command(flatten)]
    arguments: A,

    /// Write the result to this file, which is replaced in one step
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl<A: Args> Printing<A> {
    /// Sends the results to the file, if one is given. Returns the other arguments.
    pub fn open(self, console: &mut Console) -> Result<A> {
        if let Some(path) = &self.output {
            console.redirect(path)?;
        }
        Ok(self.arguments)
    }
}

#[derive(Args)]
pub struct Warnings {
    /// Treat every warning as an error
    #[arg(long = "deny-warnings")]
    pub are_denied: bool,
}

// The arguments of a command that reads documents.
#[derive(Args)]
pub struct Reading {
    #[command(flatten)]
    folders: SchemaFolders,

    /// Validate the root's namespace with this schema, also if the root has none
    #[arg(long, value_name = "FILE")]
    schema: Option<PathBuf>,

    /// Keep undeclared content and read common quirks, with warnings
    #[arg(long)]
    lenient: bool,

    #[command(flatten)]
    warnings: Warnings,

    #[command(flatten)]
    limits: LimitArguments,
}

impl Reading {
    pub fn denies_warnings(&self) -> bool {
        self.warnings.are_denied
    }

    pub fn load(&self) -> Result<Settings> {
        let AllLimits { documents: limits, projects: project_limits } =
            self.limits.applied_to_defaults();
        let mut schemas = self.folders.load()?.with_limits(limits);
        if let Some(root_schema) = &self.schema {
            let mut copies = Copies::default();
            let file = copies.file(root_schema, &schemas)?;
            schemas = schemas.with_root_schema(file)?;
        }

        let options = Options::new()
            .lenient(self.lenient)
            .deny_warnings(self.warnings.are_denied)
            .limits(limits);
        Ok(Settings::new(schemas, options, project_limits))
    }
}
