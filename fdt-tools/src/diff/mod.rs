//! What changed between two versions of a schema, and whom that breaks.

mod api;
mod content;
mod values;

use std::collections::BTreeSet;
use std::path::Path;

use fdt_codegen::Config;
use fdt_codegen::shape::Module;
use fdt_runtime::{Code, Error, Result, SchemaSet};
use fdt_xdr::declarations::Content;
use fdt_xdr::model::{Attribute, Element, Schema};
use fdt_xdr::text::{printable, quoted};

use self::api::Api;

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
    /// Whether a document that was valid is now invalid, or means something else.
    pub breaks_documents: bool,
    /// Whether Rust code that compiled against the generated types may no longer.
    pub breaks_code: bool,
}

/// Compares two schema files with what they import, or two folders, pairing files by name.
pub fn diff(
    old: impl AsRef<Path>,
    new: impl AsRef<Path>,
    schemas: &SchemaSet,
) -> Result<Vec<Change>> {
    let (old, new) = (old.as_ref(), new.as_ref());
    let (before, after) = (Side::load(old, schemas)?, Side::load(new, schemas)?);
    if before.main.is_some() != after.main.is_some() {
        return Err(Error::new(Code::InvalidConfig, "give two files or two folders"));
    }
    let mut changes = Vec::new();
    let mut paired = BTreeSet::new();
    for index in 0..before.modules.len() {
        let name = before.identity(before.schema(index).file_name());
        let partner = (0..after.modules.len())
            .find(|&other| after.identity(after.schema(other).file_name()) == name);
        paired.extend(partner);
        match partner {
            Some(partner) => {
                changes.extend(Comparison::new((&before, index), (&after, partner)).run())
            }
            None => changes.extend(before.whole(index, "the schema was removed", true)),
        }
    }
    let added = (0..after.modules.len()).filter(|index| !paired.contains(index));
    changes.extend(added.filter_map(|index| after.whole(index, "the schema was added", false)));
    Ok(changes)
}

struct Side {
    modules: Vec<Module>,
    /// The file that was named, which is paired with the other side's whatever their names.
    main: Option<String>,
}

impl Side {
    fn load(path: &Path, schemas: &SchemaSet) -> Result<Self> {
        let config = schemas.library().places().folders().fold(Config::new(), Config::import_dir);
        let config = if path.is_dir() { config.schema_dir(path) } else { config.schema_file(path) };
        Ok(Self {
            modules: config.modules()?,
            main: (!path.is_dir()).then(|| fdt_xdr::files::file_name(path)),
        })
    }

    fn schema(&self, index: usize) -> &Schema {
        &self.modules[index].unit.schema
    }

    /// What a schema is called in both versions.
    fn identity(&self, file_name: &str) -> String {
        if self.main.as_deref() == Some(file_name) {
            String::new()
        } else {
            file_name.to_lowercase()
        }
    }

    fn identity_of(&self, key: fdt_xdr::declarations::Key) -> String {
        let module = self.modules.iter().find(|module| module.unit.schema.key == key);
        module.map(|module| self.identity(module.unit.schema.file_name())).unwrap_or_default()
    }

    /// An import that comes or goes is no change of its own: its uses are.
    fn whole(&self, index: usize, description: &str, breaks: bool) -> Option<Change> {
        let unit = &self.modules[index].unit;
        (!unit.is_external && self.main.is_none()).then(|| Change {
            schema: printable(unit.schema.file_name()).into(),
            path: String::new(),
            description: description.into(),
            breaks_documents: breaks,
            breaks_code: breaks,
        })
    }
}

struct Comparison<'a> {
    sides: [&'a Side; 2],
    old: &'a Schema,
    new: &'a Schema,
    apis: [Api; 2],
    changes: Vec<Change>,
}

impl<'a> Comparison<'a> {
    fn new(old: (&'a Side, usize), new: (&'a Side, usize)) -> Self {
        Self {
            sides: [old.0, new.0],
            old: old.0.schema(old.1),
            new: new.0.schema(new.1),
            apis: [Api::new(old.0, old.1), Api::new(new.0, new.1)],
            changes: Vec::new(),
        }
    }

    fn add(&mut self, path: &str, description: &str, breaks_documents: bool) {
        let schema = printable(self.new.file_name()).into();
        self.changes.push(Change {
            schema,
            path: path.into(),
            description: printable(description).into(),
            breaks_documents,
            breaks_code: false,
        });
    }

    fn run(mut self) -> Vec<Change> {
        let (old, new) = (self.old, self.new);
        match (old.declarations.reconstructed, new.declarations.reconstructed) {
            (true, false) => self.add(
                "",
                "it is no longer a reconstruction, so undeclared content is refused",
                true,
            ),
            (false, true) => self.add("", "it is now a reconstruction", false),
            _ => {}
        }
        self.attribute_types();
        for element in &old.elements {
            match new.element(&element.name) {
                Some(changed) => self.element(element, changed),
                None => self.add(&element.name, "the element was removed", true),
            }
        }
        for element in new.elements.iter().filter(|element| old.element(&element.name).is_none()) {
            self.add(&element.name, "the element was added", false);
        }
        for (path, loss) in self.apis[0].lost_in(&self.apis[1]) {
            self.blame(&path, &loss);
        }
        self.changes
    }

    /// Puts a loss in the generated code down to the change that caused it.
    fn blame(&mut self, path: &str, loss: &str) {
        let element = path.split('/').next().unwrap_or(path);
        let is_removal = |change: &Change| {
            change.path == element && change.description == "the element was removed"
        };
        let cause = self
            .changes
            .iter()
            .position(is_removal)
            .or_else(|| self.changes.iter().rposition(|change| change.path == path));
        match cause.map(|index| &mut self.changes[index]) {
            Some(change) if change.breaks_code => {}
            Some(change) => {
                (change.breaks_code, change.description) =
                    (true, format!("{} ({loss})", change.description))
            }
            None => {
                self.add(path, loss, false);
                self.changes.last_mut().into_iter().for_each(|change| change.breaks_code = true);
            }
        }
    }

    /// Those that the schema's own elements use are compared there.
    fn attribute_types(&mut self) {
        let [old, new] = [self.old, self.new].map(|schema| &schema.declarations.attribute_types);
        let is_used = |schema: &Schema, name: &str| {
            schema
                .elements
                .iter()
                .flat_map(|element| &element.attributes)
                .any(|used| used.name == name && !used.local && used.schema.is_none())
        };
        for before in old.items.iter().filter(|before| !is_used(self.old, &before.name)) {
            let path = format!("@{}", before.name);
            // Other schemas may use it, and so may open elements.
            let is_exported = self.old.elements.iter().any(|element| element.open)
                || self.old.elements.iter().all(|element| element.children.is_empty());
            let Some(after) = new.get(&before.name) else {
                self.add(&path, "the attribute type was removed", is_exported);
                continue;
            };
            let first = self.changes.len();
            self.attribute(&path, &Attribute::bare(before), &Attribute::bare(after));
            self.changes[first..]
                .iter_mut()
                .for_each(|change| change.breaks_documents &= is_exported);
        }
        for after in new
            .items
            .iter()
            .filter(|after| old.get(&after.name).is_none() && !is_used(self.new, &after.name))
        {
            self.add(&format!("@{}", after.name), "the attribute type was added", false);
        }
    }

    fn element(&mut self, old: &Element, new: &Element) {
        let [old_side, new_side] = self.sides;
        let is_same = |a: &Attribute, b: &Attribute| {
            a.name == b.name
                && a.schema.map(|key| old_side.identity_of(key))
                    == b.schema.map(|key| new_side.identity_of(key))
        };
        let path = |attribute: &Attribute| format!("{}/@{}", old.name, attribute.qualified_name());
        for before in &old.attributes {
            match new.attributes.iter().find(|after| is_same(before, after)) {
                Some(after) => self.attribute(&path(before), before, after),
                None => self.add(
                    &path(before),
                    "the attribute was removed",
                    !(new.open && before.schema.is_some()),
                ),
            }
        }
        for after in new
            .attributes
            .iter()
            .filter(|after| !old.attributes.iter().any(|before| is_same(before, after)))
        {
            let kind = if after.required { "a required" } else { "an optional" };
            self.add(&path(after), &format!("{kind} attribute was added"), after.required);
        }
        if old.open != new.open
            && old.datatype().is_none()
            && new.content != Content::Empty
            && old.content != Content::Empty
        {
            self.add(
                &old.name,
                if new.open { "the model is now open" } else { "the model is now closed" },
                old.open,
            );
        }
        if let Some((description, narrows)) = content::compare(self.sides, old, new) {
            self.add(&old.name, &description, narrows);
        }
    }

    fn attribute(&mut self, path: &str, old: &Attribute, new: &Attribute) {
        if old.default != new.default
            && !old
                .default
                .as_ref()
                .zip(new.default.as_ref())
                .is_some_and(|(a, b)| new.datatype().same_value(a, b))
        {
            let show = |default: &Option<std::sync::Arc<str>>| {
                default.as_deref().map_or("none".into(), quoted)
            };
            // A document that leaves the attribute out then means something else.
            self.add(
                path,
                &format!(
                    "the default changed from {} to {}",
                    show(&old.default),
                    show(&new.default)
                ),
                old.default.is_some(),
            );
        }
        if old.fixed != new.fixed {
            self.add(
                path,
                if new.fixed { "the value is now fixed" } else { "the value is no longer fixed" },
                new.fixed,
            );
        }
        let retyped = values::compare(old.datatype(), new.datatype());
        if let Some((description, narrows)) = &retyped {
            self.add(path, description, *narrows);
        }
        if old.required != new.required {
            self.add(
                path,
                if new.required {
                    "the attribute is now required"
                } else {
                    "the attribute is now optional"
                },
                new.required,
            );
        }
    }
}
