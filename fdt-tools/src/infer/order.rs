//! The order of an element's children.

use std::collections::{BTreeMap, BTreeSet};

use super::evidence::{ElementEvidence, Member};

/// The children in an order that all samples agree with, if there is one. This is a topological
/// sort, in which the name decides wherever the samples do not.
pub(super) fn common_order(element: &ElementEvidence) -> Option<Vec<&Member>> {
    let mut unplaced_predecessors: BTreeMap<&Member, usize> = BTreeMap::new();
    let mut successors: BTreeMap<&Member, Vec<&Member>> = BTreeMap::new();
    for (earlier, later) in &element.successions {
        *unplaced_predecessors.entry(later).or_default() += 1;
        successors.entry(earlier).or_default().push(later);
    }

    let mut ready: BTreeSet<_> = element
        .children
        .keys()
        .filter(|child| !unplaced_predecessors.contains_key(child))
        .collect();
    let mut order = Vec::new();
    while let Some(child) = ready.pop_first() {
        order.push(child);
        for successor in successors.remove(child).unwrap_or_default() {
            let count = unplaced_predecessors.entry(successor).or_default();
            *count -= 1;
            if *count == 0 {
                ready.insert(successor);
            }
        }
    }

    // Where the samples contradict each other, some children never become ready.
    (order.len() == element.children.len()).then_some(order)
}
