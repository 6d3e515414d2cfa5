//! The module of each schema. Folders become modules too.

use std::collections::BTreeMap;

use crate::names::{
    ModuleNames, PathStep, Renames, Request, Scope, is_reserved_module, module_name,
    schema_module_names,
};
use crate::{Code, Error};

/// For each relative file path, the path of its module.
type ModulePaths<'p> = BTreeMap<&'p str, Vec<PathStep>>;

/// A schema file, as seen from a folder above it.
struct Entry<'p> {
    whole_path: &'p str,
    /// The part of the path below that folder.
    rest: &'p str,
}

pub(super) fn module_paths<'p>(
    files: &[&'p str],
    renames: &Renames,
) -> Result<ModulePaths<'p>, Error> {
    let mut paths = BTreeMap::new();
    let entries = files.iter().map(|&file| Entry { whole_path: file, rest: file }).collect();
    name_folder("", Vec::new(), entries, renames, &mut paths)?;

    if let Some(step) = paths.values().flatten().find(|step| is_reserved_module(&step.name)) {
        let message = format!("cannot rename to `{}`: no module can have that name", step.name);
        return Err(Error::new(Code::InvalidConfig, message));
    }
    Ok(paths)
}

/// Adds the module path of each file below a folder, whose own module is at `path`.
fn name_folder<'p>(
    folder: &str,
    path: Vec<PathStep>,
    entries: Vec<Entry<'p>>,
    renames: &Renames,
    paths: &mut ModulePaths<'p>,
) -> Result<(), Error> {
    let mut subfolders = BTreeMap::<&str, Vec<Entry<'p>>>::new();
    let mut files = Vec::new();
    for entry in entries {
        match entry.rest.split_once('/') {
            Some((name, rest)) => subfolders.entry(name).or_default().push(Entry { rest, ..entry }),
            None => files.push(entry),
        }
    }

    let mut scope = Scope::of_module(path, renames);
    let requests = subfolders.keys().map(|name| Request::new(name, module_name(name))).collect();
    let modules = scope.name_all(requests)?;
    for ((name, entries), module) in subfolders.into_iter().zip(modules) {
        name_folder(name, module.path, entries, renames, paths)?;
    }

    let modules = scope.name_all(file_requests(folder, &files))?;
    for (file, module) in files.iter().zip(modules) {
        paths.insert(file.whole_path, module.path);
    }
    Ok(())
}

fn file_requests(folder: &str, files: &[Entry<'_>]) -> Vec<Request> {
    let names: Vec<_> = files.iter().map(|file| schema_module_names(folder, file.rest)).collect();
    let mut requests = Vec::new();
    for (file, ModuleNames { short, long }) in files.iter().zip(&names) {
        // Of two files with one short name, neither has the better claim to it.
        let is_shared = names.iter().filter(|other| other.short == *short).count() > 1;
        let preferred = if is_shared { long } else { short };
        requests.push(Request::new(file.rest, preferred.clone()).or(long.clone()));
    }
    requests
}
