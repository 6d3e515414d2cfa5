//! The prefixes of a document that is being written from generated types.
//!
//! They are the conventional ones, except within an element whose foreign values use one of them
//! for another namespace. There the schema has a spare prefix.

use fdt_xdr::declarations::Key;
use fdt_xdr::model::{Attribute, Element};
use fdt_xdr::text::{escaped, quoted};

use super::bundle::{Plan, Planned};
use crate::any::ValuePrefixes;
use crate::xml::TreeWriter;
use crate::{Code, Error, Result};

pub(super) struct Prefixes {
    plan: &'static Plan,
    /// The conventional prefixes that are taken here, with their colons.
    taken: Vec<&'static str>,
}

impl Prefixes {
    #[inline]
    pub fn new(plan: &'static Plan) -> Self {
        Self { plan, taken: Vec::new() }
    }

    #[inline]
    pub fn of_element(&self, schema: Key) -> &'static str {
        let root = &self.plan.schemas[0];
        if schema == root.key { self.current("", root) } else { self.of_attribute(schema) }
    }

    #[inline]
    pub fn of_attribute(&self, schema: Key) -> &'static str {
        let planned = self.plan.schemas.iter().find(|planned| planned.key == schema);
        planned.map_or("", |planned| self.current(&planned.prefix, planned))
    }

    /// All that comes before the value of an attribute.
    pub fn opening(&self, attribute: &Attribute) -> String {
        let prefix = attribute.schema.map_or("", |schema| self.of_attribute(schema));
        [" ", prefix, &attribute.name, "=\""].concat()
    }

    /// The same for each attribute of an element, or for none if a prefix is taken.
    #[inline]
    pub fn openings(&self, element: &Element) -> &'static [String] {
        let planned = self.plan.schemas.iter().find(|planned| planned.key == element.schema);
        match planned.and_then(|planned| planned.openings.get(element.index)) {
            Some(known) if self.taken.is_empty() => known
                .get_or_init(|| element.attributes.iter().map(|own| self.opening(own)).collect()),
            _ => &[],
        }
    }

    #[inline]
    fn current(&self, usual: &'static str, planned: &'static Planned) -> &'static str {
        if self.taken.is_empty() || !self.taken.contains(&usual) { usual } else { &planned.spare }
    }

    /// Each conventional prefix with its schema, the default namespace first.
    fn conventional(&self) -> impl Iterator<Item = (&'static str, &'static Planned)> + use<> {
        let named = self.plan.schemas.iter().filter(|planned| !planned.prefix.is_empty());
        [("", &self.plan.schemas[0])]
            .into_iter()
            .chain(named.map(|planned| (&*planned.prefix, planned)))
    }

    #[inline]
    pub fn taken(&self) -> usize {
        self.taken.len()
    }

    pub fn restore(&mut self, taken: usize) {
        self.taken.truncate(taken);
    }

    /// Leaves to the values of an element the prefixes that they bind otherwise.
    #[cold]
    pub fn give_way(&mut self, used: &ValuePrefixes) -> Result<()> {
        for (usual, planned) in self.conventional() {
            let is_wanted = |prefix: &str| {
                used.0.iter().any(|(used, namespace)| {
                    used == prefix.trim_end_matches(':')
                        && !planned.schema.is_namespace_of(planned.key, namespace)
                })
            };
            if is_wanted(usual) && !self.taken.contains(&usual) {
                self.taken.push(usual);
            }
            if is_wanted(&planned.spare) && self.taken.contains(&usual) {
                let message = format!("no prefix is left for {}", quoted(&planned.namespace));
                return Err(Error::new(Code::MalformedXml, message));
            }
        }
        Ok(())
    }

    /// Declares all prefixes on the root, and elsewhere the spares for those from `first_taken` on.
    pub fn declare(&self, out: &mut String, is_root: bool, first_taken: usize) {
        if self.taken.is_empty() {
            for declaration in &self.plan.declarations {
                out.push(' ');
                out.push_str(&declaration.text);
            }
            return;
        }
        let mut declared: Vec<_> = self
            .conventional()
            .filter(|(usual, _)| !is_root && self.taken[..first_taken].contains(usual))
            .map(|(_, planned)| &*planned.spare)
            .collect();
        for (usual, planned) in self.conventional() {
            let prefix = self.current(usual, planned);
            if (is_root || prefix != usual) && !declared.contains(&prefix) {
                declared.push(prefix);
                let colon = if prefix.is_empty() { "" } else { ":" };
                let namespace = escaped(&planned.namespace);
                out.extend([
                    " xmlns",
                    colon,
                    prefix.trim_end_matches(':'),
                    "=\"",
                    &namespace,
                    "\"",
                ]);
            }
        }
    }

    /// Tells the writer of extra content which prefixes are in scope.
    pub fn tell(&self, writer: &mut TreeWriter<'_>) {
        if self.taken.contains(&"") {
            writer.forget_default();
        }
        for (usual, planned) in self.conventional() {
            writer.assume(self.current(usual, planned).trim_end_matches(':'), &planned.namespace);
        }
    }
}
