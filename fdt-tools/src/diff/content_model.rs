//! The children that one version of an element takes, by names that both versions share.

use std::collections::{BTreeSet, HashMap};

use fdt_xdr::declarations::Late;
use fdt_xdr::model::{Element, Particle, Term};

use super::side::{Side, Symbol};

pub(super) struct ContentModel<'e> {
    pub element: &'e Element,
    /// In the order of the element's children.
    pub children: Vec<Symbol<'e>>,
    /// The children that the element names, although their schema does not declare them.
    pub unknown_children: BTreeSet<Symbol<'e>>,
    child_indices: HashMap<Symbol<'e>, usize>,
}

/// What reading one child does.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub next_state: u32,
    /// Whether the child goes into a field of the generated struct, and not into `extra`.
    pub fills_field: bool,
}

/// Where the generated struct keeps a child.
#[derive(PartialEq, Eq)]
pub(super) enum Storage {
    Extra,
    SingleField,
    ListField,
}

impl<'e> ContentModel<'e> {
    pub fn new(side: &'e Side, element: &'e Element) -> Self {
        let children: Vec<_> =
            element.children.iter().map(|child| side.child_symbol(child)).collect();
        let child_indices =
            children.iter().enumerate().map(|(index, &child)| (child, index)).collect();
        let unknown_children = element
            .unknown
            .iter()
            .filter(|unknown| !unknown.is_attribute)
            .map(|unknown| side.unknown_symbol(unknown))
            .collect();
        Self { element, children, unknown_children, child_indices }
    }

    /// Whether a later model is the same, except that it may now be read in any order.
    pub fn is_unchanged_in(&self, later: &Self) -> bool {
        let old = self.element;
        let new = later.element;
        let mut child_pairs = old.children.iter().zip(&new.children);
        old.content == new.content
            && old.particle == new.particle
            && self.children == later.children
            && self.unknown_children == later.unknown_children
            && child_pairs.all(|(old_child, new_child)| old_child.late == new_child.late)
            && (new.any_order || !old.any_order)
    }

    pub fn declares(&self, child: &Symbol<'_>) -> bool {
        self.child_indices.contains_key(child)
    }

    /// The children that stand at several places of the model, and so have several fields.
    pub fn named_twice(&self) -> impl Iterator<Item = Symbol<'e>> {
        let mut mentions = vec![0; self.children.len()];
        // An ambiguous model keeps all its children in one list.
        if !self.element.automaton.ambiguous {
            count_mentions(&self.element.particle, &mut mentions);
        }
        self.children.iter().zip(mentions).filter(|&(_, count)| count > 1).map(|(&child, _)| child)
    }

    /// Whether the content may end in this state.
    pub fn accepts(&self, state: u32) -> bool {
        self.element.automaton.states[state as usize].accepting
    }

    /// The declared children that can come next in a state.
    pub fn expected(&self, state: u32) -> impl Iterator<Item = &Symbol<'e>> {
        let edges = &self.element.automaton.states[state as usize].edges;
        edges.iter().map(|edge| &self.children[edge.child as usize])
    }

    /// Reads a child. Returns `None` if it is refused in this state.
    pub fn step(&self, state: u32, child: &Symbol<'_>) -> Option<Step> {
        let element = self.element;
        if let Some(&index) = self.child_indices.get(child)
            && let Some(next_state) = element.automaton.step(state, index)
        {
            let fills_field = element.children[index].late != Late::All;
            return Some(Step { next_state, fills_field });
        }

        let goes_into_extra = element.reconstructed
            || self.unknown_children.contains(child)
            || (element.open && self.accepts(state));
        goes_into_extra.then_some(Step { next_state: state, fills_field: false })
    }

    /// Whether the order of the children does not matter. With at most one child, it never does.
    pub fn is_unordered(&self) -> bool {
        self.element.any_order
            || (self.children.len() <= 1 && self.element.particle.members().is_empty())
    }

    /// Whether a child must be present. The model must be [unordered](Self::is_unordered).
    pub fn requires(&self, child: &Symbol<'_>) -> bool {
        let particles = self.element.particle.top_level();
        self.child_indices.get(child).is_some_and(|&index| !particles[index].optional)
    }

    pub fn storage(&self, child: &Symbol<'_>) -> Storage {
        let Some(&index) = self.child_indices.get(child) else { return Storage::Extra };
        let declared = &self.element.children[index];
        if declared.late == Late::All {
            Storage::Extra
        } else if declared.is_listed() {
            Storage::ListField
        } else {
            Storage::SingleField
        }
    }
}

/// Adds how often a particle names each child to `mentions`.
fn count_mentions(particle: &Particle, mentions: &mut [usize]) {
    if let Term::Child(child) = particle.term {
        mentions[child] += 1;
    }
    for member in particle.members() {
        count_mentions(member, mentions);
    }
}
