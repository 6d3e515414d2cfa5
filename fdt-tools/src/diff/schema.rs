//! Two versions of one schema: its names, its prefixes and its global declarations.

use std::collections::HashSet;

use fdt_codegen::shape::value_type;
use fdt_runtime::SchemaSet;
use fdt_xdr::datatype::Datatype;
use fdt_xdr::declarations::{AttributeType, SCHEME};
use fdt_xdr::model::{Attribute, Element, Schema};
use fdt_xdr::text::quoted;

use super::api::Api;
use super::changes::{Breaks, Changes, Loss, WHOLE_SCHEMA};
use super::matching::{self, MatchedElements};
use super::side::Sides;
use super::{attributes, element, json};

/// A schema that both sides have, by its index in each.
pub(super) struct SchemaPair<'s> {
    pub sides: Sides<'s>,
    pub old_index: usize,
    pub new_index: usize,
}

impl SchemaPair<'_> {
    pub fn compare(&self, matched: &MatchedElements) -> Changes {
        let mut changes = Changes::new(self.new_schema());
        self.compare_bundling(&mut changes);
        self.compare_reconstruction(&mut changes);
        self.compare_names(&mut changes);
        self.compare_prefixes(&mut changes);
        self.compare_old_elements(matched, &mut changes);
        self.report_added_elements(&mut changes);
        self.compare_old_attribute_types(&mut changes);
        self.report_added_attribute_types(&mut changes);

        // This comes last, because each loss is put down to one of the changes above.
        let old_api = Api::new(self.sides.old, self.old_index);
        let new_api = Api::new(self.sides.new, self.new_index);
        for loss in old_api.lost_in(&new_api) {
            changes.blame(&loss, Breaks::CODE);
        }
        changes
    }

    fn old_schema(&self) -> &Schema {
        &self.sides.old.modules[self.old_index].unit.schema
    }

    fn new_schema(&self) -> &Schema {
        &self.sides.new.modules[self.new_index].unit.schema
    }

    /// A bundled schema has its types in `fdt_runtime`, and any other in the user's crate.
    fn compare_bundling(&self, changes: &mut Changes) {
        let was_bundled = self.sides.old.modules[self.old_index].unit.is_external;
        let is_bundled = self.sides.new.modules[self.new_index].unit.is_external;
        if was_bundled && !is_bundled {
            let description =
                "it replaces the bundled schema, so its types are no longer those of `fdt_runtime`";
            changes.add(WHOLE_SCHEMA, description, Breaks::CODE);
        } else if !was_bundled && is_bundled {
            let description =
                "the bundled schema replaces it, so its types are now those of `fdt_runtime`";
            changes.add(WHOLE_SCHEMA, description, Breaks::CODE);
        }
    }

    /// A reconstruction is a schema that was pieced together from evidence. It may be incomplete, so
    /// it only warns of what it does not declare.
    fn compare_reconstruction(&self, changes: &mut Changes) {
        let was_reconstruction = self.old_schema().declarations.reconstructed;
        let is_reconstruction = self.new_schema().declarations.reconstructed;
        if was_reconstruction && !is_reconstruction {
            let description = "it is no longer a reconstruction, so undeclared content is refused";
            changes.add(WHOLE_SCHEMA, description, Breaks::DOCUMENTS);
        } else if !was_reconstruction && is_reconstruction {
            changes.add(WHOLE_SCHEMA, "it is now a reconstruction", Breaks::NOBODY);
        }
    }

    /// A namespace can refer to a schema by its `Schema name`, in any case.
    fn compare_names(&self, changes: &mut Changes) {
        let old_name = lowercase_name(self.old_schema());
        let new_name = lowercase_name(self.new_schema());
        if old_name == new_name {
            return;
        }

        let mut description = format!(
            "the `Schema name` changed from {} to {}",
            shown_name(self.old_schema()),
            shown_name(self.new_schema())
        );
        if let Some(name) = &self.old_schema().declarations.name {
            description += &format!("; documents could name it `{SCHEME}{name}`");
        }
        let was_taken = new_name.is_some()
            && self.sides.old.schemas().any(|other| lowercase_name(other) == new_name);
        let breaks = Breaks::DOCUMENTS.only_if(old_name.is_some() || was_taken);
        changes.add(WHOLE_SCHEMA, &description, breaks);
    }

    fn compare_prefixes(&self, changes: &mut Changes) {
        let new_prefixes = self.sides.new.written_prefixes(self.new_index);
        for old in self.sides.old.written_prefixes(self.old_index) {
            let changed = new_prefixes
                .iter()
                .find(|new| new.schema == old.schema && new.prefix != old.prefix);
            if let Some(new) = changed {
                let description = format!(
                    "the prefix `{}` is now `{}`, and FDT software matches prefixes literally",
                    old.prefix, new.prefix
                );
                changes.add(WHOLE_SCHEMA, &description, Breaks::DOCUMENTS_ONLY);
            }
        }
    }

    fn compare_old_elements(&self, matched: &MatchedElements, changes: &mut Changes) {
        for old in &self.old_schema().elements {
            let Some(new) = self.new_schema().element(&old.name) else {
                changes.add_removed_element(&old.name);
                continue;
            };

            element::compare(self.sides, old, new, changes);
            for loss in json::losses(self.sides, old, new) {
                changes.blame(&loss, Breaks::JSON);
            }
            if matched.contains(old) {
                for loss in matching::losses(self.sides.old, old, new) {
                    changes.blame(&loss, Breaks::DOCUMENTS_ONLY);
                }
            }
        }
    }

    fn report_added_elements(&self, changes: &mut Changes) {
        let old_schema = self.old_schema();
        let new_elements = self.new_schema().elements.iter();
        for added in new_elements.filter(|element| old_schema.element(&element.name).is_none()) {
            if old_schema.declarations.reconstructed && !takes_anything(added) {
                let description = "the element was added, and the reconstruction took any before; mark it `late` and require nothing";
                changes.add(&added.name, description, Breaks::DOCUMENTS);
            } else {
                changes.add(&added.name, "the element was added", Breaks::NOBODY);
            }
        }
    }

    /// A global attribute type counts even if this schema does not use it. Any other schema may, and
    /// so may any open element.
    fn compare_old_attribute_types(&self, changes: &mut Changes) {
        let new_types = &self.new_schema().declarations.attribute_types;
        for old_type in &self.old_schema().declarations.attribute_types.items {
            let path = format!("@{}", old_type.name);
            let Some(new_type) = new_types.get(&old_type.name) else {
                changes.add(&path, "the global attribute type was removed", Breaks::ALL);
                continue;
            };

            let old = Attribute::bare(old_type);
            let new = Attribute::bare(new_type);
            attributes::compare(&path, &old, &new, changes);

            let old_kind = old.datatype().kind;
            let new_kind = new.datatype().kind;
            if value_type(old_kind) != value_type(new_kind) || old.required != new.required {
                let loss = Loss::new(&path, "the fields that hold it change their type");
                changes.blame(&loss, Breaks::CODE);
            }
            if !json::stays_readable(old_kind, new_kind) {
                changes.blame(&Loss::new(&path, json::OTHER_TYPE), Breaks::JSON);
            }
        }
    }

    fn report_added_attribute_types(&self, changes: &mut Changes) {
        let old = &self.old_schema().declarations;
        let new_schema = self.new_schema();
        // A harmless type that an element uses is reported as that element's new attribute.
        let used_names: HashSet<_> = new_schema
            .elements
            .iter()
            .flat_map(|element| &element.attributes)
            .filter(|attribute| !attribute.local && attribute.schema.is_none())
            .map(|attribute| &attribute.name)
            .collect();

        let new_types = new_schema.declarations.attribute_types.items.iter();
        for added in new_types.filter(|new| old.attribute_types.get(&new.name).is_none()) {
            let path = format!("@{}", added.name);
            if old.reconstructed && !takes_any_value(added) {
                let description = "the attribute type was added, and the reconstruction took any value before; mark it `late`";
                changes.add(&path, description, Breaks::DOCUMENTS);
            } else if !used_names.contains(&added.name) {
                changes.add(&path, "the attribute type was added", Breaks::NOBODY);
            }
        }
    }
}

/// Reports a schema that only the new folder has.
pub(super) fn added(schema: &Schema, schemas: &SchemaSet) -> Changes {
    let sources = schemas.library().places().bundled.iter();
    let replaces_bundled = sources.filter_map(|source| source.declarations().ok()).any(|bundled| {
        bundled.key != schema.key
            && bundled.origin.file_name.eq_ignore_ascii_case(schema.file_name())
    });

    let mut changes = Changes::new(schema);
    if replaces_bundled {
        let description = "the schema was added, and judges documents in place of the bundled one";
        changes.add(WHOLE_SCHEMA, description, Breaks::DOCUMENTS);
    } else {
        changes.add(WHOLE_SCHEMA, "the schema was added", Breaks::NOBODY);
    }
    changes
}

fn lowercase_name(schema: &Schema) -> Option<String> {
    schema.declarations.name.as_deref().map(str::to_lowercase)
}

fn shown_name(schema: &Schema) -> String {
    schema.declarations.name.as_deref().map_or("none".into(), quoted)
}

fn is_any_string(datatype: &Datatype) -> bool {
    *datatype == Datatype::default()
}

/// Whether nothing that such an element holds or lacks can be more than a warning.
fn takes_anything(element: &Element) -> bool {
    let is_never_wrong = |attribute: &Attribute| {
        attribute.tolerant
            || (!attribute.required && !attribute.fixed && is_any_string(attribute.datatype()))
    };
    element.reconstructed
        && element.particle.optional
        && (element.any_order || element.automaton.states.iter().all(|state| state.accepting))
        && element.datatype().is_none_or(is_any_string)
        && element.attributes.iter().all(is_never_wrong)
}

/// Whether no value of such an attribute can be more than a warning.
fn takes_any_value(declaration: &AttributeType) -> bool {
    let is_fixed = declaration.required && declaration.default.is_some();
    !is_fixed && (declaration.late || is_any_string(&declaration.datatype))
}
