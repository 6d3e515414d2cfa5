//! What the tests share: running other programs, and writing the files that those read.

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

/// Runs a command that may fail, and returns its standard error.
pub fn stderr_of(command: &mut Command) -> String {
    String::from_utf8_lossy(&command.output().unwrap().stderr).into()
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

/// The folder of other people's files that this variable names. A test that was asked for fails
/// without it. Its `#[ignore]` must name the variable, so that `.ci/run` can leave it out and say so.
#[track_caller]
pub fn given_folder(variable: &str) -> PathBuf {
    let Some(folder) = std::env::var_os(variable).map(PathBuf::from) else {
        panic!("this test needs a folder in {variable}; see docs/checks.md");
    };
    assert!(folder.is_dir(), "{variable} names {folder:?}, which is no folder");
    folder
}

/// Writes a file, and the folders above it.
pub fn write_file(path: &Path, content: impl AsRef<[u8]>) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, content).unwrap();
}

/// Writes documents as numbered files.
pub fn write_documents<'d>(
    folder: &Path,
    documents: impl IntoIterator<Item = &'d String>,
) -> Vec<PathBuf> {
    fs::create_dir_all(folder).unwrap();
    let mut paths = Vec::new();
    for (number, xml) in documents.into_iter().enumerate() {
        let path = folder.join(format!("{number}.xml"));
        fs::write(&path, xml).unwrap();
        paths.push(path);
    }
    paths
}

/// Writes a crate with these dependency sections, and files with these names and contents.
pub fn write_crate(folder: &Path, dependencies: &str, files: &[(&str, &str)]) {
    let manifest = format!(
        "[package]\nname = \"outsider\"\nedition = \"2024\"\n[workspace]\n[profile.dev]\ndebug = false\n{dependencies}"
    );
    write_file(&folder.join("Cargo.toml"), manifest);
    for (name, content) in files {
        write_file(&folder.join(name), content);
    }
    // The versions that the project is tested with.
    fs::copy(workspace("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
}

/// Fails if another tool has judged anything differently, and shows at most `max_shown` of the cases.
#[track_caller]
pub fn assert_no_disagreements(disagreements: &[String], max_shown: usize) {
    let shown = &disagreements[..disagreements.len().min(max_shown)];
    assert!(
        disagreements.is_empty(),
        "{} disagreements:\n{}",
        disagreements.len(),
        shown.join("\n")
    );
}
