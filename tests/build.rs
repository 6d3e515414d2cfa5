//! Generates bindings for random schemas, so that the tests run generated code of every shape.

#[allow(dead_code)]
#[path = "src/large_schemas.rs"]
mod large_schemas;
#[path = "src/random_annex.rs"]
mod random_annex;
#[path = "src/random_schema.rs"]
mod random_schema;

use std::path::{Path, PathBuf};
use std::{fs, io};

use fdt_codegen::Config;

const PUMP_SCHEMAS: &str = "../examples/own-schema/schemas";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for input in
        ["src/random_schema.rs", "src/large_schemas.rs", "src/random_annex.rs", PUMP_SCHEMAS]
    {
        println!("cargo::rerun-if-changed={input}");
    }

    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    random_schema::write(&out.join("schemas"), 0..16)?;
    write_large_schemas(&out.join("large"))?;
    write_annexes(&out.join("annexes"))?;

    for (schemas, bindings) in [
        (PathBuf::from(PUMP_SCHEMAS), "pump_bindings"),
        (out.join("schemas"), "fdt_bindings"),
        (out.join("large"), "large_bindings"),
        (out.join("annexes"), "annex_bindings"),
    ] {
        // Not `generate`, which would have Cargo watch the files that this script has just written.
        Config::new().schema_dir(schemas).render()?.write_to(out.join(bindings))?;
    }
    Ok(())
}

/// The schemas of the tests of stack size. The generator boxes the children of the first, and the
/// second is small enough to hold them inline.
fn write_large_schemas(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    fs::write(folder.join("boxed.xml"), large_schemas::wide(5, 10))?;
    fs::write(folder.join("inline.xml"), large_schemas::wide(4, 19))?;
    fs::write(folder.join("web.xml"), large_schemas::web(2, 150))
}

fn write_annexes(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for (seed, stem) in [(0, "p"), (1, "q"), (2, "r")] {
        for (name, text) in random_annex::Annex::random(seed).schemas(stem) {
            fs::write(folder.join(name), text)?;
        }
    }
    Ok(())
}
