//! The `fdt` command. It parses arguments and prints; the libraries do the work.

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

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use crate::commands::Cli;
use crate::console::Console;
use crate::status::Status;

fn main() -> ExitCode {
    let mut console = Console::new();
    let expand = if cfg!(windows) { wildcards::expand } else { |own| vec![own] };
    let arguments = std::env::args_os().flat_map(expand);
    let matches = help::with_tasks_and_examples(Cli::command()).get_matches_from(arguments);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let status = cli.command.run(&mut console).unwrap_or_else(|error| {
        console.diagnostics(error.diagnostics(), None);
        Status::CouldNotRun
    });
    ExitCode::from(console.finish(status) as u8)
}
