//! Running other programs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fdt_tests::workspace;

/// Runs a command that must succeed, and returns its standard output.
#[track_caller]
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}

/// Cargo, with a target folder that the tests share.
pub fn cargo(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command
        .current_dir(folder)
        .args(arguments.split(' '))
        .env("CARGO_TARGET_DIR", workspace("target/outside"));
    command
}

/// A folder of files that are not the project's, if this variable names one.
pub fn given_folder(variable: &str) -> Option<PathBuf> {
    let folder = std::env::var_os(variable).map(PathBuf::from);
    if folder.is_none() {
        eprintln!("skipped: {variable} is not set");
    }
    folder
}

/// Writes documents as numbered files.
pub fn write_documents<'d>(
    folder: &Path,
    documents: impl IntoIterator<Item = &'d String>,
) -> Vec<PathBuf> {
    fs::create_dir_all(folder).unwrap();
    let write = |(number, xml)| {
        let path = folder.join(format!("{number}.xml"));
        fs::write(&path, xml).unwrap();
        path
    };
    documents.into_iter().enumerate().map(write).collect()
}

/// A crate with these dependency sections and files.
pub fn write_crate(folder: &Path, dependencies: &str, files: &[(&str, &str)]) {
    let manifest = format!(
        "[package]\nname = \"outsider\"\nedition = \"2024\"\n[workspace]\n[profile.dev]\ndebug = false\n{dependencies}"
    );
    for (name, content) in [("Cargo.toml", &*manifest)].iter().chain(files) {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), content).unwrap();
    }
    // The versions that the project is tested with.
    fs::copy(workspace("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
}
