//! The project as its users get it: from packages, from git, and with a schema dropped in.

use std::fs;
use std::path::Path;
use std::process::Command;

use fdt_tests::{large_schemas, workspace};

use crate::support::{cargo, run, stderr_of, write_crate, write_file};

/// The schema of the example, which is not bundled.
const PUMP: &str = "examples/own-schema/schemas/pump/FDTPumpCommunicationSchema.xml";

fn git(folder: &Path, arguments: &str) -> String {
    run(Command::new("git").current_dir(folder).args(arguments.split(' ')))
}

/// A git repository with the files of the workspace as they are now.
fn copy_of_workspace() -> tempfile::TempDir {
    let root = workspace(".");
    let copy = tempfile::tempdir().unwrap();
    let listed = git(&root, "ls-files --cached --others --exclude-standard");
    for path in listed.lines().filter(|path| root.join(path).exists()) {
        fs::create_dir_all(copy.path().join(path).parent().unwrap()).unwrap();
        fs::copy(root.join(path), copy.path().join(path)).unwrap();
    }

    git(copy.path(), "init --quiet");
    git(copy.path(), "add .");
    let author = "-c user.name=test -c user.email=test@example.invalid";
    git(copy.path(), &format!("{author} commit --quiet --message=copy"));
    copy
}

/// Builds and runs the example crate outside the checkout. `source` tells its manifest where our
/// crates come from, and `patches` is added to it.
fn run_example_crate(source: &str, patches: &str) {
    let folder = tempfile::tempdir().unwrap();
    let dependencies = format!(
        "[dependencies]\nfdt = {{ package = \"fdt-runtime\", features = [\"comm\", \"ident\"], {source} }}\n[build-dependencies]\nfdt-codegen = {{ {source} }}\n{patches}"
    );
    let example = workspace("examples/own-schema");
    for path in fdt_tests::files(&example) {
        if !path.ends_with("Cargo.toml") {
            let copy = folder.path().join(path.strip_prefix(&example).unwrap());
            write_file(&copy, fs::read(&path).unwrap());
        }
    }
    write_crate(folder.path(), &dependencies, &[]);
    assert!(run(&mut cargo(folder.path(), "run --quiet")).ends_with("1450 rpm, forward\n"));

    let second_build = stderr_of(&mut cargo(folder.path(), "build"));
    assert!(!second_build.contains("Compiling"), "an untouched tree was built again");

    let schema = fs::read_to_string(workspace(PUMP)).unwrap();
    let edited = schema.replace("default=\"forward\"", "default=\"reverse\"");
    fs::write(folder.path().join("schemas/pump/FDTPumpCommunicationSchema.xml"), edited).unwrap();
    assert!(run(&mut cargo(folder.path(), "run --quiet")).ends_with("1450 rpm, reverse\n"));
}

#[test]
#[ignore = "builds the workspace again"]
fn a_dropped_in_protocol_is_known_at_the_next_build() {
    let copy = copy_of_workspace();
    let document = copy.path().join("message.xml");
    fs::write(
        &document,
        r#"<FDT xmlns="x-schema:FDTPumpCommunicationSchema.xml"><SetSpeed rpm="007"/></FDT>"#,
    )
    .unwrap();
    let fdt = |arguments: &str| {
        cargo(copy.path(), &format!("run --quiet --locked --bin fdt -- {arguments}"))
    };
    assert_eq!(fdt("validate message.xml").output().unwrap().status.code(), Some(1));

    let schema = copy.path().join("xdr-schemas/pump/FDTPumpCommunicationSchema.xml");
    fs::create_dir(schema.parent().unwrap()).unwrap();
    fs::write(&schema, fs::read(workspace(PUMP)).unwrap()).unwrap();
    assert_eq!(run(&mut fdt("validate message.xml")), "message.xml: valid\n");
    assert!(run(&mut fdt("convert --to xml message.xml")).contains("<SetSpeed rpm=\"7\"/>"));
    assert!(run(&mut fdt("schemas")).contains("pump::communication"));

    fs::write(&schema, fs::read_to_string(&schema).unwrap().replace("ui2", "ui3")).unwrap();
    let failure = stderr_of(&mut fdt("schemas"));
    assert!(
        failure.contains(
            "xdr-schemas/pump/FDTPumpCommunicationSchema.xml:8:29: error[invalid-schema]: `ui3`"
        ),
        "{failure}"
    );
}

fn assert_each_holds_the_licences(folder_of_packages: &Path) {
    let mut checked = 0;
    for entry in fs::read_dir(folder_of_packages).unwrap() {
        let package = entry.unwrap().path();
        if package.extension().is_none_or(|extension| extension != "crate") {
            continue;
        }
        for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
            let member = Path::new(package.file_stem().unwrap()).join(licence);
            let packed = run(Command::new("tar").arg("xzOf").arg(&package).arg(member));
            assert_eq!(packed, fs::read_to_string(workspace(licence)).unwrap(), "{package:?}");
        }
        checked += 1;
    }
    assert_eq!(checked, 9);
}

#[test]
#[ignore = "builds the workspace again"]
fn the_packages_verify_and_serve_another_crate() {
    let copy = copy_of_workspace();
    let unpublished = ["fdt-benchmarks", "fdt-examples", "fdt-tests", "own-schema"];
    // The target folder is a new one, because Cargo never builds a packaged version a second time.
    run(cargo(copy.path(), "package --workspace --locked")
        .args(unpublished.iter().flat_map(|name| ["--exclude", name]))
        .env("CARGO_TARGET_DIR", copy.path().join("target")));
    assert_each_holds_the_licences(&copy.path().join("target/package"));

    let unpacked = tempfile::tempdir().unwrap();
    let mut patches = String::from("[patch.crates-io]\n");
    for name in ["xdr-schemas", "fdt-xdr", "fdt-codegen", "fdt-runtime"] {
        let package = format!("{name}-{}", env!("CARGO_PKG_VERSION"));
        run(Command::new("tar")
            .current_dir(&unpacked)
            .arg("xzf")
            .arg(copy.path().join(format!("target/package/{package}.crate"))));
        patches += &format!("{name}.path = {:?}\n", unpacked.path().join(package));
    }
    let version = format!("version = \"{}\"", env!("CARGO_PKG_VERSION"));
    run_example_crate(&version, &patches);
}

#[test]
#[ignore = "builds the workspace again"]
fn a_git_url_serves_another_crate_and_installs_a_binary_that_needs_no_checkout() {
    let copy = copy_of_workspace();
    let url = format!("file://{}", copy.path().display());
    let source = format!("git = \"{url}\"");
    run_example_crate(&source, "");

    let root = tempfile::tempdir().unwrap();
    run(&mut cargo(root.path(), &format!("install --debug --locked --root . --git {url} fdt-cli")));

    // fdt-ffi is no Rust library, but as a dependency it is fetched and compiled all the same.
    let user = tempfile::tempdir().unwrap();
    let dependency = format!("[dependencies]\nfdt-ffi = {{ {source} }}");
    write_crate(user.path(), &dependency, &[("src/main.rs", "fn main() {}")]);
    run(&mut cargo(user.path(), "check -p fdt-ffi"));

    // The installed command must work without its sources.
    drop(copy);
    fs::write(root.path().join("response.xml"), fdt_tests::sample("hart/response.xml")).unwrap();
    let mut installed = Command::new(root.path().join("bin/fdt"));
    let printed = run(installed.current_dir(&root).args(["validate", "response.xml"]));
    assert_eq!(printed, "response.xml: valid\n");
}

/// A crate in a new folder, whose build script generates with these settings.
pub fn generating_crate(settings: &str, files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let dependencies = format!(
        "[dependencies]\nfdt-runtime.path = {:?}\n[build-dependencies]\nfdt-codegen.path = {:?}",
        workspace("fdt-runtime"),
        workspace("fdt-codegen")
    );
    let build = format!("fn main() {{ fdt_codegen::Config::new(){settings}.generate().unwrap() }}");
    write_file(&folder.path().join("build.rs"), build);
    write_crate(folder.path(), &dependencies, files);
    folder
}

#[test]
#[ignore = "builds a crate"]
fn the_generator_names_the_line_that_deep_types_need() {
    const MAIN: &str = r#"mod bindings { fdt_runtime::include_bindings!(); }
        fn main() {
            let value = <bindings::s::E0 as fdt_runtime::Document>::from_xml("<E0 xmlns='x-schema:s.xml'><E1/></E0>");
            std::thread::spawn(move || value.unwrap().clone()).join().unwrap();
        }"#;
    for schema in [large_schemas::chain(70), large_schemas::chain(300), large_schemas::web(30, 0)] {
        let folder = generating_crate(
            ".schema_dir(\"schemas\")",
            &[("schemas/s.xml", &schema), ("src/main.rs", MAIN)],
        );
        let failure = stderr_of(&mut cargo(folder.path(), "build"));
        let advice =
            failure.lines().find(|line| line.contains("warning[recursion-limit]")).unwrap();

        let advised_line = advice.split('`').nth(1).unwrap();
        fs::write(folder.path().join("src/main.rs"), format!("{advised_line}\n{MAIN}")).unwrap();
        run(&mut cargo(folder.path(), "run --quiet"));
    }
}

#[test]
#[ignore = "builds a crate"]
fn a_schema_added_beside_a_schema_file_runs_the_script_again() {
    let main = r#"fn main() { print!("{}", include_str!(concat!(env!("OUT_DIR"), "/fdt_bindings/mod.rs"))) }"#;
    let pump = fs::read_to_string(workspace(PUMP)).unwrap();
    let folder = generating_crate(
        ".schema_file(\"schemas/Pump.xml\")",
        &[("schemas/Pump.xml", &pump), ("src/main.rs", main)],
    );
    let generates_base_schema =
        || run(&mut cargo(folder.path(), "run --quiet")).contains("mod data_types");
    assert!(!generates_base_schema());

    let base = fs::read_to_string(workspace("xdr-schemas/base/FDTDataTypesSchema.xml")).unwrap();
    fs::write(folder.path().join("schemas/FDTDataTypesSchema.xml"), base + "<!-- mine -->")
        .unwrap();
    assert!(generates_base_schema());
}

#[test]
#[ignore = "resolves another crate"]
fn fdt_project_brings_the_protocols_unless_its_defaults_are_off() {
    let runtime_features = |project_has_defaults: bool| {
        let folder = tempfile::tempdir().unwrap();
        let dependencies = format!(
            "[dependencies]
            fdt-project = {{ path = {:?}, default-features = {project_has_defaults} }}
            fdt-runtime = {{ path = {:?}, default-features = false }}",
            workspace("fdt-project"),
            workspace("fdt-runtime"),
        );
        write_crate(folder.path(), &dependencies, &[("src/lib.rs", "")]);
        run(&mut cargo(
            folder.path(),
            "tree --package fdt-runtime --edges normal --depth 0 --format {f}",
        ))
    };
    assert_eq!(
        runtime_features(true).trim(),
        "cip,default,hart,interbus,io-link,modbus,profinet-io"
    );
    assert_eq!(runtime_features(false).trim(), "");
}
