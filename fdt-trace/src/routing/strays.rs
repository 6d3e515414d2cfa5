//! Responses with a reference that the log does not know.
//!
//! Such a response may be for a connection from before the log. It is a fault only if the log shows
//! no such connections, and if a request that it fits never gets its answer.

use std::collections::VecDeque;

use fdt_runtime::Code;

use super::horizon::Horizon;
use crate::transcript::{Spot, Transcript};

struct Stray {
    response: Spot,
    /// The requests that were waiting for such a response, the oldest first.
    requests: Vec<Spot>,
}

#[derive(Default)]
pub(super) struct Strays(VecDeque<Stray>);

impl Strays {
    pub fn add(&mut self, response: Spot, requests: Vec<Spot>) {
        if !requests.is_empty() {
            self.0.push_back(Stray { response, requests });
        }
    }

    /// Judges those whose oldest request is before this index, and so is about to leave the transcript.
    pub fn judge_before(&mut self, index: usize, horizon: &Horizon, transcript: &mut Transcript) {
        while self.0.front().is_some_and(|stray| stray.requests[0].index < index)
            && let Some(Stray { response, requests }) = self.0.pop_front()
        {
            let is_unanswered = |request: &&Spot| transcript.has(request, Code::UnansweredRequest);
            if !horizon.has_earlier_connections
                && let Some(request) = requests.iter().find(is_unanswered)
            {
                let message = format!(
                    "no request has this reference; the one on {} has another, and is never answered",
                    request.name_for(&response)
                );
                transcript.error(&response, Code::UnexpectedResponse, &message);
            }
        }
    }
}
