//! The JSON of a document whose root has no schema. It describes itself, so it reads back the same
//! whichever schemas are known by then.

use std::collections::HashMap;
use std::sync::Arc;

use fdt_xdr::declarations::{is_xdr_namespace, schema_reference};
use fdt_xdr::text::{is_ncname, join_name, quoted, split_name};

use super::to_tree::{invalid, mismatch, text_of};
use super::value::Value;
use super::{CHILDREN, ELEMENT, NAMESPACE, PREFIX, TEXT};
use crate::stack::with_room;
use crate::xml::XML_NAMESPACE;
use crate::{AnyAttribute, AnyElement, Code, Error, Name, Node, Options, Result};

pub(super) const UNTYPED: &str = "$untyped";
const ORDER: &str = "$order";

type Entries = Vec<(String, Value)>;

/// Whether the document is valid through a schema inside it, and so is stored as XML text.
pub(super) fn wraps_inline_schema(root: &AnyElement) -> bool {
    schema_reference(root.name.namespace()).is_none_or(|reference| reference.starts_with('#'))
        && root.descendants().any(|element| is_xdr_namespace(element.name.namespace()))
}

pub(super) fn declaration_key(prefix: &str) -> String {
    if prefix.is_empty() { "xmlns".into() } else { format!("xmlns:{prefix}") }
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

fn text(text: impl Into<String>) -> Value {
    Value::Text(text.into())
}

pub(super) fn from_tree(root: &AnyElement) -> Result<Value> {
    let mut entries = vec![(NAMESPACE.into(), text(root.name.namespace()))];
    let prefix = Some(root.name.prefix()).filter(|prefix| !prefix.is_empty());
    entries.extend(prefix.map(|prefix| (PREFIX.into(), text(prefix))));
    entries
        .extend([(ELEMENT.into(), text(root.name.local())), (UNTYPED.into(), Value::Bool(true))]);
    object(root, entries, &mut Scope::new(&root.name))
}

fn object(element: &AnyElement, mut entries: Entries, scope: &mut Scope) -> Result<Value> {
    let outer = scope.bindings.len();
    let attributes = element.attributes.iter().map(|attribute| &attribute.name);
    let names = attributes.filter(|name| !name.prefix().is_empty()).chain([&element.name]);
    let for_values = element.value_prefixes.0.iter().map(|(prefix, name)| (&**prefix, &**name));
    for (prefix, namespace) in names.map(|name| (name.prefix(), name.namespace())).chain(for_values)
    {
        if scope.find(prefix).is_none_or(|known| **known != *namespace) {
            scope.bindings.push((prefix.into(), namespace.into()));
            entries.push((declaration_key(prefix), text(namespace)));
        }
    }
    let content = with_room(0, || content(element, scope))?;
    for AnyAttribute { name, value } in &element.attributes {
        let key = name.to_string();
        let is_taken = content.iter().any(|(child, _)| *child == key);
        entries.push((if is_taken { format!("@{key}") } else { key }, text(value)));
    }
    entries.extend(content);
    scope.bindings.truncate(outer);
    Ok(Value::Object(entries))
}

fn content(element: &AnyElement, scope: &mut Scope) -> Result<Entries> {
    let fits_a_key =
        |node: &Node| node.as_element().is_some_and(|child| child.name.local() != "xmlns");
    match &element.children[..] {
        [Node::Text(only)] => Ok(vec![(TEXT.into(), text(only))]),
        children if children.iter().all(fits_a_key) => keyed_children(element, scope),
        children => {
            let item = |node: &Node| match node {
                Node::Element(child) => {
                    object(child, vec![(ELEMENT.into(), text(child.name.to_string()))], scope)
                }
                other => Ok(text(other.as_text().unwrap_or_default())),
            };
            Ok(vec![(
                CHILDREN.into(),
                Value::List(children.iter().map(item).collect::<Result<_>>()?),
            )])
        }
    }
}

fn keyed_children(element: &AnyElement, scope: &mut Scope) -> Result<Entries> {
    let (mut groups, mut indices, mut order) = (Vec::new(), HashMap::new(), Vec::new());
    for child in element.elements() {
        let index = *indices.entry(child.name.to_string()).or_insert_with_key(|key| {
            groups.push((key.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[index].1.push(object(child, Entries::new(), scope)?);
        order.push(index);
    }
    if order.is_sorted() {
        order.dedup();
    }
    let order = (groups.len() > 1).then(|| {
        (ORDER.into(), Value::List(order.iter().map(|&index| text(&*groups[index].0)).collect()))
    });
    Ok(groups.into_iter().map(|(key, items)| (key, Value::List(items))).chain(order).collect())
}

pub(super) fn to_tree(json: &Value, options: &Options) -> Result<AnyElement> {
    let [namespace, prefix, local] = [NAMESPACE, PREFIX, ELEMENT].map(|key| text_of(json, key));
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
    fn element(&mut self, json: &Value, written: &str, is_root: bool) -> Result<AnyElement> {
        let outer = self.scope.bindings.len();
        let element = with_room(0, || self.members(json, written, is_root));
        self.scope.bindings.truncate(outer);
        element.map_err(|error| error.edit(|d| d.path.insert_str(0, &format!("/{written}"))))
    }

    fn members(&mut self, json: &Value, written: &str, is_root: bool) -> Result<AnyElement> {
        let Value::Object(entries) = json else { return Err(mismatch(written, json, "an object")) };
        let outer = self.scope.bindings.len();
        for (key, _) in entries {
            if let Some(prefix) = declared_prefix(key) {
                self.scope
                    .bindings
                    .push((prefix.into(), text_of(json, key)?.unwrap_or_default().into()));
            }
            if self.scope.bindings.len() > self.max_bindings {
                let message = "too many namespace declarations are in scope (limit `attributes`)";
                return Err(Error::new(Code::LimitExceeded, message));
            }
        }
        let mut element = AnyElement::new(self.scope.name(written, false)?);
        element.value_prefixes.0 = self.scope.bindings[outer..].to_vec();
        element.children.extend(text_of(json, TEXT)?.map(|text| Node::Text(text.into())));

        let mut groups = Vec::new();
        for (key, value) in entries.iter().filter(|(key, _)| declared_prefix(key).is_none()) {
            match (key.as_str(), value) {
                (NAMESPACE | PREFIX | UNTYPED, _) if is_root => {}
                (ELEMENT | TEXT | ORDER | CHILDREN, _) => {}
                _ if key.starts_with('$') => {
                    return Err(invalid(format!("unknown key {}", quoted(key))));
                }
                (_, Value::Text(value)) => {
                    let name = self.scope.name(key.strip_prefix('@').unwrap_or(key), true)?;
                    element.attributes.push(AnyAttribute::new(name, value));
                }
                (_, Value::List(items)) => groups.push((key.as_str(), &items[..])),
                _ => {
                    return Err(mismatch(
                        key,
                        value,
                        "a string for an attribute, or an array of children",
                    ));
                }
            }
        }
        for (key, item) in in_order(groups, list_of(json, ORDER)?)? {
            element.children.push(self.element(item, key, false)?.into());
        }
        for item in list_of(json, CHILDREN)? {
            element.children.push(match (item, text_of(item, ELEMENT)?) {
                (Value::Text(text), _) => Node::Text(text.clone()),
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

fn declared_prefix(key: &str) -> Option<&str> {
    if key == "xmlns" {
        Some("")
    } else {
        key.strip_prefix("xmlns:").filter(|prefix| is_ncname(prefix))
    }
}

fn list_of<'j>(json: &'j Value, key: &str) -> Result<&'j [Value]> {
    match json.get(key) {
        None => Ok(&[]),
        Some(Value::List(items)) => Ok(items),
        Some(other) => Err(mismatch(key, other, "an array")),
    }
}

/// Each mention of a key takes its next item, and the last takes the rest. Other keys follow.
fn in_order<'j>(
    mut groups: Vec<(&'j str, &'j [Value])>,
    order: &'j [Value],
) -> Result<Vec<(&'j str, &'j Value)>> {
    let indices: HashMap<_, _> =
        groups.iter().enumerate().map(|(index, (key, _))| (*key, index)).collect();
    let (mut mentions, mut left) = (Vec::new(), vec![0; groups.len()]);
    for key in order {
        let Value::Text(key) = key else { return Err(mismatch(ORDER, key, "an array of keys")) };
        mentions.extend(indices.get(key.as_str()).copied().inspect(|&index| left[index] += 1));
    }
    let mut children = Vec::new();
    for index in mentions {
        let (key, items) = &mut groups[index];
        left[index] -= 1;
        let (taken, rest) =
            items.split_at(if left[index] == 0 { items.len() } else { items.len().min(1) });
        children.extend(taken.iter().map(|item| (*key, item)));
        *items = rest;
    }
    children.extend(
        groups.into_iter().flat_map(|(key, items)| items.iter().map(move |item| (key, item))),
    );
    Ok(children)
}
