//! Which rules can fit a device at all.
//!
//! A rule needs a set of words, such as the manufacturer `249` and the type `7`. The sets are paths
//! in a tree, and a device follows only the branches whose words it has. So the work does not grow
//! with the number of rules that share some of their words.

use std::collections::HashMap;

use super::constraint::Constraint;
use super::probe::{ScannedValue, Slot};
use super::value::Value;

/// Alternatives multiply a rule's paths. Past this, further constraints are left out of the index,
/// and only checked on the rules that it finds.
const MAX_PATHS: usize = 64;

/// The number of a word. The same text has a different number in each slot.
type Word = usize;
/// The number of a node of the tree.
type Node = usize;

const ROOT: Node = 0;

#[derive(Debug, Clone, Default)]
pub(super) struct Index {
    /// For each slot, the number of each word.
    words: Vec<HashMap<String, Word>>,
    /// A number that no word has yet.
    word_count: usize,
    /// The characters at which the rules' values were cut into words.
    separators: Vec<char>,
    /// From a node and a word to the next node. Along a path, the words' numbers rise.
    branches: HashMap<(Node, Word), Node>,
    /// For each node, the rules whose path ends there.
    rules: Vec<Vec<usize>>,
}

impl Index {
    pub fn add(&mut self, rule: usize, constraints: &[Constraint]) {
        for path in self.paths(constraints) {
            let end = self.add_path(path);
            self.rules[end].push(rule);
        }
    }

    /// One set of words for each way to choose among the values of the constraints.
    fn paths(&mut self, constraints: &[Constraint]) -> Vec<Vec<Word>> {
        let mut paths = vec![Vec::new()];
        for Constraint { slot, values, .. } in
            constraints.iter().filter(|constraint| constraint.is_exact())
        {
            let multiplies = paths.len() > 1 && values.len() > 1;
            if multiplies && paths.len() * values.len() > MAX_PATHS {
                continue;
            }

            let alternatives: Vec<_> =
                values.iter().map(|value| self.add_words(*slot, value)).collect();
            let mut longer_paths = Vec::new();
            for path in &paths {
                for words in &alternatives {
                    longer_paths.push([&path[..], words].concat());
                }
            }
            paths = longer_paths;
        }
        paths
    }

    /// The words that a device needs to have this value. New ones get their numbers.
    fn add_words(&mut self, slot: Slot, value: &Value<'_>) -> Vec<Word> {
        if !self.separators.contains(&value.separator()) {
            self.separators.push(value.separator());
        }
        if self.words.len() <= slot {
            self.words.resize_with(slot + 1, HashMap::new);
        }

        let mut words = Vec::new();
        value.needed_words(&mut |text| {
            words.push(*self.words[slot].entry(text.into()).or_insert(self.word_count));
            self.word_count += 1;
        });
        words
    }

    /// Adds a path to the tree, and returns the node at which it ends.
    fn add_path(&mut self, mut path: Vec<Word>) -> Node {
        path.sort_unstable();
        path.dedup();

        let mut node = ROOT;
        for word in path {
            let new_node = self.node_count();
            node = *self.branches.entry((node, word)).or_insert(new_node);
        }
        self.rules.resize_with(self.node_count(), Vec::new);
        node
    }

    /// The number of nodes. One branch leads to each but the root.
    fn node_count(&self) -> usize {
        self.branches.len() + 1
    }

    /// Calls `visit` with the number of each rule whose words are all among these values. It may
    /// visit a rule twice.
    pub fn for_each_possible_rule(
        &self,
        values: &[ScannedValue<'_>],
        mut visit: impl FnMut(usize),
    ) {
        let words = self.known_words(values);

        // Each node that has been reached, with the words that can still lead on from it.
        let mut pending = vec![(ROOT, &words[..])];
        while let Some((node, later_words)) = pending.pop() {
            for &rule in self.rules.get(node).into_iter().flatten() {
                visit(rule);
            }
            for (index, &word) in later_words.iter().enumerate() {
                if let Some(&next) = self.branches.get(&(node, word)) {
                    pending.push((next, &later_words[index + 1..]));
                }
            }
        }
    }

    /// Those words of a device that some rule needs, in rising order.
    fn known_words(&self, values: &[ScannedValue<'_>]) -> Vec<Word> {
        let mut words = Vec::new();
        for ScannedValue { slot, value } in values {
            let Some(known) = self.words.get(*slot).filter(|known| !known.is_empty()) else {
                continue;
            };
            for &separator in &self.separators {
                value.offered_words(separator, &mut |text| words.extend(known.get(text).copied()));
            }
        }
        words.sort_unstable();
        words.dedup();
        words
    }
}
