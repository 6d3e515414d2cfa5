//! From checked schemas to shapes, for all modules together.

use std::sync::Arc;

use fdt_xdr::model::Schema;

use super::builder::{Exports, ModuleBuilder};
use super::items::Module;
use super::paths::module_paths;
use super::{graph, layout};
use crate::Error;
use crate::inputs::Unit;
use crate::names::{PathStep, Renames};

/// The module of a schema with default settings. `closure` is that schema, and then all it uses.
pub fn first_module(closure: &[Arc<Schema>]) -> Result<Module, Error> {
    let units = closure.iter().map(|schema| Unit {
        schema: schema.clone(),
        path: schema.file_name().into(),
        is_external: false,
        warnings: Vec::new(),
    });
    Ok(modules(units.collect(), &Renames::default(), &[])?.swap_remove(0))
}

/// A module for each unit, in their order. `boxed` has the paths of the fields to box.
pub(crate) fn modules(
    units: Vec<Unit>,
    renames: &Renames,
    boxed: &[String],
) -> Result<Vec<Module>, Error> {
    let paths = unit_paths(&units, renames)?;

    // Schemas may use each other, so all name what they share before any gets its fields.
    let no_renames = Renames::default();
    let mut exports = Exports::default();
    let mut started = Vec::new();
    for (index, (unit, path)) in units.into_iter().zip(paths).enumerate() {
        let renames = if unit.is_external { &no_renames } else { renames };
        let mut builder = ModuleBuilder::new(unit, index, path, renames);
        let element_names = builder.export(&mut exports)?;
        started.push((builder, element_names));
    }
    let mut modules = Vec::new();
    for (builder, element_names) in started {
        modules.push(builder.finish(element_names, &exports)?);
    }

    layout::box_as_asked(&mut modules, boxed)?;
    layout::lay_out(&mut modules);
    graph::find_floats(&mut modules);
    Ok(modules)
}

/// The module path of each unit. An external one is named exactly as the runtime named it.
fn unit_paths(units: &[Unit], renames: &Renames) -> Result<Vec<Vec<PathStep>>, Error> {
    let generated_files: Vec<_> =
        units.iter().filter(|unit| !unit.is_external).map(|unit| unit.path.as_str()).collect();
    let generated = module_paths(&generated_files, renames)?;
    let bundled_files: Vec<_> = xdr_schemas::FILES.iter().map(|file| file.path).collect();
    let bundled = module_paths(&bundled_files, &Renames::default())?;

    let path_of = |unit: &Unit| {
        let paths = if unit.is_external { &bundled } else { &generated };
        paths[unit.path.as_str()].clone()
    };
    Ok(units.iter().map(path_of).collect())
}
