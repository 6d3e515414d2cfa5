//! The shells of Windows leave wildcards to the program.

use std::ffi::OsString;
use std::path::Path;

/// The files that an argument stands for, or else the argument itself.
///
/// Quotes make no difference: a path with a blank needs them, and no file name has a `*` or `?`.
pub fn expand(argument: OsString) -> Vec<OsString> {
    let is_pattern =
        |own: &&str| own.contains(['*', '?']) && !own.starts_with('-') && !Path::new(own).exists();
    let Some(pattern) = argument.to_str().filter(is_pattern) else { return vec![argument] };
    let options = glob::MatchOptions { case_sensitive: false, ..Default::default() };
    let found =
        glob::glob_with(&pattern.replace('[', "[[]"), options).into_iter().flatten().flatten();
    let paths: Vec<_> = found.map(OsString::from).collect();
    if paths.is_empty() { vec![argument] } else { paths }
}
