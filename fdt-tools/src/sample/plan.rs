//! What can be made of a schema, worked out without any random choice: the smallest content of each
//! element, and a way to it from a root.
//!
//! A *run* is a sequence of children, each given by its index in [`Element::children`].

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::sync::Arc;

use fdt_xdr::declarations::Key;
use fdt_xdr::model::{Attribute, Element, Schema};
use fdt_xdr::text::join_name;

use super::values;
use crate::closure;

/// Required content can double with each level, so the smallest document can be huge.
const MAX_SMALLEST_SIZE: usize = 20_000;
const MAX_SMALLEST_DEPTH: usize = 100;

/// The index in the closure of the schema that the suite is for.
const MAIN_SCHEMA: usize = 0;
/// The state of a content automaton before the first child.
pub(super) const START: u32 = 0;

/// An element type of the closure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ElementId {
    /// An index into the closure.
    schema: usize,
    /// An index into the elements of that schema.
    index: usize,
}

/// Where an element can stand.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub parent: ElementId,
    /// An index into the children of the parent.
    pub child: usize,
}

/// A valid run, split at one child of interest.
pub(super) struct SplitRun {
    pub before: Vec<usize>,
    pub child: usize,
    pub after: Vec<usize>,
}

impl SplitRun {
    /// The whole run, with the child of interest this many times in a row.
    pub fn with_child_times(&self, count: usize) -> Vec<usize> {
        [&self.before[..], &vec![self.child; count], &self.after].concat()
    }
}

/// The content of a small valid instance.
struct Smallest {
    run: Vec<usize>,
    /// The number of elements at all depths, itself included.
    size: usize,
}

pub(super) struct Plan<'s> {
    closure: &'s [Arc<Schema>],
    /// One for each schema of the closure.
    prefixes: Vec<String>,
    /// For each element that can be valid.
    smallest: BTreeMap<ElementId, Smallest>,
    /// The elements that a document of the main schema can hold, each with its place on a short way
    /// from a root. A root has `None`.
    places: BTreeMap<ElementId, Option<Place>>,
}

impl<'s> Plan<'s> {
    pub fn new(closure: &'s [Arc<Schema>]) -> Self {
        let mut plan = Self {
            closure,
            prefixes: closure::prefixes(closure, &[]),
            smallest: BTreeMap::new(),
            places: BTreeMap::new(),
        };
        plan.find_smallest();
        plan.find_places();
        plan
    }

    /// Each round adds the elements whose required children the earlier rounds have made.
    fn find_smallest(&mut self) {
        let mut all_elements = Vec::new();
        for (schema_index, schema) in self.closure.iter().enumerate() {
            let indices = 0..schema.elements.len();
            all_elements.extend(indices.map(|index| ElementId { schema: schema_index, index }));
        }

        for _ in 0..MAX_SMALLEST_DEPTH {
            let made: Vec<_> = all_elements
                .iter()
                .filter(|id| !self.smallest.contains_key(id))
                .filter_map(|&id| Some((id, self.try_smallest(id)?)))
                .collect();
            if made.is_empty() {
                break;
            }
            self.smallest.extend(made);
        }
    }

    fn try_smallest(&self, id: ElementId) -> Option<Smallest> {
        let cannot_be_given = |attribute: &Attribute| {
            attribute.required && values::boundaries(attribute.datatype()).is_empty()
        };
        if self.element(id).attributes.iter().any(cannot_be_given) {
            return None;
        }

        let run = self.completion(id, START)?;
        let child_sizes = run.iter().map(|&child| self.smallest[&self.child(id, child)].size);
        let size = 1 + child_sizes.sum::<usize>();
        (size <= MAX_SMALLEST_SIZE).then_some(Smallest { run, size })
    }

    /// Starts from the true roots of the main schema. An element that none of them reaches becomes
    /// a root itself.
    fn find_places(&mut self) {
        let schema = self.main_schema();
        for element in schema.roots().into_iter().chain(&schema.elements) {
            let root = ElementId { schema: MAIN_SCHEMA, index: element.index };
            if self.places.contains_key(&root) {
                continue;
            }
            self.places.insert(root, None);
            if self.smallest.contains_key(&root) {
                self.find_places_below(root);
            }
        }
    }

    fn find_places_below(&mut self, root: ElementId) {
        let mut queue = VecDeque::from([root]);
        while let Some(parent) = queue.pop_front() {
            for child in 0..self.element(parent).children.len() {
                let id = self.child(parent, child);
                let place = Place { parent, child };
                if !self.places.contains_key(&id) && self.shortest_run_through(place).is_some() {
                    self.places.insert(id, Some(place));
                    queue.push_back(id);
                }
            }
        }
    }

    pub fn main_schema(&self) -> &'s Schema {
        &self.closure[MAIN_SCHEMA]
    }

    pub fn schemas_with_prefixes(&self) -> impl Iterator<Item = (&Arc<Schema>, &String)> {
        self.closure.iter().zip(&self.prefixes)
    }

    pub fn prefix(&self, schema: Key) -> &str {
        &self.prefixes[closure::position(self.closure, schema)]
    }

    pub fn file_name(&self, id: ElementId) -> &'s str {
        self.closure[id.schema].file_name()
    }

    pub fn element(&self, id: ElementId) -> &'s Element {
        &self.closure[id.schema].elements[id.index]
    }

    pub fn child(&self, parent: ElementId, child: usize) -> ElementId {
        let child = &self.element(parent).children[child];
        ElementId { schema: closure::position(self.closure, child.schema), index: child.index }
    }

    /// The name as a document writes it. The main schema is the default namespace.
    pub fn element_name(&self, id: ElementId) -> String {
        let prefix = if id.schema == MAIN_SCHEMA { "" } else { &self.prefixes[id.schema] };
        join_name(prefix, &self.element(id).name)
    }

    /// The name as a document writes it.
    pub fn attribute_name(&self, attribute: &Attribute) -> String {
        join_name(attribute.schema.map_or("", |key| self.prefix(key)), &attribute.name)
    }

    /// The elements that a document of the main schema can hold.
    pub fn reachable_elements(&self) -> impl Iterator<Item = ElementId> {
        self.places.keys().copied()
    }

    /// Where an element can stand. `None` for a root.
    pub fn place(&self, id: ElementId) -> Option<Place> {
        *self.places.get(&id)?
    }

    /// The children of a small valid instance. `None` if the element cannot be valid.
    pub fn smallest_run(&self, id: ElementId) -> Option<&[usize]> {
        Some(&self.smallest.get(&id)?.run)
    }

    pub fn can_make(&self, parent: ElementId, child: usize) -> bool {
        self.smallest.contains_key(&self.child(parent, child))
    }

    /// The shortest run that leads to a goal, and the state that it reaches. The run has only
    /// children that can be made.
    fn shortest_path(
        &self,
        id: ElementId,
        from: u32,
        is_goal: impl Fn(u32) -> bool,
    ) -> Option<(Vec<usize>, u32)> {
        self.element(id).automaton.shortest_path(from, |child| self.can_make(id, child), is_goal)
    }

    /// The fewest children that complete an element's content from a state.
    pub fn completion(&self, id: ElementId, from: u32) -> Option<Vec<usize>> {
        let states = &self.element(id).automaton.states;
        let (run, _) = self.shortest_path(id, from, |state| states[state as usize].accepting)?;
        Some(run)
    }

    /// A valid content of the parent, with the fewest children before and after the one at `place`.
    pub fn shortest_run_through(&self, place: Place) -> Option<SplitRun> {
        let Place { parent, child } = place;
        if !self.can_make(parent, child) {
            return None;
        }
        let automaton = &self.element(parent).automaton;
        let run_after_child = |state| self.completion(parent, automaton.step(state, child)?);

        let (before, state) =
            self.shortest_path(parent, START, |state| run_after_child(state).is_some())?;
        Some(SplitRun { before, child, after: run_after_child(state)? })
    }

    /// For each way to add a child to an element, the shortest valid content that takes it.
    pub fn alternatives(&self, id: ElementId) -> Vec<SplitRun> {
        let mut seen = HashSet::new();
        let mut alternatives = Vec::new();
        for (source, state) in (0..).zip(&self.element(id).automaton.states) {
            for edge in &state.edges {
                let child = edge.child as usize;
                if seen.insert((child, edge.target))
                    && self.can_make(id, child)
                    && let Some((before, _)) = self.shortest_path(id, START, |end| end == source)
                    && let Some(after) = self.completion(id, edge.target)
                {
                    alternatives.push(SplitRun { before, child, after });
                }
            }
        }
        alternatives
    }
}
