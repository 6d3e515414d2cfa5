//! Content models as deterministic automata, by subset construction.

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
    pub accepting: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub child: u32,
    pub target: u32,
}

enum Node {
    Accept,
    Child { child: usize, next: usize },
    Either(Vec<usize>),
}

/// Adds the nodes that match `particle` and then go on at `next`. Returns their entry.
fn add_nodes(nodes: &mut Vec<Node>, particle: &Particle, next: usize) -> usize {
    fn push(nodes: &mut Vec<Node>, node: Node) -> usize {
        nodes.push(node);
        nodes.len() - 1
    }
    let after = if particle.repeated { push(nodes, Node::Accept) } else { next };
    let entry = match &particle.term {
        Term::Child(child) => push(nodes, Node::Child { child: *child, next: after }),
        Term::Sequence(members) => {
            members.iter().rfold(after, |next, member| add_nodes(nodes, member, next))
        }
        Term::Choice(members) => {
            let entries = members.iter().map(|member| add_nodes(nodes, member, after)).collect();
            push(nodes, Node::Either(entries))
        }
    };
    if particle.repeated {
        nodes[after] = Node::Either(vec![entry, next]);
    }
    if particle.optional { push(nodes, Node::Either(vec![entry, next])) } else { entry }
}

struct Builder<'a> {
    nodes: Vec<Node>,
    /// The nodes that each state stands for.
    sets: Vec<Vec<usize>>,
    by_entries: HashMap<Vec<usize>, u32>,
    by_set: HashMap<Vec<usize>, u32>,
    /// For each node, the last search that reached it.
    visited: Vec<usize>,
    budget: &'a mut usize,
}

impl Builder<'_> {
    fn state(&mut self, entries: Vec<usize>) -> Option<u32> {
        if let Some(&state) = self.by_entries.get(&entries) {
            return Some(state);
        }
        let search = self.by_entries.len() + 1;
        let mut set = Vec::new();
        let mut pending: Vec<_> = entries.iter().rev().copied().collect();
        while let Some(node) = pending.pop() {
            *self.budget = self.budget.checked_sub(1)?;
            if std::mem::replace(&mut self.visited[node], search) != search {
                match &self.nodes[node] {
                    Node::Either(options) => pending.extend(options.iter().rev()),
                    _ => set.push(node),
                }
            }
        }
        let mut sorted = set.clone();
        sorted.sort_unstable();
        let state = *self.by_set.entry(sorted).or_insert_with(|| {
            self.sets.push(set);
            self.sets.len() as u32 - 1
        });
        self.by_entries.insert(entries, state);
        Some(state)
    }
}

/// The children of all moves that can be reached once `first` has been taken.
fn follow(moves: impl Iterator<Item = (u32, usize, u32)>, first: usize) -> HashSet<usize> {
    let (mut by_state, mut pending) = (HashMap::<_, Vec<_>>::new(), Vec::new());
    for (from, child, to) in moves {
        by_state.entry(from).or_default().push((child, to));
        pending.extend((child == first).then_some(to));
    }
    let mut children = HashSet::new();
    while let Some(state) = pending.pop() {
        for (child, to) in by_state.remove(&state).unwrap_or_default() {
            children.insert(child);
            pending.push(to);
        }
    }
    children
}

impl Automaton {
    /// Returns `None` past `max_states`, or when the budget of steps runs out.
    pub(crate) fn new(particle: &Particle, max_states: usize, budget: &mut usize) -> Option<Self> {
        if matches!(&particle.term, Term::Sequence(members) if members.is_empty()) {
            return Some(Self {
                states: vec![State { edges: Vec::new(), accepting: true }],
                ambiguous: false,
            });
        }
        let mut nodes = vec![Node::Accept];
        let start = add_nodes(&mut nodes, particle, 0);
        let visited = vec![0; nodes.len()];
        let mut builder = Builder {
            nodes,
            sets: Vec::new(),
            by_entries: HashMap::new(),
            by_set: HashMap::new(),
            visited,
            budget,
        };
        builder.state(vec![start])?;

        let mut automaton = Self::default();
        while let Some(set) = builder.sets.get(automaton.states.len()) {
            (builder.sets.len() <= max_states).then_some(())?;
            let mut state = State { edges: Vec::new(), accepting: set.contains(&0) };
            let (mut moves, mut slots) = (Vec::<(usize, Vec<usize>)>::new(), HashMap::new());
            for &node in set {
                let Node::Child { child, next } = builder.nodes[node] else { continue };
                let slot = *slots.entry(child).or_insert(moves.len());
                if slot == moves.len() {
                    moves.push((child, Vec::new()));
                } else {
                    automaton.ambiguous = true;
                }
                moves[slot].1.push(next);
            }
            for (child, entries) in moves {
                state.edges.push(Edge { child: child as u32, target: builder.state(entries)? });
            }
            automaton.states.push(state);
        }
        Some(automaton)
    }

    pub fn step(&self, state: u32, child: usize) -> Option<u32> {
        let edges = &self.states[state as usize].edges;
        edges.iter().find(|edge| edge.child as usize == child).map(|edge| edge.target)
    }

    pub fn accepts(&self, children: &[usize]) -> bool {
        let end = children.iter().try_fold(0, |state, &child| self.step(state, child));
        end.is_some_and(|end| self.states[end as usize].accepting)
    }

    /// The children that can come anywhere after this one.
    pub fn children_after(&self, child: usize) -> HashSet<usize> {
        follow(self.moves(), child)
    }

    /// The children that can come anywhere before this one.
    pub fn children_before(&self, child: usize) -> HashSet<usize> {
        follow(self.moves().map(|(from, child, to)| (to, child, from)), child)
    }

    fn moves(&self) -> impl Iterator<Item = (u32, usize, u32)> {
        (0..).zip(&self.states).flat_map(|(from, state)| {
            state.edges.iter().map(move |edge| (from, edge.child as usize, edge.target))
        })
    }

    /// The shortest run of permitted children that leads from a state to a goal, and that goal.
    pub fn shortest_path(
        &self,
        from: u32,
        permitted: impl Fn(usize) -> bool,
        is_goal: impl Fn(u32) -> bool,
    ) -> Option<(Vec<usize>, u32)> {
        let mut came_from = HashMap::from([(from, None)]);
        let mut queue = VecDeque::from([from]);
        while let Some(state) = queue.pop_front() {
            if is_goal(state) {
                let steps =
                    std::iter::successors(came_from[&state], |(previous, _)| came_from[previous]);
                let mut path: Vec<usize> = steps.map(|(_, child)| child).collect();
                path.reverse();
                return Some((path, state));
            }
            for edge in self.states[state as usize]
                .edges
                .iter()
                .filter(|edge| permitted(edge.child as usize))
            {
                came_from.entry(edge.target).or_insert_with(|| {
                    queue.push_back(edge.target);
                    Some((state, edge.child as usize))
                });
            }
        }
        None
    }
}
