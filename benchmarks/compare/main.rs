//! Measures this project and the alternatives in one run, and prints the ratios.
//!
//! `cargo bench -p fdt-benchmarks --features code-size` runs all of it. After `--`, the words
//! `library`, `commands`, `dotnet` and `builds` choose parts.

mod builds;
mod commands;
mod dotnet;
mod library;
mod timer;

use std::path::{Path, PathBuf};
use std::process::Command;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Measures in a scratch folder, and returns its tables.
type Part = fn(&Path) -> Result<String>;

fn main() -> Result<()> {
    let chosen: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let scratch = tempfile::tempdir()?;
    let mut report = String::new();
    let parts: [(_, Part); 4] = [
        ("library", library::run),
        ("commands", commands::run),
        ("dotnet", dotnet::run),
        ("builds", builds::run),
    ];
    for (_, run) in
        parts.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|word| word == name))
    {
        report += &format!("\n{}", run(scratch.path())?);
    }
    println!("{report}");
    Ok(())
}

fn workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

/// Runs a command that must succeed. Returns its standard output and standard error.
fn output(command: &mut Command) -> Result<[String; 2]> {
    let output = command.output().map_err(|cause| format!("{command:?}: {cause}"))?;
    let texts =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    if output.status.success() {
        Ok(texts)
    } else {
        Err(format!("{command:?}: {}", texts[1]).into())
    }
}

fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(workspace(".")).args(arguments.split(' '));
    command
}
