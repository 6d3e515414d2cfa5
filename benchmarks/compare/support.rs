//! What several parts need: paths in the workspace, other programs and the schema files.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The size of what the tables call "the scan".
pub const SCAN_DEVICES: usize = 20_000;

/// The full path of a file or folder in the workspace.
pub fn workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command that must succeed.
pub fn output(command: &mut Command) -> Result<Printed> {
    let output = command.output().map_err(|cause| format!("{command:?}: {cause}"))?;
    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    if !output.status.success() {
        return Err(format!("{command:?}: {stderr}").into());
    }
    Ok(Printed { stdout, stderr })
}

/// Cargo in the workspace, with arguments that are separated by spaces.
pub fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(workspace(".")).args(arguments.split(' '));
    command
}

/// Builds a package into the workspace's `target/release`.
pub fn build_optimized(package: &str) -> Result<()> {
    let mut build = cargo(&format!("build --release -p {package}"));
    output(build.env("CARGO_TARGET_DIR", workspace("target")))?;
    Ok(())
}

/// Makes a new folder with the files of the bundled schemas.
pub fn create_schema_folder(folder: &Path) -> Result<()> {
    fs::create_dir(folder)?;
    for schema in fdt_runtime::bundled_schemas()? {
        fs::write(folder.join(schema.file_name), schema.text)?;
    }
    Ok(())
}
