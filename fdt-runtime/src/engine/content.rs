//! Children and text against their parent's content model.

use fdt_xdr::automaton::Edge;
use fdt_xdr::declarations::{Content, Late};
use fdt_xdr::model::{Child, Element, Schema};
use fdt_xdr::text::{alternatives, quoted, suggestion, trim};

use super::{At, Engine, Event};
use crate::Code;
use crate::xml::{self, Stop};

/// The first child that `parent` can have in this state and that `take` takes, by its index.
#[inline(always)]
pub(super) fn next_child<T>(
    parent: &Element,
    state: u32,
    take: impl Fn(usize) -> Option<T>,
) -> Option<(Edge, T)> {
    // Plain loops, because the compiler does not inline an adapter around so large a closure.
    if parent.any_order {
        for child in state..parent.children.len() as u32 {
            if let Some(taken) = take(child as usize) {
                return Some((Edge { child, target: child }, taken));
            }
        }
        return None;
    }
    for edge in &parent.automaton.states[state as usize].edges {
        if let Some(taken) = take(edge.child as usize) {
            return Some((*edge, taken));
        }
    }
    None
}

impl<'s> Engine<'s> {
    /// Finds the type of the element whose frame was just pushed, and its place in its parent.
    #[inline(always)]
    pub(super) fn enter_element(&mut self) -> Event {
        if self.frames.len() == 1 {
            self.bind_root();
        }
        let schema = if self.inline.is_open() { None } else { self.schema_of(self.binding) };
        if let (Some(schema), [.., parent, _]) = (schema, &self.frames[..])
            && let Some((_, element)) = parent.declaration
            && !element.any_order
        {
            let name = self.tag.name.local().bytes(&self.input.text);
            for edge in &element.automaton.states[parent.state as usize].edges {
                let child = &element.children[edge.child as usize];
                if xml::same(child.name.as_bytes(), name) && child.schema == schema.key {
                    return self.enter_child(*edge, (schema, &schema.elements[child.index]));
                }
            }
        }
        self.enter_off_the_automaton(schema)
    }

    /// Enters a child that its parent's model has here.
    #[inline(always)]
    pub(super) fn enter_child(
        &mut self,
        Edge { child, target }: Edge,
        (schema, element): (&'s Schema, &'s Element),
    ) -> Event {
        let [.., parent, frame] = &mut self.frames[..] else { return Event::Other };
        let mut event = Event::Declared;
        match parent.declaration {
            Some((_, outer)) if !outer.any_order => {
                parent.state = target;
                let count = &mut self.counts[parent.counts + child as usize];
                *count = count.saturating_add(1);
                frame.ordinal = if outer.children[child as usize].repeats { *count } else { 0 };
            }
            Some((_, outer)) => {
                event = self.place_in_any_order(outer, child as usize);
                self.note_covered_element();
            }
            None => {}
        }
        self.begin(schema, element);
        event
    }

    #[inline(always)]
    pub(super) fn begin(&mut self, schema: &'s Schema, element: &'s Element) {
        if let Some(frame) = self.frames.last_mut() {
            frame.declaration = Some((schema, element));
        }
        if !element.children.is_empty() {
            let end = self.counts.len() + element.children.len();
            // A fixed number is added without a call.
            while self.counts.len() < end {
                self.counts.extend_from_slice(&[0; 16]);
            }
            self.counts.truncate(end);
        } else if let Content::Text(_) = element.content {
            self.value.clear();
        }
    }

    #[inline(never)]
    fn bind_root(&mut self) {
        let namespace = self.namespaces.name(self.binding);
        if let Some(expected) = self.lookup.bind_root(namespace) {
            let message =
                |_: &Self| format!("the root has no namespace, expected xmlns=\"{expected}\"");
            self.tolerate(false, Code::MissingNamespace, At::Element, message);
        }
    }

    #[inline(never)]
    fn enter_off_the_automaton(&mut self, schema: Option<&'s Schema>) -> Event {
        if self.inline.is_open() || self.lookup.is_blind {
            return Event::Other;
        }
        let depth = self.frames.len();
        let parent = depth.checked_sub(2).and_then(|index| self.frames[index].declaration);
        if let Some((_, Element { content: Content::Text(_), .. })) = parent {
            self.outer_values.push((depth, std::mem::take(&mut self.value)));
        }
        if schema.is_none() && self.is_schema_tag() {
            self.open_inline_schema();
            return Event::Other;
        }
        let name = self.tag.name.local().of(&self.input.text);
        let declaration = schema.and_then(|schema| Some((schema, schema.element(name)?)));
        let child = parent
            .zip(schema)
            .and_then(|((_, parent), schema)| parent.child_index(schema.key, name));

        let unknown = parent
            .zip(schema)
            .and_then(|((_, parent), schema)| parent.unknown(schema.key, name, false));
        if let Some(unknown) = unknown {
            self.report_unknown(unknown, At::Element);
            self.frames[depth - 1].is_unknown = true;
            return Event::Other;
        }

        let mut event = Event::Other;
        let is_reported = match (parent, child) {
            (Some((_, parent)), Some(child)) if parent.any_order => {
                event = self.place_in_any_order(parent, child);
                false
            }
            (Some((_, parent)), _) if parent.open && self.parent_state(parent).accepting => false,
            (Some((_, parent)), Some(child)) => {
                self.report_misplaced(parent, child);
                true
            }
            (Some((schema, parent)), None) => {
                self.report_undeclared_child(schema, parent);
                true
            }
            (None, _) => depth > 1 && self.frames[depth - 2].is_unknown,
        };
        match (declaration, schema) {
            (Some((schema, element)), _) => {
                self.note_covered_element();
                self.begin(schema, element);
            }
            (None, Some(schema)) => {
                if !is_reported {
                    self.report_unknown_type(schema);
                }
                self.frames[depth - 1].is_unknown = true;
            }
            (None, None) if depth == 1 => self.note_uncovered_root(),
            (None, None) => {}
        }
        event
    }

    pub(super) fn parent_state(&self, parent: &'s Element) -> &'s fdt_xdr::automaton::State {
        &parent.automaton.states[self.frames[self.frames.len() - 2].state as usize]
    }

    fn place_in_any_order(&mut self, parent: &'s Element, child: usize) -> Event {
        let [.., outer, frame] = &mut self.frames[..] else { return Event::Other };
        let count = &mut self.counts[outer.counts + child];
        *count = count.saturating_add(1);
        let (repeats, furthest) = (parent.children[child].repeats, outer.state as usize);
        frame.ordinal = if repeats || *count > 1 { *count } else { 0 };
        if *count > 1 && !repeats {
            self.tolerate(true, Code::UnexpectedElement, At::Element, |e| {
                format!("{} was expected only once", quoted(e.open_name(0)))
            });
            return Event::Other;
        }
        let has_field = match parent.children[child].late {
            Late::None => true,
            Late::AfterFirst => *count == 1,
            Late::All => false,
        };
        outer.state = outer.state.max(child as u32);
        if child < furthest {
            let later = &parent.children[furthest];
            self.tolerate(true, Code::UnexpectedElement, At::Element, |e| {
                format!(
                    "{} was expected before `{}`",
                    quoted(e.open_name(0)),
                    later.qualified_name()
                )
            });
        }
        if has_field { Event::Declared } else { Event::Other }
    }

    #[cold]
    fn report_unknown_type(&mut self, schema: &'s Schema) {
        let message = |e: &Self| {
            let hint =
                suggestion(e.open_name(0), schema.elements.iter().map(|element| &element.name));
            format!("`{}` declares no element {}{hint}", schema.file_name(), quoted(e.open_name(0)))
        };
        if self.frames.len() == 1 {
            self.error(Code::UndeclaredElement, At::Element, message);
        } else {
            self.tolerate(
                schema.declarations.reconstructed,
                Code::UndeclaredElement,
                At::Element,
                message,
            );
        }
    }

    /// Checks that the innermost element, which ends at `end`, is complete.
    #[inline(always)]
    pub(super) fn leave_element(&mut self, end: usize) {
        let Some(frame) = self.frames.last() else { return };
        match frame.declaration {
            Some((_, element)) if element.children.is_empty() => {
                if let Content::Text(datatype) = &element.content {
                    self.check_text_value(datatype);
                }
            }
            Some((_, element))
                if element.any_order
                    || !element.automaton.states[frame.state as usize].accepting =>
            {
                self.check_missing_children(element)
            }
            Some(_) => {}
            None => self.close_inline_schema(end),
        }
    }

    fn check_missing_children(&mut self, element: &'s Element) {
        let Some(frame) = self.frames.last().filter(|frame| !frame.has_misfit) else { return };
        let missing: Vec<&Child> = if element.any_order {
            let items = element
                .particle
                .top_level()
                .iter()
                .zip(&element.children)
                .zip(&self.counts[frame.counts..]);
            items
                .filter(|((item, _), count)| !item.optional && **count == 0)
                .map(|((_, child), _)| child)
                .take(1)
                .collect()
        } else {
            let edges = &element.automaton.states[frame.state as usize].edges;
            edges.iter().map(|edge| &element.children[edge.child as usize]).collect()
        };
        if !missing.is_empty() {
            let names = missing.iter().map(|child| child.qualified_name());
            self.error(Code::MissingElement, At::Element, |e| {
                format!(
                    "{} ends too early, expected {}",
                    quoted(e.open_name(0)),
                    alternatives(names)
                )
            });
        }
    }

    /// Brings back the text that came before a child of a text-only element.
    pub(super) fn resume_value(&mut self) {
        while let Some((_, text)) =
            self.outer_values.pop_if(|(child_depth, _)| *child_depth > self.frames.len())
        {
            self.value = text;
        }
    }

    /// Takes `self.text`, which is at `offset`. Returns whether it is an event.
    pub(super) fn accept_text(
        &mut self,
        offset: usize,
        is_plain_space: bool,
    ) -> Result<bool, Stop> {
        let Some((_, element)) = self.declaration() else { return Ok(true) };
        match element.content {
            Content::Mixed => return Ok(true),
            Content::Elements if is_plain_space => return Ok(false),
            Content::Text(_) => {
                self.resume_value();
                self.value.push_str(&self.text);
                if self.value.len() > self.limits.value_size {
                    return Err(Stop::refused(
                        Code::LimitExceeded,
                        offset,
                        xml::too_long(self.limits.value_size),
                    ));
                }
                return Ok(false);
            }
            Content::Elements | Content::Empty => {}
        }
        let is_reported = self
            .frames
            .last_mut()
            .is_some_and(|frame| std::mem::replace(&mut frame.has_stray_text, true));
        if !is_reported {
            self.tolerate(element.reconstructed, Code::UnexpectedText, At::Offset(offset), |e| {
                let found = match trim(&e.text) {
                    "" if is_plain_space => "white space".into(),
                    "" => "white space in a reference or CDATA section".into(),
                    text => format!("the text {}", quoted(text)),
                };
                let rule = if element.content == Content::Empty {
                    "must be empty"
                } else {
                    "holds only elements"
                };
                format!("found {found}, but {} {rule}", quoted(e.open_name(0)))
            });
        }
        Ok(!trim(&self.text).is_empty())
    }
}
