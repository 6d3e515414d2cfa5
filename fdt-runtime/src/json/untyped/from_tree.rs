//! From a tree of elements to untyped JSON.

use std::collections::HashMap;

use super::scope::Scope;
use crate::json::reserved::{
    CHILDREN, ELEMENT, NAMESPACE, ORDER, PREFIX, TEXT, UNTYPED, declaration_key,
};
use crate::json::tape::{Kind, NO_KEY, Tape};
use crate::stack::with_room;
use crate::{AnyElement, Node};

pub(in crate::json) fn from_tree(root: &AnyElement) -> Tape {
    let mut tape = Tape::new();
    let object = tape.open(NO_KEY, Kind::Object);
    tape.push_string(NAMESPACE, root.name.namespace());
    if !root.name.prefix().is_empty() {
        tape.push_string(PREFIX, root.name.prefix());
    }
    tape.push_string(ELEMENT, root.name.local());
    tape.push_scalar(UNTYPED, Kind::Bool, "true");

    UntypedWriter { tape: &mut tape, scope: Scope::new(&root.name) }.write_members(root);
    tape.close(object);
    tape
}

struct UntypedWriter<'t> {
    tape: &'t mut Tape,
    scope: Scope,
}

impl UntypedWriter<'_> {
    /// Adds the declarations, attributes and content of an element to its open object.
    fn write_members(&mut self, element: &AnyElement) {
        let outer_bindings = self.scope.binding_count();
        self.write_declarations(element);

        let has_keyed_children = element.children.iter().all(can_have_key);
        let groups = if has_keyed_children { Groups::of(element) } else { Groups::default() };
        self.write_attributes(element, &groups);

        with_room(0, || {
            if has_keyed_children {
                self.write_groups(groups);
            } else if let [Node::Text(text)] = &element.children[..] {
                self.tape.push_string(TEXT, text);
            } else {
                self.write_mixed_content(&element.children);
            }
        });
        self.scope.truncate(outer_bindings);
    }

    /// Declares the prefixes that the element's names and values use, unless they are in scope.
    fn write_declarations(&mut self, element: &AnyElement) {
        for attribute in &element.attributes {
            // An attribute without a prefix is in no namespace, whatever the default is.
            if !attribute.name.prefix().is_empty() {
                self.declare(attribute.name.prefix(), attribute.name.namespace());
            }
        }
        self.declare(element.name.prefix(), element.name.namespace());
        for used in &element.value_prefixes.0 {
            self.declare(&used.prefix, &used.namespace);
        }
    }

    fn declare(&mut self, prefix: &str, namespace: &str) {
        if self.scope.namespace_of(prefix).is_none_or(|bound| **bound != *namespace) {
            self.scope.bind(prefix, namespace);
            self.tape.push_string(&declaration_key(prefix), namespace);
        }
    }

    /// An attribute that is named like a child gets an `@` before its key.
    fn write_attributes(&mut self, element: &AnyElement, groups: &Groups<'_>) {
        for attribute in &element.attributes {
            let mut key = attribute.name.to_string();
            if groups.index_by_key.contains_key(&key) {
                key.insert(0, '@');
            }
            self.tape.push_string(&key, &attribute.value);
        }
    }

    fn write_groups(&mut self, Groups { groups, mut order, .. }: Groups<'_>) {
        for group in &groups {
            let list = self.tape.open(&group.key, Kind::List);
            for child in &group.children {
                let object = self.tape.open(NO_KEY, Kind::Object);
                self.write_members(child);
                self.tape.close(object);
            }
            self.tape.close(list);
        }

        if groups.len() > 1 {
            // The last mention of a key stands for all its children that are left. So one mention
            // of each is enough, if the groups do not interleave.
            if order.is_sorted() {
                order.dedup();
            }
            let list = self.tape.open(ORDER, Kind::List);
            for index in order {
                self.tape.push_string(NO_KEY, &groups[index].key);
            }
            self.tape.close(list);
        }
    }

    fn write_mixed_content(&mut self, nodes: &[Node]) {
        let list = self.tape.open(CHILDREN, Kind::List);
        for node in nodes {
            if let Node::Element(child) = node {
                let object = self.tape.open(NO_KEY, Kind::Object);
                self.tape.push_string(ELEMENT, &child.name.to_string());
                self.write_members(child);
                self.tape.close(object);
            } else {
                self.tape.push_string(NO_KEY, node.as_text().unwrap_or_default());
            }
        }
        self.tape.close(list);
    }
}

/// Only an element can have a key, and the key `xmlns` would be read as a declaration.
fn can_have_key(node: &Node) -> bool {
    node.as_element().is_some_and(|child| child.name.local() != "xmlns")
}

/// An element's children, grouped by name.
#[derive(Default)]
struct Groups<'e> {
    /// In the order of their first children.
    groups: Vec<Group<'e>>,
    index_by_key: HashMap<String, usize>,
    /// For each child in the document's order, the index of its group.
    order: Vec<usize>,
}

struct Group<'e> {
    /// The children's name, with its prefix.
    key: String,
    children: Vec<&'e AnyElement>,
}

impl<'e> Groups<'e> {
    fn of(parent: &'e AnyElement) -> Self {
        let mut grouped = Self::default();
        for child in parent.elements() {
            let index = grouped.find_or_add(child.name.to_string());
            grouped.groups[index].children.push(child);
            grouped.order.push(index);
        }
        grouped
    }

    /// Returns the index of the group with this key.
    fn find_or_add(&mut self, key: String) -> usize {
        if let Some(&index) = self.index_by_key.get(&key) {
            return index;
        }
        let index = self.groups.len();
        self.index_by_key.insert(key.clone(), index);
        self.groups.push(Group { key, children: Vec::new() });
        index
    }
}
