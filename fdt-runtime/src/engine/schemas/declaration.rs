//! The type of an element in a document, and its place in its parent's content model.

use std::ops::Range;

use fdt_xdr::automaton::Edge;
use fdt_xdr::model::{Element, Schema};

/// An element type, with the schema that declares it.
#[derive(Clone, Copy)]
pub(crate) struct DeclaredElement<'s> {
    pub schema: &'s Schema,
    pub element: &'s Element,
}

/// The children that can come next in `parent`, in a state of its content model. Each edge has a
/// child's index, and the state after that child.
///
/// The state is one of the element's automaton. Where the children may come in any order, it is
/// instead the index of the furthest child so far, and the usual order goes on from there.
#[inline]
pub(in crate::engine) fn next_children(parent: &Element, state: u32) -> NextChildren<'_> {
    if parent.any_order {
        NextChildren { edges: &[], in_usual_order: state..parent.children.len() as u32 }
    } else {
        NextChildren { edges: &parent.automaton.states[state as usize].edges, in_usual_order: 0..0 }
    }
}

/// The iterator of [`next_children`]. It has either an automaton's edges or a range of children.
pub(in crate::engine) struct NextChildren<'s> {
    edges: &'s [Edge],
    in_usual_order: Range<u32>,
}

impl Iterator for NextChildren<'_> {
    type Item = Edge;

    #[inline]
    fn next(&mut self) -> Option<Edge> {
        if let Some(edge) = self.edges.split_off_first() {
            return Some(*edge);
        }
        let child = self.in_usual_order.next()?;
        Some(Edge { child, target: child })
    }
}

/// The step that a child makes in its parent's content model.
#[derive(Clone, Copy)]
pub(in crate::engine) struct StepInParent<'s> {
    pub parent_type: &'s Element,
    pub edge: Edge,
}
