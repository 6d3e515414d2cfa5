//! The command line, and one file for each command.

mod check;
mod completions;
mod convert;
mod devices;
mod diff;
mod extract;
mod generate;
mod ident;
mod infer;
mod r#match;
mod sample;
mod scan;
mod schemas;
mod trace;
mod validate;
mod variables;
mod xsd;

use clap::{CommandFactory, Parser, Subcommand};
use fdt_runtime::Result;

use crate::arguments::Printing;
use crate::console::Console;
use crate::status::Status;

/// Validates, converts and matches FDT (IEC 62453) XML, and works on XDR schemas.
#[derive(Parser)]
#[command(
    name = "fdt",
    version,
    after_help = "`fdt COMMAND --help` has its options and an example.\nExit status: 0 fine, 1 invalid input, 2 could not run."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check documents against their schemas, also those inside a project file
    Validate(validate::Arguments),
    /// Tell what a DTM and its communication channel said in a log, and judge it
    Trace(Printing<trace::Arguments>),
    /// Read an XML or JSON document, and write it as XML or JSON
    Convert(Printing<convert::Arguments>),
    /// List the DTM instances of a project file
    Devices(Printing<devices::Arguments>),
    /// List the variables of DTMs, with their values, units and ranges
    Variables(Printing<variables::Arguments>),
    /// List the FDT documents inside project files, archives and logs, or write them out
    Extract(extract::Arguments),
    /// List the bundled schemas, or print one
    Schemas(Printing<schemas::Arguments>),
    /// Show a scan or a catalogue in the protocol-neutral form
    Ident(Printing<ident::Arguments>),
    /// Find the catalogue entries that fit each scanned device
    Match(Printing<r#match::Arguments>),
    /// Scan HART, Modbus or PROFINET devices with read commands, and write a scan document
    Scan(Printing<scan::Arguments>),
    /// Write Rust bindings for schemas
    Generate(generate::Arguments),
    /// Write schemas for the namespaces of sample documents that have none
    Infer(infer::Arguments),
    /// Check schemas for errors and likely mistakes
    Check(check::Arguments),
    /// Compare two versions of a schema or of a folder of schemas
    Diff(diff::Arguments),
    /// Write a conformance suite for a schema
    Sample(sample::Arguments),
    /// Export a schema and its imports as XSD
    Xsd(xsd::Arguments),
    /// Print a completion script for a shell
    Completions(Printing<completions::Arguments>),
}

impl Command {
    /// Runs the command. An `Err` means that it could not run. Invalid input gives a status.
    pub fn run(self, console: &mut Console) -> Result<Status> {
        match self {
            Self::Validate(arguments) => arguments.run(console),
            Self::Trace(arguments) => arguments.open(console)?.run(console),
            Self::Convert(arguments) => arguments.open(console)?.run(console),
            Self::Devices(arguments) => arguments.open(console)?.run(console),
            Self::Variables(arguments) => arguments.open(console)?.run(console),
            Self::Extract(arguments) => arguments.run(console),
            Self::Schemas(arguments) => arguments.open(console)?.run(console),
            Self::Ident(arguments) => arguments.open(console)?.run(console),
            Self::Match(arguments) => arguments.open(console)?.run(console),
            Self::Scan(arguments) => arguments.open(console)?.run(console),
            Self::Generate(arguments) => arguments.run(console),
            Self::Infer(arguments) => arguments.run(console),
            Self::Check(arguments) => arguments.run(console),
            Self::Diff(arguments) => arguments.run(console),
            Self::Sample(arguments) => arguments.run(console),
            Self::Xsd(arguments) => arguments.run(console),
            Self::Completions(arguments) => {
                Ok(arguments.open(console)?.run(Cli::command(), console))
            }
        }
    }
}
