//! What the samples show of each element and attribute.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use fdt_runtime::Number;
use fdt_xdr::datatype::Kind;
use fdt_xdr::declarations::{last_segment, schema_reference};
use fdt_xdr::files;
use fdt_xdr::library::Library;
use fdt_xdr::model::Schema;
use roxmltree::{Document, Node};

#[derive(Default)]
pub(super) struct Evidence {
    /// By [`key`], as are all schemas here.
    pub vocabularies: BTreeMap<String, Vocabulary>,
    /// How the documents spell each schema's file name, and the prefixes that they give it.
    pub spellings: BTreeMap<String, (BTreeSet<String>, BTreeSet<String>)>,
    /// Namespaces whose last segment is no safe file name.
    pub unusable: BTreeSet<String>,
    documents: usize,
}

/// A namespace without a schema.
#[derive(Default)]
pub(super) struct Vocabulary {
    pub attributes: BTreeMap<String, Values>,
    pub elements: BTreeMap<String, Element>,
}

/// An attribute or child: the schema that its prefix names, if it needs one, and its local name.
pub(super) type Member = (Option<String>, String);

#[derive(Default)]
pub(super) struct Element {
    pub occurrences: usize,
    pub documents: usize,
    last_document: usize,
    pub attributes: BTreeMap<Member, AttributeUse>,
    pub children: BTreeMap<Member, ChildUse>,
    /// Pairs of different children, of which the first came right before the second.
    pub successions: BTreeSet<(Member, Member)>,
    pub text: Option<Values>,
    pub has_white_space: bool,
    /// Whether it holds something that a schema cannot refer to.
    pub has_foreign_content: bool,
}

#[derive(Default)]
pub(super) struct AttributeUse {
    pub occurrences: usize,
    /// The furthest place at which it stood in a tag.
    pub place: usize,
    /// Whether it had a value that only lenient mode reads.
    pub has_quirk: bool,
    /// Whether its own schema gives it a default, which requiring it would make its only value.
    pub has_default: bool,
}

#[derive(Default)]
pub(super) struct ChildUse {
    /// In how many parents it occurred, and whether twice in one.
    pub parents: usize,
    pub repeats: bool,
}

#[derive(Default)]
pub(super) struct Values {
    pub has_other_than_numbers: bool,
}

impl Values {
    /// A number that would be written back otherwise, such as `007` or `1.10`, may be a name.
    fn add(&mut self, value: &str) {
        self.has_other_than_numbers |=
            !value.parse::<Number>().is_ok_and(|number| number.as_str() == value);
    }
}

#[derive(Clone)]
enum Owner {
    Known(String, Arc<Schema>),
    Missing(String),
    Foreign,
}

/// The same for all names that find one file.
fn key(file_name: &str) -> String {
    without_extension(file_name).to_lowercase()
}

/// Any other ending, such as `.v1`, is a part of the name.
pub(super) fn without_extension(file_name: &str) -> &str {
    if files::is_xml(file_name.as_ref()) { files::stem(file_name) } else { file_name }
}

fn is_safe_file_name(name: &str) -> bool {
    let is_plain = |c: char| c.is_alphanumeric() || "._- ".contains(c);
    name.len() <= 200
        && name.starts_with(char::is_alphanumeric)
        && name.chars().all(is_plain)
        && !files::is_device_name(name)
}

struct Study<'a, 'd> {
    evidence: &'a mut Evidence,
    library: &'a Library,
    owners: HashMap<&'d str, Owner>,
}

impl Evidence {
    pub fn add(&mut self, document: &Document<'_>, library: &Library) {
        self.documents += 1;
        let mut study = Study { evidence: self, library, owners: HashMap::new() };
        document.descendants().filter(Node::is_element).for_each(|node| study.element(node));
    }
}

impl<'d> Study<'_, 'd> {
    fn owner(&mut self, namespace: Option<&'d str>, node: Node<'d, '_>) -> Owner {
        let Some(namespace) = namespace else { return Owner::Foreign };
        let Some(reference) = schema_reference(namespace).filter(|to| !to.starts_with('#')) else {
            return Owner::Foreign;
        };
        let name = last_segment(reference);
        let owner =
            self.owners.entry(namespace).or_insert_with(|| match self.library.load(namespace) {
                Ok(schema) => Owner::Known(key(name), schema),
                Err(_) if is_safe_file_name(name) => Owner::Missing(key(name)),
                Err(_) => {
                    self.evidence.unusable.insert(namespace.into());
                    Owner::Foreign
                }
            });
        if let Owner::Known(key, _) | Owner::Missing(key) = owner {
            let (spellings, prefixes) = self.evidence.spellings.entry(key.clone()).or_default();
            spellings.insert(name.into());
            prefixes.extend(node.lookup_prefix(namespace).map(str::to_owned));
        }
        owner.clone()
    }

    fn vocabulary(&mut self, key: &str) -> &mut Vocabulary {
        self.evidence.vocabularies.entry(key.into()).or_default()
    }

    fn element(&mut self, node: Node<'d, '_>) {
        let Owner::Missing(own) = self.owner(node.tag_name().namespace(), node) else {
            // The attributes of a missing schema can stand on the elements of any other.
            return self.attributes(node, None, &mut Element::default());
        };
        let name = node.tag_name().name();
        let mut element = self.vocabulary(&own).elements.remove(name).unwrap_or_default();
        element.occurrences += 1;
        if std::mem::replace(&mut element.last_document, self.evidence.documents)
            != self.evidence.documents
        {
            element.documents += 1;
        }
        self.attributes(node, Some(&own), &mut element);
        self.children(node, &own, &mut element);
        let text: String =
            node.children().filter(Node::is_text).filter_map(|text| text.text()).collect();
        if text.trim_ascii().is_empty() {
            element.has_white_space |= !text.is_empty();
        } else {
            element.text.get_or_insert_default().add(&text);
        }
        self.vocabulary(&own).elements.insert(name.into(), element);
    }

    fn attributes(&mut self, node: Node<'d, '_>, own: Option<&str>, element: &mut Element) {
        for (place, attribute) in node.attributes().enumerate() {
            let (name, value) = (attribute.name(), attribute.value());
            let (mut has_quirk, mut has_default) = (false, false);
            let note = |study: &mut Self, key: &str| {
                study.vocabulary(key).attributes.entry(name.into()).or_default().add(value);
            };
            let member = match (self.owner(attribute.namespace(), node), own) {
                (_, Some(own)) if attribute.namespace().is_none() => {
                    note(self, own);
                    Some(None)
                }
                // A schema that imports itself crashes Microsoft's validator.
                (Owner::Missing(key), _) => {
                    note(self, &key);
                    (own != Some(&key)).then_some(Some(key))
                }
                (Owner::Known(key, schema), _) => {
                    schema.declarations.attribute_types.get(name).map(|declaration| {
                        let (kind, value) = (declaration.datatype.kind, value.trim_ascii());
                        has_default = declaration.default.is_some();
                        has_quirk = (kind == Kind::Boolean && value == "-1")
                            || (value.is_empty() && !kind.can_be_empty());
                        Some(key)
                    })
                }
                (Owner::Foreign, _) => None,
            };
            let Some(schema) = member else {
                element.has_foreign_content = true;
                continue;
            };
            let usage = element.attributes.entry((schema, name.into())).or_default();
            usage.occurrences += 1;
            usage.place = usage.place.max(place);
            usage.has_quirk |= has_quirk;
            usage.has_default = has_default;
        }
    }

    fn children(&mut self, node: Node<'d, '_>, own: &str, element: &mut Element) {
        let (mut seen, mut previous) = (BTreeSet::new(), None);
        for child in node.children().filter(Node::is_element) {
            let name = child.tag_name().name();
            let schema = match self.owner(child.tag_name().namespace(), child) {
                Owner::Missing(key) => Some(key).filter(|key| key != own),
                Owner::Known(key, schema) if schema.element(name).is_some() => Some(key),
                _ => {
                    element.has_foreign_content = true;
                    continue;
                }
            };
            let member = (schema, name.to_owned());
            let (usage, is_first) =
                (element.children.entry(member.clone()).or_default(), seen.insert(member.clone()));
            usage.parents += usize::from(is_first);
            usage.repeats |= !is_first;
            if let Some(previous) =
                previous.replace(member.clone()).filter(|other| *other != member)
            {
                element.successions.insert((previous, member));
            }
        }
    }
}
