//! The JSON keys of an element's attributes and children.

use std::collections::HashMap;
use std::rc::Rc;

use fdt_xdr::declarations::Key;
use fdt_xdr::model::{Element, Particle, Term};

#[derive(Clone, Copy)]
pub(super) enum Member {
    Attribute(usize),
    Child(usize),
}

pub(super) struct Keys {
    pub attributes: Vec<String>,
    /// Empty if the order of the children is information, which keys would lose.
    pub children: Vec<String>,
    /// Also by the long form of each key, which stays valid when a schema gains a namesake.
    pub members: HashMap<String, Member>,
}

#[derive(Default)]
pub(super) struct KeyCache(HashMap<(Key, usize), Rc<Keys>>);

impl KeyCache {
    pub fn get(&mut self, element: &Element) -> Rc<Keys> {
        self.0
            .entry((element.schema, element.index))
            .or_insert_with(|| Rc::new(keys(element)))
            .clone()
    }
}

/// How many children a model mentions, unless it repeats a group.
fn mentions(particle: &Particle) -> Option<usize> {
    match particle.term {
        Term::Child(_) => Some(1),
        _ if particle.repeated => None,
        _ => particle.members().iter().map(mentions).sum(),
    }
}

fn keys(element: &Element) -> Keys {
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
    let children =
        children.iter().enumerate().map(|(i, c)| (&c.name, c.qualified_name(), Member::Child(i)));
    let all: Vec<_> = attributes.chain(children).collect();

    let mut keys = Keys { attributes: Vec::new(), children: Vec::new(), members: HashMap::new() };
    for (local, long, member) in &all {
        let is_unique = all.iter().filter(|(other, ..)| other == local).count() == 1;
        let key = if is_unique { local } else { long };
        keys.members.extend([(key.clone(), *member), (long.clone(), *member)]);
        match member {
            Member::Attribute(_) => keys.attributes.push(key.clone()),
            Member::Child(_) => keys.children.push(key.clone()),
        }
    }
    keys
}
