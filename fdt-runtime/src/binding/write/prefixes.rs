//! The prefixes of a document that is being written from generated types.
//!
//! They are the conventional ones, with one exception. A foreign value in an element's `extra` may use
//! such a prefix for another namespace. The prefix is then *ceded* within that element, and the schema
//! has its spare prefix there. All prefixes in this file end in their colon.

use fdt_xdr::declarations::Key;
use fdt_xdr::model::{Attribute, Element};
use fdt_xdr::text::{escaped, quoted};

use crate::binding::bundle::SchemaBinding;
use crate::binding::spelling::Spelling;
use crate::engine::Plan;
use crate::xml::TreeWriter;
use crate::xml::tree::ValuePrefixes;
use crate::{Code, Error, Result};

/// The prefix of names in the default namespace.
const DEFAULT: &str = "";

pub(super) struct Prefixes {
    plan: &'static Plan,
    /// That of the root's schema comes first.
    spellings: &'static [Spelling],
    /// The conventional prefixes that are ceded here, the outermost first.
    ceded: Vec<&'static str>,
}

/// A schema with a conventional prefix. The root's schema may have two: the default namespace for its
/// elements, and a prefix for its attributes.
#[derive(Clone, Copy)]
struct Convention {
    prefix: &'static str,
    spelling: &'static Spelling,
}

impl Prefixes {
    #[inline]
    pub fn new(root_schema: &'static SchemaBinding) -> Result<Self> {
        Ok(Self {
            plan: root_schema.plan()?,
            spellings: root_schema.spellings()?,
            ceded: Vec::new(),
        })
    }

    /// The prefix that the elements of a schema have here.
    #[inline]
    pub fn of_element(&self, schema: Key) -> &'static str {
        let root = &self.spellings[0];
        if schema == root.key {
            return self.current(Convention { prefix: DEFAULT, spelling: root });
        }
        self.of_schema(schema)
    }

    pub fn of_attribute(&self, attribute: &Attribute) -> &'static str {
        attribute.schema.map_or("", |schema| self.of_schema(schema))
    }

    #[inline]
    fn of_schema(&self, schema: Key) -> &'static str {
        let Some(spelling) = self.spelling_of(schema) else { return "" };
        self.current(Convention { prefix: &spelling.prefix, spelling })
    }

    #[inline]
    fn spelling_of(&self, schema: Key) -> Option<&'static Spelling> {
        self.spellings.iter().find(|spelling| spelling.key == schema)
    }

    #[inline]
    fn current(&self, convention: Convention) -> &'static str {
        if self.is_ceded(convention) {
            &convention.spelling.spare_prefix
        } else {
            convention.prefix
        }
    }

    #[inline]
    fn is_ceded(&self, convention: Convention) -> bool {
        !self.ceded.is_empty() && self.ceded.contains(&convention.prefix)
    }

    /// All that comes before the value of an attribute, such as ` fdt:tag="`.
    pub fn attribute_opening(&self, attribute: &Attribute) -> String {
        [" ", self.of_attribute(attribute), &attribute.name, "=\""].concat()
    }

    /// The opening of each attribute of an element, worked out once. There are none while a prefix is ceded.
    #[inline]
    pub fn attribute_openings(&self, element: &Element) -> &'static [String] {
        if self.ceded.is_empty()
            && let Some(spelling) = self.spelling_of(element.schema)
            && let Some(openings) = spelling.attribute_openings.get(element.index)
        {
            return openings.get_or_init(|| {
                element
                    .attributes
                    .iter()
                    .map(|attribute| self.attribute_opening(attribute))
                    .collect()
            });
        }
        &[]
    }

    /// The default namespace comes first.
    fn conventions(&self) -> Vec<Convention> {
        let mut conventions = vec![Convention { prefix: DEFAULT, spelling: &self.spellings[0] }];
        for spelling in self.spellings.iter().filter(|spelling| !spelling.prefix.is_empty()) {
            conventions.push(Convention { prefix: &spelling.prefix, spelling });
        }
        conventions
    }

    #[inline]
    pub fn ceded_count(&self) -> usize {
        self.ceded.len()
    }

    /// Cedes each prefix that an element's values use for another namespace.
    #[cold]
    pub fn cede_to(&mut self, value_prefixes: &ValuePrefixes) -> Result<()> {
        for convention in self.conventions() {
            let Spelling { schema, key, namespace, spare_prefix, .. } = convention.spelling;
            let is_needed_by_values = |prefix: &str| {
                value_prefixes.0.iter().any(|used| {
                    used.prefix == without_colon(prefix)
                        && !schema.is_namespace_of(*key, &used.namespace)
                })
            };
            if is_needed_by_values(convention.prefix) && !self.is_ceded(convention) {
                self.ceded.push(convention.prefix);
            }
            if is_needed_by_values(spare_prefix) && self.is_ceded(convention) {
                let message = format!("no prefix is left for {}", quoted(namespace));
                return Err(Error::new(Code::MalformedXml, message));
            }
        }
        Ok(())
    }

    /// At the end of an element, takes back all but the first `count` prefixes that are ceded.
    #[inline]
    pub fn take_back(&mut self, count: usize) {
        self.ceded.truncate(count);
    }

    /// Declares the prefixes of all schemas, on the root.
    pub fn declare_all(&self, out: &mut String) {
        if !self.ceded.is_empty() {
            self.declare(out, self.conventions(), Vec::new());
            return;
        }
        for declaration in &self.plan.declarations {
            out.push(' ');
            out.push_str(&declaration.text);
        }
    }

    /// Declares the spare prefixes that an element needs, whose ancestors have ceded `ceded_before`.
    #[cold]
    pub fn declare_new_spares(&self, out: &mut String, ceded_before: usize) {
        let mut ceded = self.conventions();
        ceded.retain(|&convention| self.is_ceded(convention));
        let mut in_scope = Vec::new();
        for convention in &ceded {
            if self.ceded[..ceded_before].contains(&convention.prefix) {
                in_scope.push(self.current(*convention));
            }
        }
        self.declare(out, ceded, in_scope);
    }

    /// Declares the current prefix of each convention, unless it is in scope.
    fn declare(
        &self,
        out: &mut String,
        conventions: Vec<Convention>,
        mut in_scope: Vec<&'static str>,
    ) {
        for convention in conventions {
            let prefix = self.current(convention);
            if in_scope.contains(&prefix) {
                continue;
            }
            in_scope.push(prefix);
            let colon = if prefix == DEFAULT { "" } else { ":" };
            let namespace = escaped(&convention.spelling.namespace);
            out.extend([" xmlns", colon, without_colon(prefix), "=\"", &namespace, "\""]);
        }
    }

    /// Tells the writer of extra content which prefixes are in scope.
    pub fn tell(&self, writer: &mut TreeWriter<'_>) {
        if self.ceded.contains(&DEFAULT) {
            writer.forget_default();
        }
        for convention in self.conventions() {
            writer.assume(without_colon(self.current(convention)), &convention.spelling.namespace);
        }
    }
}

fn without_colon(prefix: &str) -> &str {
    prefix.trim_end_matches(':')
}
