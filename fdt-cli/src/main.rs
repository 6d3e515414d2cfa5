//! The `fdt` command. It parses arguments and prints; the libraries do the work.

mod advice;
mod arguments;
mod bundled;
mod commands;
mod console;
mod container;
mod destination;
mod diagnostic_json;
mod escaping;
mod excerpt;
mod help;
mod input;
mod junit;
mod limits;
mod out_folder;
mod progress;
mod rows;
mod settings;
mod snippets;
mod status;
mod table;
mod terminal;
mod wildcards;
mod wording;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use crate::commands::Cli;
use crate::console::Console;
use crate::status::Status;

fn main() -> ExitCode {
    let mut console = Console::new();
    let matches = help::with_tasks_and_examples(Cli::command()).get_matches_from(arguments());
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());

    let status = match cli.command.run(&mut console) {
        Ok(status) => status,
        Err(error) => {
            console.diagnostics(error.diagnostics());
            Status::CouldNotRun
        }
    };
    ExitCode::from(console.finish(status) as u8)
}

fn arguments() -> Vec<OsString> {
    let arguments = std::env::args_os();
    if cfg!(windows) {
        arguments.flat_map(wildcards::expand).collect()
    } else {
        arguments.collect()
    }
}
