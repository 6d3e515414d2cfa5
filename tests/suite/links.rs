//! The links of the README, the manual and the crates' own READMEs.

use std::fs;
use std::path::{Path, PathBuf};

use fdt_tests::{files, workspace};

/// The anchor that GitHub gives to a heading line.
fn anchor_of(heading: &str) -> String {
    let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    title.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect()
}

fn has_heading(page: &Path, anchor: &str) -> bool {
    let text = fs::read_to_string(page).unwrap();
    text.lines().any(|line| line.starts_with('#') && anchor_of(line) == anchor)
}

/// The target of each `[text](target)`.
fn links(markdown: &str) -> impl Iterator<Item = &str> {
    markdown.split("](").skip(1).map(|rest| rest.split(')').next().unwrap())
}

fn resolves(page: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    target.exists() && (anchor.is_empty() || has_heading(&target, anchor))
}

fn readmes_of_folders_in(root: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(root).unwrap();
    let readmes = entries.map(|entry| entry.unwrap().path().join("README.md"));
    readmes.filter(|readme| readme.exists()).collect()
}

#[test]
fn every_link_resolves_and_the_readme_lists_every_page() {
    let readme = workspace("README.md");
    let manual = files(workspace("docs"));
    let crate_readmes = readmes_of_folders_in(readme.parent().unwrap());

    let mut broken = Vec::new();
    for page in crate_readmes.iter().chain(&manual).chain([&readme]) {
        let text = fs::read_to_string(page).unwrap();
        for link in links(&text) {
            if !resolves(page, link) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }

    let readme_text = fs::read_to_string(readme).unwrap();
    for page in &manual {
        let link = format!("(docs/{})", page.file_name().unwrap().display());
        if !readme_text.contains(&link) {
            broken.push(link);
        }
    }
    assert_eq!(broken, Vec::<String>::new());
}
