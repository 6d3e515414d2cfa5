//! From a validated tree to JSON.

use fdt_xdr::datatype::Kind;
use fdt_xdr::declarations::Key;
use fdt_xdr::keys::Keys;
use fdt_xdr::model::Element;

use super::value::Value;
use super::{ATTRIBUTES, CHILDREN, ELEMENT, NAMESPACE, PREFIX, TEXT, XML, fits_double, untyped};
use crate::engine::Lookup;
use crate::stack::with_room;
use crate::xml::TreeWriter;
use crate::{AnyAttribute, AnyElement, Name, Node, Options, Result};

type Entries = Vec<(String, Value)>;

pub(super) fn convert(
    root: &AnyElement,
    mut lookup: Lookup<'_>,
    options: &Options,
) -> Result<Value> {
    lookup.bind_root(root.name.namespace());
    let mut converter = Converter { lookup, options };
    if converter.declaration(root).is_none() && !untyped::wraps_inline_schema(root) {
        return untyped::from_tree(root);
    }
    converter.labelled(root, None)
}

struct Converter<'s, 'o> {
    options: &'o Options,
    lookup: Lookup<'s>,
}

impl<'s> Converter<'s, '_> {
    /// The key of a name's schema. Inline schemas count as none: they exist only as XML.
    fn schema_key(&mut self, name: &Name) -> Option<Key> {
        self.schema(name).map(|schema| schema.key)
    }

    fn schema(&mut self, name: &Name) -> Option<&'s fdt_xdr::model::Schema> {
        let is_inline = name.namespace().contains(":#");
        (!is_inline).then(|| self.lookup.schema(name.namespace()).ok().flatten())?
    }

    fn declaration(&mut self, element: &AnyElement) -> Option<&'s Element> {
        self.schema(&element.name)?.element(element.name.local())
    }

    /// An element where no key names it.
    fn labelled(&mut self, element: &AnyElement, parent: Option<&Element>) -> Result<Value> {
        let Some(declaration) = self.declaration(element) else {
            let mut xml = String::new();
            TreeWriter::new(&mut xml, self.options).element(element, 0, false)?;
            return Ok(Value::Object(vec![(XML.into(), Value::Text(xml))]));
        };
        let mut namesakes = parent
            .iter()
            .flat_map(|parent| &parent.children)
            .filter(|child| child.name == declaration.name);
        let is_implied = namesakes.next().is_some_and(|child| child.schema == declaration.schema)
            && namesakes.next().is_none();
        let mut entries = Entries::new();
        if !is_implied {
            entries.push((NAMESPACE.into(), Value::Text(element.name.namespace().into())));
            let prefix = Some(element.name.prefix()).filter(|prefix| !prefix.is_empty());
            entries.extend(prefix.map(|prefix| (PREFIX.into(), Value::Text(prefix.into()))));
        }
        entries.push((ELEMENT.into(), Value::Text(declaration.name.clone())));
        with_room(0, || self.add_members(element, declaration, &mut entries))?;
        Ok(Value::Object(entries))
    }

    /// An element under its key.
    fn keyed(&mut self, element: &AnyElement, declaration: &Element) -> Result<Value> {
        let mut entries = Entries::new();
        with_room(0, || self.add_members(element, declaration, &mut entries))?;
        let is_only_text = declaration.datatype().is_some()
            && declaration.attributes.is_empty()
            && entries.len() == 1;
        Ok(if is_only_text { entries.remove(0).1 } else { Value::Object(entries) })
    }

    fn add_members(
        &mut self,
        element: &AnyElement,
        declaration: &Element,
        entries: &mut Entries,
    ) -> Result<()> {
        let keys = declaration.keys();
        self.add_attributes(element, declaration, keys, entries);

        let mut nodes = &element.children[..];
        if let Some(datatype) = declaration.datatype() {
            let text = nodes.first().and_then(Node::as_text);
            nodes = &nodes[usize::from(text.is_some())..];
            entries.push((TEXT.into(), scalar(datatype.kind, text.unwrap_or_default())));
        }
        let mut previous = None;
        while let [Node::Element(child), rest @ ..] = nodes
            && let Some(child_type) = self.declaration(child)
            && let Some(index) = declaration
                .child_index(child_type.schema, &child_type.name)
                .filter(|&index| index < keys.children.len())
        {
            let repeats = declaration.children[index].is_listed();
            if previous > Some(index) || (previous == Some(index) && !repeats) {
                break;
            }
            let value = self.keyed(child, child_type)?;
            match entries.last_mut() {
                Some((_, Value::List(items))) if previous == Some(index) => items.push(value),
                _ => entries.push((
                    keys.children[index].clone(),
                    if repeats { Value::List(vec![value]) } else { value },
                )),
            }
            (previous, nodes) = (Some(index), rest);
        }
        let mut others = Vec::new();
        for node in nodes {
            others.push(match node {
                Node::Text(text) => Value::Text(text.clone()),
                Node::Element(child) => self.labelled(child, Some(declaration))?,
                _ => continue,
            });
        }
        entries.extend((!others.is_empty()).then(|| (CHILDREN.into(), Value::List(others))));
        Ok(())
    }

    fn add_attributes(
        &mut self,
        element: &AnyElement,
        declaration: &Element,
        keys: &Keys,
        entries: &mut Entries,
    ) {
        let (mut others, mut prefixes) = (Entries::new(), Entries::new());
        let mut declare = |prefix: &str, namespace: &str| {
            let key = untyped::declaration_key(prefix);
            if prefix != "xml" && prefixes.iter().all(|(known, _)| *known != key) {
                prefixes.push((key, Value::Text(namespace.into())));
            }
        };
        for AnyAttribute { name, value } in &element.attributes {
            let schema = if name.namespace().is_empty() {
                Some(None)
            } else {
                self.schema_key(name).map(Some)
            };
            match declaration.attributes.iter().position(|known| {
                known.name == name.local()
                    && Some(known.schema) == schema
                    && !known.sets_aside(value)
            }) {
                Some(index) => entries.push((
                    keys.attributes[index].clone(),
                    scalar(declaration.attributes[index].datatype().kind, value),
                )),
                None => {
                    if !name.prefix().is_empty() {
                        declare(name.prefix(), name.namespace());
                    }
                    others.push((name.to_string(), Value::Text(value.clone())));
                }
            }
        }
        element.value_prefixes.0.iter().for_each(|(prefix, namespace)| declare(prefix, namespace));
        others.append(&mut prefixes);
        entries.extend((!others.is_empty()).then(|| (ATTRIBUTES.into(), Value::Object(others))));
    }
}

/// A number is written as one only if it reads back as the same text.
fn scalar(kind: Kind, text: &str) -> Value {
    fn exactly<T: std::str::FromStr + ToString>(text: &str) -> Option<T> {
        text.parse().ok().filter(|number: &T| number.to_string() == text)
    }
    let typed = match kind {
        _ if text.is_empty() && !kind.can_be_empty() => Some(Value::Null),
        Kind::Boolean => Some(Value::Bool(matches!(text, "1" | "true"))),
        _ if kind.is_numeric() => {
            let integer =
                exactly(text).map(Value::Unsigned).or_else(|| exactly(text).map(Value::Signed));
            let is_safe = kind.is_float() || fits_double(text);
            integer.or_else(|| exactly(text).filter(|_| is_safe).map(Value::Float))
        }
        _ => None,
    };
    typed.unwrap_or_else(|| Value::Text(text.into()))
}
