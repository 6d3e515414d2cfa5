//! Where a collector's events come from: the engine, a tree, or a typed value.

use fdt_xdr::model::{Element, Schema};

use super::collect::Collector;
use super::mapping::Mapping;
use super::tag::{StartTag, TypedTag};
use crate::binding::{Events, Root, stopped_by_engine};
use crate::engine::{Engine, Event};
use crate::ident::model::Identification;
use crate::{AnyElement, Node, Options, Result};

impl<'s> Collector<'_, 's> {
    /// Takes the engine's events until `is_enough`, or until the first element that was started
    /// ends.
    #[inline]
    pub fn read_until(
        &mut self,
        engine: &mut Engine<'s>,
        is_enough: impl Fn(&Self) -> bool,
    ) -> Result<()> {
        while !self.is_done() && !is_enough(self) {
            // After an end tag, the engine no longer knows the element that it ended.
            let is_in_text_only_element =
                StartTag::declaration(engine).is_some_and(|element| element.datatype().is_some());

            let event = engine.next();
            if engine.has_errors() {
                return Err(stopped_by_engine());
            }
            match event {
                Event::Declared | Event::Other => self.start(engine)?,
                Event::Text => self.text(engine.text())?,
                Event::End => self.end(is_in_text_only_element.then(|| Engine::value(engine)))?,
                Event::Comment => {}
                Event::Done => return Err(stopped_by_engine()),
            }
        }
        Ok(())
    }

    pub fn read_tree(mut self, root: &AnyElement) -> Result<Identification> {
        self.start(root)?;
        // For each open element, the children that are still to come.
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

/// Reads a typed value through its events. `None` if the value has more than events can tell, or
/// something is wrong with it.
pub(super) fn read_typed(document: &impl Root, mapping: &Mapping) -> Option<Identification> {
    let mut events = TypedEvents {
        collector: Collector::new(mapping),
        pending_tag: TypedTag::default(),
        open: Vec::new(),
        has_failed: false,
    };
    let is_whole = document.emit_root(&Options::new(), &mut events);
    if !is_whole || events.has_failed {
        return None;
    }
    events.collector.take_list().ok()
}

/// Passes the events of a typed value on to a collector.
struct TypedEvents<'m> {
    collector: Collector<'m, 'static>,
    /// A typed value gives its attributes one by one, and the collector needs the whole tag.
    pending_tag: TypedTag,
    open: Vec<&'static Element>,
    /// Once the collector has refused an event, it gets no more.
    has_failed: bool,
}

impl TypedEvents<'_> {
    fn pass_on_pending_tag(&mut self) {
        if self.pending_tag.declaration().is_none() {
            return;
        }
        if !self.has_failed {
            self.has_failed = self.collector.start(&self.pending_tag).is_err();
        }
        self.pending_tag.clear();
    }
}

impl Events for TypedEvents<'_> {
    fn start(&mut self, _: &'static Schema, element: &'static Element) {
        self.pass_on_pending_tag();
        self.pending_tag.start(element);
        self.open.push(element);
    }

    fn attribute(&mut self, slot: usize, text: &str) {
        self.pending_tag.push_attribute(slot, text);
    }

    fn end(&mut self, text: &str) {
        self.pass_on_pending_tag();
        let is_text_only = self.open.pop().is_some_and(|element| element.datatype().is_some());
        if !self.has_failed {
            self.has_failed = self.collector.end(is_text_only.then_some(text)).is_err();
        }
    }
}
