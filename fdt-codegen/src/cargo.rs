//! What a build script tells Cargo, and learns of its package.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use fdt_xdr::text::printable;

use crate::inputs::Inputs;
use crate::shape::Module;

pub(crate) fn warn(warning: impl Display) {
    println!("cargo::warning={}", printable(&warning.to_string()));
}

fn watch(path: impl AsRef<Path>) {
    println!("cargo::rerun-if-changed={}", printable(&path.as_ref().display().to_string()));
}

/// Watches what the configuration names. That works even if the schemas fail to load.
pub(crate) fn watch_inputs(inputs: &Inputs) {
    for path in inputs.folders.iter().chain(&inputs.files).chain(&inputs.import_folders) {
        watch(path);
    }
}

/// Watches each schema file. Where a schema imports from elsewhere, it also watches its folder,
/// because a new file there would replace that import.
pub(crate) fn watch_schemas(modules: &[Module], inputs: &Inputs, out_dir: &Path) {
    let mut folders = BTreeSet::new();
    for schema in modules.iter().map(|module| &module.unit.schema) {
        let origin = &schema.declarations.origin;
        let Some(folder) = &origin.folder else { continue };
        watch(&origin.label);

        let is_watched = inputs
            .folders
            .iter()
            .chain(&inputs.import_folders)
            .any(|known| folder.starts_with(known));
        let mut imports = schema.imports.iter().map(|import| &import.declarations.origin);
        if !is_watched && imports.any(|import| import.folder.as_ref() != Some(folder)) {
            folders.insert(folder);
        }
    }

    for folder in folders {
        watch(folder);
        if canonical(out_dir).starts_with(canonical(folder)) {
            warn(format_args!(
                "`{}` holds both schemas and Cargo's output, so every build runs this script; move the schemas into a folder of their own",
                folder.display()
            ));
        }
    }
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// The lowest `recursion_limit` that the package's usual roots set, if they all set one.
pub(crate) fn recursion_limit() -> Option<usize> {
    let mut limits = Vec::new();
    for root in ["src/lib.rs", "src/main.rs"] {
        if let Ok(source) = fs::read_to_string(root) {
            limits.push(recursion_limit_in(&source)?);
        }
    }
    limits.into_iter().min()
}

fn recursion_limit_in(source: &str) -> Option<usize> {
    let rest = source.lines().find_map(|line| line.strip_prefix("#![recursion_limit"))?;
    let in_quotes = rest.split('"').nth(1)?;
    in_quotes.parse().ok()
}
