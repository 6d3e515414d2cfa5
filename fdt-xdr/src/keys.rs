//! The JSON keys of an element's attributes and children.

use std::collections::BTreeMap;

use crate::model::{Element, Particle, Term};
use crate::text::same;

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
    /// Also by the long form of each key, which stays valid when a schema gains a namesake.
    pub members: BTreeMap<String, Member>,
}

/// How many children a model mentions, unless it repeats a group.
fn mentions(particle: &Particle) -> Option<usize> {
    match particle.term {
        Term::Child(_) => Some(1),
        _ if particle.repeated => None,
        _ => particle.members().iter().map(mentions).sum(),
    }
}

impl Keys {
    /// Keys mostly come in order, so the next few from `expected` on are tried first.
    #[inline]
    pub fn find(&self, key: &[u8], expected: &mut usize) -> Option<Member> {
        let count = self.attributes.len();
        for index in *expected..(*expected + 8).min(count + self.children.len()) {
            let (known, member) = match index.checked_sub(count) {
                None => (&self.attributes[index], Member::Attribute(index)),
                Some(child) => (&self.children[child], Member::Child(child)),
            };
            if same(known.as_bytes(), key) {
                *expected = index + 1;
                return Some(member);
            }
        }
        self.members.get(str::from_utf8(key).ok()?).copied()
    }

    pub(crate) fn new(element: &Element) -> Self {
        let children = if mentions(&element.particle) == Some(element.children.len()) {
            &element.children[..]
        } else {
            &[]
        };
        let attributes = element
            .attributes
            .iter()
            .enumerate()
            .map(|(i, a)| (&a.name, format!("@{}", a.qualified_name()), Member::Attribute(i)));
        let children = children
            .iter()
            .enumerate()
            .map(|(i, c)| (&c.name, c.qualified_name(), Member::Child(i)));
        let all: Vec<_> = attributes.chain(children).collect();
        let mut namesakes = BTreeMap::<_, usize>::new();
        all.iter().for_each(|(local, ..)| *namesakes.entry(local).or_default() += 1);

        let mut keys =
            Self { attributes: Vec::new(), children: Vec::new(), members: BTreeMap::new() };
        for (local, long, member) in &all {
            let key = if namesakes[local] == 1 { local } else { long };
            keys.members.extend([(key.clone(), *member), (long.clone(), *member)]);
            match member {
                Member::Attribute(_) => keys.attributes.push(key.clone()),
                Member::Child(_) => keys.children.push(key.clone()),
            }
        }
        keys
    }
}
