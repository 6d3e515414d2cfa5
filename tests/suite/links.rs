//! The links of the README, the manual and the crates' own READMEs.

use std::fs;
use std::path::Path;

use fdt_tests::{files, workspace};

fn has_heading(page: &Path, anchor: &str) -> bool {
    let as_anchor = |heading: &str| {
        heading
            .trim()
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    let text = fs::read_to_string(page).unwrap();
    text.lines()
        .filter(|own| own.starts_with('#'))
        .any(|own| as_anchor(own.trim_start_matches('#')) == anchor)
}

#[test]
fn every_link_resolves_and_the_readme_lists_every_page() {
    let (readme, manual) = (workspace("README.md"), files(workspace("docs")));
    let crates = fs::read_dir(readme.parent().unwrap())
        .unwrap()
        .map(|own| own.unwrap().path().join("README.md"));
    let mut broken = Vec::new();
    for page in crates.filter(|own| own.exists()).chain(manual.clone()).chain([readme.clone()]) {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            if !target.exists() || !(anchor.is_empty() || has_heading(&target, anchor)) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    let listed = fs::read_to_string(readme).unwrap();
    let links = manual.iter().map(|own| format!("(docs/{})", own.file_name().unwrap().display()));
    broken.extend(links.filter(|own| !listed.contains(own)));
    assert_eq!(broken, [""; 0]);
}
