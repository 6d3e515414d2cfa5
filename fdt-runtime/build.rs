//! Generates the bindings of every schema in `xdr-schemas`.

use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=Cargo.toml");
    let manifest = fs::read_to_string("Cargo.toml")?;
    // Cargo names only the features that are on, so the manifest says which could be.
    let features: Vec<&str> = manifest
        .lines()
        .skip_while(|line| line.trim() != "[features]")
        .skip(1)
        .take_while(|line| !line.starts_with('['))
        .filter_map(|line| Some(line.split_once('=')?.0.trim()))
        .collect();
    let is_switched_off = |folder: &str| {
        let variable = format!("CARGO_FEATURE_{}", folder.to_uppercase().replace('-', "_"));
        features.contains(&folder) && env::var_os(variable).is_none()
    };

    if let Err(error) =
        fdt_codegen::Config::for_runtime(|folder| !is_switched_off(folder)).generate()
    {
        for diagnostic in error.diagnostics() {
            println!("cargo::error={diagnostic}");
        }
    }
    Ok(())
}
