//! A document that is not XML text. Its tags go into the window ready parsed, one at a time.

use fdt_xdr::text::is_space;

use super::report::Findings;
use super::{Engine, Event};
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

    pub(super) fn read_fed(&mut self) -> Result<Option<Event>, Stop> {
        let Some(mut feed) = self.feed.take() else { return Ok(None) };
        self.input.discarded += std::mem::take(&mut self.offset) as u64;
        self.save_names();
        self.input.text.to_mut().clear();
        self.tag.clear();
        let step = feed.next(self);
        self.feed = Some(feed);
        self.check_size();
        let end = self.input.text.len();
        match step {
            Err(error) => (self.findings, self.is_done) = (Findings::of(&error), true),
            _ if self.is_done => {}
            Ok(Step::Start { is_empty }) => {
                self.tag.self_closing = is_empty;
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

    #[inline(always)]
    fn bound(&self, prefix: &str) -> Option<&str> {
        if !self.tag.declarations.is_empty()
            && let Some(own) = self.declared_here(prefix)
        {
            return Some(own);
        }
        Some(self.namespaces.name(self.namespaces.find(prefix.as_bytes())?))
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

    #[inline(always)]
    fn is_bound(&self, name: FedName<'_>) -> bool {
        self.bound(name.prefix)
            .is_some_and(|bound| same(bound.as_bytes(), name.namespace.as_bytes()))
    }

    /// Declares the name's prefix, or if that is taken another.
    fn bind(&mut self, name: FedName<'_>, is_attribute: bool) -> String {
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

    #[inline(always)]
    pub fn feed_name(&mut self, name: FedName<'_>) {
        let other = (!self.is_bound(name)).then(|| self.bind(name, false));
        self.tag.name = self.push_fed(other.as_deref().unwrap_or(name.prefix), name.local, "").0;
    }

    #[inline(always)]
    pub fn feed_attribute(&mut self, name: FedName<'_>, value: &str) {
        let is_fine = name.namespace.is_empty() || (!name.prefix.is_empty() && self.is_bound(name));
        let other = (!is_fine).then(|| self.bind(name, true));
        let prefix =
            if name.namespace.is_empty() { "" } else { other.as_deref().unwrap_or(name.prefix) };
        let (name, value) = self.push_fed(prefix, name.local, value);
        self.tag.push(name, value, false);
    }

    pub fn lookup_mut(&mut self) -> &mut super::Lookup<'s> {
        &mut self.lookup
    }
}
