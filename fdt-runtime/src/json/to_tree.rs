//! From JSON to a tree, which is validated afterwards.

use fdt_xdr::datatype::Kind;
use fdt_xdr::declarations::Key;
use fdt_xdr::keys::Member;
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::{alternatives, join_name, quoted, split_name, suggestion};

use super::value::Value;
use super::{ATTRIBUTES, CHILDREN, ELEMENT, NAMESPACE, PREFIX, TEXT, XML, fits_double, untyped};
use crate::binding::{Reader, Root, Schemas};
use crate::engine::Lookup;
use crate::stack::with_room;
use crate::xml::{Input, XML_NAMESPACE};
use crate::{AnyAttribute, AnyElement, Code, Error, Name, Node, Options, Result};

pub(super) fn convert(
    json: &Value,
    schemas: Schemas,
    lookup: Lookup<'_>,
    options: &Options,
) -> Result<AnyElement> {
    let mut converter = Converter { lookup, options, root: None };
    let mut label = (text_of(json, NAMESPACE)?.map(str::to_owned), text_of(json, ELEMENT)?);
    if let Schemas::Of(root) = schemas {
        let (schema, element) = root.resolve()?;
        label = (
            label.0.or_else(|| Some(schema.declarations.namespace())),
            label.1.or(Some(&element.name)),
        );
    }
    match label {
        _ if json.get(XML).is_some() => converter.verbatim(json),
        _ if json.get(untyped::UNTYPED).is_some() => untyped::to_tree(json, options),
        (Some(namespace), Some(name)) => {
            converter.lookup.bind_root(&namespace);
            converter.element(json, labelled_name(json, &namespace, name)?)
        }
        _ => Err(invalid(format!("expected an object with `{NAMESPACE}` and `{ELEMENT}`"))),
    }
}

pub(super) fn invalid(message: String) -> Error {
    Error::new(Code::InvalidJson, message)
}

pub(super) fn mismatch(key: &str, found: &Value, expected: &str) -> Error {
    invalid(format!("{} is {}, expected {expected}", quoted(key), found.describe()))
}

pub(super) fn text_of<'j>(json: &'j Value, key: &str) -> Result<Option<&'j str>> {
    match json.get(key) {
        None => Ok(None),
        Some(Value::Text(text)) => Ok(Some(text)),
        Some(other) => Err(mismatch(key, other, "a string")),
    }
}

fn labelled_name(json: &Value, namespace: &str, local: &str) -> Result<Name> {
    Ok(Name::new(namespace, &join_name(text_of(json, PREFIX)?.unwrap_or_default(), local)))
}

fn scalar(key: &str, kind: Kind, json: &Value) -> Result<Option<String>> {
    Ok(Some(match json {
        Value::Null => return Ok(None),
        Value::Bool(value) if kind == Kind::Boolean => value.to_string(),
        Value::Unsigned(value) if kind.is_numeric() => value.to_string(),
        Value::Signed(value) if kind.is_numeric() => value.to_string(),
        Value::Float(value) if kind.is_numeric() => {
            let text = value.to_string();
            let is_vague_integer = kind.integer_range().is_some() && value.abs() >= 2f64.powi(53);
            if is_vague_integer || !(kind.is_float() || fits_double(&text)) {
                let problem = "may have lost digits as a JSON number; write it as a string";
                return Err(invalid(format!("{} {problem}", quoted(key))));
            }
            text
        }
        Value::Text(text) if kind != Kind::Boolean => text.clone(),
        _ if kind == Kind::Boolean => return Err(mismatch(key, json, "a boolean")),
        _ => {
            return Err(mismatch(
                key,
                json,
                if kind.is_numeric() { "a number" } else { "a string" },
            ));
        }
    }))
}

struct Converter<'s, 'o> {
    lookup: Lookup<'s>,
    options: &'o Options,
    root: Option<(Key, String)>,
}

/// The element whose members are being converted.
#[derive(Clone, Copy)]
struct Parent<'a> {
    name: &'a Name,
    schema: &'a Schema,
    element: &'a Element,
}

impl Converter<'_, '_> {
    fn verbatim(&self, json: &Value) -> Result<AnyElement> {
        match json {
            Value::Object(entries) if entries.len() == 1 => {
                let input = Input::from_text(text_of(json, XML)?.unwrap_or_default());
                let parsed =
                    Reader::read_with(input, Schemas::None, self.options, AnyElement::read_root);
                Ok(parsed.map_err(|error| invalid(format!("in `{XML}`: {error}")))?.value)
            }
            _ => Err(invalid(format!("an object with `{XML}` can have no other key"))),
        }
    }

    fn element(&mut self, json: &Value, name: Name) -> Result<AnyElement> {
        let mut tree = AnyElement::new(name);
        match with_room(0, || self.fill(json, &mut tree)) {
            Ok(()) => Ok(tree),
            Err(error) => Err(error.edit(|d| d.path.insert_str(0, &format!("/{}", tree.name)))),
        }
    }

    fn fill(&mut self, json: &Value, tree: &mut AnyElement) -> Result<()> {
        let name = tree.name.clone();
        let no_schema = || {
            Error::new(
                Code::SchemaNotFound,
                format!("no schema covers the namespace {}", quoted(name.namespace())),
            )
        };
        let schema = self.lookup.schema(name.namespace())?.ok_or_else(no_schema)?;
        let element = schema.element(name.local()).ok_or_else(|| {
            let hint =
                suggestion(name.local(), schema.elements.iter().map(|element| &element.name));
            Error::new(
                Code::UndeclaredElement,
                format!(
                    "`{}` declares no element {}{hint}",
                    schema.file_name(),
                    quoted(name.local())
                ),
            )
        })?;
        self.root.get_or_insert_with(|| (schema.key, name.namespace().into()));
        let parent = Parent { name: &name, schema, element };

        let text = if let Value::Object(_) = json { json.get(TEXT) } else { Some(json) };
        match (element.datatype(), text) {
            (Some(datatype), Some(text)) => {
                tree.children.extend(scalar(name.local(), datatype.kind, text)?.map(Node::Text))
            }
            (None, Some(_)) if json.get(TEXT).is_some() => {
                return Err(invalid(format!(
                    "`{TEXT}` is only for text-only elements; put mixed text in `{CHILDREN}`"
                )));
            }
            (None, Some(other)) => return Err(mismatch(name.local(), other, "an object")),
            (_, None) => {}
        }
        if let Value::Object(entries) = json {
            self.add_members(entries, parent, tree)?;
        }
        match json.get(CHILDREN) {
            Some(Value::List(items)) => items
                .iter()
                .try_for_each(|item| self.node(item, parent).map(|node| tree.children.push(node))),
            Some(other) => Err(mismatch(CHILDREN, other, "an array")),
            None => Ok(()),
        }
    }

    fn add_members(
        &mut self,
        entries: &[(String, Value)],
        parent: Parent<'_>,
        tree: &mut AnyElement,
    ) -> Result<()> {
        let keys = parent.element.keys();
        let mut children = Vec::new();
        for (key, value) in entries {
            match (keys.members.get(key), key.as_str()) {
                (Some(&Member::Attribute(index)), _) => {
                    let attribute = &parent.element.attributes[index];
                    let namespace = attribute
                        .schema
                        .map(|schema| self.namespace(schema, parent))
                        .unwrap_or_default();
                    let text = scalar(key, attribute.datatype().kind, value)?;
                    tree.attributes.extend(text.map(|text| {
                        AnyAttribute::new(Name::new(namespace, &attribute.qualified_name()), text)
                    }));
                }
                (Some(&Member::Child(index)), _) => children.push((index, key, value)),
                (None, ATTRIBUTES) => {
                    add_other_attributes(value, tree, self.options.limits.attributes)?
                }
                (None, CHILDREN | TEXT) => {}
                (None, NAMESPACE) if *value == Value::Text(parent.name.namespace().into()) => {}
                (None, PREFIX) if *value == Value::Text(parent.name.prefix().into()) => {}
                (None, ELEMENT) if *value == Value::Text(parent.name.local().into()) => {}
                (None, _) => {
                    let known = || keys.attributes.iter().chain(&keys.children);
                    let hint = match suggestion(key, known()) {
                        _ if parent.element.children.iter().any(|child| child.name == *key) => {
                            format!("; this element's children go in `{CHILDREN}`")
                        }
                        hint if hint.is_empty() => format!("; expected {}", alternatives(known())),
                        hint => hint,
                    };
                    return Err(invalid(format!("unknown key {}{hint}", quoted(key))));
                }
            }
        }
        // Keys have no order in JSON.
        children.sort_by_key(|(index, ..)| *index);
        for (index, key, value) in children {
            let (name, repeats) =
                (self.child_name(index, parent), parent.element.children[index].is_listed());
            let has_text = self
                .lookup
                .schema(name.namespace())?
                .and_then(|schema| schema.element(name.local())?.datatype())
                .is_some();
            let items = match value {
                Value::List(items) if repeats => &items[..],
                Value::Null if repeats || !has_text => &[],
                _ if repeats => return Err(mismatch(key, value, "an array")),
                _ => std::slice::from_ref(value),
            };
            for item in items {
                tree.children.push(self.element(item, name.clone())?.into());
            }
        }
        Ok(())
    }

    fn namespace(&self, schema: Key, parent: Parent<'_>) -> String {
        let import = parent.schema.imports.iter().find(|import| import.declarations.key == schema);
        match (&self.root, import) {
            (Some((root, namespace)), _) if *root == schema && !namespace.is_empty() => {
                namespace.clone()
            }
            (_, Some(import)) if schema != parent.schema.key => import.namespace.clone(),
            _ => parent.name.namespace().into(),
        }
    }

    fn child_name(&self, index: usize, parent: Parent<'_>) -> Name {
        let child = &parent.element.children[index];
        let prefix =
            if child.schema == parent.schema.key { parent.name.prefix() } else { &child.prefix };
        Name::new(self.namespace(child.schema, parent), &join_name(prefix, &child.name))
    }

    fn node(&mut self, json: &Value, parent: Parent<'_>) -> Result<Node> {
        let name = match (json, text_of(json, NAMESPACE)?, text_of(json, ELEMENT)?) {
            (Value::Text(text), ..) => return Ok(Node::Text(text.clone())),
            _ if json.get(XML).is_some() => return self.verbatim(json).map(Node::Element),
            (_, Some(namespace), Some(name)) => labelled_name(json, namespace, name)?,
            (_, None, Some(name)) => {
                match parent.element.children.iter().position(|child| child.name == name) {
                    Some(index) => self.child_name(index, parent),
                    None => {
                        Name::new(parent.name.namespace(), &join_name(parent.name.prefix(), name))
                    }
                }
            }
            (_, _, None) => {
                return Err(invalid(format!(
                    "an item of `{CHILDREN}` must be a string, or have `{ELEMENT}` or `{XML}`"
                )));
            }
        };
        self.element(json, name).map(Node::Element)
    }
}

fn add_other_attributes(json: &Value, tree: &mut AnyElement, limit: usize) -> Result<()> {
    let Value::Object(entries) = json else { return Err(mismatch(ATTRIBUTES, json, "an object")) };
    // The limit holds for attributes and for declarations, each on their own.
    if entries.len() / 2 > limit {
        let message =
            format!("`{ATTRIBUTES}` has more than {limit} attributes (limit `attributes`)");
        return Err(Error::new(Code::LimitExceeded, message));
    }
    for (key, value) in entries {
        let Value::Text(value) = value else { return Err(mismatch(key, value, "a string")) };
        let namespace = match split_name(key) {
            ("xmlns", prefix) if fdt_xdr::text::is_ncname(prefix) => {
                tree.value_prefixes.0.push((prefix.into(), value.as_str().into()));
                continue;
            }
            ("", "xmlns") => {
                tree.value_prefixes.0.push((String::new(), value.as_str().into()));
                continue;
            }
            ("", _) => "",
            ("xml", _) => XML_NAMESPACE,
            (prefix, _) => text_of(json, &format!("xmlns:{prefix}"))?.ok_or_else(|| {
                invalid(format!("{} needs an `xmlns:` key beside it", quoted(key)))
            })?,
        };
        tree.attributes.push(AnyAttribute::new(Name::new(namespace, key), value));
    }
    Ok(())
}
