//! From untyped JSON to a tree of elements.

use std::collections::HashMap;

use fdt_xdr::text::{join_name, quoted, split_name};

use super::scope::Scope;
use crate::json::expect::{invalid, list_member, mismatch, string_member, within};
use crate::json::reserved::{
    CHILDREN, ELEMENT, NAMESPACE, ORDER, PREFIX, TEXT, UNTYPED, declared_prefix,
};
use crate::json::tape::{Items, Kind, Value};
use crate::stack::with_room;
use crate::{AnyAttribute, AnyElement, Code, Error, Name, Node, Options, Result};

pub(in crate::json) fn to_tree(root: Value<'_>, options: &Options) -> Result<AnyElement> {
    let Some(local) = string_member(root, ELEMENT)? else {
        return Err(invalid(format!("`{UNTYPED}` needs `{ELEMENT}` beside it")));
    };
    let prefix = string_member(root, PREFIX)?.unwrap_or_default();
    let namespace = string_member(root, NAMESPACE)?.unwrap_or_default();
    let name = join_name(prefix, local);

    let mut reader = UntypedReader {
        scope: Scope::new(&Name::new(namespace, &name)),
        max_bindings: options.limits.attributes.saturating_add(Scope::IMPLIED_BINDINGS),
    };
    reader.read_element(root, &name, Level::Root)
}

/// Only the root may have `$namespace`, `$prefix` and `$untyped`.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Root,
    Descendant,
}

/// All names that its methods take are qualified ones, such as `fdt:tag`.
struct UntypedReader {
    scope: Scope,
    max_bindings: usize,
}

impl UntypedReader {
    fn read_element(&mut self, object: Value<'_>, name: &str, level: Level) -> Result<AnyElement> {
        let outer_bindings = self.scope.binding_count();
        let element = with_room(0, || self.read_members(object, name, level));
        self.scope.truncate(outer_bindings);
        element.map_err(|error| within(name, error))
    }

    fn read_members(&mut self, object: Value<'_>, name: &str, level: Level) -> Result<AnyElement> {
        if object.kind() != Kind::Object {
            return Err(mismatch(name, object, "an object"));
        }

        // The declarations come first, because they hold for the element's own name too.
        let outer_bindings = self.scope.binding_count();
        self.bind_declarations(object)?;
        let mut element = AnyElement::new(self.element_name(name)?);
        element.value_prefixes.0 = self.scope.bindings_since(outer_bindings).to_vec();

        if let Some(text) = string_member(object, TEXT)? {
            element.children.push(Node::Text(text.into()));
        }
        let lists = self.sort_members(object, level, &mut element.attributes)?;
        for child in interleave(lists, list_member(object, ORDER)?)? {
            let child = self.read_element(child.object, child.name, Level::Descendant)?;
            element.children.push(child.into());
        }
        for content in list_member(object, CHILDREN)? {
            element.children.push(self.read_mixed_content(content)?);
        }
        Ok(element)
    }

    fn bind_declarations(&mut self, object: Value<'_>) -> Result<()> {
        for key in object.items().map(Value::key) {
            let Some(prefix) = declared_prefix(key) else { continue };
            self.scope.bind(prefix, string_member(object, key)?.unwrap_or_default());
            if self.scope.binding_count() > self.max_bindings {
                let message = "too many namespace declarations are in scope (limit `attributes`)";
                return Err(Error::new(Code::LimitExceeded, message));
            }
        }
        Ok(())
    }

    /// Adds the strings among the members to `attributes`, and returns the lists of children.
    fn sort_members<'j>(
        &self,
        object: Value<'j>,
        level: Level,
        attributes: &mut Vec<AnyAttribute>,
    ) -> Result<Vec<ChildList<'j>>> {
        let mut lists = Vec::new();
        for member in object.items() {
            let key = member.key();
            if is_read_elsewhere(key, level) {
                continue;
            }
            if key.starts_with('$') {
                return Err(invalid(format!("unknown key {}", quoted(key))));
            }

            match member.kind() {
                Kind::Text => {
                    let name = self.attribute_name(key.strip_prefix('@').unwrap_or(key))?;
                    attributes.push(AnyAttribute::new(name, member.text()));
                }
                Kind::List => lists.push(ChildList { name: key, objects: member.items() }),
                _ => {
                    let expected = "a string for an attribute, or an array of children";
                    return Err(mismatch(key, member, expected));
                }
            }
        }
        Ok(lists)
    }

    /// Reads an item of `$children`.
    fn read_mixed_content(&mut self, content: Value<'_>) -> Result<Node> {
        if let Some(text) = content.as_string() {
            return Ok(Node::Text(text.into()));
        }
        let Some(name) = string_member(content, ELEMENT)? else {
            return Err(invalid(format!(
                "an item of `{CHILDREN}` must be a string, or have `{ELEMENT}`"
            )));
        };
        Ok(self.read_element(content, name, Level::Descendant)?.into())
    }

    fn element_name(&self, name: &str) -> Result<Name> {
        let (prefix, _) = split_name(name);
        match self.scope.namespace_of(prefix) {
            Some(namespace) => Ok(Name::new(namespace.clone(), name)),
            None => Err(invalid(format!("{} needs a key `xmlns:{prefix}`", quoted(name)))),
        }
    }

    /// Resolves the name of an attribute, to which the default namespace does not apply.
    fn attribute_name(&self, name: &str) -> Result<Name> {
        let (prefix, _) = split_name(name);
        if prefix.is_empty() { Ok(name.into()) } else { self.element_name(name) }
    }
}

/// Whether a key is allowed, but is neither an attribute nor a list of children of one name.
fn is_read_elsewhere(key: &str, level: Level) -> bool {
    match key {
        ELEMENT | TEXT | ORDER | CHILDREN => true,
        NAMESPACE | PREFIX | UNTYPED => level == Level::Root,
        _ => declared_prefix(key).is_some(),
    }
}

/// The children that share a name.
struct ChildList<'j> {
    name: &'j str,
    objects: Items<'j>,
}

struct NamedChild<'j> {
    name: &'j str,
    object: Value<'j>,
}

impl<'j> Iterator for ChildList<'j> {
    type Item = NamedChild<'j>;

    fn next(&mut self) -> Option<NamedChild<'j>> {
        Some(NamedChild { name: self.name, object: self.objects.next()? })
    }
}

/// Merges the lists as `$order` says. Each mention of a name there takes the next child of that
/// name, and its last mention takes all that are left. Lists that are not mentioned come last.
fn interleave<'j>(mut lists: Vec<ChildList<'j>>, order: Items<'j>) -> Result<Vec<NamedChild<'j>>> {
    let index_by_name: HashMap<_, _> =
        lists.iter().enumerate().map(|(index, list)| (list.name, index)).collect();

    let mut mentioned_lists = Vec::new();
    let mut mentions_left = vec![0; lists.len()];
    for mention in order {
        let Some(name) = mention.as_string() else {
            return Err(mismatch(ORDER, mention, "an array of keys"));
        };
        if let Some(&index) = index_by_name.get(name) {
            mentioned_lists.push(index);
            mentions_left[index] += 1;
        }
    }

    let mut children = Vec::new();
    for index in mentioned_lists {
        mentions_left[index] -= 1;
        if mentions_left[index] == 0 {
            children.extend(&mut lists[index]);
        } else if let Some(child) = lists[index].next() {
            children.push(child);
        }
    }
    children.extend(lists.into_iter().flatten());
    Ok(children)
}
