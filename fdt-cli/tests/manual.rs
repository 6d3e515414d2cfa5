//! Runs the `console` blocks of the README and the manual, and compares what they print.

mod support;

use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use support::copy;

/// As a line of the expected output, it stands for any lines.
const GAP: &str = "…";

/// What a pipeline of `fdt` commands prints, in the order in which a terminal would show it.
fn run(folder: &Path, pipeline: &str) -> String {
    let mut screen = tempfile::tempfile().unwrap();
    let mut piped = Vec::new();
    let mut commands = pipeline.split(" | ").peekable();
    while let Some(command) = commands.next() {
        let to_screen = || Stdio::from(screen.try_clone().unwrap());
        let mut child = Command::new(env!("CARGO_BIN_EXE_fdt"))
            .current_dir(folder)
            .args(command.split(' ').skip(1))
            .env_remove("CLICOLOR_FORCE")
            .stdin(Stdio::piped())
            .stdout(if commands.peek().is_some() { Stdio::piped() } else { to_screen() })
            .stderr(to_screen())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(&piped).unwrap();
        piped = child.wait_with_output().unwrap().stdout;
    }
    screen.rewind().unwrap();
    std::io::read_to_string(screen).unwrap()
}

/// Whether the printed lines are the expected ones, among which there may be gaps.
fn fits(printed: &[&str], expected: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        [GAP, rest @ ..] => (0..=printed.len()).any(|skipped| fits(&printed[skipped..], rest)),
        [line, rest @ ..] => {
            printed.first().is_some_and(|first| first.trim_end() == *line)
                && fits(&printed[1..], rest)
        }
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().collect()
}

/// Returns how many commands it ran.
fn check_page(page: &Path, root: &Path) -> usize {
    let checkout = tempfile::tempdir().unwrap();
    for folder in ["examples", "tests/vendor"] {
        copy(&root.join(folder), &checkout.path().join(folder));
    }

    let text = fs::read_to_string(page).unwrap().replace("\r\n", "\n");
    let mut folder = PathBuf::from(checkout.path());
    let mut count = 0;
    for block in text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap()) {
        for step in block.split("\n$ ").skip(1) {
            let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
            if let Some(path) = command.strip_prefix("cd ") {
                folder.push(path);
            } else if command.starts_with("fdt ") && !command.starts_with("fdt scan") {
                let mut printed = run(&folder, command);
                if cfg!(windows) {
                    printed = printed.replace('\\', "/");
                }
                let is_as_shown = fits(&lines(&printed), &lines(expected));
                assert!(is_as_shown, "{}\n$ {command}\n{printed}", page.display());
                count += 1;
            }
        }
    }
    count
}

#[test]
fn the_commands_print_what_the_manual_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let count: usize =
        pages.chain([root.join("README.md")]).map(|page| check_page(&page, root)).sum();
    // The test must not pass because the commands in the pages are no longer recognised.
    assert!(count >= 10, "{count}");
}
