//! Which rules can fit a device at all.
//!
//! A rule needs a set of words, such as the manufacturer `249` and the type `7`. The sets are paths
//! in a tree, and a device follows only the branches whose words it has. So the work does not grow
//! with the number of rules that share some of their words.

use std::collections::HashMap;

use super::constraint::Constraint;
use super::value::Value;
use crate::ident::model::SEPARATOR;

/// Alternatives multiply a rule's paths. Past this, further constraints are only checked.
const MAX_PATHS: usize = 64;

#[derive(Debug, Clone, Default)]
pub(super) struct Index {
    /// For each slot, the number of each word.
    words: Vec<HashMap<String, usize>>,
    word_count: usize,
    separators: Vec<char>,
    /// From a node and a word to the next node. The root is node 0.
    branches: HashMap<(usize, usize), usize>,
    /// For each node, the rules whose path ends there.
    rules: Vec<Vec<usize>>,
}

impl Index {
    pub fn add(&mut self, rule: usize, constraints: &[Constraint]) {
        let mut paths = vec![Vec::new()];
        for Constraint { slot, values, .. } in constraints.iter().filter(|own| own.is_exact()) {
            if paths.len() == 1 || values.len() == 1 || paths.len() * values.len() <= MAX_PATHS {
                let alternatives: Vec<_> =
                    values.iter().map(|own| self.number(*slot, own)).collect();
                let longer = |path: &Vec<_>| {
                    alternatives.iter().map(|words| [&path[..], words].concat()).collect::<Vec<_>>()
                };
                paths = paths.iter().flat_map(longer).collect();
            }
        }
        for mut path in paths {
            path.sort_unstable();
            path.dedup();
            let end = path.into_iter().fold(0, |node, word| {
                let new = self.branches.len() + 1;
                *self.branches.entry((node, word)).or_insert(new)
            });
            self.rules.resize_with(self.branches.len() + 1, Vec::new);
            self.rules[end].push(rule);
        }
    }

    fn number(&mut self, slot: usize, value: &Value<'_>) -> Vec<usize> {
        let separator = value.placed_by.unwrap_or(SEPARATOR);
        if !self.separators.contains(&separator) {
            self.separators.push(separator);
        }
        self.words.resize_with(self.words.len().max(slot + 1), HashMap::new);
        let mut numbers = Vec::new();
        value.needed_words(&mut |word| {
            numbers.push(*self.words[slot].entry(word.into()).or_insert(self.word_count));
            self.word_count += 1;
        });
        numbers
    }

    /// Visits the rules whose words are all among these values. It may visit one twice.
    pub fn find(&self, values: &[(usize, Value<'_>)], mut visit: impl FnMut(usize)) {
        let mut words = Vec::new();
        for (known, value) in
            values.iter().filter_map(|(slot, own)| Some((self.words.get(*slot)?, own)))
        {
            for &separator in self.separators.iter().filter(|_| !known.is_empty()) {
                value.offered_words(separator, &mut |word| words.extend(known.get(word).copied()));
            }
        }
        words.sort_unstable();
        words.dedup();
        let mut pending = vec![(0, 0)];
        while let Some((node, first)) = pending.pop() {
            self.rules.get(node).into_iter().flatten().for_each(|&rule| visit(rule));
            for (index, &word) in words.iter().enumerate().skip(first) {
                pending.extend(self.branches.get(&(node, word)).map(|&next| (next, index + 1)));
            }
        }
    }
}
