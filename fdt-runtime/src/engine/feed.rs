//! A document that is not XML text. Its tags go into the window ready parsed, one at a time.

use fdt_xdr::model::{Attribute, Element};
use fdt_xdr::text::is_space;

use super::attributes::{fill_slot, is_plainly_valid};
use super::content::next_child;
use super::report::Findings;
use super::{Children, Engine, Event, Meaning};
use crate::binding::Schemas;
use crate::xml::tag::QName;
use crate::xml::{Span, Stop, same};
use crate::{Options, Result};

pub(crate) trait Source {
    fn feed<'s>(&'s self, schemas: Schemas, options: &'s Options) -> Box<dyn Feed<'s> + 's>;
}

pub(crate) trait Feed<'s> {
    /// Gives the engine the next piece. An error replaces all that the engine has found.
    fn next(&mut self, engine: &mut Engine<'s>) -> Result<Step>;
}

pub(crate) enum Step {
    /// After `feed_name` and `feed_attribute`.
    Start {
        is_empty: bool,
        /// Which of its parent's children it is, and the type that its slots are of, if it has all
        /// attributes that it needs and only plain ones.
        plain_child: Option<(usize, *const Element)>,
    },
    Text,
    /// A whole element is in the window, as XML.
    Xml,
    End,
    Done,
}

/// The prefix is a wish, and is declared where that is needed.
#[derive(Clone, Copy)]
pub(crate) struct FedName<'n> {
    pub namespace: &'n str,
    pub prefix: &'n str,
    pub local: &'n str,
}

impl<'s> Engine<'s> {
    pub fn set_feed(&mut self, feed: Option<Box<dyn Feed<'s> + 's>>) {
        self.feed = feed;
    }

    #[inline(never)]
    pub(super) fn read_fed(&mut self) -> Result<Option<Event>, Stop> {
        let Some(mut feed) = self.feed.take() else { return Ok(None) };
        self.input.discarded += std::mem::take(&mut self.offset) as u64;
        self.save_names();
        self.input.text.to_mut().clear();
        self.tag.clear();
        self.slots.clear();
        let step = feed.next(self);
        self.feed = Some(feed);
        self.check_size();
        let end = self.input.text.len();
        match step {
            Err(error) => (self.findings, self.is_done) = (Findings::of(&error), true),
            _ if self.is_done => {}
            Ok(Step::Start { is_empty, plain_child }) => {
                self.tag.self_closing = is_empty;
                if let Some(event) = plain_child.and_then(|child| self.open_plain(child, end)) {
                    return Ok(Some(event));
                }
                self.tag.check_count(self.limits.attributes)?;
                return self.open_element(end).map(Some);
            }
            Ok(Step::Text) if !self.text.is_empty() => {
                self.check_length(self.text.len())?;
                let is_plain_space = self.text.bytes().all(is_space);
                return Ok(self.accept_text(0, is_plain_space)?.then_some(Event::Text));
            }
            Ok(Step::Text | Step::Xml) => {}
            Ok(Step::End) => {
                self.close(end);
                return Ok(Some(Event::End));
            }
            Ok(Step::Done) => self.end_document(),
        }
        Ok(None)
    }

    /// Opens a child without looking up its names again.
    #[inline(always)]
    fn open_plain(&mut self, (child, fed): (usize, *const Element), end: usize) -> Option<Event> {
        (self.tag.declarations.is_empty() && self.prediction.is_on()).then_some(())?;
        let parent = self.frames.last()?;
        let (outer, Meaning::Schema(schema)) =
            (parent.declaration?.1, *self.namespaces.meaning(self.binding))
        else {
            return None;
        };
        let (edge, ()) = next_child(outer, parent.state, |own| (own == child).then_some(()))?;
        let child = Some(&outer.children[child]).filter(|child| child.schema == schema.key)?;
        // The feed may mean another type, if an inline schema has been defined again.
        let element = Some(&schema.elements[child.index]).filter(|own| std::ptr::eq(*own, fed))?;
        self.open_predicted(self.binding, edge, (schema, element), Children::NONE, end)
    }

    pub fn feed_text(&mut self, text: &str) -> Step {
        text.clone_into(&mut self.text);
        self.input.discarded += text.len() as u64;
        Step::Text
    }

    pub fn feed_xml(&mut self, xml: String) -> Step {
        self.input.text = xml.into();
        Step::Xml
    }

    #[inline(always)]
    fn push_fed(&mut self, prefix: &str, local: &str, value: &str) -> (QName, Span) {
        let window = self.input.text.to_mut();
        let start = window.len();
        if !prefix.is_empty() {
            window.push_str(prefix);
            window.push(':');
        }
        let name = QName { start, local: window.len(), end: window.len() + local.len() };
        window.push_str(local);
        window.push_str(value);
        (name, Span { start: name.end, end: window.len() })
    }

    /// What the tag being fed declares for a prefix.
    #[inline]
    fn declared_here(&self, prefix: &str) -> Option<&str> {
        let text = &*self.input.text;
        let is_its =
            |name: QName| prefix == if name.has_prefix() { name.local().of(text) } else { "" };
        self.tag
            .declarations
            .iter()
            .find(|own| is_its(own.name))
            .map(|own| self.tag.value(own, text))
    }

    fn bound(&self, prefix: &str) -> Option<&str> {
        let outer = || Some(self.namespaces.name(self.namespaces.find(prefix.as_bytes())?));
        self.declared_here(prefix).or_else(outer)
    }

    pub fn feed_binding(&mut self, prefix: &str, namespace: &str) {
        let (first, local) = if prefix.is_empty() { ("", "xmlns") } else { ("xmlns", prefix) };
        let (name, value) = self.push_fed(first, local, namespace);
        self.tag.push(name, value, true);
    }

    /// Declares a prefix if it is free.
    pub fn offer_binding(&mut self, prefix: &str, namespace: &str) {
        if self.bound(prefix).is_none() && !namespace.is_empty() {
            self.feed_binding(prefix, namespace);
        }
    }

    /// The name's binding, if that is in scope and the tag declares nothing.
    #[inline(always)]
    fn inherited(&self, name: FedName<'_>) -> Option<usize> {
        let binding = self.namespaces.find(name.prefix.as_bytes())?;
        (self.tag.declarations.is_empty()
            && same(self.namespaces.name(binding).as_bytes(), name.namespace.as_bytes()))
        .then_some(binding)
    }

    /// Declares the name's prefix, or if that is taken another.
    #[inline(never)]
    fn bind(&mut self, name: FedName<'_>, is_attribute: bool) -> String {
        if self.bound(name.prefix) == Some(name.namespace)
            && !(is_attribute && name.prefix.is_empty())
        {
            return name.prefix.into();
        }
        let (mut prefix, mut number) = (name.prefix.to_owned(), 0);
        loop {
            let bound = if is_attribute || number > 0 {
                self.bound(&prefix)
            } else {
                self.declared_here(&prefix)
            };
            match bound {
                _ if is_attribute && prefix.is_empty() => {}
                Some(bound) if bound == name.namespace => return prefix,
                Some(_) => {}
                None => break,
            }
            number += 1;
            prefix = format!("ns{number}");
        }
        self.feed_binding(&prefix, name.namespace);
        prefix
    }

    /// Returns whether its prefix was bound already.
    #[inline(always)]
    pub fn feed_name(&mut self, name: FedName<'_>) -> bool {
        let inherited = self.inherited(name);
        self.tag.name = match inherited {
            Some(binding) => {
                self.binding = binding;
                self.push_fed(name.prefix, name.local, "").0
            }
            None => {
                let prefix = self.bind(name, false);
                self.push_fed(&prefix, name.local, "").0
            }
        };
        inherited.is_some()
    }

    pub fn feed_attribute(&mut self, name: FedName<'_>, value: &str) {
        let prefix = if name.namespace.is_empty() { String::new() } else { self.bind(name, true) };
        let (name, value) = self.push_fed(&prefix, name.local, value);
        self.tag.push(name, value, false);
    }

    /// The same for the attribute of this slot. Returns whether it is plain: bound already, given
    /// once and plainly valid.
    #[inline(always)]
    pub fn feed_declared(
        &mut self,
        slot: usize,
        attribute: &Attribute,
        namespace: &str,
        value: &str,
    ) -> bool {
        let name = FedName { namespace, prefix: &attribute.prefix, local: &attribute.name };
        let is_bound = match attribute.schema {
            None => name.prefix.is_empty(),
            Some(key) => self.inherited(name).is_some_and(|binding| {
                matches!(self.namespaces.meaning(binding), Meaning::Schema(own) if own.key == key)
                    && !name.prefix.is_empty()
            }),
        };
        if !is_bound {
            self.feed_attribute(name, value);
            return false;
        }
        let is_new = fill_slot(&mut self.slots, slot, self.tag.attributes.len()).is_some();
        let (name, span) = self.push_fed(name.prefix, name.local, value);
        self.tag.push(name, span, false);
        is_new && is_plainly_valid(attribute, value)
    }

    pub fn lookup_mut(&mut self) -> &mut super::Lookup<'s> {
        &mut self.lookup
    }
}
