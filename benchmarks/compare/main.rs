//! Measures this project and the alternatives in one run, and prints the ratios.
//!
//! `cargo bench -p fdt-benchmarks --features code-size` runs all of it. After `--`, the words
//! `library`, `commands`, `dotnet` and `builds` choose parts.

mod builds;
#[cfg(feature = "code-size")]
mod code_size;
mod commands;
mod dotnet;
mod library;
mod support;
mod timer;

use std::path::Path;

use crate::support::Result;

struct Part {
    name: &'static str,
    /// Measures in a scratch folder, and returns its tables.
    run: fn(&Path) -> Result<String>,
}

const PARTS: [Part; 4] = [
    Part { name: "library", run: library::run },
    Part { name: "commands", run: commands::run },
    Part { name: "dotnet", run: dotnet::run },
    Part { name: "builds", run: builds::run },
];

fn main() -> Result<()> {
    // Cargo adds the flag `--bench`.
    let chosen: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let scratch = tempfile::tempdir()?;

    let mut report = String::new();
    for part in PARTS {
        if chosen.is_empty() || chosen.iter().any(|name| name == part.name) {
            report += "\n";
            report += &(part.run)(scratch.path())?;
        }
    }
    println!("{report}");
    Ok(())
}
