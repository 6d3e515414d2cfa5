//! Adds what one document shows to the evidence.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use fdt_xdr::datatype::Kind;
use fdt_xdr::declarations::{last_segment, schema_reference};
use fdt_xdr::files;
use fdt_xdr::library::Library;
use fdt_xdr::model::Schema;
use roxmltree::{Attribute, Document, Node};

use super::evidence::{ElementEvidence, Evidence, Member, Vocabulary, schema_key};

/// In bytes. It leaves room for an extension within the 255 that file systems allow.
const MAX_FILE_NAME_LENGTH: usize = 200;

pub(super) fn add_document(evidence: &mut Evidence, document: &Document<'_>, library: &Library) {
    evidence.documents += 1;
    let mut study = Study { evidence, library, owners: HashMap::new() };
    for node in document.descendants().filter(Node::is_element) {
        study.add_element(node);
    }
}

/// The schema that a namespace stands for.
#[derive(Clone)]
enum Owner {
    /// It could be loaded.
    Known { key: String, schema: Arc<Schema> },
    /// It is one of those to be inferred.
    Missing { key: String },
    /// The namespace names no schema file.
    Foreign,
}

/// One occurrence of an attribute that the schema of its element can refer to.
struct Sighting {
    member: Member,
    has_quirk: bool,
    has_default: bool,
}

struct Study<'a, 'd> {
    evidence: &'a mut Evidence,
    library: &'a Library,
    /// By namespace, so that each is looked up once.
    owners: HashMap<&'d str, Owner>,
}

impl<'d> Study<'_, 'd> {
    /// Finds the schema of a namespace, and notes how the document spells it at this node.
    fn owner(&mut self, namespace: Option<&'d str>, node: Node<'d, '_>) -> Owner {
        let Some(namespace) = namespace else { return Owner::Foreign };
        let Some(reference) = schema_reference(namespace) else { return Owner::Foreign };
        let is_inline_schema = reference.starts_with('#');
        if is_inline_schema {
            return Owner::Foreign;
        }

        let file_name = last_segment(reference);
        let owner =
            self.owners.entry(namespace).or_insert_with(|| match self.library.load(namespace) {
                Ok(schema) => Owner::Known { key: schema_key(file_name), schema },
                Err(_) if is_safe_file_name(file_name) => {
                    Owner::Missing { key: schema_key(file_name) }
                }
                Err(_) => {
                    self.evidence.unusable_namespaces.insert(namespace.into());
                    Owner::Foreign
                }
            });

        if let Owner::Known { key, .. } | Owner::Missing { key } = owner {
            let spellings = self.evidence.spellings.entry(key.clone()).or_default();
            spellings.file_names.insert(file_name.into());
            if let Some(prefix) = node.lookup_prefix(namespace) {
                spellings.prefixes.insert(prefix.into());
            }
        }
        owner.clone()
    }

    fn vocabulary(&mut self, key: &str) -> &mut Vocabulary {
        self.evidence.vocabularies.entry(key.into()).or_default()
    }

    fn add_element(&mut self, node: Node<'d, '_>) {
        let Owner::Missing { key } = self.owner(node.tag_name().namespace(), node) else {
            // The attributes of a missing schema can stand on the elements of any other.
            for attribute in node.attributes() {
                if let Owner::Missing { key } = self.owner(attribute.namespace(), node) {
                    self.add_value(&key, &attribute);
                }
            }
            return;
        };

        // The element is taken out for a while, because its members add to the vocabularies too.
        let name = node.tag_name().name();
        let mut element = self.vocabulary(&key).elements.remove(name).unwrap_or_default();
        element.count_occurrence(self.evidence.documents);
        self.add_attributes(node, &key, &mut element);
        self.add_children(node, &key, &mut element);
        add_text(node, &mut element);
        self.vocabulary(&key).elements.insert(name.into(), element);
    }

    fn add_value(&mut self, key: &str, attribute: &Attribute<'d, '_>) {
        let values = self.vocabulary(key).attributes.entry(attribute.name().into()).or_default();
        values.add(attribute.value());
    }

    fn add_attributes(
        &mut self,
        node: Node<'d, '_>,
        element_key: &str,
        element: &mut ElementEvidence,
    ) {
        for (position, attribute) in node.attributes().enumerate() {
            let Some(sighting) = self.add_attribute(node, element_key, &attribute) else {
                element.has_foreign_content = true;
                continue;
            };
            let usage = element.attributes.entry(sighting.member).or_default();
            usage.occurrences += 1;
            usage.position = usage.position.max(position);
            usage.has_quirk |= sighting.has_quirk;
            usage.has_default = sighting.has_default;
        }
    }

    /// Notes the value if the attribute's schema is missing. Returns `None` if the schema of the
    /// element cannot refer to the attribute.
    fn add_attribute(
        &mut self,
        node: Node<'d, '_>,
        element_key: &str,
        attribute: &Attribute<'d, '_>,
    ) -> Option<Sighting> {
        let member = Member { schema: None, name: attribute.name().into() };
        let mut sighting = Sighting { member, has_quirk: false, has_default: false };
        if attribute.namespace().is_none() {
            self.add_value(element_key, attribute);
            return Some(sighting);
        }

        match self.owner(attribute.namespace(), node) {
            Owner::Missing { key } => {
                self.add_value(&key, attribute);
                // To declare a prefixed attribute of its own, a schema would have to import
                // itself. That crashes Microsoft's validator.
                if key == element_key {
                    return None;
                }
                sighting.member.schema = Some(key);
            }
            Owner::Known { key, schema } => {
                let declaration = schema.declarations.attribute_types.get(attribute.name())?;
                sighting.member.schema = Some(key);
                sighting.has_quirk = is_quirk(declaration.datatype.kind, attribute.value());
                sighting.has_default = declaration.default.is_some();
            }
            Owner::Foreign => return None,
        }
        Some(sighting)
    }

    fn add_children(&mut self, node: Node<'d, '_>, parent_key: &str, parent: &mut ElementEvidence) {
        let mut seen = BTreeSet::new();
        let mut previous = None;
        for child in node.children().filter(Node::is_element) {
            let Some(member) = self.child_member(child, parent_key) else {
                parent.has_foreign_content = true;
                continue;
            };

            let usage = parent.children.entry(member.clone()).or_default();
            if seen.insert(member.clone()) {
                usage.parents += 1;
            } else {
                usage.repeats = true;
            }

            if let Some(previous) = previous
                && previous != member
            {
                parent.successions.insert((previous, member.clone()));
            }
            previous = Some(member);
        }
    }

    /// How the schema of the parent refers to a child. `None` if it cannot.
    fn child_member(&mut self, child: Node<'d, '_>, parent_key: &str) -> Option<Member> {
        let name = child.tag_name().name();
        let schema = match self.owner(child.tag_name().namespace(), child) {
            Owner::Missing { key } if key == parent_key => None,
            Owner::Missing { key } => Some(key),
            Owner::Known { key, schema } if schema.element(name).is_some() => Some(key),
            Owner::Known { .. } | Owner::Foreign => return None,
        };
        Some(Member { schema, name: name.into() })
    }
}

fn add_text(node: Node<'_, '_>, element: &mut ElementEvidence) {
    let text: String =
        node.children().filter(Node::is_text).filter_map(|piece| piece.text()).collect();
    if !text.trim_ascii().is_empty() {
        element.text.get_or_insert_default().add(&text);
    } else if !text.is_empty() {
        element.has_white_space = true;
    }
}

/// Whether only lenient mode reads a value: `-1` for true, or nothing where the type needs something.
fn is_quirk(kind: Kind, value: &str) -> bool {
    let value = value.trim_ascii();
    (kind == Kind::Boolean && value == "-1") || (value.is_empty() && !kind.can_be_empty())
}

/// Whether a file may be written under this name, which comes from a document.
fn is_safe_file_name(name: &str) -> bool {
    let is_plain = |c: char| c.is_alphanumeric() || "._- ".contains(c);
    name.len() <= MAX_FILE_NAME_LENGTH
        && name.starts_with(char::is_alphanumeric)
        && name.chars().all(is_plain)
        && !files::is_device_name(name)
}
