//! From JSON to the tags and text that the engine checks.

use std::borrow::Cow;

use fdt_xdr::declarations::Key;
use fdt_xdr::keys::Member;
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::{
    alternatives, find_illegal_char, is_ncname, join_name, quoted, split_name, suggestion,
};

use super::expect::{invalid, mismatch, string_member};
use super::reserved::{
    ATTRIBUTES, CHILDREN, ELEMENT, NAMESPACE, PREFIX, TEXT, UNTYPED, XML, declared_prefix,
};
use super::tape::{Items, Kind, Tape, Value};
use super::{scalars, untyped};
use crate::binding::{Reader, Root, Schemas};
use crate::engine::{Engine, FedName, Feed, Source, Step};
use crate::xml::{self, Input, TreeWriter, XML_NAMESPACE};
use crate::{AnyElement, Code, Error, Options, Result};

impl Source for Tape {
    fn feed<'s>(&'s self, schemas: Schemas, options: &'s Options) -> Box<dyn Feed<'s> + 's> {
        Box::new(Walker {
            options,
            root: Some((self.root(), schemas)),
            root_namespace: None,
            has_illegal_text: find_illegal_char(self.all_text()).is_some(),
            schemas: Vec::new(),
            open: Vec::with_capacity(8),
            attributes: Vec::new(),
            children: Vec::new(),
        })
    }
}

struct Walker<'s> {
    options: &'s Options,
    /// Until it has been fed.
    root: Option<(Value<'s>, Schemas)>,
    root_namespace: Option<(Key, &'s str)>,
    has_illegal_text: bool,
    /// Those that have been looked up.
    schemas: Vec<&'s Schema>,
    open: Vec<Open<'s>>,
    /// The members of the last element, by their index in its type.
    attributes: Vec<(usize, Value<'s>)>,
    /// The same for the keyed children that the open elements have left. The next is the last.
    children: Vec<(usize, Value<'s>)>,
}

#[derive(Clone, Copy)]
struct Typed<'s> {
    name: FedName<'s>,
    schema: &'s Schema,
    element: &'s Element,
    /// Its index among its parent's children, if it is one of them.
    child: Option<usize>,
}

struct Open<'s> {
    own: Typed<'s>,
    text: Option<Cow<'s, str>>,
    /// Where its part of `Walker::children` starts.
    children: usize,
    /// What is left of the list under one key.
    list: Option<(Typed<'s>, Items<'s>)>,
    others: Items<'s>,
}

impl<'s> Feed<'s> for Walker<'s> {
    fn next(&mut self, engine: &mut Engine<'s>) -> Result<Step> {
        self.step(engine).map_err(|error| {
            self.open.iter().rfold(error, |error, open| within(open.own.name, error))
        })
    }
}

#[cold]
fn within(name: FedName<'_>, error: Error) -> Error {
    error.edit(|d| d.path.insert_str(0, &format!("/{}", join_name(name.prefix, name.local))))
}

impl<'s> Walker<'s> {
    #[inline]
    fn step(&mut self, engine: &mut Engine<'s>) -> Result<Step> {
        loop {
            let Some(open) = self.open.last_mut() else {
                let Some((json, schemas)) = self.root.take() else { return Ok(Step::Done) };
                return self.start_root(json, schemas, engine);
            };
            let parent = open.own;
            if let Some(text) = open.text.take() {
                return self.text(&text, engine);
            } else if let Some((child, items)) = &mut open.list
                && let Some(json) = items.next()
            {
                let child = *child;
                return self.start(json, child, engine);
            } else if self.children.len() > open.children
                && let Some((index, json)) = self.children.pop()
            {
                let declared = &parent.element.children[index];
                let child = self.find_child(index, parent, engine)?;
                let items = match (json.kind(), declared.is_listed()) {
                    (Kind::List, true) => json.items(),
                    (Kind::Null, is_listed) if is_listed || child.element.datatype().is_none() => {
                        continue;
                    }
                    (_, true) => return Err(mismatch(json.key(), json, "an array")),
                    (_, false) => return self.start(json, child, engine),
                };
                self.open
                    .last_mut()
                    .into_iter()
                    .for_each(|open| open.list = Some((child, items.clone())));
            } else if let Some(json) = open.others.next() {
                return self.other(json, parent, engine);
            } else {
                self.open.pop();
                return Ok(Step::End);
            }
        }
    }

    fn start_root(
        &mut self,
        json: Value<'s>,
        schemas: Schemas,
        engine: &mut Engine<'s>,
    ) -> Result<Step> {
        let mut label = (string_member(json, NAMESPACE)?, string_member(json, ELEMENT)?);
        if let Schemas::Of(root) = schemas {
            let namespace = &root.schema.plan()?.schemas[0].namespace;
            label = (label.0.or(Some(namespace)), label.1.or(Some(&root.resolve()?.1.name)));
        }
        match label {
            _ if json.get(XML).is_some() => self.tree(&self.verbatim(json)?, engine),
            _ if json.get(UNTYPED).is_some() => {
                self.tree(&untyped::to_tree(json, self.options)?, engine)
            }
            (Some(namespace), Some(local)) => {
                engine.lookup_mut().bind_root(namespace);
                let root = self.find(labelled_name(json, namespace, local)?, engine)?;
                self.root_namespace =
                    Some((root.schema.key, namespace)).filter(|_| !namespace.is_empty());
                self.start(json, root, engine)
            }
            _ => Err(invalid(format!("expected an object with `{NAMESPACE}` and `{ELEMENT}`"))),
        }
    }

    /// An item of `$children`.
    fn other(
        &mut self,
        json: Value<'s>,
        parent: Typed<'s>,
        engine: &mut Engine<'s>,
    ) -> Result<Step> {
        let child = match (
            json.as_string(),
            string_member(json, NAMESPACE)?,
            string_member(json, ELEMENT)?,
        ) {
            (Some(text), ..) => return self.text(text, engine),
            _ if json.get(XML).is_some() => return self.tree(&self.verbatim(json)?, engine),
            (_, Some(namespace), Some(local)) => {
                self.find(labelled_name(json, namespace, local)?, engine)?
            }
            (_, None, Some(local)) => {
                match parent.element.children.iter().position(|child| child.name == local) {
                    Some(index) => self.find_child(index, parent, engine)?,
                    None => self.find(FedName { local, ..parent.name }, engine)?,
                }
            }
            (_, _, None) => {
                return Err(invalid(format!(
                    "an item of `{CHILDREN}` must be a string, or have `{ELEMENT}` or `{XML}`"
                )));
            }
        };
        self.start(json, child, engine)
    }

    #[inline]
    fn check_text(&self, text: &str) -> Result<()> {
        if self.has_illegal_text {
            xml::push_checked(&mut String::new(), text, false)
        } else {
            Ok(())
        }
    }

    fn text(&self, text: &str, engine: &mut Engine<'s>) -> Result<Step> {
        self.check_text(text).map(|()| engine.feed_text(text))
    }

    fn verbatim(&self, json: Value<'_>) -> Result<AnyElement> {
        if json.items().count() > 1 {
            return Err(invalid(format!("an object with `{XML}` can have no other key")));
        }
        let input = Input::from_text(string_member(json, XML)?.unwrap_or_default());
        let parsed = Reader::read_with(input, Schemas::None, self.options, &AnyElement::read_root);
        Ok(parsed.map_err(|error| invalid(format!("in `{XML}`: {error}")))?.value)
    }

    fn tree(&self, element: &AnyElement, engine: &mut Engine<'s>) -> Result<Step> {
        let mut xml = String::new();
        let mut writer = TreeWriter::new(&mut xml, self.options);
        if !self.open.is_empty() {
            writer.forget_default();
        }
        writer.element(element, self.open.len(), false).map(|()| engine.feed_xml(xml))
    }

    #[inline]
    fn namespace(&self, schema: Key, parent: Typed<'s>) -> &'s str {
        let import =
            || parent.schema.imports.iter().find(|import| import.declarations.key == schema);
        match self.root_namespace {
            Some((root, namespace)) if root == schema => namespace,
            _ if schema == parent.schema.key => parent.name.namespace,
            _ => import().map_or(parent.name.namespace, |import| &import.namespace),
        }
    }

    #[inline(always)]
    fn find_child(
        &mut self,
        index: usize,
        parent: Typed<'s>,
        engine: &mut Engine<'s>,
    ) -> Result<Typed<'s>> {
        let (declared, child) = (&parent.element.children[index], Some(index));
        let prefix = if declared.schema == parent.schema.key {
            parent.name.prefix
        } else {
            &declared.prefix
        };
        let name = FedName {
            namespace: self.namespace(declared.schema, parent),
            prefix,
            local: &declared.name,
        };
        match self.schemas.iter().find(|own| own.key == declared.schema) {
            Some(schema) => {
                Ok(Typed { name, schema, element: &schema.elements[declared.index], child })
            }
            None => Ok(Typed { child, ..self.find(name, engine)? }),
        }
    }

    fn find(&mut self, name: FedName<'s>, engine: &mut Engine<'s>) -> Result<Typed<'s>> {
        self.look_up(name, engine).map_err(|error| within(name, error))
    }

    fn look_up(&mut self, name: FedName<'s>, engine: &mut Engine<'s>) -> Result<Typed<'s>> {
        self.check_text(name.namespace)?;
        let schema = engine.lookup_mut().schema(name.namespace)?.ok_or_else(|| {
            Error::new(
                Code::SchemaNotFound,
                format!("no schema covers the namespace {}", quoted(name.namespace)),
            )
        })?;
        let element = schema.element(name.local).ok_or_else(|| {
            let hint = suggestion(name.local, schema.elements.iter().map(|element| &element.name));
            let problem = format!(
                "`{}` declares no element {}{hint}",
                schema.file_name(),
                quoted(name.local)
            );
            Error::new(Code::UndeclaredElement, problem)
        })?;
        if self.schemas.iter().all(|known| known.key != schema.key) {
            self.schemas.push(schema);
        }
        Ok(Typed { name, schema, element, child: None })
    }

    #[inline]
    fn start(&mut self, json: Value<'s>, own: Typed<'s>, engine: &mut Engine<'s>) -> Result<Step> {
        self.start_tag(json, own, engine).map_err(|error| within(own.name, error))
    }

    #[inline]
    fn start_tag(
        &mut self,
        json: Value<'s>,
        own: Typed<'s>,
        engine: &mut Engine<'s>,
    ) -> Result<Step> {
        let children = self.children.len();
        let [text, undeclared, others] = self.sort_members(json, own)?;
        let text = match (own.element.datatype(), text) {
            (Some(datatype), Some(text)) => {
                scalars::xml_text(text, datatype.kind, || own.name.local)?
            }
            (None, Some(_)) if json.kind() == Kind::Object => {
                return Err(invalid(format!(
                    "`{TEXT}` is only for text-only elements; put mixed text in `{CHILDREN}`"
                )));
            }
            (None, Some(other)) => return Err(mismatch(own.name.local, other, "an object")),
            (_, None) => None,
        };
        let others = match others {
            Some(other) if other.kind() != Kind::List => {
                return Err(mismatch(CHILDREN, other, "an array"));
            }
            others => others.map(Value::items),
        };

        let undeclared = undeclared.map(|json| self.declare(json, engine)).transpose()?;
        let mut is_plain = engine.feed_name(own.name) && undeclared.is_none();
        if self.open.last().is_none_or(|parent| parent.own.schema.key != own.schema.key) {
            // Once here, rather than on every element below that uses them.
            for import in &own.schema.imports {
                engine.offer_binding(&import.prefix, self.namespace(import.declarations.key, own));
            }
        }
        let mut required = 0;
        for &(slot, json) in &self.attributes {
            let attribute = &own.element.attributes[slot];
            if let Some(text) = scalars::xml_text(json, attribute.datatype().kind, || json.key())? {
                let namespace = attribute.schema.map_or("", |schema| self.namespace(schema, own));
                self.check_attribute(&attribute.prefix, &attribute.name, &text)?;
                is_plain &= engine.feed_declared(slot, attribute, namespace, &text);
                required += usize::from(attribute.required);
            }
        }
        for &(name, text) in undeclared.iter().flatten() {
            self.check_attribute(name.prefix, name.local, text)?;
            engine.feed_attribute(name, text);
        }
        is_plain &= required == own.element.required_attributes;

        let is_empty = text.is_none() && others.is_none() && self.children.len() == children;
        if !is_empty {
            self.open.push(Open {
                own,
                text,
                children,
                list: None,
                others: others.unwrap_or_default(),
            });
        }
        let child = own.child.map(|child| (child, std::ptr::from_ref(own.element)));
        Ok(Step::Start { is_empty, plain_child: child.filter(|_| is_plain) })
    }

    #[inline]
    fn check_attribute(&self, prefix: &str, local: &str, text: &str) -> Result<()> {
        let path = || format!("/@{}", join_name(prefix, local));
        self.check_text(text).map_err(|error| error.edit(|d| d.path = path()))
    }

    /// Notes the attributes and the keyed children. Returns `$text`, `$attributes` and `$children`.
    #[inline]
    fn sort_members(&mut self, json: Value<'s>, own: Typed<'s>) -> Result<[Option<Value<'s>>; 3]> {
        self.attributes.clear();
        if json.kind() != Kind::Object {
            return Ok([Some(json), None, None]);
        }
        let (keys, first, mut special) = (own.element.keys(), self.children.len(), [None; 3]);
        let mut expected = 0;
        for member in json.items() {
            match keys.find(member.key_bytes(), &mut expected) {
                Some(Member::Attribute(index)) => self.attributes.push((index, member)),
                Some(Member::Child(index)) => self.children.push((index, member)),
                None => match member.key() {
                    TEXT => special[0] = Some(member),
                    ATTRIBUTES => special[1] = Some(member),
                    CHILDREN => special[2] = Some(member),
                    NAMESPACE if member.as_string() == Some(own.name.namespace) => {}
                    PREFIX if member.as_string() == Some(own.name.prefix) => {}
                    ELEMENT if member.as_string() == Some(own.name.local) => {}
                    key => return Err(unknown_key(key, own.element)),
                },
            }
        }
        // Keys have no order in JSON.
        if self.children.len() > first + 1 {
            self.children[first..].sort_by_key(|(index, _)| *index);
            self.children[first..].reverse();
        }
        Ok(special)
    }

    /// Feeds the declarations among `$attributes`, and returns the rest.
    fn declare(
        &self,
        json: Value<'s>,
        engine: &mut Engine<'s>,
    ) -> Result<Vec<(FedName<'s>, &'s str)>> {
        let limit = self.options.limits.attributes;
        if json.kind() != Kind::Object {
            return Err(mismatch(ATTRIBUTES, json, "an object"));
        }
        // The limit holds for attributes and for declarations, each on their own.
        if json.items().count() / 2 > limit {
            let message =
                format!("`{ATTRIBUTES}` has more than {limit} attributes (limit `attributes`)");
            return Err(Error::new(Code::LimitExceeded, message));
        }
        let mut attributes = Vec::new();
        for member in json.items() {
            let (key, (prefix, local)) = (member.key(), split_name(member.key()));
            let text = member.as_string().ok_or_else(|| mismatch(key, member, "a string"))?;
            if let Some(declared) = declared_prefix(key) {
                self.check_text(text)?;
                engine.feed_binding(declared, text);
                continue;
            }
            let namespace = match prefix {
                "" => "",
                "xml" => XML_NAMESPACE,
                _ => string_member(json, &format!("xmlns:{prefix}"))?.ok_or_else(|| {
                    invalid(format!("{} needs an `xmlns:` key beside it", quoted(key)))
                })?,
            };
            xml::check_name(&crate::Name::new(namespace, key))?;
            attributes.push((FedName { namespace, prefix, local }, text));
        }
        Ok(attributes)
    }
}

fn labelled_name<'j>(json: Value<'j>, namespace: &'j str, local: &'j str) -> Result<FedName<'j>> {
    let prefix = string_member(json, PREFIX)?.unwrap_or_default();
    if !prefix.is_empty() && (namespace.is_empty() || !is_ncname(prefix)) {
        xml::check_name(&crate::Name::new(namespace, &join_name(prefix, local)))?;
    }
    Ok(FedName { namespace, prefix, local })
}

#[cold]
fn unknown_key(key: &str, element: &Element) -> Error {
    let known = || element.keys().attributes.iter().chain(&element.keys().children);
    let hint = match suggestion(key, known()) {
        _ if element.children.iter().any(|child| child.name == key) => {
            format!("; this element's children go in `{CHILDREN}`")
        }
        hint if hint.is_empty() => format!("; expected {}", alternatives(known())),
        hint => hint,
    };
    invalid(format!("unknown key {}{hint}", quoted(key)))
}
