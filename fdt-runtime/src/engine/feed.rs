//! A document that is not XML text. A *feed* hands its tags to the engine ready parsed, one at a time.
//!
//! The names and values of a fed tag are put into the input's window, so that the rest of the engine
//! finds them where it finds those of a parsed tag.

use fdt_xdr::model::{Attribute, Element};

use super::parts::scope::Scope;
use super::parts::start_tag::{StartTag, is_plainly_valid};
use super::schemas::lookup::Lookup;
use crate::Result;
use crate::xml::{Input, QName, Span, same, tag};

pub(crate) trait Feed<'s> {
    /// Puts the document's next piece into the inlet. An error replaces all that the engine has found.
    fn next(&mut self, inlet: &mut Inlet<'_, 's>) -> Result<Step<'s>>;
}

/// What a feed has put into the inlet.
pub(crate) enum Step<'s> {
    /// A start tag.
    Start {
        is_empty: bool,
        plain_child: Option<PlainChild<'s>>,
    },
    Text,
    /// A whole element as XML, which the engine parses.
    Xml,
    /// The end of the innermost element.
    End,
    /// The end of the document.
    Done,
}

/// Says that a fed tag needs no more checks: its name's prefix was bound already, it has all required
/// attributes, and [`Inlet::feed_declared`] called each of its attributes plain.
#[derive(Clone, Copy)]
pub(crate) struct PlainChild<'s> {
    /// Its index among the children that its parent's type names.
    pub index: usize,
    /// The type that its attributes were checked against.
    pub element: &'s Element,
}

#[derive(Clone, Copy)]
pub(crate) struct FedName<'n> {
    pub namespace: &'n str,
    /// The preferred prefix. It is declared if need be, and replaced if it is taken.
    pub prefix: &'n str,
    pub local: &'n str,
}

/// The parts of the engine that a feed writes to.
pub(crate) struct Inlet<'e, 's> {
    pub(super) input: &'e mut Input<'s>,
    pub(super) tag: &'e mut StartTag,
    pub(super) scope: &'e mut Scope<'s>,
    pub(super) text: &'e mut String,
}

impl<'s> Inlet<'_, 's> {
    pub fn lookup_mut(&mut self) -> &mut Lookup<'s> {
        &mut self.scope.lookup
    }

    pub fn feed_text(&mut self, text: &str) -> Step<'s> {
        text.clone_into(self.text);
        self.input.count_bytes(text.len());
        Step::Text
    }

    pub fn feed_xml(&mut self, xml: String) -> Step<'s> {
        *self.input.window_mut() = xml;
        Step::Xml
    }

    /// Gives the tag its name. Returns whether the preferred prefix was bound already.
    #[inline]
    pub fn feed_name(&mut self, name: FedName<'_>) -> bool {
        if let Some(binding) = self.inherited_binding(name) {
            self.tag.binding = binding;
            self.tag.xml.name = self.push_name(name.prefix, name.local);
            return true;
        }
        let prefix = self.bind_element_prefix(name);
        self.tag.xml.name = self.push_name(&prefix, name.local);
        false
    }

    /// Adds an attribute, which the engine will check.
    pub fn feed_attribute(&mut self, name: FedName<'_>, value: &str) {
        let prefix = self.bind_attribute_prefix(name);
        let attribute = self.push_attribute(&prefix, name.local, value);
        self.tag.xml.attributes.push(attribute);
    }

    /// Adds the attribute that the element's type declares in this slot. Returns whether it is plain:
    /// its prefix is bound already, it is given once, and its value is plainly valid.
    #[inline]
    pub fn feed_declared(
        &mut self,
        slot: usize,
        declaration: &Attribute,
        namespace: &str,
        value: &str,
    ) -> bool {
        let name = FedName { namespace, prefix: &declaration.prefix, local: &declaration.name };
        if !self.is_bound_as_declared(name, declaration) {
            self.feed_attribute(name, value);
            return false;
        }
        let is_first_of_its_name = self.tag.slots.fill(slot, self.tag.xml.attributes.len());
        let attribute = self.push_attribute(name.prefix, name.local, value);
        self.tag.xml.attributes.push(attribute);
        is_first_of_its_name && is_plainly_valid(declaration, value)
    }

    /// Adds a namespace declaration.
    pub fn feed_binding(&mut self, prefix: &str, namespace: &str) {
        let declaration = if prefix.is_empty() {
            self.push_attribute("", "xmlns", namespace)
        } else {
            self.push_attribute("xmlns", prefix, namespace)
        };
        self.tag.xml.declarations.push(declaration);
    }

    /// Adds a namespace declaration if its prefix is free.
    pub fn offer_binding(&mut self, prefix: &str, namespace: &str) {
        if self.namespace_of(prefix).is_none() && !namespace.is_empty() {
            self.feed_binding(prefix, namespace);
        }
    }

    #[inline]
    fn is_bound_as_declared(&self, name: FedName<'_>, declaration: &Attribute) -> bool {
        let Some(declared_schema) = declaration.schema else { return name.prefix.is_empty() };
        let Some(binding) = self.inherited_binding(name) else { return false };
        let bound_schema = self.scope.known_schema(binding);
        !name.prefix.is_empty() && bound_schema.is_some_and(|schema| schema.key == declared_schema)
    }

    /// The binding that an ancestor has for the name's prefix and namespace. `None` also if the tag
    /// declares anything, which could hide it.
    #[inline(always)]
    fn inherited_binding(&self, name: FedName<'_>) -> Option<usize> {
        if !self.tag.xml.declarations.is_empty() {
            return None;
        }
        let namespaces = self.scope.namespaces();
        let binding = namespaces.find(name.prefix.as_bytes())?;
        let is_same_namespace =
            same(namespaces.name(binding).as_bytes(), name.namespace.as_bytes());
        if is_same_namespace { Some(binding) } else { None }
    }

    /// Chooses and declares the prefix of an element. An element may give its preferred prefix a new
    /// meaning, unless its own tag declares that.
    fn bind_element_prefix(&mut self, name: FedName<'_>) -> String {
        if self.namespace_of(name.prefix) == Some(name.namespace) {
            return name.prefix.into();
        }
        if self.declared_here(name.prefix).is_none() {
            self.feed_binding(name.prefix, name.namespace);
            return name.prefix.into();
        }
        self.bind_numbered_prefix(name.namespace)
    }

    /// Chooses and declares the prefix of an attribute. It never gives a prefix a new meaning, since the
    /// element's name may rely on the old one. An attribute is in a namespace only if it has a prefix.
    fn bind_attribute_prefix(&mut self, name: FedName<'_>) -> String {
        if name.namespace.is_empty() {
            return String::new();
        }
        if !name.prefix.is_empty() && self.try_to_bind(name.prefix, name.namespace) {
            return name.prefix.into();
        }
        self.bind_numbered_prefix(name.namespace)
    }

    /// Binds the first of `ns1`, `ns2` and so on that is not taken.
    fn bind_numbered_prefix(&mut self, namespace: &str) -> String {
        let mut number = 1;
        loop {
            let prefix = format!("ns{number}");
            if self.try_to_bind(&prefix, namespace) {
                return prefix;
            }
            number += 1;
        }
    }

    /// Declares a prefix if it is free. Returns whether it stands for the namespace afterwards.
    fn try_to_bind(&mut self, prefix: &str, namespace: &str) -> bool {
        if let Some(bound) = self.namespace_of(prefix) {
            return bound == namespace;
        }
        self.feed_binding(prefix, namespace);
        true
    }

    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        if let Some(namespace) = self.declared_here(prefix) {
            return Some(namespace);
        }
        let namespaces = self.scope.namespaces();
        Some(namespaces.name(namespaces.find(prefix.as_bytes())?))
    }

    /// The namespace that the tag being fed declares for a prefix.
    fn declared_here(&self, prefix: &str) -> Option<&str> {
        let window = self.input.window();
        let mut declarations = self.tag.xml.declarations.iter();
        let declaration = declarations
            .find(|declaration| declaration.name.declared_prefix().of(window) == prefix)?;
        Some(self.tag.xml.value(declaration, window))
    }

    #[inline(always)]
    fn push_name(&mut self, prefix: &str, local: &str) -> QName {
        let window = self.input.window_mut();
        let start = window.len();
        if !prefix.is_empty() {
            window.push_str(prefix);
            window.push(':');
        }
        let local_start = window.len();
        window.push_str(local);
        QName { start, local_start, end: window.len() }
    }

    #[inline]
    fn push_attribute(&mut self, prefix: &str, local: &str, value: &str) -> tag::Attribute {
        let name = self.push_name(prefix, local);
        let window = self.input.window_mut();
        window.push_str(value);
        tag::Attribute::plain(name, Span { start: name.end, end: window.len() })
    }
}
