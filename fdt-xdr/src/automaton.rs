//! Content models as deterministic automata, which check an element's children one at a time.
//!
//! A model first becomes a graph of nodes, in which one child may lead several ways. Each state of
//! the automaton then stands for the set of nodes that the children so far can lead to. This is
//! known as subset construction. A child is always an index into its parent's list of children.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet, VecDeque};

use crate::model::{Particle, Term};

#[derive(Debug, Default)]
pub struct Automaton {
    /// The first is the start.
    pub states: Vec<State>,
    /// Whether some child could belong to two places of the model when it is read.
    pub ambiguous: bool,
}

#[derive(Debug, Default)]
pub struct State {
    /// In the order of the model, so that the likeliest comes first.
    pub edges: Vec<Edge>,
    /// Whether the element may end here.
    pub accepting: bool,
}

/// A child that may come next, and the state that it leads to.
#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub child: u32,
    pub target: u32,
}

impl Automaton {
    /// Builds the automaton of a content model. Returns `None` past `max_states`, or when the
    /// budget of steps runs out.
    pub(crate) fn new(particle: &Particle, max_states: usize, budget: &mut usize) -> Option<Self> {
        if matches!(&particle.term, Term::Sequence(members) if members.is_empty()) {
            return Some(Self {
                states: vec![State { edges: Vec::new(), accepting: true }],
                ambiguous: false,
            });
        }
        let mut graph = Graph { nodes: vec![Node::End] };
        let start = graph.add(particle, END);
        let mut subsets = Subsets::new(&graph, budget);
        subsets.state_at(vec![start])?;

        // Finding the edges of one state discovers further states, until all have their edges.
        let mut automaton = Self::default();
        while let Some(set) = subsets.sets.get(automaton.states.len()) {
            if subsets.sets.len() > max_states {
                return None;
            }
            let mut state = State { edges: Vec::new(), accepting: set.contains(&END) };
            for Branch { child, next_nodes } in graph.branches(set) {
                automaton.ambiguous |= next_nodes.len() > 1;
                let target = subsets.state_at(next_nodes)?;
                state.edges.push(Edge { child: child as u32, target });
            }
            automaton.states.push(state);
        }
        Some(automaton)
    }

    /// The state after a child, if the child is allowed here.
    pub fn step(&self, state: u32, child: usize) -> Option<u32> {
        let edges = &self.states[state as usize].edges;
        edges.iter().find(|edge| edge.child as usize == child).map(|edge| edge.target)
    }

    /// Whether an element may have exactly these children.
    pub fn accepts(&self, children: &[usize]) -> bool {
        let end = children.iter().try_fold(0, |state, &child| self.step(state, child));
        end.is_some_and(|end| self.states[end as usize].accepting)
    }

    /// The children that can come anywhere after this one.
    pub fn children_after(&self, child: usize) -> HashSet<usize> {
        reachable_children(self.moves(), child)
    }

    /// The children that can come anywhere before this one.
    pub fn children_before(&self, child: usize) -> HashSet<usize> {
        reachable_children(self.moves().map(Move::reversed), child)
    }

    fn moves(&self) -> impl Iterator<Item = Move> {
        (0..).zip(&self.states).flat_map(|(from, state)| {
            let edges = state.edges.iter();
            edges.map(move |edge| Move { from, child: edge.child as usize, to: edge.target })
        })
    }

    /// The shortest run of permitted children that leads from a state to a goal, and that goal.
    pub fn shortest_path(
        &self,
        from: u32,
        permitted: impl Fn(usize) -> bool,
        is_goal: impl Fn(u32) -> bool,
    ) -> Option<(Vec<usize>, u32)> {
        // The move that first reached each state, or `None` for the start.
        let mut arrivals = HashMap::from([(from, None)]);
        let mut queue = VecDeque::from([from]);
        while let Some(state) = queue.pop_front() {
            if is_goal(state) {
                return Some((path_to(state, &arrivals), state));
            }
            for edge in &self.states[state as usize].edges {
                let child = edge.child as usize;
                if permitted(child)
                    && let Entry::Vacant(arrival) = arrivals.entry(edge.target)
                {
                    arrival.insert(Some(Move { from: state, child, to: edge.target }));
                    queue.push_back(edge.target);
                }
            }
        }
        None
    }
}

/// An edge together with the state that it leaves.
#[derive(Clone, Copy)]
struct Move {
    from: u32,
    child: usize,
    to: u32,
}

impl Move {
    fn reversed(self) -> Self {
        Self { from: self.to, child: self.child, to: self.from }
    }
}

/// The children on the way to a state, found by following the arrivals back to the start.
fn path_to(mut state: u32, arrivals: &HashMap<u32, Option<Move>>) -> Vec<usize> {
    let mut path = Vec::new();
    while let Some(arrival) = arrivals[&state] {
        path.push(arrival.child);
        state = arrival.from;
    }
    path.reverse();
    path
}

/// The children of all moves that can be reached once `first_child` has been taken.
fn reachable_children(moves: impl Iterator<Item = Move>, first_child: usize) -> HashSet<usize> {
    let mut moves_from: HashMap<u32, Vec<Move>> = HashMap::new();
    let mut pending = Vec::new();
    for step in moves {
        moves_from.entry(step.from).or_default().push(step);
        if step.child == first_child {
            pending.push(step.to);
        }
    }

    let mut children = HashSet::new();
    while let Some(state) = pending.pop() {
        // Removing the moves keeps a state from being followed twice.
        for step in moves_from.remove(&state).unwrap_or_default() {
            children.insert(step.child);
            pending.push(step.to);
        }
    }
    children
}

/// An index into [`Graph::nodes`].
type NodeId = usize;

/// The node at which the content is complete.
const END: NodeId = 0;

enum Node {
    End,
    /// Takes one child, and goes on at `next`.
    Child {
        child: usize,
        next: NodeId,
    },
    /// Goes on at any of these nodes, without taking a child.
    Fork(Vec<NodeId>),
}

/// A content model as a nondeterministic automaton.
struct Graph {
    nodes: Vec<Node>,
}

/// A child that can come next, and where each node that takes it goes on.
struct Branch {
    child: usize,
    next_nodes: Vec<NodeId>,
}

impl Graph {
    fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Adds the nodes that match `particle` and then go on at `next`. Returns their entry.
    fn add(&mut self, particle: &Particle, next: NodeId) -> NodeId {
        let entry = if particle.repeated {
            // After the term comes a fork that leads back to it. Each needs the other's index.
            let fork = self.push(Node::Fork(Vec::new()));
            let entry = self.add_term(&particle.term, fork);
            self.nodes[fork] = Node::Fork(vec![entry, next]);
            entry
        } else {
            self.add_term(&particle.term, next)
        };
        if particle.optional { self.push(Node::Fork(vec![entry, next])) } else { entry }
    }

    fn add_term(&mut self, term: &Term, next: NodeId) -> NodeId {
        match term {
            Term::Child(child) => self.push(Node::Child { child: *child, next }),
            Term::Sequence(members) => {
                let mut entry = next;
                for member in members.iter().rev() {
                    entry = self.add(member, entry);
                }
                entry
            }
            Term::Choice(members) => {
                let entries = members.iter().map(|member| self.add(member, next)).collect();
                self.push(Node::Fork(entries))
            }
        }
    }

    /// One branch for each child that a node of the set takes, in the order of the set.
    fn branches(&self, set: &[NodeId]) -> Vec<Branch> {
        let mut branches = Vec::new();
        let mut branch_of_child = HashMap::new();
        for &node in set {
            let Node::Child { child, next } = self.nodes[node] else { continue };
            let index = *branch_of_child.entry(child).or_insert(branches.len());
            if index == branches.len() {
                branches.push(Branch { child, next_nodes: Vec::new() });
            }
            branches[index].next_nodes.push(next);
        }
        branches
    }
}

/// Gives each distinct set of nodes the number of a state.
struct Subsets<'a> {
    graph: &'a Graph,
    /// The nodes that each state stands for, in the order of the model.
    sets: Vec<Vec<NodeId>>,
    /// The states by their sorted sets.
    by_set: HashMap<Vec<NodeId>, u32>,
    /// The earlier answers of [`Self::state_at`], which save searching the graph again.
    by_entries: HashMap<Vec<NodeId>, u32>,
    /// For each node, the number of the last search that reached it, so that nothing has to be
    /// cleared between searches.
    last_search: Vec<usize>,
    search_count: usize,
    /// How many more nodes may be visited.
    budget: &'a mut usize,
}

impl<'a> Subsets<'a> {
    fn new(graph: &'a Graph, budget: &'a mut usize) -> Self {
        Self {
            graph,
            sets: Vec::new(),
            by_set: HashMap::new(),
            by_entries: HashMap::new(),
            last_search: vec![0; graph.nodes.len()],
            search_count: 0,
            budget,
        }
    }

    /// The state in which the content goes on at any of these nodes. It is added if it is new.
    /// Returns `None` when the budget runs out.
    fn state_at(&mut self, entries: Vec<NodeId>) -> Option<u32> {
        if let Some(&state) = self.by_entries.get(&entries) {
            return Some(state);
        }
        let set = self.follow_forks(&entries)?;
        let mut sorted = set.clone();
        sorted.sort_unstable();

        let new_state = self.sets.len() as u32;
        let state = *self.by_set.entry(sorted).or_insert(new_state);
        if state == new_state {
            self.sets.push(set);
        }
        self.by_entries.insert(entries, state);
        Some(state)
    }

    /// The nodes other than forks that the entries lead to without taking a child.
    fn follow_forks(&mut self, entries: &[NodeId]) -> Option<Vec<NodeId>> {
        self.search_count += 1;
        let mut set = Vec::new();
        let mut pending: Vec<_> = entries.iter().rev().copied().collect();
        while let Some(node) = pending.pop() {
            *self.budget = self.budget.checked_sub(1)?;
            if self.last_search[node] == self.search_count {
                continue;
            }
            self.last_search[node] = self.search_count;
            match &self.graph.nodes[node] {
                Node::Fork(options) => pending.extend(options.iter().rev()),
                Node::Child { .. } | Node::End => set.push(node),
            }
        }
        Some(set)
    }
}
