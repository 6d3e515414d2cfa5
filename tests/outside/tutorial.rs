//! The tutorial, followed step by step.

use std::fs;

use fdt_tests::workspace;

use crate::support::{cargo, run, write_file};

#[test]
#[ignore = "builds another crate"]
fn each_step_prints_what_the_tutorial_shows() {
    let page = fs::read_to_string(workspace("docs/tutorial.md")).unwrap();
    let checkout = workspace("Cargo.toml").with_file_name("");
    let page = page.replace("../fdt/", &checkout.display().to_string());
    let folder = tempfile::tempdir().unwrap();
    fs::copy(workspace("Cargo.lock"), folder.path().join("Cargo.lock")).unwrap();

    let mut run_count = 0;
    let code_blocks = page.split("```").skip(1).step_by(2);
    for block in code_blocks {
        let (language, text) = block.split_once('\n').unwrap();
        let (first_line, rest) = text.split_once('\n').unwrap();
        if let Some(arguments) = first_line.strip_prefix("$ cargo ") {
            let printed =
                run(cargo(folder.path(), arguments).env("CARGO_PROFILE_DEV_DEBUG", "false"));
            assert_eq!(printed, rest);
            run_count += 1;
        } else if language != "sh" {
            // The block is a file, and starts with a comment that names it.
            let file_name = first_line.split(' ').nth(1).unwrap();
            write_file(&folder.path().join(file_name), text);
        }
    }
    assert_eq!(run_count, 4);
}
