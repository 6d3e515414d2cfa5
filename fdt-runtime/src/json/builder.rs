//! From the events of a valid document to JSON.

use fdt_xdr::declarations::SCHEME;
use fdt_xdr::keys::Keys;
use fdt_xdr::model::{Element, Schema};

use super::reserved::{CHILDREN, ELEMENT, NAMESPACE, TEXT, XML, is_label};
use super::scalars;
use super::tape::{Kind, Tape};
use crate::binding::Events;

pub(super) struct Builder<'s> {
    pub tape: Tape,
    open: Vec<Open<'s>>,
    /// For each element in the `$children` of the open ones, its type.
    unkeyed: Vec<Option<&'s Element>>,
    /// A typed value has an element whose label only its XML can tell.
    pub lacks_label: bool,
}

/// An open element. The numbers are indices of tokens, unless they say otherwise.
struct Open<'s> {
    element: &'s Element,
    keys: &'s Keys,
    object: usize,
    is_keyed: bool,
    attributes_end: usize,
    /// The last child that has a key, among the element's children, and its list.
    previous: Option<usize>,
    list: Option<usize>,
    /// `$children`, and where its elements start in `Builder::unkeyed`.
    others: Option<(usize, usize)>,
}

impl<'s> Builder<'s> {
    pub fn new() -> Self {
        Self {
            tape: Tape::new(),
            open: Vec::with_capacity(8),
            unkeyed: Vec::new(),
            lacks_label: false,
        }
    }

    /// The key of the next child, or nothing in a list. `None` if keys would lose its place.
    #[inline]
    fn key_for(&mut self, child: &Element) -> Option<&'s str> {
        let parent = self.open.last_mut().filter(|parent| parent.others.is_none())?;
        let (first, keys) = (parent.previous.unwrap_or(0), parent.keys);
        let candidates = parent.element.children.get(first..keys.children.len())?;
        let index = first
            + candidates
                .iter()
                .position(|own| own.index == child.index && own.schema == child.schema)?;
        let is_listed = parent.element.children[index].is_listed();
        if parent.previous.replace(index) == Some(index) {
            return is_listed.then_some("");
        }
        parent.list.take().into_iter().for_each(|list| self.tape.close(list));
        parent.list = is_listed.then(|| self.tape.open(&keys.children[index], Kind::List));
        Some(if is_listed { "" } else { &keys.children[index] })
    }

    fn enter_children(&mut self) {
        if let Some(parent) = self.open.last_mut().filter(|parent| parent.others.is_none()) {
            parent.list.into_iter().for_each(|list| self.tape.close(list));
            parent.others = Some((self.tape.open(CHILDREN, Kind::List), self.unkeyed.len()));
        }
    }

    /// `label` adds what `$element` does not tell, where neither a key nor the parent does.
    #[inline]
    pub fn start(&mut self, element: &'s Element, label: impl FnOnce(&mut Tape)) {
        let key = self.key_for(element);
        let object = match key {
            Some(key) => self.tape.open(key, Kind::Object),
            None => self.open_labelled(element, label),
        };
        let (keys, is_keyed, attributes_end) =
            (element.keys(), key.is_some(), self.tape.tokens.len());
        self.open.push(Open {
            element,
            keys,
            object,
            is_keyed,
            attributes_end,
            previous: None,
            list: None,
            others: None,
        });
    }

    fn open_labelled(&mut self, element: &'s Element, label: impl FnOnce(&mut Tape)) -> usize {
        self.enter_children();
        self.unkeyed.extend(self.open.last().map(|_| Some(element)));
        let siblings = self.open.last().into_iter().flat_map(|parent| &parent.element.children);
        let mut namesakes = siblings.filter(|child| child.name == element.name);
        let is_implied = namesakes.next().is_some_and(|child| child.schema == element.schema)
            && namesakes.next().is_none();
        let object = self.tape.open("", Kind::Object);
        if !is_implied {
            label(&mut self.tape);
        }
        self.tape.string(ELEMENT, &element.name);
        object
    }

    #[inline]
    pub fn attribute(&mut self, slot: usize, text: &str) {
        let Some(open) = self.open.last_mut() else { return };
        scalars::push(
            &mut self.tape,
            &open.keys.attributes[slot],
            open.element.attributes[slot].datatype().kind,
            text,
        );
        open.attributes_end += 1;
    }

    pub fn text(&mut self, text: &str) {
        self.enter_children();
        self.tape.string("", text);
    }

    /// An element without a schema.
    pub fn xml(&mut self, xml: &str) {
        self.enter_children();
        self.unkeyed.push(None);
        let object = self.tape.open("", Kind::Object);
        self.tape.string(XML, xml);
        self.tape.close(object);
    }

    /// The texts of the open element were only layout, so its children can have keys after all.
    pub fn drop_texts(&mut self) {
        let Some((list, first)) = self.open.last_mut().and_then(|open| open.others.take()) else {
            return;
        };
        self.tape.close(list);
        let items = self.tape.at(list).items().map(|item| {
            (item.kind() == Kind::Object)
                .then(|| item.items().take_while(|own| is_label(own.key())).count())
        });
        let (labels, tokens) = (items.collect::<Vec<_>>(), self.tape.tokens.split_off(list));
        let (mut rest, mut types) = (&tokens[1..], self.unkeyed.split_off(first).into_iter());
        for labels in labels {
            let item;
            (item, rest) = rest.split_at(rest[0].span());
            let Some((labels, element)) = labels.and_then(|labels| Some((labels, types.next()?)))
            else {
                continue;
            };
            if let Some((element, key)) = element.and_then(|own| Some((own, self.key_for(own)?))) {
                let object = self.tape.open(key, Kind::Object);
                self.tape.tokens.extend(&item[1 + labels..]);
                self.close_object(object, element, true);
            } else {
                self.enter_children();
                self.unkeyed.push(element);
                self.tape.tokens.extend(item);
            }
        }
    }

    /// `value` is that of a text-only element. `add_members` adds what follows its attributes.
    #[inline]
    pub fn end(&mut self, value: &str, add_members: impl FnOnce(&mut Tape)) {
        let Some(open) = self.open.pop() else { return };
        if let Some((list, first)) = open.others {
            self.tape.close(list);
            self.unkeyed.truncate(first);
        } else if let Some(list) = open.list {
            self.tape.close(list);
        }
        let children_end = self.tape.tokens.len();
        add_members(&mut self.tape);
        if let Some(datatype) = open.element.datatype() {
            scalars::push(&mut self.tape, TEXT, datatype.kind, value);
        }
        if self.tape.tokens.len() > children_end {
            self.tape.tokens[open.attributes_end..].rotate_left(children_end - open.attributes_end);
        }
        self.close_object(open.object, open.element, open.is_keyed);
    }

    #[inline]
    fn close_object(&mut self, object: usize, element: &Element, is_keyed: bool) {
        let is_only_text = || element.datatype().is_some() && self.tape.tokens.len() == object + 2;
        if element.attributes.is_empty()
            && is_keyed
            && is_only_text()
            && self.tape.is_within_bounds()
        {
            self.tape.unwrap_last();
        } else {
            self.tape.close(object);
        }
    }
}

impl Events for Builder<'static> {
    fn start(&mut self, schema: &'static Schema, element: &'static Element) {
        let (is_root, mut is_labelled) = (self.open.is_empty(), false);
        Builder::start(self, element, |tape| {
            tape.string(NAMESPACE, SCHEME);
            tape.extend_last(schema.file_name());
            is_labelled = true;
        });
        self.lacks_label |= is_labelled && !is_root;
    }

    fn attribute(&mut self, slot: usize, text: &str) {
        Builder::attribute(self, slot, text);
    }

    fn end(&mut self, text: &str) {
        Builder::end(self, text, |_| {});
    }
}
