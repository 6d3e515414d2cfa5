//! From events to [`AnyElement`]s.

mod names;

use fdt_xdr::datatype::Datatype;
use fdt_xdr::declarations::is_xdr_namespace;
use fdt_xdr::model::Element;

use super::event::Event;
use super::options::Comments;
use super::state::Engine;
use crate::xml::Name;
use crate::xml::tree::{AnyAttribute, AnyElement, Node, Outside, ReadWith, preserves_space};

/// An element of the tree whose end has not come yet.
struct GrowingElement<'s> {
    element: AnyElement,
    /// `None` for foreign content, which no schema declares.
    element_type: Option<&'s Element>,
    /// Whether `xml:space="preserve"` applies to it.
    preserves_space: bool,
}

impl<'s> GrowingElement<'s> {
    /// The type of its value, if it is a text-only element.
    fn datatype(&self) -> Option<&'s Datatype> {
        self.element_type?.datatype()
    }
}

impl<'s> Engine<'s> {
    /// Reads the element that has just started, to its end. Typed values are spelt as they would be
    /// written. Gives `None` after an error.
    pub fn read_tree(&mut self, parent_preserves_space: bool) -> Option<AnyElement> {
        let may_start_foreign_content = true;
        let mut growing =
            vec![self.start_tree_element(parent_preserves_space, may_start_foreign_content)];
        loop {
            let event = self.next();
            if self.has_errors() {
                return None;
            }
            let innermost = growing.last_mut()?;
            match event {
                Event::Declared | Event::Other => {
                    let parent_has_type = innermost.element_type.is_some();
                    let child = self.start_tree_element(innermost.preserves_space, parent_has_type);
                    growing.push(child);
                }
                Event::Comment => self.add_comment(innermost),
                Event::Text => self.add_text(innermost),
                Event::End => {
                    let mut element = self.finish_tree_element(growing.pop()?);
                    let Some(parent) = growing.last_mut() else {
                        element.outside = self.read_rest_for_outside();
                        return Some(element);
                    };
                    parent.element.children.push(element.into());
                }
                Event::Done => return None,
            }
        }
    }

    /// `may_start_foreign_content` is false if its parent in the tree is foreign content already.
    fn start_tree_element(
        &self,
        parent_preserves_space: bool,
        may_start_foreign_content: bool,
    ) -> GrowingElement<'s> {
        let mut element = AnyElement::new(Name::new(self.kept_namespace(), self.element_name()));
        let declaration = self.declaration();
        if let Some(declaration) = declaration {
            element.schema = ReadWith(Some(declaration.schema.declarations.clone()));
            self.keep_declared_attributes(declaration.element, &mut element.attributes);
        }
        self.keep_undeclared_attributes(&mut element.attributes, &mut element.value_prefixes);
        if declaration.is_none() && !self.inline.is_capturing() {
            self.keep_foreign_bindings(&mut element, may_start_foreign_content);
        }

        GrowingElement {
            preserves_space: preserves_space(&element.attributes).unwrap_or(parent_preserves_space),
            element,
            element_type: declaration.map(|declaration| declaration.element),
        }
    }

    fn keep_declared_attributes(&self, element_type: &Element, attributes: &mut Vec<AnyAttribute>) {
        for (slot, attribute) in element_type.attributes.iter().enumerate() {
            if let Some(index) = self.tag.slots.get(slot) {
                let value = attribute.datatype().spelling(self.attribute_value(index));
                attributes.push(AnyAttribute::new(self.kept_attribute_name(index), value));
            }
        }
    }

    fn add_comment(&self, parent: &mut GrowingElement<'_>) {
        // The value comes only at the element's end. An empty text holds its place until then.
        if parent.datatype().is_some() && !self.is_before_value() {
            parent.element.children.push(Node::Text(String::new()));
        }
        parent.element.children.push(self.comment());
    }

    fn add_text(&self, parent: &mut GrowingElement<'_>) {
        let text = self.text();
        if text.is_empty() {
            return;
        }
        self.keep_mentioned_prefixes(text, &mut parent.element.value_prefixes);
        if parent.element_type.is_none() && !text.trim_ascii().is_empty() {
            self.keep_default_namespace(&mut parent.element);
        }
        match parent.element.children.last_mut() {
            Some(Node::Text(earlier_text)) => earlier_text.push_str(text),
            _ => parent.element.children.push(Node::Text(text.to_owned())),
        }
    }

    /// Gives a text-only element its value, and takes from any other the white space that means nothing.
    fn finish_tree_element(&self, finished: GrowingElement<'_>) -> AnyElement {
        let datatype = finished.datatype();
        let mut element = finished.element;
        let is_part_of_schema =
            is_xdr_namespace(element.name.namespace()) && element.name.local() != "description";

        if let Some(datatype) = datatype {
            insert_value(&mut element.children, &datatype.spelling(self.value()));
        } else if is_part_of_schema {
            let is_blank =
                |node: &Node| node.as_text().is_some_and(|text| text.trim_ascii().is_empty());
            element.children.retain(|node| !is_blank(node));
        } else if !finished.preserves_space && !element.children.iter().any(Node::is_real_text) {
            element.children.retain(|node| !node.is_layout());
        }
        element
    }

    /// Whether the root has just ended, and the comments around it are kept.
    #[inline]
    pub fn may_have_outside(&self) -> bool {
        self.remarks.mode == Comments::Keep && self.open.is_empty()
    }

    /// If the root has just ended, reads on and gives the comments around it.
    pub fn read_rest_for_outside(&mut self) -> Option<Box<Outside>> {
        if !self.may_have_outside() {
            return None;
        }
        while self.next() != Event::Done {}
        let prolog = std::mem::take(&mut self.remarks.prolog);
        let epilog = std::mem::take(&mut self.remarks.epilog);
        Outside::boxed(prolog, epilog)
    }
}

/// Puts a value after the comments that came before it, and removes what held its place.
fn insert_value(children: &mut Vec<Node>, value: &str) {
    let is_remark = |node: &&Node| !matches!(node, Node::Text(_) | Node::Element(_));
    let leading_remarks = children.iter().take_while(is_remark).count();
    children.retain(|node| node.as_text().is_none());
    if !value.is_empty() {
        children.insert(leading_remarks, Node::Text(value.to_owned()));
    }
}
