//! Content models in the form that XSD demands: each child fits only one place.

use fdt_xdr::automaton::Automaton;
use fdt_xdr::model::{Element, Particle, Term};

/// Writing an automaton out as a tree can double its size at each state.
const MAX_PARTICLES: usize = 400;

/// The model, and what it fails to say. For an open element it stops as soon as it is satisfied,
/// because a wildcard follows, which takes the declared children too.
pub(super) fn deterministic(element: &Element) -> (Option<Particle>, Option<&'static str>) {
    let automaton = &element.automaton;
    let accepts = |state: u32| automaton.states[state as usize].accepting;
    let can_relapse = automaton
        .states
        .iter()
        .any(|state| state.accepting && state.edges.iter().any(|edge| !accepts(edge.target)));
    let loss = (element.open && can_relapse).then_some(
        "XSD cannot check the order of what follows the required children of an open element",
    );
    if element.children.is_empty() || (element.open && accepts(0)) {
        return (None, loss);
    }
    if !automaton.ambiguous {
        return (
            Some(if element.open {
                until_satisfied(&element.particle)
            } else {
                element.particle.clone()
            }),
            loss,
        );
    }
    match (Unfolder {
        automaton,
        stops_early: element.open,
        path: Vec::new(),
        budget: MAX_PARTICLES,
    })
    .from(0)
    {
        Some(model) => (Some(model), loss),
        None => {
            let any_order = Particle::group(
                true,
                (0..element.children.len()).map(child).collect(),
                element.particle.optional,
                true,
            );
            (
                (!element.open).then_some(any_order),
                Some(
                    "the model is ambiguous, which XSD forbids, so the order and number of children are not checked",
                ),
            )
        }
    }
}

fn child(index: usize) -> Particle {
    Particle { term: Term::Child(index), optional: false, repeated: false }
}

/// A required particle, cut off where it is first satisfied.
fn until_satisfied(particle: &Particle) -> Particle {
    let term = match &particle.term {
        Term::Child(index) => Term::Child(*index),
        Term::Choice(members) => Term::Choice(members.iter().map(until_satisfied).collect()),
        Term::Sequence(members) => {
            let last = members.iter().rposition(|member| !member.optional).unwrap_or(0);
            Term::Sequence(
                members[..last].iter().cloned().chain([until_satisfied(&members[last])]).collect(),
            )
        }
    };
    Particle { term, optional: false, repeated: false }
}

/// Writes out an automaton whose only cycles are single states.
struct Unfolder<'a> {
    automaton: &'a Automaton,
    stops_early: bool,
    path: Vec<u32>,
    budget: usize,
}

impl Unfolder<'_> {
    fn from(&mut self, index: u32) -> Option<Particle> {
        let state = &self.automaton.states[index as usize];
        (!self.path.contains(&index)).then_some(())?;
        let edges = if self.stops_early && state.accepting { &[][..] } else { &state.edges };
        self.budget = self.budget.checked_sub(edges.len())?;
        self.path.push(index);
        let (mut loops, mut exits) = (Vec::new(), Vec::new());
        for edge in edges {
            let first = child(edge.child as usize);
            if edge.target == index {
                loops.push(first);
            } else {
                exits.push(Particle::group(
                    false,
                    vec![first, self.from(edge.target)?],
                    false,
                    false,
                ));
            }
        }
        self.path.pop();
        let loops = (!loops.is_empty()).then(|| Particle::group(true, loops, true, true));
        let exits =
            (!exits.is_empty()).then(|| Particle::group(true, exits, state.accepting, false));
        Some(Particle::group(false, loops.into_iter().chain(exits).collect(), false, false))
    }
}
