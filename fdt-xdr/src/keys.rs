//! The JSON keys of an element's attributes and children.
//!
//! A member's key is its local name. If two members share that, both get their long keys:
//! `@prefix:name` for an attribute, and `prefix:name` for a child.

use std::collections::BTreeMap;

use crate::text::same;

/// What a key stands for, by its index among the element's attributes or children.
#[derive(Debug, Clone, Copy)]
pub enum Member {
    Attribute(usize),
    Child(usize),
}

#[derive(Debug)]
pub struct Keys {
    pub attributes: Vec<String>,
    /// Empty if the order of the children is information, which keys would lose.
    pub children: Vec<String>,
    /// Each member by its key, and by its long key, which stays valid when the schema gains another
    /// member of the same name.
    pub members: BTreeMap<String, Member>,
}

/// A member, with the two keys that it may get.
pub(crate) struct MemberNames<'a> {
    pub member: Member,
    pub local: &'a str,
    pub long: String,
}

impl Keys {
    /// The attributes must be in order, and so must the children.
    pub(crate) fn new(members: &[MemberNames<'_>]) -> Self {
        let mut name_counts = BTreeMap::<&str, usize>::new();
        for names in members {
            *name_counts.entry(names.local).or_default() += 1;
        }

        let mut keys =
            Self { attributes: Vec::new(), children: Vec::new(), members: BTreeMap::new() };
        for MemberNames { member, local, long } in members {
            let key = if name_counts[local] == 1 { *local } else { long.as_str() };
            keys.members.insert(key.to_owned(), *member);
            keys.members.insert(long.clone(), *member);
            match member {
                Member::Attribute(_) => keys.attributes.push(key.to_owned()),
                Member::Child(_) => keys.children.push(key.to_owned()),
            }
        }
        keys
    }

    /// The member that a key stands for.
    ///
    /// Keys mostly come in order, so the next few are tried before the map is searched. `expected`
    /// keeps the place between calls. It counts the attributes first, and then the children.
    #[inline]
    pub fn find(&self, key: &[u8], expected: &mut usize) -> Option<Member> {
        const LOOKAHEAD: usize = 8;
        let attribute_count = self.attributes.len();
        let end = (*expected + LOOKAHEAD).min(attribute_count + self.children.len());
        for index in *expected..end {
            let (candidate, member) = match index.checked_sub(attribute_count) {
                None => (&self.attributes[index], Member::Attribute(index)),
                Some(child) => (&self.children[child], Member::Child(child)),
            };
            if same(candidate.as_bytes(), key) {
                *expected = index + 1;
                return Some(member);
            }
        }
        self.members.get(str::from_utf8(key).ok()?).copied()
    }
}
