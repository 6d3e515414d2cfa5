//! Microsoft's XDR validator, which `tests/oracle/Oracle.cs` runs on Mono.

use std::fs;
use std::path::Path;
use std::process::Command;

use fdt_tests::workspace;

use crate::support::{run, write_documents};

/// Validates documents with a folder of schemas. Gives `None` for each valid document, and the first
/// problem of each other.
pub fn judge(schemas: &Path, documents: &[String]) -> Vec<Option<String>> {
    let scratch = tempfile::tempdir().unwrap();
    let program = scratch.path().join("oracle.exe");
    run(Command::new("mcs")
        .args(["-nowarn:618", "-warn:4", "-warnaserror", &format!("-out:{}", program.display())])
        .arg(workspace("tests/oracle/Oracle.cs")));

    // The validator looks for the imports of an inline schema only beside the document.
    let paths = write_documents(schemas, documents);
    let lines: String = paths.iter().map(|path| format!("{}\n", path.display())).collect();
    let list = scratch.path().join("list");
    fs::write(&list, lines).unwrap();

    let output =
        run(Command::new("mono").arg(program).arg(schemas).stdin(fs::File::open(list).unwrap()));
    let problems: Vec<_> = output.lines().map(problem_in).collect();
    assert_eq!(problems.len(), documents.len());
    problems
}

fn problem_in(line: &str) -> Option<String> {
    let (_path, verdict) = line.split_once('\t').unwrap();
    if verdict == "valid" { None } else { Some(verdict.to_owned()) }
}

/// A new folder with a file for each bundled schema.
pub fn bundled_folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for schema in fdt_runtime::bundled_schemas().unwrap() {
        fs::write(folder.path().join(schema.file_name), schema.text).unwrap();
    }
    folder
}
