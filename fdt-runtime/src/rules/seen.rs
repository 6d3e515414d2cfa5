//! What a rule sees of a document: an element with its attributes, and the first levels below it.

use std::str::FromStr;

/// Of a longer list, rules see only the start. That bounds the memory for a large scan.
const MAX_CHILDREN: usize = 4096;

/// How many levels a child keeps below itself. No rule looks deeper, and dropping a deep tree would
/// recurse as deep.
const KEPT_LEVELS: usize = 3;

/// An element, with its attributes and its children so far. Names are local.
pub(super) struct Seen {
    pub name: String,
    /// The name and the value of each.
    attributes: Vec<(String, String)>,
    pub children: Vec<Seen>,
}

impl Seen {
    pub fn new(name: String, attributes: Vec<(String, String)>) -> Self {
        Self { name, attributes, children: Vec::new() }
    }

    pub fn add_child(&mut self, mut child: Seen) {
        if self.children.len() < MAX_CHILDREN {
            child.keep_levels(KEPT_LEVELS);
            self.children.push(child);
        }
    }

    fn keep_levels(&mut self, levels: usize) {
        if levels == 0 {
            self.children.clear();
            return;
        }
        for child in &mut self.children {
            child.keep_levels(levels - 1);
        }
    }

    pub fn text(&self, attribute: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| name == attribute).map(|(_, value)| &**value)
    }

    /// The value of an attribute. `None` if it is absent or of the wrong type, which the validator
    /// reports.
    pub fn value<T: FromStr>(&self, attribute: &str) -> Option<T> {
        self.text(attribute)?.trim().parse().ok()
    }

    pub fn children_named<'s>(&'s self, name: &'s str) -> impl Iterator<Item = &'s Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }
}
