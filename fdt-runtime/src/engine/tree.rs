//! Events into [`AnyElement`]s.

use std::sync::Arc;

use fdt_xdr::datatype::Datatype;
use fdt_xdr::declarations::{is_xdr_namespace, schema_reference};
use fdt_xdr::model::Element;

use super::{Engine, Event, Meaning};
use crate::any::{ValuePrefixes, preserves_space};
use crate::xml::NO_NAMESPACE;
use crate::{AnyAttribute, AnyElement, Name, Node};

fn spelt(datatype: &Datatype, text: &str, is_canonical: bool) -> String {
    // A length limit counts characters, so it can forbid the canonical spelling.
    let canonical = is_canonical
        .then(|| datatype.canonical(text))
        .filter(|canonical| datatype.check(canonical).is_ok());
    canonical.unwrap_or_else(|| datatype.kind.significant(text).to_owned())
}

impl<'s> Engine<'s> {
    /// Reads the element that has just started, to its end. Typed values are trimmed, and if
    /// `is_canonical` spelt as they would be written. `preserves` is its parent's `xml:space`.
    pub fn read_tree(&mut self, is_canonical: bool, preserves: bool) -> Option<AnyElement> {
        let mut open = vec![self.start_tree(is_canonical, preserves)];
        loop {
            let event = self.next();
            if self.has_errors() {
                return None;
            }
            match event {
                Event::Declared | Event::Other => {
                    let &(.., preserves) = open.last()?;
                    open.push(self.start_tree(is_canonical, preserves));
                }
                Event::Text => {
                    let (element, ..) = open.last_mut()?;
                    self.keep_value_prefix(&self.text, &mut element.value_prefixes);
                    match element.children.last_mut() {
                        Some(Node::Text(text)) => text.push_str(&self.text),
                        _ if self.text.is_empty() => {}
                        _ => element.children.push(Node::Text(self.text.clone())),
                    }
                }
                Event::End => {
                    let (mut element, declaration, preserves) = open.pop()?;
                    if let Some(datatype) = declaration.and_then(Element::datatype) {
                        let text = Some(spelt(datatype, &self.value, is_canonical))
                            .filter(|text| !text.is_empty());
                        element.children.splice(..0, text.map(Node::Text));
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
                        None => return Some(element),
                    }
                }
                Event::Done => return None,
            }
        }
    }

    fn start_tree(
        &self,
        is_canonical: bool,
        preserves: bool,
    ) -> (AnyElement, Option<&'s Element>, bool) {
        let declaration = self.declaration().map(|(_, element)| element);
        let namespace = match self.lookup.adopted(self.namespace()) {
            Some(schema) => schema.declarations.namespace().into(),
            None => self.kept_namespace(self.binding),
        };
        let mut element = AnyElement::new(Name::new(namespace, self.open_name(0)));
        let declared = declaration.iter().flat_map(|element| &element.attributes).zip(&self.slots);
        for (attribute, &index) in
            declared.filter(|(_, index)| (**index as usize) < self.tag.attributes.len())
        {
            let value =
                spelt(attribute.datatype(), self.attribute_value(index as usize), is_canonical);
            element.attributes.push(AnyAttribute::new(self.kept_name(index as usize), value));
        }
        self.keep_undeclared_attributes(&mut element.attributes, &mut element.value_prefixes);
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
            self.keep_value_prefix(self.attribute_value(index), prefixes);
            attributes.push(AnyAttribute::new(self.kept_name(index), self.attribute_value(index)));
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

    fn keep_value_prefix(&self, value: &str, ValuePrefixes(prefixes): &mut ValuePrefixes) {
        if let Some((prefix, _)) = value.trim_ascii_start().split_once(':')
            && !prefix.is_empty()
            && let Some(binding) = self.namespaces.find(prefix.as_bytes())
            && prefixes.iter().all(|(known, _)| known != prefix)
        {
            prefixes.push((prefix.to_owned(), self.kept_namespace(binding)));
        }
    }
}
