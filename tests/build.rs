//! Generates bindings for random schemas, so that the tests run generated code of every shape.

#[allow(dead_code)]
#[path = "src/large_schemas.rs"]
mod large_schemas;
#[path = "src/random_annex.rs"]
mod random_annex;
#[path = "src/random_schema.rs"]
mod random_schema;

use std::path::PathBuf;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/random_schema.rs");
    println!("cargo::rerun-if-changed=src/large_schemas.rs");
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    random_schema::write(&out.join("schemas"), 0..16)?;
    std::fs::create_dir_all(out.join("large"))?;
    for (name, text) in [
        ("boxed", large_schemas::wide(5, 10)),
        ("inline", large_schemas::wide(4, 19)),
        ("web", large_schemas::web(2, 150)),
    ] {
        std::fs::write(out.join(format!("large/{name}.xml")), text)?;
    }
    println!("cargo::rerun-if-changed=src/random_annex.rs");
    std::fs::create_dir_all(out.join("annexes"))?;
    for (seed, stem) in (0..).zip(["p", "q", "r"]) {
        for (name, text) in random_annex::Annex::random(seed).schemas(stem) {
            std::fs::write(out.join("annexes").join(name), text)?;
        }
    }
    let pump = fdt_codegen::Config::new().schema_dir("../examples/own-schema/schemas");
    println!("cargo::rerun-if-changed=../examples/own-schema/schemas");
    pump.render()?.write_to(out.join("pump_bindings"))?;
    // Not `generate`, which would have Cargo watch the files that this script has just written.
    for (schemas, bindings) in
        [("schemas", "fdt_bindings"), ("large", "large_bindings"), ("annexes", "annex_bindings")]
    {
        let output = fdt_codegen::Config::new().schema_dir(out.join(schemas)).render()?;
        output.write_to(out.join(bindings))?;
    }
    Ok(())
}
