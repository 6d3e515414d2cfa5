//! Writes a tape from the events of a valid document: starts, attributes, texts and ends.
//!
//! An element's children are *keyed*, that is stored under their names, for as long as they come in
//! the order of the schema. From the first text or other child on, all content is *unkeyed*: it
//! goes into the list `$children`, where each element has a label that says what it is.

use fdt_xdr::declarations::SCHEME;
use fdt_xdr::keys::Keys;
use fdt_xdr::model::{Element, Schema};

use super::reserved::{CHILDREN, ELEMENT, NAMESPACE, TEXT, XML, is_label};
use super::scalars;
use super::tape::{Kind, NO_KEY, Tape, Token};
use crate::binding::Events;

/// Few documents nest deeper, so the stack of open elements rarely has to grow.
const USUAL_DEPTH: usize = 8;

pub(super) struct Builder<'s> {
    pub tape: Tape,
    /// Innermost last.
    open: Vec<OpenObject<'s>>,
    /// The type of each element in the `$children` of the open objects, or `None` for `$xml`.
    /// One stack serves all levels, so that an element needs no allocation.
    unkeyed_types: Vec<Option<&'s Element>>,
    /// Whether a typed value gave an element below the root that needs a `$namespace`. Only the
    /// value's XML tells the namespace and prefix there, so the tape is of no use.
    pub lacks_label: bool,
}

/// The object of an element that has not ended yet.
struct OpenObject<'s> {
    element: &'s Element,
    keys: &'s Keys,
    /// The index of the object's token.
    token: usize,
    /// Whether it is a keyed child of its parent.
    is_keyed: bool,
    /// The index of the token after its last attribute.
    attributes_end: usize,
    /// Its last keyed child, as an index into `element.children`.
    last_keyed_child: Option<usize>,
    /// The token of that child's list, if the child can repeat.
    keyed_list: Option<usize>,
    /// Its `$children`, once that has begun.
    unkeyed: Option<UnkeyedList>,
}

struct UnkeyedList {
    /// The index of the list's token.
    token: usize,
    /// Where its part of [`Builder::unkeyed_types`] starts.
    first_type: usize,
}

impl<'s> Builder<'s> {
    pub fn new() -> Self {
        Self {
            tape: Tape::new(),
            open: Vec::with_capacity(USUAL_DEPTH),
            unkeyed_types: Vec::new(),
            lacks_label: false,
        }
    }

    /// Starts an element. `add_namespace` is called if it needs `$namespace` and perhaps `$prefix`.
    #[inline]
    pub fn start(&mut self, element: &'s Element, add_namespace: impl FnOnce(&mut Tape)) {
        let key = self.claim_key(element);
        let token = match key {
            Some(key) => self.tape.open(key, Kind::Object),
            None => self.open_labelled(element, add_namespace),
        };
        self.open.push(OpenObject {
            element,
            keys: element.keys(),
            token,
            is_keyed: key.is_some(),
            attributes_end: self.tape.token_count(),
            last_keyed_child: None,
            keyed_list: None,
            unkeyed: None,
        });
    }

    /// Adds an attribute. `slot` is its index among those that the element declares.
    #[inline]
    pub fn attribute(&mut self, slot: usize, text: &str) {
        let Some(object) = self.open.last_mut() else { return };
        let xdr_type = object.element.attributes[slot].datatype().kind;
        scalars::push(&mut self.tape, &object.keys.attributes[slot], xdr_type, text);
        object.attributes_end += 1;
    }

    /// Adds text between the children of an element.
    pub fn text(&mut self, text: &str) {
        self.begin_unkeyed();
        self.tape.push_string(NO_KEY, text);
    }

    /// Adds a whole element that has no schema.
    pub fn xml(&mut self, xml: &str) {
        self.begin_unkeyed();
        self.unkeyed_types.push(None);
        let object = self.tape.open(NO_KEY, Kind::Object);
        self.tape.push_string(XML, xml);
        self.tape.close(object);
    }

    /// Ends the innermost element. `value` is that of a text-only element. `add_undeclared` may add
    /// `$attributes`.
    #[inline]
    pub fn end(&mut self, value: &str, add_undeclared: impl FnOnce(&mut Tape)) {
        let Some(object) = self.open.pop() else { return };
        if let Some(unkeyed) = object.unkeyed {
            self.tape.close(unkeyed.token);
            self.unkeyed_types.truncate(unkeyed.first_type);
        } else if let Some(list) = object.keyed_list {
            self.tape.close(list);
        }

        // `$attributes` and `$text` are known only now, but belong before the children.
        let children = object.attributes_end..self.tape.token_count();
        add_undeclared(&mut self.tape);
        if let Some(datatype) = object.element.datatype() {
            scalars::push(&mut self.tape, TEXT, datatype.kind, value);
        }
        self.tape.move_to_end(children);

        self.close_object(object.token, object.element, object.is_keyed);
    }

    /// Takes the texts out of the open element's `$children`, and keys its children where possible.
    ///
    /// Only an element's end shows that all its texts were layout, which JSON does not keep.
    pub fn drop_texts(&mut self) {
        let Some(object) = self.open.last_mut() else { return };
        let Some(unkeyed) = object.unkeyed.take() else { return };
        let list_tokens = self.tape.split_off(unkeyed.token);
        let mut types = self.unkeyed_types.split_off(unkeyed.first_type).into_iter();

        let mut rest = &list_tokens[1..];
        while let Some(first_token) = rest.first() {
            let (child_tokens, later) = rest.split_at(first_token.span());
            rest = later;
            let is_element = self.tape.value_of(child_tokens).kind() == Kind::Object;
            if is_element && let Some(child_type) = types.next() {
                self.put_back(child_tokens, child_type);
            }
        }
    }

    /// Adds a child that was taken out of `$children`. If it gets a key, it loses its label.
    fn put_back(&mut self, tokens: &[Token], child_type: Option<&'s Element>) {
        if let Some(element) = child_type
            && let Some(key) = self.claim_key(element)
        {
            let members = self.tape.value_of(tokens).items();
            let label_length = members.take_while(|member| is_label(member.key())).count();
            let object = self.tape.open(key, Kind::Object);
            self.tape.append(&tokens[1 + label_length..]);
            let is_keyed = true;
            self.close_object(object, element, is_keyed);
        } else {
            self.begin_unkeyed();
            self.unkeyed_types.push(child_type);
            self.tape.append(tokens);
        }
    }

    /// Makes the next child a keyed one, and returns the key for its object. A child that can
    /// repeat goes into a list that has the key, and gets [`NO_KEY`] itself.
    ///
    /// `None` if it is the root, or if a key would lose its place among its siblings.
    #[inline]
    fn claim_key(&mut self, child: &Element) -> Option<&'s str> {
        let parent = self.open.last_mut()?;
        if parent.unkeyed.is_some() {
            return None;
        }

        // Keys are read back in the schema's order, so those before the last one are used up.
        // There are no keys at all if the schema leaves the order open.
        let keys = &parent.keys.children;
        let first_candidate = parent.last_keyed_child.unwrap_or(0);
        let candidates = parent.element.children.get(first_candidate..keys.len())?;
        let offset = candidates.iter().position(|candidate| {
            candidate.index == child.index && candidate.schema == child.schema
        })?;
        let index = first_candidate + offset;
        let is_listed = parent.element.children[index].is_listed();

        if parent.last_keyed_child == Some(index) {
            return if is_listed { Some(NO_KEY) } else { None };
        }
        parent.last_keyed_child = Some(index);
        if let Some(previous_list) = parent.keyed_list.take() {
            self.tape.close(previous_list);
        }

        if is_listed {
            parent.keyed_list = Some(self.tape.open(&keys[index], Kind::List));
            Some(NO_KEY)
        } else {
            Some(&keys[index])
        }
    }

    /// Begins the open element's `$children`, unless it has begun.
    fn begin_unkeyed(&mut self) {
        let Some(parent) = self.open.last_mut() else { return };
        if parent.unkeyed.is_some() {
            return;
        }

        // `keyed_list` stays set, because `drop_texts` may continue that list.
        if let Some(list) = parent.keyed_list {
            self.tape.close(list);
        }
        let token = self.tape.open(CHILDREN, Kind::List);
        parent.unkeyed = Some(UnkeyedList { token, first_type: self.unkeyed_types.len() });
    }

    /// Opens the object of the root or of an unkeyed child, and returns the index of its token.
    fn open_labelled(
        &mut self,
        element: &'s Element,
        add_namespace: impl FnOnce(&mut Tape),
    ) -> usize {
        let parent = self.open.last().map(|parent| parent.element);
        if parent.is_some() {
            self.begin_unkeyed();
            self.unkeyed_types.push(Some(element));
        }

        let object = self.tape.open(NO_KEY, Kind::Object);
        if !parent.is_some_and(|parent| implies_namespace(parent, element)) {
            add_namespace(&mut self.tape);
        }
        self.tape.push_string(ELEMENT, &element.name);
        object
    }

    /// Closes an element's object. A keyed, text-only element whose type has no attributes becomes
    /// just its value.
    #[inline]
    fn close_object(&mut self, object: usize, element: &Element, is_keyed: bool) {
        let member_tokens = self.tape.token_count() - object - 1;
        let is_only_a_value =
            element.attributes.is_empty() && element.datatype().is_some() && member_tokens == 1;
        if is_keyed && is_only_a_value && self.tape.is_within_bounds() {
            self.tape.unwrap_last_object();
        } else {
            self.tape.close(object);
        }
    }
}

/// Whether the parent declares this child and no other of its name, so that the name is enough.
fn implies_namespace(parent: &Element, child: &Element) -> bool {
    let mut namesakes = parent.children.iter().filter(|declared| declared.name == child.name);
    namesakes.next().is_some_and(|declared| declared.schema == child.schema)
        && namesakes.next().is_none()
}

/// The events of a typed value.
impl Events for Builder<'static> {
    fn start(&mut self, schema: &'static Schema, element: &'static Element) {
        let is_root = self.open.is_empty();
        let mut needs_namespace = false;
        Builder::start(self, element, |tape| {
            tape.push_string(NAMESPACE, SCHEME);
            tape.extend_string(schema.file_name());
            needs_namespace = true;
        });
        if needs_namespace && !is_root {
            self.lacks_label = true;
        }
    }

    fn attribute(&mut self, slot: usize, text: &str) {
        Builder::attribute(self, slot, text);
    }

    fn end(&mut self, text: &str) {
        Builder::end(self, text, |_| {});
    }
}
