//! Failures that could each be for several requests. When all but one of those have been answered
//! otherwise, the failure is that one's.

use std::collections::VecDeque;

use super::connections::{Key, Ticket};
use crate::connection::Answer;
use crate::transcript::{MAX_WAIT, Spot};

/// So many doubts are followed at a time. An older one stays undecided.
const MAX_DOUBTS: usize = 16;
/// A doubt among more requests than this is not followed.
const MAX_CANDIDATES: usize = 16;

pub(super) struct Doubt {
    pub failure: Spot,
    pub candidates: Vec<Ticket>,
    /// Whether the failure must be for one of them.
    pub has_all_candidates: bool,
    /// What the failure's step says of the doubt.
    pub note: String,
    /// The candidates that have since been given a response only because they were the oldest.
    pub answered_by_order: Vec<OrderedAnswer>,
}

#[derive(Clone)]
pub(super) struct OrderedAnswer {
    pub key: Key,
    pub answer: Answer,
}

impl Doubt {
    fn has(&self, ticket: &Ticket) -> bool {
        self.candidates.iter().any(|candidate| candidate.spot.index == ticket.spot.index)
    }

    fn is_within(&self, other: &Self) -> bool {
        self.candidates.iter().all(|candidate| other.has(candidate))
    }
}

/// As many failures as requests that they can be for. So each of these requests has failed.
pub(super) struct Decision {
    pub doubts: Vec<Doubt>,
    pub failed: Vec<Ticket>,
}

#[derive(Default)]
pub(super) struct Doubts {
    open: VecDeque<Doubt>,
    /// The index of the last failure that could be for more than one request.
    last_choice: Option<usize>,
}

impl Doubts {
    pub fn note_choice(&mut self, failure: &Spot) {
        self.last_choice = Some(failure.index);
    }

    /// Whether an earlier failure may have been given to the wrong request, which can still fail.
    pub fn may_have_misled(&self, failure: &Spot) -> bool {
        self.last_choice.is_some_and(|choice| failure.index < choice + MAX_WAIT)
    }

    pub fn are_about(&self, request: &Ticket) -> bool {
        self.open.iter().any(|doubt| doubt.has(request))
    }

    pub fn add(&mut self, doubt: Doubt) {
        if doubt.candidates.len() <= MAX_CANDIDATES {
            self.open.push_back(doubt);
        }
        if self.open.len() > MAX_DOUBTS {
            self.open.pop_front();
        }
    }

    /// Keeps a pair that is one place off if a failure in doubt turns out to be of its connection.
    /// Returns whether there is such a failure.
    pub fn note_answer_by_order(&mut self, answer: &Answer) -> bool {
        let mut is_affected = false;
        for doubt in &mut self.open {
            let is_its_request = |ticket: &&Ticket| ticket.spot.index == answer.request.index;
            if let Some(ticket) = doubt.candidates.iter().find(is_its_request) {
                let key = ticket.key.clone();
                doubt.answered_by_order.push(OrderedAnswer { key, answer: answer.clone() });
                is_affected = true;
            }
        }
        is_affected
    }

    /// A request has had its answer. Returns whether any doubt was about it.
    pub fn rule_out(&mut self, request: &Spot) -> bool {
        let mut has_changed = false;
        for doubt in &mut self.open {
            let count_before = doubt.candidates.len();
            doubt.candidates.retain(|candidate| candidate.spot.index != request.index);
            has_changed |= doubt.candidates.len() < count_before;
        }
        self.open.retain(|doubt| !doubt.candidates.is_empty());
        has_changed
    }

    /// Takes out the smallest group of doubts that is decided.
    pub fn next_decision(&mut self) -> Option<Decision> {
        let is_decided = |doubt: &&Doubt| {
            self.open.iter().filter(|other| other.is_within(doubt)).count()
                >= doubt.candidates.len()
        };
        let smallest =
            self.open.iter().filter(is_decided).min_by_key(|doubt| doubt.candidates.len())?;
        let failed = smallest.candidates.clone();

        let is_failed =
            |ticket: &Ticket| failed.iter().any(|one| one.spot.index == ticket.spot.index);
        let (decided, open): (VecDeque<_>, _) =
            self.open.drain(..).partition(|doubt| doubt.candidates.iter().all(is_failed));
        self.open = open;
        for ticket in &failed {
            self.rule_out(&ticket.spot);
        }
        Some(Decision { doubts: decided.into(), failed })
    }
}
