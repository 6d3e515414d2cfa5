//! Content models in the form that XSD demands: each child fits only one place.

use fdt_xdr::automaton::Automaton;
use fdt_xdr::model::{Element, Particle, Term};

/// Writing an automaton out as a tree can double its size at each state.
const MAX_PARTICLES: usize = 400;

const UNCHECKED_TAIL: &str =
    "XSD cannot check the order of what follows the required children of an open element";
const AMBIGUOUS: &str = "the model is ambiguous, which XSD forbids, so the order and number of children are not checked";

pub(super) struct XsdModel {
    /// `None` if it names no child.
    pub particle: Option<Particle>,
    /// What it fails to say.
    pub loss: Option<&'static str>,
}

/// The model of an element's children. That of an open element stops as soon as it is satisfied,
/// because a wildcard follows, which takes the declared children too.
pub(super) fn deterministic(element: &Element) -> XsdModel {
    let automaton = &element.automaton;
    let loss = (element.open && can_become_incomplete(automaton)).then_some(UNCHECKED_TAIL);
    if element.children.is_empty() || (element.open && automaton.states[0].accepting) {
        return XsdModel { particle: None, loss };
    }

    if !automaton.ambiguous {
        let particle = if element.open {
            until_satisfied(&element.particle)
        } else {
            element.particle.clone()
        };
        return XsdModel { particle: Some(particle), loss };
    }

    let mut unfolder = Unfolder {
        automaton,
        stops_when_satisfied: element.open,
        path: Vec::new(),
        budget: MAX_PARTICLES,
    };
    if let Some(particle) = unfolder.unfold(0) {
        return XsdModel { particle: Some(particle), loss };
    }

    let particle = if element.open { None } else { Some(in_any_order(element)) };
    XsdModel { particle, loss: Some(AMBIGUOUS) }
}

/// Whether content that is complete can need more children again after a further one.
fn can_become_incomplete(automaton: &Automaton) -> bool {
    let complete_states = automaton.states.iter().filter(|state| state.accepting);
    complete_states
        .flat_map(|state| &state.edges)
        .any(|edge| !automaton.states[edge.target as usize].accepting)
}

/// Any number of an element's children, in any order.
fn in_any_order(element: &Element) -> Particle {
    let children = (0..element.children.len()).map(child).collect();
    repeated_choice(children, element.particle.optional)
}

fn child(index: usize) -> Particle {
    Particle { term: Term::Child(index), optional: false, repeated: false }
}

fn sequence(members: Vec<Particle>) -> Particle {
    let is_choice = false;
    let optional = false;
    let repeated = false;
    Particle::group(is_choice, members, optional, repeated)
}

fn choice(alternatives: Vec<Particle>, optional: bool) -> Particle {
    let is_choice = true;
    let repeated = false;
    Particle::group(is_choice, alternatives, optional, repeated)
}

fn repeated_choice(alternatives: Vec<Particle>, optional: bool) -> Particle {
    let is_choice = true;
    let repeated = true;
    Particle::group(is_choice, alternatives, optional, repeated)
}

/// A required particle, cut off where it is first satisfied.
fn until_satisfied(particle: &Particle) -> Particle {
    let term = match &particle.term {
        Term::Child(index) => Term::Child(*index),
        Term::Choice(members) => Term::Choice(members.iter().map(until_satisfied).collect()),
        Term::Sequence(members) => {
            let last_required = members.iter().rposition(|member| !member.optional).unwrap_or(0);
            let mut kept = members[..last_required].to_vec();
            kept.push(until_satisfied(&members[last_required]));
            Term::Sequence(kept)
        }
    };
    Particle { term, optional: false, repeated: false }
}

/// Writes an automaton out as a tree of particles. Like the automaton, the tree is deterministic.
struct Unfolder<'a> {
    automaton: &'a Automaton,
    stops_when_satisfied: bool,
    /// The states from the start to the current one.
    path: Vec<u32>,
    /// How many more children the tree may name.
    budget: usize,
}

impl Unfolder<'_> {
    /// All that can follow a state. `None` if that is too large, or has a cycle of several states.
    fn unfold(&mut self, state_index: u32) -> Option<Particle> {
        if self.path.contains(&state_index) {
            return None;
        }
        let state = &self.automaton.states[state_index as usize];
        let is_end = self.stops_when_satisfied && state.accepting;
        let edges = if is_end { &[] } else { state.edges.as_slice() };
        self.budget = self.budget.checked_sub(edges.len())?;

        let mut loops = Vec::new();
        let mut exits = Vec::new();
        self.path.push(state_index);
        for edge in edges {
            let next_child = child(edge.child as usize);
            if edge.target == state_index {
                loops.push(next_child);
            } else {
                exits.push(sequence(vec![next_child, self.unfold(edge.target)?]));
            }
        }
        self.path.pop();

        // Any number of the children that stay in this state, and then one way out of it.
        let mut members = Vec::new();
        if !loops.is_empty() {
            let optional = true;
            members.push(repeated_choice(loops, optional));
        }
        if !exits.is_empty() {
            members.push(choice(exits, state.accepting));
        }
        Some(sequence(members))
    }
}
