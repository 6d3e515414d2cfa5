//! What changed between two versions of a schema, and whom that breaks.
//!
//! Where it is not certain that a change is harmless, it counts as breaking.
//!
//! `schema`, `element`, `attributes`, `content` and `values` find the changes of the declarations.
//! `api`, `json` and `matching` find what users lose, and each loss is then put down to a change.

mod api;
mod attributes;
mod changes;
mod content;
mod content_model;
mod element;
mod json;
mod matching;
mod schema;
mod side;
mod trouble;
mod values;

use std::path::Path;

use fdt_runtime::{Code, Error, Result, SchemaSet};

pub use self::changes::Change;
use self::changes::{Breaks, Changes, WHOLE_SCHEMA};
use self::matching::MatchedElements;
use self::schema::SchemaPair;
use self::side::{Side, Sides};

/// Compares two schema files with what they import, or two folders, pairing files by name.
///
/// Each side looks for its imports in its own folder first, and then in the set's folders.
pub fn diff(
    old: impl AsRef<Path>,
    new: impl AsRef<Path>,
    schemas: &SchemaSet,
) -> Result<Vec<Change>> {
    let old = Side::load(old.as_ref(), schemas)?;
    let new = Side::load(new.as_ref(), schemas)?;
    if old.is_folder != new.is_folder {
        return Err(Error::new(Code::InvalidConfig, "give two files or two folders"));
    }
    let sides = Sides { old: &old, new: &new };
    let matched = MatchedElements::of(&old);

    // An import that comes or goes is not reported, because the changes of its uses are.
    let mut all_changes = Vec::new();
    for (old_index, schema) in old.schemas().enumerate() {
        if let Some(new_index) = new.index_of(old.identity(schema.key)) {
            let pair = SchemaPair { sides, old_index, new_index };
            all_changes.extend(pair.compare(&matched).into_list());
        } else if old.is_in_folder(old_index) {
            let mut changes = Changes::new(schema);
            changes.add(WHOLE_SCHEMA, "the schema was removed", Breaks::ALL);
            all_changes.extend(changes.into_list());
        }
    }
    for (new_index, schema) in new.schemas().enumerate() {
        if new.is_in_folder(new_index) && old.index_of(new.identity(schema.key)).is_none() {
            all_changes.extend(schema::added(schema, schemas).into_list());
        }
    }
    Ok(all_changes)
}
