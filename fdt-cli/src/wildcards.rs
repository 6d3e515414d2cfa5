//! Expands `*` and `?` in arguments, which the shells of Windows leave to the program.

use std::ffi::OsString;
use std::path::Path;

/// The files that an argument stands for, or else the argument itself.
///
/// Quotes make no difference: a path with a blank needs them, and no file name has a `*` or `?`.
pub fn expand(argument: OsString) -> Vec<OsString> {
    let paths = match argument.to_str() {
        Some(text) if is_pattern(text) => matching_paths(text),
        _ => Vec::new(),
    };
    if paths.is_empty() { vec![argument] } else { paths }
}

fn is_pattern(argument: &str) -> bool {
    argument.contains(['*', '?']) && !argument.starts_with('-') && !Path::new(argument).exists()
}

fn matching_paths(pattern: &str) -> Vec<OsString> {
    // On Windows a `[` is an ordinary character, but to `glob` it starts a set.
    let pattern = pattern.replace('[', "[[]");
    let options = glob::MatchOptions { case_sensitive: false, ..Default::default() };
    match glob::glob_with(&pattern, options) {
        Ok(paths) => paths.filter_map(Result::ok).map(OsString::from).collect(),
        Err(_) => Vec::new(),
    }
}
