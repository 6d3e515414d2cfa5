//! The checked model: a schema with its references resolved and its content compiled.

use std::sync::{Arc, OnceLock};

use crate::Diagnostic;
use crate::automaton::Automaton;
use crate::datatype::{Datatype, Fault};
use crate::declarations::{
    AttributeType, Content, Declarations, Key, Late, last_segment, schema_reference,
};
use crate::keys::Keys;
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
        // Comparing a few lengths is faster than hashing.
        if self.elements.len() <= 32 {
            return self.elements.iter().rfind(|element| element.name == name);
        }
        self.declarations.element_types.index_of(name).map(|index| &self.elements[index])
    }

    /// The elements that no other element of this schema contains. A released root stays one,
    /// whatever was declared late.
    pub fn roots(&self) -> Vec<&Element> {
        let mut is_contained = vec![false; self.elements.len()];
        for parent in &self.elements {
            for child in
                parent.children.iter().filter(|c| c.schema == self.key && c.index != parent.index)
            {
                is_contained[child.index] |=
                    self.elements[child.index].late || !(parent.late || child.late == Late::All);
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
            .is_some_and(|to| last_segment(to).eq_ignore_ascii_case(file_name))
    }
}

/// For each of these schemas that one of them imports, a prefix of its own, after the first given.
pub fn import_prefixes(schemas: &[Arc<Schema>], reserved: &[&str]) -> Vec<Option<String>> {
    let mut prefixes: Vec<Option<String>> = Vec::new();
    for schema in schemas {
        let mut imports = schemas.iter().flat_map(|user| &user.imports);
        let import = imports.find(|import| import.declarations.key == schema.key);
        prefixes.push(import.map(|import| free_prefix(&import.prefix, &prefixes, reserved)));
    }
    prefixes
}

pub fn free_prefix(wanted: &str, taken: &[Option<String>], reserved: &[&str]) -> String {
    let mut prefix = wanted.to_owned();
    while taken.iter().flatten().any(|other| *other == prefix) || reserved.contains(&&*prefix) {
        prefix.push('_');
    }
    prefix
}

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
    pub index: usize,
    pub content: Content,
    pub open: bool,
    pub reconstructed: bool,
    pub late: bool,
    /// The late ones come last.
    pub attributes: Vec<Attribute>,
    pub required_attributes: usize,
    /// Whether an attribute is tolerant or has a twin.
    pub has_marked_attributes: bool,
    /// The distinct element types that the content model names.
    pub children: Vec<Child>,
    pub particle: Particle,
    pub automaton: Automaton,
    /// In a reconstruction, a plain sequence of distinct children is read in any order.
    pub any_order: bool,
    /// What it names of another schema that does not declare it, where either is a reconstruction.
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
    pub fn datatype(&self) -> Option<&Datatype> {
        match &self.content {
            Content::Text(datatype) => Some(datatype),
            _ => None,
        }
    }

    #[inline]
    pub fn keys(&self) -> &Keys {
        self.keys.get_or_init(|| Keys::new(self))
    }

    pub fn unknown(&self, schema: Key, name: &str, is_attribute: bool) -> Option<&Unknown> {
        let wanted = (schema, name, is_attribute);
        self.unknown.iter().find(|known| (known.schema, &*known.name, known.is_attribute) == wanted)
    }

    pub fn child_index(&self, schema: Key, name: &str) -> Option<usize> {
        self.children.iter().position(|child| child.schema == schema && child.name == name)
    }
}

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
    pub offset: usize,
}

impl Attribute {
    /// The use of a type that adds nothing to it.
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
        let datatype = self.datatype();
        self.tolerant
            && datatype
                .check(datatype.kind.significant(text))
                .is_err_and(|fault| !(fault == Fault::Unlisted && datatype.open))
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

/// A content model as a regular expression over an element's children.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Particle {
    pub term: Term,
    pub optional: bool,
    pub repeated: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Term {
    /// An index into [`Element::children`].
    Child(usize),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
}

impl Particle {
    pub fn members(&self) -> &[Particle] {
        match &self.term {
            Term::Child(_) => &[],
            Term::Sequence(members) | Term::Choice(members) => members,
        }
    }

    /// The items of the outermost sequence, or the particle itself if it is none.
    pub fn top_level(&self) -> &[Particle] {
        if self.is_plain_sequence() { self.members() } else { std::slice::from_ref(self) }
    }

    /// Whether it says nothing beyond what its members say one after the other.
    fn is_plain_sequence(&self) -> bool {
        matches!(self.term, Term::Sequence(_))
            && !self.repeated
            && (!self.optional || self.members().iter().all(|m| m.optional))
    }

    /// Builds a group in its simplest form that accepts the same sequences. The members must be
    /// in that form already, in which `optional` is set exactly if nothing at all is accepted.
    pub fn group(is_choice: bool, members: Vec<Particle>, optional: bool, repeated: bool) -> Self {
        let accepts_nothing = if is_choice {
            members.iter().any(|m| m.optional)
        } else {
            members.iter().all(|m| m.optional)
        };
        let optional = optional || accepts_nothing;
        let mut flat = Vec::new();
        for mut member in members {
            if is_choice {
                // The choice has taken over what its alternatives said about occurrence.
                member.optional = matches!(&member.term, Term::Sequence(inner) if inner.iter().all(|m| m.optional));
                member.repeated &= !repeated;
            }
            let is_plain_sequence = member.is_plain_sequence();
            match member.term {
                Term::Choice(inner) if is_choice && !member.repeated => {
                    flat.extend(
                        inner
                            .into_iter()
                            .map(|m| Particle { repeated: m.repeated && !repeated, ..m }),
                    );
                }
                Term::Sequence(inner) if !is_choice && is_plain_sequence => flat.extend(inner),
                _ => flat.push(member),
            }
        }
        match <[Particle; 1]>::try_from(flat) {
            Ok([only]) if repeated && matches!(only.term, Term::Choice(_)) => {
                Self::group(true, only.members().to_vec(), optional, true)
            }
            Ok([only]) => Self { optional, repeated: repeated || only.repeated, term: only.term },
            Err(flat) => Self {
                term: if is_choice { Term::Choice(flat) } else { Term::Sequence(flat) },
                optional,
                repeated,
            },
        }
    }
}
