//! The tutorial, followed step by step.

use std::fs;

use fdt_tests::workspace;

use crate::support::{cargo, run};

#[test]
#[ignore = "builds another crate"]
fn each_step_prints_what_the_tutorial_shows() {
    let (folder, mut runs) = (tempfile::tempdir().unwrap(), 0);
    let page = fs::read_to_string(workspace("docs/tutorial.md")).unwrap();
    let page =
        page.replace("../fdt/", &workspace("Cargo.toml").with_file_name("").display().to_string());
    fs::copy(workspace("Cargo.lock"), folder.path().join("Cargo.lock")).unwrap();
    for block in page.split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        let (first_line, rest) = text.split_once('\n').unwrap();
        if let Some(arguments) = first_line.strip_prefix("$ cargo ") {
            assert_eq!(
                run(cargo(folder.path(), arguments).env("CARGO_PROFILE_DEV_DEBUG", "false")),
                rest
            );
            runs += 1;
        } else if language != "sh" {
            let file = folder.path().join(first_line.split(' ').nth(1).unwrap());
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, text).unwrap();
        }
    }
    assert_eq!(runs, 4);
}
