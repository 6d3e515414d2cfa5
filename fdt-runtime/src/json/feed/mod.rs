//! Reads JSON by *feeding* the engine: it gets ready-made tags and texts in place of XML to parse.
//!
//! The engine asks for one step at a time, so the walk over the tape keeps a stack of its own. That
//! and the other buffers are reused, so that an ordinary element needs no allocation.

mod characters;
mod members;
mod resolver;
mod to_engine;
mod undeclared;

use std::borrow::Cow;

use self::characters::CharacterCheck;
use self::members::{DeclaredMember, sort_members};
use self::resolver::{Resolved, Resolver, within_element};
use self::to_engine::StartTag;
use super::expect::{self, invalid, string_member};
use super::reserved::{CHILDREN, ELEMENT, NAMESPACE, UNTYPED, XML};
use super::tape::{Items, Kind, Tape, Value};
use super::untyped;
use crate::binding::{Reader, Root, Schemas, Source};
use crate::engine::{Feed, Inlet, Step};
use crate::xml::Input;
use crate::{AnyElement, Options, Result};

/// Few documents nest deeper, so the stack of open elements rarely has to grow.
const USUAL_DEPTH: usize = 8;

impl Source for Tape {
    fn feed<'s>(&'s self, schemas: Schemas, options: &'s Options) -> Box<dyn Feed<'s> + 's> {
        let characters = CharacterCheck::for_tape(self);
        Box::new(Walker {
            options,
            schemas,
            root: Some(self.root()),
            characters,
            resolver: Resolver::new(characters),
            open: Vec::with_capacity(USUAL_DEPTH),
            attributes: Vec::new(),
            keyed_children: Vec::new(),
        })
    }
}

struct Walker<'s> {
    options: &'s Options,
    /// The schemas of the type that is being read.
    schemas: Schemas,
    /// The root element. `None` once it has been started.
    root: Option<Value<'s>>,
    characters: CharacterCheck,
    resolver: Resolver<'s>,
    /// The open elements, innermost last.
    open: Vec<UnfedContent<'s>>,
    /// The declared attributes of the element that is being started.
    attributes: Vec<DeclaredMember<'s>>,
    /// A stack of the keyed children that the open elements have left. The next to feed is on top.
    keyed_children: Vec<DeclaredMember<'s>>,
}

/// What is left to feed of an open element. It is fed in the order of the fields.
struct UnfedContent<'s> {
    owner: Resolved<'s>,
    /// The value of a text-only element.
    text: Option<Cow<'s, str>>,
    /// The rest of the list under the key that is being fed.
    repeated: Option<RepeatedChild<'s>>,
    /// Where its part of [`Walker::keyed_children`] starts.
    keyed_children_start: usize,
    /// The rest of `$children`.
    unkeyed: Items<'s>,
}

struct RepeatedChild<'s> {
    child: Resolved<'s>,
    occurrences: Items<'s>,
}

impl<'s> Feed<'s> for Walker<'s> {
    fn next(&mut self, inlet: &mut Inlet<'_, 's>) -> Result<Step<'s>> {
        self.step(inlet).map_err(|mut error| {
            for ancestor in self.open.iter().rev() {
                error = within_element(ancestor.owner.name, error);
            }
            error
        })
    }
}

impl<'s> Walker<'s> {
    #[inline]
    fn step(&mut self, inlet: &mut Inlet<'_, 's>) -> Result<Step<'s>> {
        while let Some(content) = self.open.last_mut() {
            if let Some(text) = content.text.take() {
                return to_engine::text(&text, self.characters, inlet);
            }

            if let Some(repeated) = &mut content.repeated
                && let Some(json) = repeated.occurrences.next()
            {
                let child = repeated.child;
                return self.start(json, child, inlet);
            }

            let parent = content.owner;
            if self.keyed_children.len() > content.keyed_children_start
                && let Some(DeclaredMember { index, json }) = self.keyed_children.pop()
            {
                let child = self.resolver.declared_child(parent, index, inlet)?;
                let is_listed = parent.element.children[index].is_listed();
                // Null means absent, except for a single text-only child, which it leaves empty.
                if json.kind() == Kind::Null && (is_listed || child.element.datatype().is_none()) {
                    continue;
                }
                if !is_listed {
                    return self.start(json, child, inlet);
                }
                content.repeated = Some(RepeatedChild { child, occurrences: expect::list(json)? });
                continue;
            }

            if let Some(json) = content.unkeyed.next() {
                return self.feed_unkeyed(json, parent, inlet);
            }
            self.open.pop();
            return Ok(Step::End);
        }

        match self.root.take() {
            Some(root) => self.start_root(root, inlet),
            None => Ok(Step::Done),
        }
    }

    fn start_root(&mut self, json: Value<'s>, inlet: &mut Inlet<'_, 's>) -> Result<Step<'s>> {
        let mut namespace = string_member(json, NAMESPACE)?;
        let mut local = string_member(json, ELEMENT)?;
        // A generated type knows what its root is, so its JSON needs no label.
        if let Schemas::Of(root_type) = self.schemas {
            let root_schema = &root_type.schema.plan()?.schemas[0];
            let root_element = root_type.resolve()?.element;
            namespace = namespace.or(Some(&root_schema.namespace));
            local = local.or(Some(&root_element.name));
        }

        if json.get(XML).is_some() {
            return self.feed_tree(&parse_xml_member(json, self.options)?, inlet);
        }
        if json.get(UNTYPED).is_some() {
            return self.feed_tree(&untyped::to_tree(json, self.options)?, inlet);
        }
        let (Some(namespace), Some(local)) = (namespace, local) else {
            return Err(invalid(format!("expected an object with `{NAMESPACE}` and `{ELEMENT}`")));
        };
        let root = self.resolver.root(json, namespace, local, inlet)?;
        self.start(json, root, inlet)
    }

    /// Feeds an item of `$children`.
    fn feed_unkeyed(
        &mut self,
        json: Value<'s>,
        parent: Resolved<'s>,
        inlet: &mut Inlet<'_, 's>,
    ) -> Result<Step<'s>> {
        if let Some(text) = json.as_string() {
            return to_engine::text(text, self.characters, inlet);
        }

        let namespace = string_member(json, NAMESPACE)?;
        let local = string_member(json, ELEMENT)?;
        if json.get(XML).is_some() {
            return self.feed_tree(&parse_xml_member(json, self.options)?, inlet);
        }
        let Some(local) = local else {
            return Err(invalid(format!(
                "an item of `{CHILDREN}` must be a string, or have `{ELEMENT}` or `{XML}`"
            )));
        };

        let child = match namespace {
            Some(namespace) => self.resolver.labelled(json, namespace, local, inlet)?,
            None => self.resolver.child_named(parent, local, inlet)?,
        };
        self.start(json, child, inlet)
    }

    fn feed_tree(&self, tree: &AnyElement, inlet: &mut Inlet<'_, 's>) -> Result<Step<'s>> {
        to_engine::tree(tree, self.open.len(), self.options, inlet)
    }

    /// Feeds an element's start tag, and keeps its content for the next steps.
    #[inline]
    fn start(
        &mut self,
        json: Value<'s>,
        owner: Resolved<'s>,
        inlet: &mut Inlet<'_, 's>,
    ) -> Result<Step<'s>> {
        self.try_start(json, owner, inlet).map_err(|error| within_element(owner.name, error))
    }

    /// Does the work of [`Self::start`]. The path of an error still lacks the element.
    #[inline]
    fn try_start(
        &mut self,
        json: Value<'s>,
        owner: Resolved<'s>,
        inlet: &mut Inlet<'_, 's>,
    ) -> Result<Step<'s>> {
        let keyed_children_start = self.keyed_children.len();
        self.attributes.clear();
        let reserved = sort_members(json, &owner, &mut self.attributes, &mut self.keyed_children)?;
        let text = reserved.text(json, &owner)?;
        let unkeyed = reserved.children.map(expect::list).transpose()?;
        let undeclared = match reserved.attributes {
            Some(object) => Some(undeclared::read(object, self.options, self.characters)?),
            None => None,
        };

        let has_keyed_children = self.keyed_children.len() > keyed_children_start;
        let is_empty = text.is_none() && unkeyed.is_none() && !has_keyed_children;
        let parent_schema = self.open.last().map(|parent| parent.owner.schema.key);
        let tag = StartTag {
            owner: &owner,
            attributes: &self.attributes,
            undeclared: undeclared.as_deref(),
            enters_schema: parent_schema != Some(owner.schema.key),
            is_empty,
        };
        let step = to_engine::start_tag(&tag, &self.resolver, self.characters, inlet)?;

        if !is_empty {
            self.open.push(UnfedContent {
                owner,
                text,
                repeated: None,
                keyed_children_start,
                unkeyed: unkeyed.unwrap_or_default(),
            });
        }
        Ok(step)
    }
}

/// Parses `{"$xml": "…"}`. The engine validates the element later, in its place in the document.
fn parse_xml_member(object: Value<'_>, options: &Options) -> Result<AnyElement> {
    if object.items().count() > 1 {
        return Err(invalid(format!("an object with `{XML}` can have no other key")));
    }
    let input = Input::from_text(string_member(object, XML)?.unwrap_or_default());
    match Reader::read_with(input, Schemas::None, options, &AnyElement::read_root) {
        Ok(parsed) => Ok(parsed.value),
        Err(error) => Err(invalid(format!("in `{XML}`: {error}"))),
    }
}
