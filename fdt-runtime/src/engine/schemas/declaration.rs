//! The type of an element in a document.

use fdt_xdr::automaton::Edge;
use fdt_xdr::model::{Element, Schema};

/// An element type, with the schema that declares it.
#[derive(Clone, Copy)]
pub(crate) struct Declaration<'s> {
    pub schema: &'s Schema,
    pub element: &'s Element,
}

/// The children that can come next in `parent`, in a state of its content model. Each edge has a
/// child's index, and the state after that child.
///
/// The state is one of the element's automaton. Where the children may come in any order, it is
/// instead the index of the furthest child so far, and the usual order goes on from there.
#[inline]
pub(in crate::engine) fn next_children(parent: &Element, state: u32) -> impl Iterator<Item = Edge> {
    let (edges, in_usual_order) = if parent.any_order {
        (&[][..], state..parent.children.len() as u32)
    } else {
        (&parent.automaton.states[state as usize].edges[..], 0..0)
    };
    edges.iter().copied().chain(in_usual_order.map(|child| Edge { child, target: child }))
}
