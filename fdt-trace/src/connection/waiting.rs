//! The requests that wait on one connection, and which of them a response is for.

use std::collections::VecDeque;

use fdt_runtime::AnyElement;

use super::echo::is_of_its_kind;
use super::request::{Agreement, Request, Standing};
use crate::messages::Service;
use crate::transcript::{Spot, Transcript};

/// Past this, the oldest request counts as unanswered. It bounds the time for a response.
const MAX_WAITING: usize = 320;

/// How well a request suits a response. The fields decide in this order, and the least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    node_id: Agreement,
    standing: Standing,
}

#[derive(Default)]
pub(crate) struct Waiting {
    /// The oldest comes first.
    requests: VecDeque<Request>,
}

impl Waiting {
    pub fn add(&mut self, request: Request, transcript: &mut Transcript) {
        let place = self.requests.partition_point(|other| other.spot.index < request.spot.index);
        self.requests.insert(place, request);
        if self.requests.len() > MAX_WAITING
            && let Some(oldest) = self.requests.pop_front()
        {
            oldest.give_up("no answer has come", transcript);
        }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Request> {
        self.requests.iter()
    }

    pub fn iter_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Request> {
        self.requests.iter_mut()
    }

    fn place_of(&self, index: usize) -> Option<usize> {
        self.requests.binary_search_by_key(&index, |request| request.spot.index).ok()
    }

    /// The request with this [index](Spot::index).
    pub fn get(&self, index: usize) -> Option<&Request> {
        self.requests.get(self.place_of(index)?)
    }

    pub fn get_mut(&mut self, index: usize) -> Option<&mut Request> {
        let place = self.place_of(index)?;
        self.requests.get_mut(place)
    }

    pub fn remove(&mut self, index: usize) -> Option<Request> {
        self.requests.remove(self.place_of(index)?)
    }

    pub fn remove_all(&mut self) -> VecDeque<Request> {
        std::mem::take(&mut self.requests)
    }

    /// The requests that a response fits best, the oldest first. Only their order tells them apart.
    pub fn best_fits(&self, response: &AnyElement, service: Service) -> Vec<Spot> {
        let mut best: Vec<Spot> = Vec::new();
        let mut best_rank = None;
        let has_one_in_turn = self.iter().rev().any(|request| request.standing == Standing::InTurn);
        // The newest mostly has the best rank, and then the others need not be compared.
        for request in self.with_tag_of(response).rev() {
            let node_id = request.node_id_agreement_with(response);
            let rank = Rank { node_id, standing: request.standing };
            let is_worse = best_rank.is_some_and(|best_rank| rank > best_rank);
            let is_too_old = has_one_in_turn && request.is_stale() && node_id != Agreement::Same;
            if is_worse || is_too_old || !request.is_fitted_by(response, service) {
                continue;
            }
            if best_rank != Some(rank) {
                best.clear();
                best_rank = Some(rank);
            }
            // Of those that have lost their turn long ago, the newest is the likeliest.
            if best.is_empty() || (request.standing != Standing::Settled && !request.is_stale()) {
                best.push(request.spot.clone());
            }
        }
        best.reverse();
        best
    }

    /// The request whose turn it was when a response came that fits none.
    pub fn next_in_turn(&self, response: &AnyElement, service: Service) -> Option<Spot> {
        let is_open = |request: &&Request| match request.standing {
            Standing::InTurn => true,
            Standing::PassedOver => request.needs_answer,
            Standing::Cancelled | Standing::Settled | Standing::Collected => false,
        };
        let request = self.with_tag_of(response).filter(is_open).min_by_key(|request| {
            let is_other_kind =
                request.service != service || !is_of_its_kind(&request.element, response);
            (request.standing, is_other_kind)
        })?;
        Some(request.spot.clone())
    }

    /// The requests whose device has the tag of a response. If none has, that is all of them.
    fn with_tag_of(&self, response: &AnyElement) -> impl DoubleEndedIterator<Item = &Request> {
        let has_tag = |request: &Request| request.tags.agreement_with(response) == Agreement::Same;
        let is_tag_known = response.attribute("tag").is_some() && self.iter().any(has_tag);
        self.iter().filter(move |request| !is_tag_known || has_tag(request))
    }

    /// A connection's transactions are answered in order, so those before one that is have lost their turn.
    pub fn pass_over_transactions_before(&mut self, index: usize) {
        for request in self.iter_mut().take_while(|request| request.spot.index < index) {
            if request.service == Service::Transaction {
                request.pass_over();
                request.overtaken_count += 1;
            }
        }
        self.requests.retain(|request| {
            let was_settled_before = request.settled_by.as_ref().is_some_and(|by| by.index < index);
            !(request.is_nearly_sure && was_settled_before)
        });
    }
}
