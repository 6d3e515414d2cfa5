//! Generates bindings for random schemas, so that the tests run generated code of every shape.

#[path = "src/random_schema.rs"]
mod random_schema;

use std::path::PathBuf;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/random_schema.rs");
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    random_schema::write(&out.join("schemas"), 0..16)?;
    // Not `generate`, which would have Cargo watch the files that this script has just written.
    Ok(fdt_codegen::Config::new()
        .schema_dir(out.join("schemas"))
        .render()?
        .write_to(out.join("fdt_bindings"))?)
}
