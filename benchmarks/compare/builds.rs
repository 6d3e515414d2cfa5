//! What the bindings cost to build. Needs GNU time.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use crate::support::{Result, cargo, output, workspace};
use crate::timer::Seconds;

/// Sends and reads a message, as the README does.
const PROGRAM: &str = "use fdt_runtime::{Document, Uuid, hart::communication::*};
fn main() {
    let xml = Fdt::new(DataExchangeRequest::new(3, Uuid::nil())).to_xml().unwrap();
    Fdt::from_xml(&xml).unwrap();
}";

/// Those of `fdt-runtime`, as Cargo spells them for a build script.
const DEFAULT_FEATURES: [&str; 6] = ["CIP", "HART", "INTERBUS", "IO_LINK", "MODBUS", "PROFINET_IO"];

pub fn run(scratch: &Path) -> Result<String> {
    let program = scratch.join("program");
    let debug = time_clean_build(&program, "dev")?;
    let release = time_clean_build(&program, "release")?;
    let rebuilt = count_rebuilt_crates(&program)?;
    let generation = time_generation(&program, &scratch.join("out"))?;
    let generation_percent = generation / debug * 100.0;
    let linked = count_foreign_crates("normal,no-proc-macro")?;
    let built = count_foreign_crates("normal,build")?;

    let table = format!(
        "| Building a program that uses `fdt-runtime` | |\n\
         |---|---|\n\
         | clean, debug | {debug} |\n\
         | clean, release | {release} |\n\
         | generating all bundled schemas | {generation}, {generation_percent:.1} % of the debug build |\n\
         | crates rebuilt in an untouched tree | {rebuilt} |\n\
         | other people's crates, default features | {linked} linked, {built} with those for building |\n"
    );
    #[cfg(feature = "code-size")]
    let table = table + &crate::code_size::rows(scratch)?;
    Ok(table)
}

fn write_program(folder: &Path) -> Result<()> {
    let manifest = format!(
        "[package]\n\
         name = 'user'\n\
         edition = '2024'\n\
         [workspace]\n\
         [dependencies]\n\
         fdt-runtime.path = {:?}",
        workspace("fdt-runtime")
    );
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/main.rs"), PROGRAM)?;
    fs::copy(workspace("Cargo.lock"), folder.join("Cargo.lock"))?;
    Ok(())
}

/// Writes the program into a folder, and returns the processor time of its first build.
fn time_clean_build(program: &Path, profile: &str) -> Result<Seconds> {
    write_program(program)?;
    let mut timed_build = Command::new("time");
    timed_build
        .current_dir(program)
        .env_remove("CARGO_TARGET_DIR")
        .args(["--format=%U %S", env!("CARGO")])
        .args(["build", "--quiet", "--jobs=1", "--profile", profile]);
    let messages = output(&mut timed_build)?.stderr;

    let user_and_system = messages.lines().last().unwrap_or_default();
    let mut total = 0.0;
    for seconds in user_and_system.split(' ') {
        total += seconds.parse::<f64>()?;
    }
    Ok(Seconds(total))
}

/// How many crates Cargo compiles again although nothing has changed.
fn count_rebuilt_crates(program: &Path) -> Result<usize> {
    // Writing the program again for the release build has outdated the debug build.
    output(cargo("build").current_dir(program))?;
    let messages = output(cargo("build").current_dir(program))?.stderr;
    Ok(messages.matches("Compiling").count())
}

/// Runs the build script of `fdt-runtime` again, as Cargo did, into an empty folder.
fn time_generation(program: &Path, out_dir: &Path) -> Result<Seconds> {
    let mut script = Command::new(find_build_script(program)?);
    script.current_dir(workspace("fdt-runtime")).env("OUT_DIR", out_dir);
    for feature in DEFAULT_FEATURES {
        script.env(format!("CARGO_FEATURE_{feature}"), "1");
    }

    let start = Instant::now();
    output(&mut script)?;
    Ok(Seconds::since(start))
}

fn find_build_script(program: &Path) -> Result<PathBuf> {
    // Cargo has one folder for the script, and another of a like name for its output.
    for folder in fs::read_dir(program.join("target/debug/build"))?.flatten() {
        let script = folder.path().join("build-script-build");
        if folder.file_name().to_string_lossy().starts_with("fdt-runtime") && script.exists() {
            return Ok(script);
        }
    }
    Err("no build script".into())
}

/// How many crates of other projects `fdt-runtime` needs, by these edges of `cargo tree`.
fn count_foreign_crates(edges: &str) -> Result<usize> {
    let tree = output(&mut cargo(&format!("tree -p fdt-runtime --prefix none --edges {edges}")))?;
    let names: BTreeSet<_> =
        tree.stdout.lines().filter_map(|line| line.split(' ').next()).collect();
    Ok(names.iter().filter(|name| !name.starts_with("fdt-") && **name != "xdr-schemas").count())
}
