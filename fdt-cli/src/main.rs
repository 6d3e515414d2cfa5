//! The `fdt` command. It parses arguments and prints; the libraries do the work.

mod arguments;
mod commands;
mod console;
mod container;
mod destination;
mod excerpt;
mod harmless;
mod input;
mod junit;
mod rows;
mod table;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::console::{Console, Status};

/// Validates, converts and matches FDT (IEC 62453) XML, and works on XDR schemas.
#[derive(Parser)]
#[command(
    name = "fdt",
    version,
    after_help = "Exit status: 0 fine, 1 invalid input, 2 could not run."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let mut console = Console::new();
    // The shells of Windows leave wildcards to the program.
    let status =
        Cli::parse_from(wild::args_os()).command.run(&mut console).unwrap_or_else(|error| {
            console.diagnostics(error.diagnostics(), None);
            Status::CouldNotRun
        });
    ExitCode::from(console.finish(status) as u8)
}
