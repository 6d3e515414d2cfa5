//! The JSON of a document whose root has no schema. It describes itself, so it reads back the same
//! whichever schemas are known by then.

use std::collections::HashMap;
use std::sync::Arc;

use fdt_xdr::declarations::{is_xdr_namespace, schema_reference};
use fdt_xdr::text::{join_name, quoted, split_name};

use super::expect::{invalid, list_member, mismatch, string_member, within};
use super::reserved::{
    CHILDREN, ELEMENT, NAMESPACE, ORDER, PREFIX, TEXT, UNTYPED, declaration_key, declared_prefix,
};
use super::tape::{Items, Kind, Tape, Value};
use crate::stack::with_room;
use crate::xml::XML_NAMESPACE;
use crate::{AnyAttribute, AnyElement, Code, Error, Name, Node, Options, Result};

/// Whether the document is valid through a schema inside it, and so is stored as XML text.
pub(super) fn wraps_inline_schema(root: &AnyElement) -> bool {
    schema_reference(root.name.namespace()).is_none_or(|reference| reference.starts_with('#'))
        && root.descendants().any(|element| is_xdr_namespace(element.name.namespace()))
}

/// The namespace bindings of the open elements, innermost last.
struct Scope {
    bindings: Vec<(String, Arc<str>)>,
}

impl Scope {
    fn new(root: &Name) -> Self {
        let bindings = [("", ""), ("xml", XML_NAMESPACE), (root.prefix(), root.namespace())];
        let bindings = bindings.map(|(prefix, namespace)| (prefix.into(), namespace.into()));
        Self { bindings: bindings.into() }
    }

    fn find(&self, prefix: &str) -> Option<&Arc<str>> {
        self.bindings.iter().rfind(|(known, _)| known == prefix).map(|(_, namespace)| namespace)
    }

    fn name(&self, written: &str, is_attribute: bool) -> Result<Name> {
        match split_name(written) {
            ("", _) if is_attribute => Ok(written.into()),
            (prefix, _) => match self.find(prefix) {
                Some(namespace) => Ok(Name::new(namespace.clone(), written)),
                None => Err(invalid(format!("{} needs a key `xmlns:{prefix}`", quoted(written)))),
            },
        }
    }
}

pub(super) fn from_tree(root: &AnyElement) -> Tape {
    let mut tape = Tape::new();
    let object = tape.open("", Kind::Object);
    tape.push_string(NAMESPACE, root.name.namespace());
    if !root.name.prefix().is_empty() {
        tape.push_string(PREFIX, root.name.prefix());
    }
    tape.push_string(ELEMENT, root.name.local());
    tape.push_scalar(UNTYPED, Kind::Bool, "true");
    fill(object, root, &mut tape, &mut Scope::new(&root.name));
    tape
}

/// Adds the members of an element to an object, and closes it.
fn fill(object: usize, element: &AnyElement, tape: &mut Tape, scope: &mut Scope) {
    let outer = scope.bindings.len();
    let attributes = element.attributes.iter().map(|attribute| &attribute.name);
    let names = attributes.filter(|name| !name.prefix().is_empty()).chain([&element.name]);
    let for_values = element.value_prefixes.0.iter().map(|(prefix, name)| (&**prefix, &**name));
    for (prefix, namespace) in names.map(|name| (name.prefix(), name.namespace())).chain(for_values)
    {
        if scope.find(prefix).is_none_or(|known| **known != *namespace) {
            scope.bindings.push((prefix.into(), namespace.into()));
            tape.push_string(&declaration_key(prefix), namespace);
        }
    }
    let fits_a_key =
        |node: &Node| node.as_element().is_some_and(|child| child.name.local() != "xmlns");
    let has_keys = element.children.iter().all(fits_a_key);
    let groups = Groups::of(element.elements().filter(|_| has_keys));
    for AnyAttribute { name, value } in &element.attributes {
        let key = name.to_string();
        tape.push_string(
            &if groups.indices.contains_key(&key) { format!("@{key}") } else { key },
            value,
        );
    }
    with_room(0, || match &element.children[..] {
        [Node::Text(only)] => tape.push_string(TEXT, only),
        _ if has_keys => groups.write(tape, scope),
        children => {
            let list = tape.open(CHILDREN, Kind::List);
            for node in children {
                let Node::Element(child) = node else {
                    tape.push_string("", node.as_text().unwrap_or_default());
                    continue;
                };
                let object = tape.open("", Kind::Object);
                tape.push_string(ELEMENT, &child.name.to_string());
                fill(object, child, tape, scope);
            }
            tape.close(list);
        }
    });
    scope.bindings.truncate(outer);
    tape.close(object);
}

/// Children by their keys.
#[derive(Default)]
struct Groups<'e> {
    groups: Vec<(String, Vec<&'e AnyElement>)>,
    indices: HashMap<String, usize>,
    /// The group of each child.
    order: Vec<usize>,
}

impl<'e> Groups<'e> {
    fn of(children: impl Iterator<Item = &'e AnyElement>) -> Self {
        let mut all = Self::default();
        for child in children {
            let index = *all.indices.entry(child.name.to_string()).or_insert_with_key(|key| {
                all.groups.push((key.clone(), Vec::new()));
                all.groups.len() - 1
            });
            all.groups[index].1.push(child);
            all.order.push(index);
        }
        all
    }

    fn write(mut self, tape: &mut Tape, scope: &mut Scope) {
        for (key, children) in &self.groups {
            let list = tape.open(key, Kind::List);
            children.iter().for_each(|child| fill(tape.open("", Kind::Object), child, tape, scope));
            tape.close(list);
        }
        if self.order.is_sorted() {
            self.order.dedup();
        }
        if self.groups.len() > 1 {
            let list = tape.open(ORDER, Kind::List);
            self.order.iter().for_each(|&index| tape.push_string("", &self.groups[index].0));
            tape.close(list);
        }
    }
}

pub(super) fn to_tree(json: Value<'_>, options: &Options) -> Result<AnyElement> {
    let [namespace, prefix, local] =
        [NAMESPACE, PREFIX, ELEMENT].map(|key| string_member(json, key));
    let local =
        local?.ok_or_else(|| invalid(format!("`{UNTYPED}` needs `{ELEMENT}` beside it")))?;
    let written = join_name(prefix?.unwrap_or_default(), local);
    let scope = Scope::new(&Name::new(namespace?.unwrap_or_default(), &written));
    Builder { scope, max_bindings: options.limits.attributes.saturating_add(3) }
        .element(json, &written, true)
}

struct Builder {
    scope: Scope,
    max_bindings: usize,
}

impl Builder {
    fn element(&mut self, json: Value<'_>, written: &str, is_root: bool) -> Result<AnyElement> {
        let outer = self.scope.bindings.len();
        let element = with_room(0, || self.members(json, written, is_root));
        self.scope.bindings.truncate(outer);
        element.map_err(|error| within(written, error))
    }

    fn members(&mut self, json: Value<'_>, written: &str, is_root: bool) -> Result<AnyElement> {
        if json.kind() != Kind::Object {
            return Err(mismatch(written, json, "an object"));
        }
        let outer = self.scope.bindings.len();
        for key in json.items().map(Value::key) {
            if let Some(prefix) = declared_prefix(key) {
                self.scope
                    .bindings
                    .push((prefix.into(), string_member(json, key)?.unwrap_or_default().into()));
            }
            if self.scope.bindings.len() > self.max_bindings {
                let message = "too many namespace declarations are in scope (limit `attributes`)";
                return Err(Error::new(Code::LimitExceeded, message));
            }
        }
        let mut element = AnyElement::new(self.scope.name(written, false)?);
        element.value_prefixes.0 = self.scope.bindings[outer..].to_vec();
        element.children.extend(string_member(json, TEXT)?.map(|text| Node::Text(text.into())));

        let mut groups = Vec::new();
        for value in json.items().filter(|member| declared_prefix(member.key()).is_none()) {
            let key = value.key();
            match (key, value.kind()) {
                (NAMESPACE | PREFIX | UNTYPED, _) if is_root => {}
                (ELEMENT | TEXT | ORDER | CHILDREN, _) => {}
                _ if key.starts_with('$') => {
                    return Err(invalid(format!("unknown key {}", quoted(key))));
                }
                (_, Kind::Text) => {
                    let name = self.scope.name(key.strip_prefix('@').unwrap_or(key), true)?;
                    element.attributes.push(AnyAttribute::new(name, value.text()));
                }
                (_, Kind::List) => groups.push((key, value.items())),
                _ => {
                    return Err(mismatch(
                        key,
                        value,
                        "a string for an attribute, or an array of children",
                    ));
                }
            }
        }
        for (key, item) in in_order(groups, list_member(json, ORDER)?)? {
            element.children.push(self.element(item, key, false)?.into());
        }
        for item in list_member(json, CHILDREN)? {
            element.children.push(match (item.as_string(), string_member(item, ELEMENT)?) {
                (Some(text), _) => Node::Text(text.into()),
                (_, Some(written)) => self.element(item, written, false)?.into(),
                _ => {
                    return Err(invalid(format!(
                        "an item of `{CHILDREN}` must be a string, or have `{ELEMENT}`"
                    )));
                }
            });
        }
        Ok(element)
    }
}

/// Each mention of a key takes its next item, and the last takes the rest. Other keys follow.
fn in_order<'j>(
    mut groups: Vec<(&'j str, Items<'j>)>,
    order: Items<'j>,
) -> Result<Vec<(&'j str, Value<'j>)>> {
    let indices: HashMap<_, _> =
        groups.iter().enumerate().map(|(index, (key, _))| (*key, index)).collect();
    let (mut mentions, mut left) = (Vec::new(), vec![0; groups.len()]);
    for key in order {
        let key = key.as_string().ok_or_else(|| mismatch(ORDER, key, "an array of keys"))?;
        mentions.extend(indices.get(key).copied().inspect(|&index| left[index] += 1));
    }
    let mut children = Vec::new();
    for index in mentions {
        let (key, items) = &mut groups[index];
        left[index] -= 1;
        children.extend(
            items.take(if left[index] == 0 { usize::MAX } else { 1 }).map(|item| (*key, item)),
        );
    }
    children.extend(groups.into_iter().flat_map(|(key, items)| items.map(move |item| (key, item))));
    Ok(children)
}
