//! Where a collector's events come from: the engine, a tree, or a typed value.

use std::ops::Range;

use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::split_name;

use super::collect::Collector;
use super::listing::Listing;
use super::mapping::Mapping;
use crate::binding::{Events, Root, out_of_step};
use crate::engine::{Engine, Event};
use crate::{AnyElement, Node, Options, Result};

/// A start tag. Names are local names, in any namespace.
pub(super) trait Tag<'s> {
    fn name(&self) -> &str;
    fn declaration(&self) -> Option<&'s Element>;
    fn declared(&self, slot: usize) -> Option<&str>;
    fn undeclared(&self, name: &str) -> Option<&str>;
    /// Those without a namespace.
    fn plain_attribute_names(&self) -> Vec<&str>;

    /// The trimmed value of an attribute that has this slot if it is declared, or else its default.
    #[inline]
    fn value<'t>(&'t self, slot: Option<usize>, name: &str) -> Option<&'t str>
    where
        's: 't,
    {
        let Some((element, slot)) = self.declaration().zip(slot) else {
            return self.undeclared(name);
        };
        let attribute = &element.attributes[slot];
        let declared = self.declared(slot).map(|text| attribute.datatype().kind.significant(text));
        declared.or_else(|| self.undeclared(name)).or(attribute.default.as_deref())
    }

    fn attribute<'t>(&'t self, name: &str) -> Option<&'t str>
    where
        's: 't,
    {
        let slot = self
            .declaration()
            .and_then(|own| own.attributes.iter().position(|known| known.name == name));
        self.value(slot, name)
    }
}

impl<'s> Tag<'s> for Engine<'s> {
    #[inline]
    fn name(&self) -> &str {
        Engine::declaration(self)
            .map_or_else(|| split_name(self.open_name(0)).1, |(_, element)| &element.name)
    }

    #[inline]
    fn declaration(&self) -> Option<&'s Element> {
        Engine::declaration(self).map(|(_, element)| element)
    }

    #[inline]
    fn declared(&self, slot: usize) -> Option<&str> {
        self.declared_value(slot)
    }

    #[inline]
    fn undeclared(&self, name: &str) -> Option<&str> {
        self.undeclared_value(name)
    }

    fn plain_attribute_names(&self) -> Vec<&str> {
        self.attribute_names().filter(|name| !name.contains(':')).collect()
    }
}

impl<'s> Tag<'s> for AnyElement {
    fn name(&self) -> &str {
        self.name.local()
    }

    fn declaration(&self) -> Option<&'s Element> {
        None
    }

    fn declared(&self, _: usize) -> Option<&str> {
        None
    }

    fn undeclared(&self, name: &str) -> Option<&str> {
        AnyElement::attribute(self, name)
    }

    fn plain_attribute_names(&self) -> Vec<&str> {
        let names = self.attributes.iter().map(|attribute| &attribute.name);
        names.filter(|name| name.namespace().is_empty()).map(|name| name.local()).collect()
    }
}

impl<'s> Collector<'_, 's> {
    /// Reads the element that has just started, to its end.
    pub fn read(mut self, engine: &mut Engine<'s>) -> Result<Listing> {
        self.start(engine)?;
        while !self.is_done() {
            let has_value = Tag::declaration(engine).is_some_and(|own| own.datatype().is_some());
            match engine.next() {
                // The engine's own errors replace this one.
                _ if engine.has_errors() => return Err(out_of_step()),
                Event::Done => return Err(out_of_step()),
                Event::Declared | Event::Other => self.start(engine)?,
                Event::Text => self.text(engine.text())?,
                Event::End => self.end(has_value.then(|| Engine::value(engine)))?,
                Event::Comment => {}
            }
        }
        self.finish()
    }

    pub fn read_tree(mut self, root: &AnyElement) -> Result<Listing> {
        self.start(root)?;
        let mut open = vec![root.children.iter()];
        while let Some(children) = open.last_mut() {
            match children.next() {
                Some(Node::Element(child)) => {
                    self.start(child)?;
                    open.push(child.children.iter());
                }
                Some(other) => self.text(other.as_text().unwrap_or_default())?,
                None => {
                    open.pop();
                    self.end(None)?;
                }
            }
        }
        self.finish()
    }
}

/// `None` if the value has more than events can tell, or something is wrong with it.
pub(super) fn read_typed(document: &impl Root, mapping: &Mapping) -> Option<Listing> {
    let mut typed = Typed {
        collector: Collector::new(mapping),
        tag: TypedTag::default(),
        open: Vec::new(),
        is_fine: true,
    };
    let is_whole = document.emit_root(&Options::new(), &mut typed) && typed.is_fine;
    is_whole.then(|| typed.collector.finish().ok())?
}

struct Typed<'m> {
    collector: Collector<'m, 'static>,
    tag: TypedTag,
    open: Vec<&'static Element>,
    is_fine: bool,
}

/// The element whose attributes are coming, if there is one.
#[derive(Default)]
struct TypedTag {
    element: Option<&'static Element>,
    values: Vec<(usize, Range<usize>)>,
    text: String,
}

impl Tag<'static> for TypedTag {
    fn name(&self) -> &str {
        self.element.map_or("", |element| &element.name)
    }

    fn declaration(&self) -> Option<&'static Element> {
        self.element
    }

    fn declared(&self, slot: usize) -> Option<&str> {
        self.values.iter().find(|(own, _)| *own == slot).map(|(_, value)| &self.text[value.clone()])
    }

    fn undeclared(&self, _: &str) -> Option<&str> {
        None
    }

    fn plain_attribute_names(&self) -> Vec<&str> {
        let attributes =
            self.values.iter().filter_map(|(slot, _)| self.element?.attributes.get(*slot));
        attributes.filter(|own| own.schema.is_none()).map(|own| &*own.name).collect()
    }
}

impl Typed<'_> {
    fn flush(&mut self) {
        if self.tag.element.is_some() {
            self.is_fine = self.is_fine && self.collector.start(&self.tag).is_ok();
            self.tag.element = None;
            self.tag.values.clear();
            self.tag.text.clear();
        }
    }
}

impl Events for Typed<'_> {
    fn start(&mut self, _: &'static Schema, element: &'static Element) {
        self.flush();
        self.tag.element = Some(element);
        self.open.push(element);
    }

    fn attribute(&mut self, slot: usize, text: &str) {
        let start = self.tag.text.len();
        self.tag.text.push_str(text);
        self.tag.values.push((slot, start..self.tag.text.len()));
    }

    fn end(&mut self, text: &str) {
        self.flush();
        let value = self.open.pop().and_then(Element::datatype).map(|_| text);
        self.is_fine = self.is_fine && self.collector.end(value).is_ok();
    }
}
