//! Lists every schema file below this folder, so that dropping one in needs no other edit.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    println!("cargo::rerun-if-changed={}", root.display());

    let mut paths = Vec::new();
    collect(&root, "", &mut paths)?;
    paths.sort();

    let mut table = String::from("&[\n");
    for path in paths {
        let bytes = format!("include_bytes!({:?})", root.join(&path));
        writeln!(table, "    File {{ path: {path:?}, bytes: {bytes} }},")?;
    }
    table.push(']');

    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out_dir.join("files.rs"), table)?;
    Ok(())
}

/// Adds the schema files below a folder. `prefix` is that folder's path below the crate's: empty, or
/// ending in `/`.
fn collect(folder: &Path, prefix: &str, paths: &mut Vec<String>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let lower = name.to_lowercase();
        if name.starts_with('.') || (prefix.is_empty() && name == "target") {
            continue;
        }
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{prefix}{name}/"), paths)?;
        } else if lower.ends_with(".xml") || lower.ends_with(".xdr") {
            paths.push(format!("{prefix}{name}"));
        }
    }
    Ok(())
}
