//! What the bindings cost to build.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::Instant;

use crate::timer::Seconds;
use crate::{Result, cargo, output, workspace};

/// Sends and reads a message, as the README does.
const PROGRAM: &str = "use fdt_runtime::{Document, Uuid, hart::communication::*};
fn main() {
    let xml = Fdt::new(DataExchangeRequest::new(3, Uuid::nil())).to_xml().unwrap();
    Fdt::from_xml(&xml).unwrap();
}";

/// The processor time for a clean build of a program that uses `fdt-runtime`.
fn build_program(folder: &Path, profile: &str) -> Result<Seconds> {
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2024'\n[workspace]\n[dependencies]\nfdt-runtime.path = {:?}",
        workspace("fdt-runtime")
    );
    std::fs::create_dir_all(folder.join("src"))?;
    std::fs::write(folder.join("Cargo.toml"), manifest)?;
    std::fs::write(folder.join("src/main.rs"), PROGRAM)?;
    std::fs::copy(workspace("Cargo.lock"), folder.join("Cargo.lock"))?;
    let mut timed = std::process::Command::new("time");
    timed
        .current_dir(folder)
        .env_remove("CARGO_TARGET_DIR")
        .args(["--format=%U %S", env!("CARGO")]);
    let [_, times] = output(timed.args(["build", "--quiet", "--jobs=1", "--profile", profile]))?;
    let times = times.lines().last().unwrap_or_default().split(' ').map(str::parse::<f64>);
    Ok(Seconds(times.sum::<std::result::Result<_, _>>()?))
}

pub fn run(scratch: &Path) -> Result<String> {
    let program = scratch.join("program");
    let debug = build_program(&program, "dev")?;
    let release = build_program(&program, "release")?;
    let timed = |command: &mut std::process::Command| -> Result<_> {
        let start = Instant::now();
        let [_, messages] = output(command)?;
        Ok((Seconds(start.elapsed().as_secs_f64()), messages.matches("Compiling").count()))
    };
    let target = program.join("target");
    // Writing the program for the second build has touched it.
    timed(cargo("build").current_dir(&program))?;
    let (_, rebuilt) = timed(cargo("build").current_dir(&program))?;

    // The build script again, as Cargo built and ran it, into an empty folder.
    let folders = std::fs::read_dir(target.join("debug/build"))?
        .flatten()
        .filter(|entry| entry.file_name().to_string_lossy().starts_with("fdt-runtime"));
    let script = folders
        .map(|entry| entry.path().join("build-script-build"))
        .find(|path| path.exists())
        .ok_or("no build script")?;
    let features = ["CIP", "HART", "INTERBUS", "IO_LINK", "MODBUS", "PROFINET_IO"]
        .map(|name| (format!("CARGO_FEATURE_{name}"), "1"));
    let (generation, _) = timed(
        std::process::Command::new(script)
            .current_dir(workspace("fdt-runtime"))
            .envs(features)
            .env("OUT_DIR", scratch.join("out")),
    )?;

    let count = |edges: &str| -> Result<usize> {
        let [tree, _] =
            output(&mut cargo(&format!("tree -p fdt-runtime --prefix none --edges {edges}")))?;
        let names: BTreeSet<_> = tree.lines().filter_map(|line| line.split(' ').next()).collect();
        Ok(names.iter().filter(|name| !name.starts_with("fdt-") && **name != "xdr-schemas").count())
    };
    Ok(format!(
        "| Building a program that uses `fdt-runtime` | |\n|---|---|\n| clean, debug | {debug} |\n| clean, release | {release} |\n\
         | generating all bundled schemas | {generation}, {:.1} % of the debug build |\n| crates rebuilt in an untouched tree | {rebuilt} |\n\
         | other people's crates, default features | {} linked, {} with those for building |\n{}",
        generation / debug * 100.0,
        count("normal,no-proc-macro")?,
        count("normal,build")?,
        code_size(scratch)?
    ))
}

#[cfg(not(feature = "code-size"))]
fn code_size(_: &Path) -> Result<String> {
    Ok(String::new())
}

/// Each annex schema with its imports, through both generators and the same formatter.
#[cfg(feature = "code-size")]
fn code_size(scratch: &Path) -> Result<String> {
    use xsd_parser::config::Schema;

    let lines = |text: &str| {
        let nonblank: Vec<_> =
            text.lines().map(str::trim_start).filter(|line| !line.is_empty()).collect();
        [nonblank.len(), nonblank.iter().filter(|line| !line.starts_with("//")).count()]
    };
    let (mut ours, mut theirs, mut elements) = ([0; 2], [0; 2], 0);
    let bundled = fdt_runtime::bundled_schemas()?;
    for schema in bundled.iter().filter(|schema| !schema.reconstructed) {
        let (folder, exported) = (
            scratch.join(&schema.file_name),
            fdt_tools::xsd(&schema.file_name, &fdt_runtime::SchemaSet::bundled())?,
        );
        exported.write_to(&folder)?;
        for used in bundled.iter().filter(|used| {
            exported.files().any(|(path, _)| path == used.file_name.replace(".xml", ".xsd"))
        }) {
            std::fs::write(folder.join(&used.file_name), &used.text)?;
            elements += used.text.matches("<ElementType").count();
        }
        let generated = fdt_codegen::Config::new().schema_dir(&folder).render()?;
        let own: String = generated
            .files()
            .filter(|(path, _)| path.ends_with(".rs"))
            .map(|(_, code)| String::from_utf8_lossy(code))
            .collect();

        let config = xsd_parser::Config::default()
            .with_schema(Schema::File(folder.join(schema.file_name.replace(".xml", ".xsd"))))
            .with_quick_xml();
        let other = prettyplease::unparse(&syn::parse2(xsd_parser::generate(config)?)?);
        for (total, text) in [(&mut ours, own), (&mut theirs, other)] {
            *total = std::array::from_fn(|kind| total[kind] + lines(&text)[kind]);
        }
    }
    let row = |title, kind: usize| {
        let share = ours[kind] as f64 / theirs[kind] as f64 * 100.0;
        format!(
            "| {title} | {}, {share:.0} % of xsd-parser's {} |\n",
            ours[kind] / elements,
            theirs[kind] / elements
        )
    };
    Ok(row("generated lines per element type", 0) + &row("the same without comments", 1))
}
