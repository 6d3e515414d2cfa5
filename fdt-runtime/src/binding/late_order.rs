//! Where late children stand among the children that have fields.
//!
//! A child is *late* if it was declared after its parent's type was released. It then has no field, and
//! is kept in `extra`. Its *rank* is its place among all children that the parent's model names.

use fdt_xdr::declarations::Late;

use super::extra::{AT_END, Kept, Placed};
use crate::Node;
use crate::engine::DeclaredElement;

/// The rank of a node, if it is a late child of this parent.
pub(super) fn rank(node: &Node, parent: DeclaredElement<'_>) -> Option<usize> {
    let name = &node.as_element()?.name;
    parent.element.children.iter().position(|child| {
        child.late != Late::None
            && child.name == name.local()
            && parent.schema.is_namespace_of(child.schema, name.namespace())
    })
}

/// The nodes in the schema's order, each placed after the children with fields that come before it.
/// `field_ranks` has the ranks of those children, sorted. `None` unless all nodes are late children.
pub(super) fn in_schema_order<'k>(
    kept: &'k Kept,
    parent: DeclaredElement<'_>,
    field_ranks: &[usize],
) -> Option<Vec<Placed<&'k Node>>> {
    let mut ranked = Vec::new();
    for placed in &kept.nodes {
        ranked.push((rank(&placed.node, parent)?, &placed.node));
    }
    ranked.sort_by_key(|(rank, _)| *rank);

    let mut ordered = Vec::new();
    for (rank, node) in ranked {
        let position = field_ranks.partition_point(|&field_rank| field_rank <= rank);
        ordered.push(Placed { position, node });
    }
    Some(ordered)
}

/// Ends the reading of an element. `fields` has the field of each child that was put into one.
///
/// Late children that came in the schema's order get the position [`AT_END`], which keeps them in that
/// order whatever is added later. Others stay where they were.
#[cold]
pub(super) fn settle(kept: &mut Kept, parent: DeclaredElement<'_>, fields: &[usize]) {
    let children = &parent.element.children;
    let rank_of_field: Vec<_> =
        (0..children.len()).filter(|&rank| children[rank].late != Late::All).collect();
    let mut field_ranks: Vec<_> = fields.iter().map(|&field| rank_of_field[field]).collect();
    field_ranks.sort_unstable();
    let Some(ordered) = in_schema_order(kept, parent, &field_ranks) else { return };

    let last_position = fields.len();
    let is_in_order = kept.order.is_empty()
        && ordered.iter().zip(&kept.nodes).all(|(wanted, found)| {
            std::ptr::eq(wanted.node, &found.node)
                && wanted.position == found.position.min(last_position)
        });
    for placed in &mut kept.nodes {
        placed.position = if is_in_order { AT_END } else { placed.position.min(last_position) };
    }
}
