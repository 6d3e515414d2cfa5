//! Today's command against a release's, whose tree and `fdt` `.ci/released` puts in `FDT_RELEASE`.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

/// Words for people, which may change.
const PROSE: [&str; 3] = ["message", "description", "expected"];

/// The places where `new` lacks or changes what `old` has. It may have more keys.
fn breaks(old: &Value, new: &Value, path: &str) -> Vec<String> {
    let mut all_breaks = Vec::new();
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old_value) in old {
                let path = format!("{path}/{key}");
                match new.get(key) {
                    None => all_breaks.push(format!("{path} is gone")),
                    Some(Value::String(_)) if PROSE.contains(&key.as_str()) => {}
                    Some(new_value) => all_breaks.extend(breaks(old_value, new_value, &path)),
                }
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                all_breaks.extend(breaks(old, new, &format!("{path}/{index}")));
            }
        }
        _ => {
            if old != new {
                all_breaks.push(format!("{path} was {old}, and is {new}"));
            }
        }
    }
    all_breaks
}

#[test]
fn a_new_key_is_no_break_and_a_moved_one_is() {
    let old = json!([{"a": {"b": 1}, "message": "x"}]);
    assert!(breaks(&old, &json!([{"a": {"b": 1, "c": 2}, "message": "y"}]), "").is_empty());
    assert_eq!(breaks(&old, &json!([{"a": {}, "b": 1, "message": "x"}]), ""), ["/0/a/b is gone"]);
    assert_eq!(breaks(&old, &json!([{"a": {"b": "1"}, "message": null}]), "").len(), 2);
}

struct Printed {
    status: Option<i32>,
    /// Each JSON value on standard output.
    lines: Vec<Value>,
}

impl Printed {
    fn to_json(&self) -> Value {
        json!({"status": self.status, "lines": self.lines})
    }
}

fn run(fdt: &Path, folder: &Path, arguments: &str) -> Printed {
    let output = Command::new(fdt).current_dir(folder).args(arguments.split(' ')).output().unwrap();
    let values = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    Printed { status: output.status.code(), lines: values.map(Result::unwrap).collect() }
}

/// The paths from `root`, at any depth. A release that lacks the folder has none.
fn xml_files(root: &Path, folder: &str) -> Vec<String> {
    let Ok(entries) = std::fs::read_dir(root.join(folder)) else { return Vec::new() };
    let mut files = Vec::new();
    for entry in entries.flatten() {
        let path = format!("{folder}/{}", entry.file_name().display());
        if path.ends_with(".xml") {
            files.push(path);
        } else {
            files.extend(xml_files(root, &path));
        }
    }
    files
}

/// More schemas may come, and each may name more sources. Neither is a break.
fn ignore_new_schemas_and_sources(old: &mut [Value], new: &mut Vec<Value>) {
    new.retain(|schema| old.iter().any(|known| known["module"] == schema["module"]));
    for (old_schema, new_schema) in old.iter_mut().zip(new) {
        old_schema["source"] = new_schema["source"].clone();
    }
}

/// Every command that prints JSON, on the release's own files.
fn commands(release: &Path) -> Vec<String> {
    let mut commands: Vec<_> = [
        "check xdr-schemas --format json",
        "check tests/golden/schemas --format json",
        "diff xdr-schemas/hart/FDTHARTScanIdentSchema.xml xdr-schemas/hart/FDTHARTDeviceTypeIdentSchema.xml --format json",
        "schemas --format json",
        "validate no-such-file.xml --format json",
        "extract examples/logs/frame.log --format json",
        "validate examples/logs/frame.log --format json",
        "devices examples/samples/project/topology.xml --format json",
    ]
    .map(String::from)
    .into();
    let folders = ["examples/samples", "examples/faulty", "tests/stored/source", "tests/vendor"];
    for file in folders.iter().flat_map(|folder| xml_files(release, folder)) {
        commands.push(format!("validate {file} --format json"));
        commands.push(format!("convert {file} --to json --lenient"));
        commands.push(format!("ident {file} --format json"));
        if let Some(plant) = file.strip_suffix("scan.xml") {
            commands
                .push(format!("match --scan {file} {plant}catalog.xml --explain --format json"));
        }
    }
    commands
}

#[test]
#[ignore = "needs FDT_RELEASE"]
fn each_key_and_exit_status_of_the_release_is_still_there() {
    let release = PathBuf::from(std::env::var_os("FDT_RELEASE").unwrap());
    let exempt = std::env::var("FDT_EXEMPT").unwrap_or_default();
    let mut all_breaks = Vec::new();
    let mut compared = 0;
    for command in commands(&release) {
        let mut old = run(&release.join("fdt"), &release, &command);
        // Without any output, the release did not have this command, or could not do it.
        if old.lines.is_empty() || exempt.lines().any(|line| line == command) {
            continue;
        }

        let mut new = run(env!("CARGO_BIN_EXE_fdt").as_ref(), &release, &command);
        if command.starts_with("schemas") {
            ignore_new_schemas_and_sources(&mut old.lines, &mut new.lines);
        }
        all_breaks.extend(breaks(&old.to_json(), &new.to_json(), &format!("{command}: ")));
        compared += 1;
    }
    println!("{compared} commands compared");
    // The count shows that the release ran, and that not all commands were skipped.
    assert!(all_breaks.is_empty() && compared > 40, "{}", all_breaks.join("\n"));
}
