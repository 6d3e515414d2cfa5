//! The module of each schema.

use std::collections::BTreeMap;

use crate::names::{
    Aliases, Named, Renames, Request, Scope, is_reserved_module, module_name, schema_module_names,
};
use crate::{Code, Error};

/// For each relative file path, the path of its module.
pub(super) fn module_paths<'p>(
    files: &[&'p str],
    renames: &Renames,
) -> Result<BTreeMap<&'p str, Vec<Aliases>>, Error> {
    let mut paths = BTreeMap::new();
    let files = files.iter().map(|&file| (file, file)).collect();
    name_folder("", Vec::new(), files, renames, &mut paths)?;
    let mut names = paths.values().flatten().filter_map(|aliases| aliases.last());
    match names.find(|name| is_reserved_module(name)) {
        Some(name) => Err(Error::new(
            Code::InvalidConfig,
            format!("cannot rename to `{name}`: no module can have that name"),
        )),
        None => Ok(paths),
    }
}

/// `entries` are whole paths, each with its part below this folder.
fn name_folder<'p>(
    folder: &str,
    path: Vec<Aliases>,
    entries: Vec<(&'p str, &'p str)>,
    renames: &Renames,
    paths: &mut BTreeMap<&'p str, Vec<Aliases>>,
) -> Result<(), Error> {
    let (mut folders, mut files) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for (whole, below) in entries {
        match below.split_once('/') {
            Some((name, rest)) => folders.entry(name).or_default().push((whole, rest)),
            None => files.push((whole, below, schema_module_names(folder, below))),
        }
    }
    let mut scope = Scope::of_module(path, renames);
    let named = scope
        .name_all(folders.keys().map(|name| Request::new(name, module_name(name))).collect())?;
    for ((name, entries), Named { path, .. }) in folders.into_iter().zip(named) {
        name_folder(name, path, entries, renames, paths)?;
    }
    // Of two files with one short name, neither has the better claim to it.
    let requests = files.iter().map(|(_, file_name, (short, long))| {
        let is_shared = files.iter().filter(|(_, _, (other, _))| other == short).count() > 1;
        Request::new(file_name, if is_shared { long } else { short }.clone()).or(long.clone())
    });
    for ((whole, ..), named) in files.iter().zip(scope.name_all(requests.collect())?) {
        paths.insert(whole, named.path);
    }
    Ok(())
}
