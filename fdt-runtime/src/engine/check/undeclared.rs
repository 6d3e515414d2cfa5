//! Attributes that their element's type does not declare, and required ones that are missing.

use fdt_xdr::datatype::Fault;
use fdt_xdr::model::{Attribute, Schema};
use fdt_xdr::text::{alternatives, closest, quoted, suggestion};

use super::prefixes::IntendedName;
use super::values::{Verdict, is_com_true};
use crate::Code;
use crate::engine::report::{At, Tolerance};
use crate::engine::schemas::declaration::DeclaredElement;
use crate::engine::state::Engine;
use crate::xml::Stop;

impl<'s> Engine<'s> {
    #[cold]
    pub(super) fn report_undeclared_and_missing(
        &mut self,
        owner: DeclaredElement<'s>,
    ) -> Result<(), Stop> {
        let mut missing = Vec::new();
        for (slot, attribute) in owner.element.attributes.iter().enumerate() {
            if attribute.required && self.tag.slots.get(slot).is_none() {
                missing.push(attribute);
            }
        }
        for index in self.tag.undeclared.clone() {
            self.judge_undeclared(owner, index, &mut missing)?;
        }
        for attribute in missing {
            self.error(Code::MissingAttribute, At::Element, |engine| {
                let element = quoted(engine.element_name());
                format!("{element} needs the attribute `{}`", attribute.qualified_name())
            });
        }
        Ok(())
    }

    /// Reports an undeclared attribute, unless its element may have it. If it is one of the `missing`
    /// attributes misspelt, that one is taken off the list: it is one mistake.
    fn judge_undeclared(
        &mut self,
        owner: DeclaredElement<'s>,
        index: usize,
        missing: &mut Vec<&Attribute>,
    ) -> Result<(), Stop> {
        let at = At::Attribute(index);
        let schema = self.schema_of_attribute(index)?;
        let local_name = self.attribute_local_name(index);
        let is_attribute = true;
        if let Some(schema) = schema
            && let Some(unknown) = owner.element.unknown(schema.key, local_name, is_attribute)
        {
            self.report_unknown(unknown, at);
            return Ok(());
        }

        let namesake =
            owner.element.attributes.iter().find(|attribute| attribute.name == local_name);
        let code =
            if namesake.is_some() { Code::AttributePrefix } else { Code::UndeclaredAttribute };
        let message = |engine: &Self| engine.describe_undeclared(owner, index, namesake);
        if let Some(misspelt) = find_misspelt(local_name, missing) {
            missing.remove(misspelt);
            // No mode can do without a required attribute.
            self.error(code, at, message);
            return Ok(());
        }

        let has_prefix = self.tag.xml.attributes[index].name.has_prefix();
        if owner.element.open && has_prefix && self.accept_in_open_element(index, schema) {
            return Ok(());
        }
        self.tolerate(Tolerance::of(owner.element.reconstructed), code, at, message);
        Ok(())
    }

    /// An open element takes the attributes of a namespace without a schema, and those that a schema
    /// declares at its top level. Returns whether this is one, and if so checks its value.
    fn accept_in_open_element(&mut self, index: usize, schema: Option<&'s Schema>) -> bool {
        let Some(schema) = schema else { return true };
        let attribute_types = &schema.declarations.attribute_types;
        let Some(attribute_type) = attribute_types.get(self.attribute_local_name(index)) else {
            return false;
        };
        let datatype = &attribute_type.datatype;
        let text = datatype.kind.significant(self.attribute_value(index)).to_owned();
        // A late type was added after a release, in which any value passed as undeclared.
        if attribute_type.late && datatype.check(&text).is_err() {
            return false;
        }

        let at = At::Attribute(index);
        if let Verdict::Replaced(replacement) =
            self.check_value(datatype, &text, at, Tolerance::IfLenient)
        {
            self.tag.xml.replace_value(index, replacement);
        }
        // In XDR, the default of a required attribute is its only value.
        if attribute_type.required
            && let Some(fixed) = &attribute_type.default
        {
            self.check_fixed_value(datatype, &text, fixed, at);
        }
        true
    }

    /// `namesake` is a declared attribute with the same local name, and so with another prefix.
    fn describe_undeclared(
        &self,
        owner: DeclaredElement<'_>,
        index: usize,
        namesake: Option<&Attribute>,
    ) -> String {
        let name = self.attribute_name(index);
        let problem = format!("{} has no attribute {}", quoted(self.element_name()), quoted(name));

        if let Some(namesake) = namesake {
            let Some(schema) = namesake.schema else {
                return format!("{problem}; write `{}`, without a prefix", namesake.name);
            };
            let intended = IntendedName {
                schema,
                prefix: &namesake.prefix,
                local: &namesake.name,
                is_attribute: true,
            };
            return format!("{problem}; write {}", self.right_spelling(owner.schema, &intended));
        }
        if owner.element.attributes.is_empty() {
            return format!("{problem}, nor any other");
        }
        let declared_names = owner.element.attributes.iter().map(Attribute::qualified_name);
        if closest(name, declared_names.clone()).is_some() {
            return problem + &suggestion(name, declared_names);
        }
        format!("{problem}; expected {}", alternatives(declared_names))
    }

    /// Where a document is read without its root's schema, an attribute such as `fdt:tag` may still
    /// have one.
    pub(super) fn check_attributes_of_untyped_element(&mut self) -> Result<(), Stop> {
        if !(self.coverage.root_schema_is_missing && self.coverage.accepts_uncovered_root) {
            return Ok(());
        }
        for index in 0..self.tag.xml.attributes.len() {
            let Some(schema) = self.schema_of_attribute(index)? else { continue };
            let attribute_types = &schema.declarations.attribute_types;
            let Some(attribute_type) = attribute_types.get(self.attribute_local_name(index)) else {
                continue;
            };
            let datatype = &attribute_type.datatype;
            let text = datatype.kind.significant(self.attribute_value(index)).to_owned();
            // The value is kept as written, so the quirks of lenient mode need no warning.
            let is_quirk = text.is_empty() || is_com_true(datatype, &text);
            if is_quirk && datatype.check(&text) == Err(Fault::Syntax) {
                continue;
            }
            self.check_value(datatype, &text, At::Attribute(index), Tolerance::Always);
        }
        Ok(())
    }
}

/// The index of the missing attribute whose name is closest to this one, if any is close.
fn find_misspelt(local_name: &str, missing: &[&Attribute]) -> Option<usize> {
    let meant = closest(local_name, missing.iter().map(|attribute| &attribute.name))?;
    missing.iter().position(|attribute| attribute.name == *meant)
}
