//! The latest steps. They are held back, because a later message can still add to an earlier one.

use std::collections::VecDeque;
use std::sync::Arc;

use fdt_runtime::{Code, Severity};

use crate::step::Step;

/// How many messages a request may wait for its answer. It bounds the memory of a trace.
pub(crate) const MAX_WAIT: usize = 20_000;

/// Where a message stands.
#[derive(Debug, Clone)]
pub(crate) struct Spot {
    /// How many messages came before it.
    pub index: usize,
    line: u64,
    log: Arc<str>,
}

impl Spot {
    /// How a remark about the message at `reader` names this spot, such as `line 5`.
    pub fn name_for(&self, reader: &Self) -> String {
        if self.log == reader.log {
            format!("line {}", self.line)
        } else {
            format!("line {} of {}", self.line, self.log)
        }
    }
}

#[derive(Default)]
pub(crate) struct Transcript {
    steps: VecDeque<Step>,
    /// The index of the first of them.
    first_index: usize,
    /// Steps before this index have been given out early, and are kept only as copies.
    given_until: usize,
    /// What is still to be said of those.
    additions: Vec<Step>,
    /// The log of the last step, which the spots share.
    last_log: Arc<str>,
}

impl Transcript {
    pub fn push(&mut self, step: Step) -> Spot {
        if *self.last_log != step.log {
            self.last_log = step.log.as_str().into();
        }
        let index = self.first_index + self.steps.len();
        let spot = Spot { index, line: step.line, log: self.last_log.clone() };
        self.steps.push_back(step);
        spot
    }

    fn step(&mut self, spot: &Spot) -> Option<&mut Step> {
        self.steps.get_mut(spot.index.checked_sub(self.first_index)?)
    }

    /// Adds something to a step. If that has been given out, it is given again with only the addition.
    fn add(&mut self, spot: &Spot, add_to: impl Fn(&mut Step)) {
        let was_given = spot.index < self.given_until;
        let Some(step) = self.step(spot) else { return };
        add_to(step);
        if was_given {
            let mut addition = Step {
                diagnostics: Vec::new(),
                notes: Vec::new(),
                is_addition: true,
                ..step.clone()
            };
            add_to(&mut addition);
            self.additions.push(addition);
        }
    }

    pub fn error(&mut self, spot: &Spot, code: Code, message: &str) {
        self.add(spot, |step| step.report(Severity::Error, code, message));
    }

    pub fn warning(&mut self, spot: &Spot, code: Code, message: &str) {
        self.add(spot, |step| step.report(Severity::Warning, code, message));
    }

    pub fn note(&mut self, spot: &Spot, note: &str) {
        self.add(spot, |step| step.notes.push(note.into()));
    }

    pub fn has(&mut self, spot: &Spot, code: Code) -> bool {
        self.step(spot).is_some_and(|step| step.diagnostics.iter().any(|found| found.code == code))
    }

    /// Takes back a diagnostic that later messages have explained.
    pub fn withdraw(&mut self, spot: &Spot, code: Code) {
        if let Some(step) = self.step(spot) {
            step.diagnostics.retain(|diagnostic| diagnostic.code != code);
        }
    }

    /// Takes back a note whose question later messages have decided.
    pub fn withdraw_note(&mut self, spot: &Spot, note: &str) {
        if let Some(step) = self.step(spot) {
            step.notes.retain(|given| given != note);
        }
    }

    pub fn set_connection(&mut self, spot: &Spot, number: Option<usize>) {
        if let Some(step) = self.step(spot) {
            step.connection = number;
        }
    }

    pub fn move_connection(&mut self, from: &Spot, to: &Spot) {
        let number = self.step(from).and_then(|step| step.connection.take());
        self.set_connection(to, number);
    }

    /// Says which request an answer is for, or that this is not known.
    pub fn set_request(&mut self, answer: &Spot, request: Option<&Spot>) {
        let Some(step) = self.step(answer) else { return };
        step.answers = request.map(|request| request.line);
        let in_other_log = request.filter(|request| request.log != answer.log);
        step.request_log = in_other_log.map(|request| request.log.to_string());

        if let Some(request) = request
            && answer.index < self.given_until
        {
            self.note(answer, &format!("it answers {}", request.name_for(answer)));
        }
    }

    /// Gives out the steps that no later message can add to.
    pub fn release(&mut self, visit: &mut impl FnMut(Step)) {
        self.release_all_but(MAX_WAIT + 1, visit);
    }

    /// Gives out all steps now, although later messages may add to them.
    pub fn flush(&mut self, visit: &mut impl FnMut(Step)) {
        self.release(visit);
        let given_count = self.given_until.saturating_sub(self.first_index);
        for step in self.steps.range(given_count..) {
            visit(step.clone());
        }
        self.given_until = self.first_index + self.steps.len();
    }

    pub fn finish(mut self, visit: &mut impl FnMut(Step)) {
        self.release_all_but(0, visit);
    }

    fn release_all_but(&mut self, kept_count: usize, visit: &mut impl FnMut(Step)) {
        for addition in self.additions.drain(..) {
            visit(addition);
        }
        while self.steps.len() > kept_count
            && let Some(step) = self.steps.pop_front()
        {
            if self.first_index >= self.given_until {
                visit(step);
            }
            self.first_index += 1;
        }
    }
}
