//! What changed between two versions of a schema, and whom that breaks.
//!
//! Where it is not certain that a change is harmless, it counts as breaking.

mod api;
mod changes;
mod content;
mod element;
mod json;
mod matching;
mod schema;
mod side;
mod values;

use std::path::Path;

use fdt_runtime::{Code, Error, Result, SchemaSet};

use self::changes::{Breaks, Changes};
use self::side::Side;

/// One difference.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The file name of the schema.
    pub schema: String,
    /// `Element`, `Element/@attribute` or `@attributeType`; empty for the whole schema.
    pub path: String,
    /// What changed.
    pub description: String,
    /// Whether a document that was valid is now invalid, means something else, is matched
    /// differently, or is written with other prefixes.
    pub breaks_documents: bool,
    /// Whether JSON that was written of a document no longer opens, or means something else.
    pub breaks_json: bool,
    /// Whether Rust code that worked with the generated types may no longer.
    pub breaks_code: bool,
}

impl Change {
    /// Whether it breaks documents, stored JSON or code.
    pub fn is_breaking(&self) -> bool {
        self.breaks_documents || self.breaks_json || self.breaks_code
    }
}

/// Compares two schema files with what they import, or two folders, pairing files by name.
///
/// Each side looks for its imports in its own folder first, and then in the set's folders.
pub fn diff(
    old: impl AsRef<Path>,
    new: impl AsRef<Path>,
    schemas: &SchemaSet,
) -> Result<Vec<Change>> {
    let (old, new) = (Side::load(old.as_ref(), schemas)?, Side::load(new.as_ref(), schemas)?);
    if old.is_folder() != new.is_folder() {
        return Err(Error::new(Code::InvalidConfig, "give two files or two folders"));
    }
    let (mut all, compared) = (Vec::new(), matching::compared_elements(&old));
    for (index, module) in old.modules.iter().enumerate() {
        let schema = &module.unit.schema;
        let partner = new.index_of(old.identity(schema.key));
        let mut changes =
            Changes::new(partner.map_or(schema, |partner| &new.modules[partner].unit.schema));
        match partner {
            Some(partner) => {
                schema::compare([(&old, index), (&new, partner)], &compared, &mut changes)
            }
            None if old.is_own(index) => changes.add("", "the schema was removed", Breaks::ALL),
            // An import that comes or goes is no change of its own: its uses are.
            None => {}
        }
        all.extend(changes.into_list());
    }
    for (index, module) in new.modules.iter().enumerate() {
        let schema = &module.unit.schema;
        if new.is_own(index) && old.index_of(new.identity(schema.key)).is_none() {
            let mut changes = Changes::new(schema);
            schema::added(schema, schemas, &mut changes);
            all.extend(changes.into_list());
        }
    }
    Ok(all)
}
