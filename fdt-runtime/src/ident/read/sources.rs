//! Where a collector's events come from: the engine, a tree, or a typed value.

use fdt_xdr::model::{Element, Schema};

use super::collect::Collector;
use super::mapping::Mapping;
use super::tag::{Tag, TypedTag};
use crate::binding::{Events, Root, out_of_step};
use crate::engine::{Engine, Event};
use crate::ident::model::Identification;
use crate::{AnyElement, Node, Options, Result};

impl<'s> Collector<'_, 's> {
    /// Takes the events of the element that has been started, until it ends or `is_enough`.
    #[inline]
    pub fn read(
        &mut self,
        engine: &mut Engine<'s>,
        is_enough: impl Fn(&Self) -> bool,
    ) -> Result<()> {
        while !self.is_done() && !is_enough(self) {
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
        Ok(())
    }

    pub fn read_tree(mut self, root: &AnyElement) -> Result<Identification> {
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
        self.take_list()
    }
}

/// `None` if the value has more than events can tell, or something is wrong with it.
pub(super) fn read_typed(document: &impl Root, mapping: &Mapping) -> Option<Identification> {
    let mut typed = Typed {
        collector: Collector::new(mapping),
        tag: TypedTag::default(),
        open: Vec::new(),
        is_fine: true,
    };
    let is_whole = document.emit_root(&Options::new(), &mut typed) && typed.is_fine;
    is_whole.then(|| typed.collector.take_list().ok())?
}

struct Typed<'m> {
    collector: Collector<'m, 'static>,
    tag: TypedTag,
    open: Vec<&'static Element>,
    is_fine: bool,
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
