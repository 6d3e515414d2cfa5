//! Today's command against a release's, whose tree and `fdt` `.ci/released` puts in `FDT_RELEASE`.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

/// Words for people, which may change.
const PROSE: [&str; 3] = ["message", "description", "expected"];

/// The places where `new` lacks or changes what `old` has. It may have more keys.
fn breaks(old: &Value, new: &Value, path: &str) -> Vec<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old
            .iter()
            .flat_map(|(key, value)| match new.get(key) {
                None => vec![format!("{path}/{key} is gone")],
                Some(Value::String(_)) if PROSE.contains(&key.as_str()) => Vec::new(),
                Some(today) => breaks(value, today, &format!("{path}/{key}")),
            })
            .collect(),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => (old.iter().zip(new))
            .enumerate()
            .flat_map(|(index, (old, new))| breaks(old, new, &format!("{path}/{index}")))
            .collect(),
        _ if old == new => Vec::new(),
        _ => vec![format!("{path} was {old}, and is {new}")],
    }
}

#[test]
fn a_new_key_is_no_break_and_a_moved_one_is() {
    let old = json!([{"a": {"b": 1}, "message": "x"}]);
    assert!(breaks(&old, &json!([{"a": {"b": 1, "c": 2}, "message": "y"}]), "").is_empty());
    assert_eq!(breaks(&old, &json!([{"a": {}, "b": 1, "message": "x"}]), ""), ["/0/a/b is gone"]);
    assert_eq!(breaks(&old, &json!([{"a": {"b": "1"}, "message": null}]), "").len(), 2);
}

/// The exit status, and each JSON value that was printed.
fn run(fdt: &Path, folder: &Path, arguments: &str) -> (Option<i32>, Vec<Value>) {
    let output = Command::new(fdt).current_dir(folder).args(arguments.split(' ')).output().unwrap();
    let values = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    (output.status.code(), values.map(Result::unwrap).collect())
}

fn xml_files(root: &Path, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(root.join(folder)).into_iter().flatten().flatten();
    let below = |entry: std::fs::DirEntry| {
        let path = format!("{folder}/{}", entry.file_name().display());
        if path.ends_with(".xml") { vec![path] } else { xml_files(root, &path) }
    };
    entries.flat_map(below).collect()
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
    let (mut found, mut compared) = (Vec::new(), 0);
    for command in commands(&release) {
        let (status, old) = run(&release.join("fdt"), &release, &command);
        // The release did not have this command, or could not do it.
        if old.is_empty() || exempt.lines().any(|line| line == command) {
            continue;
        }
        let (today, mut new) = run(env!("CARGO_BIN_EXE_fdt").as_ref(), &release, &command);
        let mut old = json!({"status": status, "lines": old});
        if command.starts_with("schemas") {
            // More schemas may come, and each may name more sources.
            let lines = old["lines"].as_array_mut().unwrap();
            new.retain(|line| lines.iter().any(|known| known["module"] == line["module"]));
            lines.iter_mut().zip(&new).for_each(|(old, new)| old["source"] = new["source"].clone());
        }
        found.extend(breaks(
            &old,
            &json!({"status": today, "lines": new}),
            &format!("{command}: "),
        ));
        compared += 1;
    }
    println!("{compared} commands compared");
    assert!(found.is_empty() && compared > 40, "{}", found.join("\n"));
}
