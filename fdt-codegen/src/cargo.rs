//! What a build script tells Cargo, and learns of its package.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::fs;
use std::path::Path;

use fdt_xdr::text::printable;

use crate::inputs::Inputs;
use crate::shape::Module;

pub(crate) fn warn(warning: impl Display) {
    println!("cargo::warning={}", printable(&warning.to_string()));
}

fn watch(path: impl AsRef<Path>) {
    println!("cargo::rerun-if-changed={}", printable(&path.as_ref().display().to_string()));
}

pub(crate) fn watch_inputs(inputs: &Inputs) {
    inputs.folders.iter().chain(&inputs.files).chain(&inputs.import_folders).for_each(watch);
}

/// Also watches the folder of each schema whose import a new file beside it would replace.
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
        let [inner, outer] =
            [out_dir, folder].map(|path| path.canonicalize().unwrap_or_else(|_| path.into()));
        if inner.starts_with(outer) {
            warn(format_args!(
                "`{}` holds both schemas and Cargo's output, so every build runs this script; move the schemas into a folder of their own",
                folder.display()
            ));
        }
    }
}

/// The `recursion_limit` that the package's usual roots set, if they all do.
pub(crate) fn recursion_limit() -> Option<usize> {
    let limit = |source: String| {
        let value = source.lines().find_map(|line| line.strip_prefix("#![recursion_limit"))?;
        value.split('"').nth(1)?.parse().ok()
    };
    ["src/lib.rs", "src/main.rs"].into_iter().flat_map(fs::read_to_string).map(limit).min()?
}
