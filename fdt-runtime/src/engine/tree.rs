//! Events into [`AnyElement`]s.

use std::sync::Arc;

use fdt_xdr::declarations::{is_xdr_namespace, schema_reference};
use fdt_xdr::model::Element;
use fdt_xdr::text::{is_name_char, is_name_start};

use super::{Engine, Event, Meaning};
use crate::any::{ValuePrefixes, preserves_space};
use crate::xml::NO_NAMESPACE;
use crate::{AnyAttribute, AnyElement, Name, Node};

impl<'s> Engine<'s> {
    /// Reads the element that has just started, to its end. Typed values are spelt as they would
    /// be written. `preserves` is its parent's `xml:space`.
    pub fn read_tree(&mut self, preserves: bool) -> Option<AnyElement> {
        let mut open = vec![self.start_tree(preserves, true)];
        loop {
            let event = self.next();
            if self.has_errors() {
                return None;
            }
            match event {
                Event::Declared | Event::Other => {
                    let &(_, parent, preserves) = open.last()?;
                    open.push(self.start_tree(preserves, parent.is_some()));
                }
                Event::Comment => {
                    let (element, declaration, _) = open.last_mut()?;
                    // An empty text holds the place of a value that has begun.
                    if declaration.and_then(Element::datatype).is_some() && !self.is_before_value()
                    {
                        element.children.push(Node::Text(String::new()));
                    }
                    element.children.push(self.comment());
                }
                Event::Text => {
                    let (element, declaration, _) = open.last_mut()?;
                    self.keep_mentioned_prefixes(&self.text, &mut element.value_prefixes);
                    if declaration.is_none() && !self.text.trim_ascii().is_empty() {
                        self.keep_default_namespace(element);
                    }
                    match element.children.last_mut() {
                        Some(Node::Text(text)) => text.push_str(&self.text),
                        _ if self.text.is_empty() => {}
                        _ => element.children.push(Node::Text(self.text.clone())),
                    }
                }
                Event::End => {
                    let (mut element, declaration, preserves) = open.pop()?;
                    if let Some(datatype) = declaration.and_then(Element::datatype) {
                        let text = Some(datatype.spelling(&self.value).into_owned())
                            .filter(|text| !text.is_empty());
                        let is_comment =
                            |node: &Node| !matches!(node, Node::Text(_) | Node::Element(_));
                        let at =
                            element.children.iter().take_while(|node| is_comment(node)).count();
                        element.children.retain(|node| node.as_text().is_none());
                        element.children.splice(at..at, text.map(Node::Text));
                    } else if is_xdr_namespace(element.name.namespace())
                        && element.name.local() != "description"
                    {
                        element.children.retain(|node| {
                            node.as_text().is_none_or(|text| !text.trim_ascii().is_empty())
                        });
                    } else if !preserves
                        && element
                            .children
                            .iter()
                            .all(|node| node.as_text().is_none() || node.is_layout())
                    {
                        element.children.retain(|node| !node.is_layout());
                    }
                    match open.last_mut() {
                        Some((parent, ..)) => parent.children.push(element.into()),
                        None => {
                            element.outside = self.take_outside();
                            return Some(element);
                        }
                    }
                }
                Event::Done => return None,
            }
        }
    }

    fn start_tree(
        &self,
        preserves: bool,
        is_outermost: bool,
    ) -> (AnyElement, Option<&'s Element>, bool) {
        let declaration = self.declaration().map(|(_, element)| element);
        let mut element = AnyElement::new(Name::new(self.own_namespace(), self.open_name(0)));
        element.schema.0 = self.declaration().map(|(schema, _)| schema.declarations.clone());
        let declared = declaration.iter().flat_map(|element| &element.attributes).zip(&self.slots);
        for (attribute, &index) in
            declared.filter(|(_, index)| (**index as usize) < self.tag.attributes.len())
        {
            let value = attribute.datatype().spelling(self.attribute_value(index as usize));
            element.attributes.push(AnyAttribute::new(self.kept_name(index as usize), value));
        }
        self.keep_undeclared_attributes(&mut element.attributes, &mut element.value_prefixes);
        if declaration.is_none() && !self.inline.is_open() {
            self.keep_foreign_bindings(&mut element, is_outermost);
        }
        let preserves = preserves_space(&element.attributes).unwrap_or(preserves);
        (element, declaration, preserves)
    }

    /// Adds the attributes of the last start tag that its type does not declare.
    pub fn keep_undeclared_attributes(
        &self,
        attributes: &mut Vec<AnyAttribute>,
        prefixes: &mut ValuePrefixes,
    ) {
        for &index in &self.undeclared {
            self.keep_mentioned_prefixes(self.attribute_value(index), prefixes);
            // As in `xsi:type="Name"`. A schema's namespace is the default in what is written.
            if self.tag.name.has_prefix() && self.tag.attributes[index].name.has_prefix() {
                let default = self.namespaces.find(b"").filter(|&default| {
                    let namespace = self.namespaces.name(default);
                    !namespace.is_empty() && schema_reference(namespace).is_none()
                });
                default.into_iter().for_each(|default| self.keep_binding(default, prefixes));
            }
            attributes.push(AnyAttribute::new(self.kept_name(index), self.attribute_value(index)));
        }
    }

    /// The namespace of the element that has just started, as it is kept.
    pub fn own_namespace(&self) -> Arc<str> {
        match self.lookup.adopted(self.namespace()) {
            Some(schema) => schema.declarations.namespace().into(),
            None => self.kept_namespace(self.binding),
        }
    }

    /// The namespace of the innermost element, as written.
    pub fn namespace(&self) -> &str {
        self.namespaces.name(self.binding)
    }

    fn kept_name(&self, index: usize) -> Name {
        let binding = self.attribute_binding(index).unwrap_or(NO_NAMESPACE);
        Name::new(self.kept_namespace(binding), self.attribute_name(index))
    }

    /// A bundled schema has one right name, however the document spelt it.
    fn kept_namespace(&self, binding: usize) -> Arc<str> {
        self.namespaces.shared_name(binding, |written| match self.namespaces.meaning(binding) {
            Meaning::Schema(schema)
                if schema.declarations.origin.folder.is_none()
                    && schema_reference(written).is_some() =>
            {
                schema.declarations.namespace().into()
            }
            _ => written.into(),
        })
    }

    /// No schema says which values of foreign content are names, so it keeps its bindings. Those
    /// that it inherits from the schemas' content stay only if a value mentions them.
    fn keep_foreign_bindings(&self, element: &mut AnyElement, is_outermost: bool) {
        // So many would multiply the document, if each element repeated them.
        const MAX_INHERITED: usize = 32;
        let own = self.frames.last().map_or(0, |frame| frame.scope);
        let first = if is_outermost && own <= MAX_INHERITED { 0 } else { own };
        for binding in first..self.namespaces.len() {
            let prefix = self.namespaces.prefix(binding);
            let is_inherited = !prefix.is_empty()
                && self.namespaces.find(prefix.as_bytes()) == Some(binding)
                && schema_reference(self.namespaces.name(binding)).is_none();
            if (binding >= own || is_inherited) && prefix != element.name.prefix() {
                self.keep_binding(binding, &mut element.value_prefixes);
            }
        }
        if !element.attributes.is_empty() {
            self.keep_default_namespace(element);
        }
    }

    fn keep_default_namespace(&self, element: &mut AnyElement) {
        if !element.name.prefix().is_empty()
            && !self.inline.is_open()
            && let Some(default) = self.namespaces.find(b"")
        {
            self.keep_binding(default, &mut element.value_prefixes);
        }
    }

    /// Keeps each prefix that stands before a colon anywhere in a value, as in `/p:a/q:b`.
    pub fn keep_mentioned_prefixes(&self, value: &str, prefixes: &mut ValuePrefixes) {
        for before in value.split_inclusive(':').filter_map(|part| part.strip_suffix(':')) {
            let word = before.rsplit(|c| !is_name_char(c)).next().unwrap_or_default();
            let prefix = word.trim_start_matches(|c| !is_name_start(c));
            if let Some(binding) =
                self.namespaces.find(prefix.as_bytes()).filter(|_| !prefix.is_empty())
            {
                self.keep_binding(binding, prefixes);
            }
        }
    }

    fn keep_binding(&self, binding: usize, ValuePrefixes(prefixes): &mut ValuePrefixes) {
        let prefix = self.namespaces.prefix(binding);
        if prefix != "xml" && prefixes.iter().all(|(known, _)| known != prefix) {
            prefixes.push((prefix.to_owned(), self.kept_namespace(binding)));
        }
    }
}
