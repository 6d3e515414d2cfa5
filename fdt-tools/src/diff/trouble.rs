//! The search for a run of children that the old content model takes, and the new one treats worse.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap, VecDeque};

use super::content_model::ContentModel;
use super::side::{Side, Symbol};

/// Stands for all the elements that neither model names.
const ANY_OTHER: Symbol<'_> = Symbol { schema: "*", name: "any other element" };

/// The names of a run of children that the old model takes.
pub(super) enum Trouble<'e> {
    /// The new model refuses it.
    Refused(Vec<&'e str>),
    /// The new model takes it too, but the last child fills a field in only one of them.
    Moved(Vec<&'e str>),
}

pub(super) fn find<'e>(
    old: &ContentModel<'e>,
    new: &ContentModel<'e>,
    old_side: &Side,
) -> Option<Trouble<'e>> {
    if old.element.reconstructed && (old.element.any_order || new.element.any_order) {
        find_in_any_order(old, new)
    } else {
        find_in_automata(old, new, &possible_extras(old, new, old_side))
    }
}

/// The children that a valid document could have where the old model did not expect them.
fn possible_extras<'e>(
    old: &ContentModel<'e>,
    new: &ContentModel<'e>,
    old_side: &Side,
) -> BTreeSet<Symbol<'e>> {
    let took_extras =
        old.element.open || old.element.reconstructed || !old.unknown_children.is_empty();
    if !took_extras {
        return BTreeSet::new();
    }

    // A child of the new model could not occur before if its schema lacked it and refused what it
    // did not declare. A schema that was not imported may have had it all along.
    let could_occur = |child: &&Symbol<'_>| {
        old.element.reconstructed
            || old_side.schema(child.schema).is_none_or(|schema| {
                schema.declarations.reconstructed || schema.element(child.name).is_some()
            })
    };
    let mut extras = BTreeSet::from([ANY_OTHER]);
    extras.extend(&old.children);
    extras.extend(&old.unknown_children);
    extras.extend(new.children.iter().filter(could_occur));
    extras
}

/// Where both automata are after the same run of children.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct States {
    old: u32,
    /// `None` once the new model has refused a child.
    new: Option<u32>,
}

/// A breadth-first search over pairs of states, which remembers how it got to each.
struct Search<'e> {
    queue: VecDeque<States>,
    /// `None` for the start.
    arrivals: HashMap<States, Option<Arrival<'e>>>,
}

#[derive(Clone, Copy)]
struct Arrival<'e> {
    from: States,
    child_name: &'e str,
}

impl<'e> Search<'e> {
    fn new() -> Self {
        let start = States { old: 0, new: Some(0) };
        Self { queue: VecDeque::from([start]), arrivals: HashMap::from([(start, None)]) }
    }

    fn reach(&mut self, states: States, arrival: Arrival<'e>) {
        if let Entry::Vacant(unvisited) = self.arrivals.entry(states) {
            unvisited.insert(Some(arrival));
            self.queue.push_back(states);
        }
    }

    /// The shortest run of children that leads to these states.
    fn run_to(&self, mut states: States) -> Vec<&'e str> {
        let mut run = Vec::new();
        while let Some(arrival) = self.arrivals[&states] {
            run.push(arrival.child_name);
            states = arrival.from;
        }
        run.reverse();
        run
    }
}

/// Runs both automata side by side on all that the old one takes. A refused run is worse than a
/// moved child, so the search goes on after it has found one of those.
fn find_in_automata<'e>(
    old: &ContentModel<'e>,
    new: &ContentModel<'e>,
    extras: &BTreeSet<Symbol<'e>>,
) -> Option<Trouble<'e>> {
    let mut search = Search::new();
    let mut first_moved = None;
    while let Some(states) = search.queue.pop_front() {
        let new_accepts = states.new.is_some_and(|state| new.accepts(state));
        if old.accepts(states.old) && !new_accepts {
            return Some(Trouble::Refused(search.run_to(states)));
        }

        for child in old.expected(states.old).chain(extras) {
            let Some(old_step) = old.step(states.old, child) else { continue };
            let new_step = states.new.and_then(|state| new.step(state, child));

            let has_moved = new_step.is_some_and(|step| step.fills_field != old_step.fills_field);
            if has_moved && first_moved.is_none() {
                let mut run = search.run_to(states);
                run.push(child.name);
                first_moved = Some(Trouble::Moved(run));
            }

            let next =
                States { old: old_step.next_state, new: new_step.map(|step| step.next_state) };
            search.reach(next, Arrival { from: states, child_name: child.name });
        }
    }
    first_moved
}

/// A reconstruction reads a plain sequence in any order, which its automaton does not show. So the
/// children are compared one by one.
fn find_in_any_order<'e>(old: &ContentModel<'e>, new: &ContentModel<'e>) -> Option<Trouble<'e>> {
    let mut all_children = old.children.iter().chain(&new.children);
    if !old.is_unordered() || !new.is_unordered() {
        // Where order matters, a child that is out of order goes into `extra`.
        return Some(Trouble::Moved(all_children.take(2).map(|child| child.name).collect()));
    }

    if new.children.iter().any(|child| new.requires(child) && !old.requires(child)) {
        let required_before = old.children.iter().filter(|child| old.requires(child));
        return Some(Trouble::Refused(required_before.map(|child| child.name).collect()));
    }

    let moved = all_children.find(|child| old.storage(child) != new.storage(child))?;
    Some(Trouble::Moved(vec![moved.name]))
}
