//! The checked model: a schema with its references resolved and its content compiled.
//!
//! [`declarations`](crate::declarations) explains what reconstructions and late declarations are.

mod particle;

use std::sync::{Arc, OnceLock};

pub use self::particle::{Particle, Term};
use crate::Diagnostic;
use crate::automaton::Automaton;
use crate::datatype::{Datatype, Fault};
use crate::declarations::{
    AttributeType, Content, Declarations, Key, Late, last_segment, schema_reference,
};
use crate::keys::{Keys, Member, MemberNames};
use crate::text::join_name;

#[derive(Debug)]
pub struct Schema {
    pub declarations: Arc<Declarations>,
    pub key: Key,
    /// The other schemas that this one uses.
    pub imports: Vec<Import>,
    /// In the order of `declarations.element_types`.
    pub elements: Vec<Element>,
    pub warnings: Vec<Diagnostic>,
    /// The work that its automata took.
    pub automaton_steps: usize,
}

impl Schema {
    pub fn file_name(&self) -> &str {
        &self.declarations.origin.file_name
    }

    pub fn element(&self, name: &str) -> Option<&Element> {
        /// Up to this many elements, comparing the names one by one is faster than the lookup.
        const FEW: usize = 32;
        if self.elements.len() <= FEW {
            return self.elements.iter().rfind(|element| element.name == name);
        }
        self.declarations.element_types.index_of(name).map(|index| &self.elements[index])
    }

    /// The elements that no other element of this schema contains.
    pub fn roots(&self) -> Vec<&Element> {
        let mut is_contained = vec![false; self.elements.len()];
        for parent in &self.elements {
            for child in &parent.children {
                if child.schema != self.key || child.index == parent.index {
                    continue;
                }
                // An element that was released as a root stays one when it gains a parent later.
                let was_released = !self.elements[child.index].late;
                let is_parent_late = parent.late || child.late == Late::All;
                if !(was_released && is_parent_late) {
                    is_contained[child.index] = true;
                }
            }
        }
        self.elements.iter().filter(|element| !is_contained[element.index]).collect()
    }

    /// The declarations of this schema or of one that it imports.
    pub fn used(&self, key: Key) -> &Declarations {
        let import = self.imports.iter().find(|import| import.declarations.key == key);
        import.map_or(&self.declarations, |import| &import.declarations)
    }

    /// Whether a namespace ends in the file name of this schema or import.
    pub fn is_namespace_of(&self, key: Key, namespace: &str) -> bool {
        let file_name = &self.used(key).origin.file_name;
        schema_reference(namespace)
            .is_some_and(|reference| last_segment(reference).eq_ignore_ascii_case(file_name))
    }
}

/// A distinct prefix for each of the schemas, or `None` for one that none of them imports. It is
/// made from the prefix that the first importer uses.
pub fn import_prefixes(schemas: &[Arc<Schema>], reserved: &[&str]) -> Vec<Option<String>> {
    let mut prefixes: Vec<Option<String>> = Vec::new();
    for schema in schemas {
        let mut imports = schemas.iter().flat_map(|importer| &importer.imports);
        let import = imports.find(|import| import.declarations.key == schema.key);
        prefixes.push(import.map(|import| free_prefix(&import.prefix, &prefixes, reserved)));
    }
    prefixes
}

/// The wanted prefix, with as many `_` as make it neither taken nor reserved.
pub fn free_prefix(wanted: &str, taken: &[Option<String>], reserved: &[&str]) -> String {
    let mut prefix = wanted.to_owned();
    while taken.iter().flatten().any(|other| *other == prefix) || reserved.contains(&&*prefix) {
        prefix.push('_');
    }
    prefix
}

/// Another schema whose declarations a schema refers to.
#[derive(Debug)]
pub struct Import {
    /// As the importing schema writes it.
    pub namespace: String,
    pub prefix: String,
    pub declarations: Arc<Declarations>,
}

#[derive(Debug)]
pub struct Element {
    pub name: String,
    pub schema: Key,
    /// Its index among the elements of its schema.
    pub index: usize,
    pub content: Content,
    /// Whether it may have attributes and children that it does not declare.
    pub open: bool,
    /// Whether its schema is a reconstruction.
    pub reconstructed: bool,
    /// Whether it was declared after its schema's types were released.
    pub late: bool,
    /// The late ones come last.
    pub attributes: Vec<Attribute>,
    /// How many of the attributes are required.
    pub required_attributes: usize,
    /// Whether an attribute is tolerant or has a twin.
    pub has_marked_attributes: bool,
    /// The distinct element types that the content model names.
    pub children: Vec<Child>,
    /// The content model.
    pub particle: Particle,
    pub automaton: Automaton,
    /// Whether its children are read in any order, as a plain sequence of distinct children is in a
    /// reconstruction.
    pub any_order: bool,
    /// The attributes and children that it takes from another schema which does not declare them.
    /// That is tolerated if either schema is a reconstruction.
    pub unknown: Vec<Unknown>,
    pub(crate) keys: OnceLock<Keys>,
}

/// An attribute or child that is allowed anywhere in its element, and kept unchecked.
#[derive(Debug)]
pub struct Unknown {
    pub schema: Key,
    pub name: String,
    pub is_attribute: bool,
    /// Why nothing is known of it, and what helps.
    pub explanation: String,
}

impl Element {
    /// The type of its text, if it holds only text.
    pub fn datatype(&self) -> Option<&Datatype> {
        match &self.content {
            Content::Text(datatype) => Some(datatype),
            _ => None,
        }
    }

    /// Its JSON keys, which are worked out on first use.
    #[inline]
    pub fn keys(&self) -> &Keys {
        self.keys.get_or_init(|| self.make_keys())
    }

    fn make_keys(&self) -> Keys {
        let mut members = Vec::new();
        for (index, attribute) in self.attributes.iter().enumerate() {
            members.push(MemberNames {
                member: Member::Attribute(index),
                local: &attribute.name,
                long: format!("@{}", attribute.qualified_name()),
            });
        }
        // Keys lose the order of the children, so the model must fix it: one place for each child.
        if self.particle.count_mentions() == Some(self.children.len()) {
            for (index, child) in self.children.iter().enumerate() {
                members.push(MemberNames {
                    member: Member::Child(index),
                    local: &child.name,
                    long: child.qualified_name(),
                });
            }
        }
        Keys::new(&members)
    }

    pub fn unknown(&self, schema: Key, name: &str, is_attribute: bool) -> Option<&Unknown> {
        self.unknown.iter().find(|unknown| {
            unknown.schema == schema && unknown.name == name && unknown.is_attribute == is_attribute
        })
    }

    pub fn child_index(&self, schema: Key, name: &str) -> Option<usize> {
        self.children.iter().position(|child| child.schema == schema && child.name == name)
    }
}

/// An attribute of one element: its type, and what the element adds to that.
#[derive(Debug)]
pub struct Attribute {
    pub name: String,
    /// The schema whose prefix a document must write, if it must write one.
    pub schema: Option<Key>,
    /// The prefix that the referring schema uses.
    pub prefix: String,
    pub declaration: Arc<AttributeType>,
    /// Whether the type is declared inside the element.
    pub local: bool,
    /// Whether it must be present, which a fixed attribute need not.
    pub required: bool,
    pub default: Option<Arc<str>>,
    /// Whether the default is the only permitted value.
    pub fixed: bool,
    /// Whether it was declared after its element's type was released, and so stays in `extra`.
    pub late: bool,
    /// Whether a release took any value for it, so that a wrong one is kept with a warning.
    pub tolerant: bool,
    /// Whether its values are read as in lenient mode.
    pub lenient: bool,
    /// The child whose attribute of the same name must agree with it in what is written.
    pub twin: Option<String>,
    /// Where the element lists it, in the text of the schema.
    pub offset: usize,
}

impl Attribute {
    /// The attribute as its type alone describes it.
    pub fn bare(declaration: &Arc<AttributeType>) -> Self {
        Self {
            name: declaration.name.clone(),
            schema: None,
            prefix: String::new(),
            declaration: declaration.clone(),
            local: false,
            required: declaration.required && declaration.default.is_none(),
            default: declaration.default.clone(),
            fixed: declaration.required && declaration.default.is_some(),
            late: false,
            tolerant: false,
            lenient: false,
            twin: None,
            offset: declaration.offset,
        }
    }

    /// Whether a value is of no use as this attribute, and is kept like an undeclared one.
    pub fn sets_aside(&self, text: &str) -> bool {
        if !self.tolerant {
            return false;
        }
        let datatype = self.datatype();
        match datatype.check(datatype.kind.significant(text)) {
            Ok(()) => false,
            Err(Fault::Unlisted) => !datatype.open,
            Err(_) => true,
        }
    }

    #[inline]
    pub fn datatype(&self) -> &Datatype {
        &self.declaration.datatype
    }

    pub fn qualified_name(&self) -> String {
        join_name(&self.prefix, &self.name)
    }

    #[inline]
    pub fn fixed_value(&self) -> Option<&str> {
        if self.fixed { self.default.as_deref() } else { None }
    }
}

/// An element type that the content model of another names.
#[derive(Debug)]
pub struct Child {
    pub name: String,
    pub schema: Key,
    /// The index among the elements of its schema.
    pub index: usize,
    /// The prefix that the referring schema uses.
    pub prefix: String,
    /// Whether it can occur more than once in its parent.
    pub repeats: bool,
    pub late: Late,
}

impl Child {
    /// Whether a field or a JSON key holds a list of them.
    pub fn is_listed(&self) -> bool {
        self.repeats && self.late != Late::AfterFirst
    }

    pub fn qualified_name(&self) -> String {
        join_name(&self.prefix, &self.name)
    }
}
