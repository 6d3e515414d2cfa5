//! The elements that have started and not ended, from the root to the innermost.

use std::fmt::Write;

use fdt_xdr::automaton::Edge;
use fdt_xdr::declarations::Late;
use fdt_xdr::model::Element;
use fdt_xdr::text::shortened;

use crate::Position;
use crate::engine::schemas::declaration::DeclaredElement;
use crate::engine::schemas::expectations::ChildList;
use crate::xml::{Input, Span};

pub(in crate::engine) struct OpenElement<'s> {
    /// `None` if no schema declares it.
    pub declaration: Option<DeclaredElement<'s>>,
    /// The state of its content model, as `next_children` takes it.
    pub state: u32,
    /// What prediction expects of its children.
    pub expected_children: Option<ChildList>,
    /// The first of the namespace bindings that it declares.
    pub first_binding: usize,
    /// A child was refused, so one that is missing is probably the same mistake.
    pub has_refused_child: bool,
    /// Text that it cannot hold has been reported, which is done once.
    pub has_stray_text: bool,
    /// It was reported as unknown, so its unknown children need not be.
    pub is_unknown: bool,

    /// Its number among its siblings of the same type, or 0 if its path needs none.
    ordinal: u32,
    /// In the window, or in [`OpenElements::saved_names`] once the window has moved on.
    name: Span,
    start: Start,
    /// Where its part of [`OpenElements::child_counts`] starts.
    first_count: usize,
}

/// Where an element's start tag is.
#[derive(Clone, Copy)]
enum Start {
    InWindow(usize),
    Located(Position),
}

/// How a child stands in a parent that takes its children in any order.
pub(in crate::engine) enum Placement {
    /// It may occur only once, and has occurred before.
    Repeated,
    Placed {
        /// Whether the parent's generated type has a field for it.
        has_field: bool,
        /// An earlier sibling that the schema puts after it, by its index.
        belongs_before: Option<usize>,
    },
}

pub(in crate::engine) struct OpenElements<'s> {
    elements: Vec<OpenElement<'s>>,
    /// The names of the outermost `saved` elements, one after the other.
    saved_names: String,
    saved: usize,
    /// For each declared element, how often each child that its type names has occurred.
    child_counts: Vec<u32>,
}

impl<'s> OpenElements<'s> {
    #[inline]
    pub fn new() -> Self {
        Self {
            elements: Vec::with_capacity(8),
            saved_names: String::new(),
            saved: 0,
            child_counts: Vec::with_capacity(64),
        }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.elements.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty()
    }

    #[inline]
    pub fn innermost(&self) -> Option<&OpenElement<'s>> {
        self.elements.last()
    }

    #[inline]
    pub fn innermost_mut(&mut self) -> Option<&mut OpenElement<'s>> {
        self.elements.last_mut()
    }

    /// The parent of the innermost.
    #[inline]
    pub fn parent(&self) -> Option<&OpenElement<'s>> {
        self.elements.iter().nth_back(1)
    }

    pub fn parent_mut(&mut self) -> Option<&mut OpenElement<'s>> {
        self.elements.iter_mut().nth_back(1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &OpenElement<'s>> {
        self.elements.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut OpenElement<'s>> {
        self.elements.iter_mut()
    }

    /// Opens an element whose type is not known yet. Its tag is at `offset` in the window.
    #[inline]
    pub fn push(&mut self, name: Span, offset: usize, first_binding: usize) {
        self.elements.push(OpenElement {
            declaration: None,
            state: 0,
            expected_children: None,
            first_binding,
            has_refused_child: false,
            has_stray_text: false,
            is_unknown: false,
            ordinal: 0,
            name,
            start: Start::InWindow(offset),
            first_count: self.child_counts.len(),
        });
    }

    /// Gives the innermost element its type.
    #[inline(always)]
    pub fn declare(&mut self, declaration: DeclaredElement<'s>) {
        let Some(element) = self.elements.last_mut() else { return };
        element.declaration = Some(declaration);
        let child_types = declaration.element.children.len();
        if child_types > 0 {
            self.child_counts.resize(element.first_count + child_types, 0);
        }
    }

    /// Closes the innermost element. Returns the first of its namespace bindings.
    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let element = self.elements.pop()?;
        if self.elements.len() < self.saved {
            self.saved = self.elements.len();
            self.saved_names.truncate(element.name.start);
        }
        self.child_counts.truncate(element.first_count);
        Some(element.first_binding)
    }

    /// Counts the innermost element in its parent, whose automaton goes along this edge.
    #[inline(always)]
    pub fn place_in_sequence(&mut self, parent_type: &Element, edge: Edge) {
        let [.., parent, child] = &mut self.elements[..] else { return };
        parent.state = edge.target;
        let count = &mut self.child_counts[parent.first_count + edge.child as usize];
        *count = count.saturating_add(1);
        if parent_type.children[edge.child as usize].repeats {
            child.ordinal = *count;
        }
    }

    /// Counts the innermost element as the child with this index of a parent that takes any order.
    #[inline]
    pub fn place_in_any_order(&mut self, parent_type: &Element, index: usize) -> Option<Placement> {
        let [.., parent, child] = &mut self.elements[..] else { return None };
        let count = &mut self.child_counts[parent.first_count + index];
        *count = count.saturating_add(1);
        let is_first = *count == 1;
        let declared = &parent_type.children[index];
        if declared.repeats || !is_first {
            child.ordinal = *count;
        }
        if !declared.repeats && !is_first {
            return Some(Placement::Repeated);
        }

        let has_field = match declared.late {
            Late::None => true,
            Late::AfterFirst => is_first,
            Late::All => false,
        };
        let furthest = parent.state as usize;
        parent.state = furthest.max(index) as u32;
        let belongs_before = if index < furthest { Some(furthest) } else { None };
        Some(Placement::Placed { has_field, belongs_before })
    }

    /// Whether the child with this index has occurred in one of these elements.
    pub fn has_occurred(&self, element: &OpenElement<'_>, child: usize) -> bool {
        self.child_counts[element.first_count + child] > 0
    }

    /// The name of the innermost element as written, or of the ancestor that is `levels_up` above it.
    #[inline]
    pub fn name<'a>(&'a self, levels_up: usize, window: &'a str) -> Option<&'a str> {
        let index = self.elements.len().checked_sub(levels_up + 1)?;
        Some(self.name_at(index, window))
    }

    #[inline]
    fn name_at<'a>(&'a self, index: usize, window: &'a str) -> &'a str {
        self.elements[index].name.of(if index < self.saved { &self.saved_names } else { window })
    }

    /// The path of the innermost element, such as `/FDT/Device[2]`.
    pub fn path(&self, window: &str) -> String {
        let mut path = String::new();
        for (index, element) in self.elements.iter().enumerate() {
            _ = write!(path, "/{}", shortened(self.name_at(index, window)));
            if element.ordinal > 0 {
                _ = write!(path, "[{}]", element.ordinal);
            }
        }
        path
    }

    /// Copies the names out of the window, before that moves on.
    #[inline]
    pub fn save_names(&mut self, window: &str) {
        for element in &mut self.elements[self.saved..] {
            let start = self.saved_names.len();
            self.saved_names.push_str(element.name.of(window));
            element.name = Span { start, end: self.saved_names.len() };
        }
        self.saved = self.elements.len();
    }

    /// Gives each element its line and column, while the input can still tell them. Returns those of
    /// the innermost.
    pub fn locate(&mut self, input: &mut Input<'_>) -> Option<Position> {
        let is_located = |element: &OpenElement<'_>| matches!(element.start, Start::Located(_));
        // The outer ones have been located before. Starting at the last of those keeps this linear.
        let first = self.elements.iter().rposition(is_located).unwrap_or(0);
        let mut innermost = None;
        for element in &mut self.elements[first..] {
            let position = match element.start {
                Start::InWindow(offset) => input.count_to(offset),
                Start::Located(position) => position,
            };
            element.start = Start::Located(position);
            innermost = Some(position);
        }
        innermost
    }
}
