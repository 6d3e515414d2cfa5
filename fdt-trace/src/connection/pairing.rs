//! Giving a response to its request, and saying what is wrong with the pair.

use fdt_runtime::{AnyElement, Code};

use super::echo::Misfit;
use super::request::{Request, Standing};
use super::unseen::Unseen;
use super::waiting::Waiting;
use crate::messages::Service;
use crate::transcript::{Spot, Transcript};

const MAY_BE_UNSEEN: &str = "it may answer a request that the log does not show";

pub(crate) enum Outcome {
    /// The response fits this request, which waits no more.
    Answered(Request),
    /// Several requests fit as well as this one, and it was the oldest.
    AnsweredOldest {
        request: Request,
        others: Vec<Spot>,
    },
    /// It does not fit the request whose turn it was. That has been reported.
    Mismatched(Spot),
    /// It may answer a request that the log does not show.
    Excused,
    Unexpected,
}

/// A response that went to the oldest request that it fits, though it came right after a newer one.
struct CloseCall {
    response: Spot,
    oldest: Request,
    newest: Spot,
}

#[derive(Default)]
pub(crate) struct Pairing {
    pub waiting: Waiting,
    pub unseen: Unseen,
    /// Whether the log shows how the waiting began. If not, a mismatch may be explained later.
    pub has_start: bool,
    close_call: Option<CloseCall>,
}

impl Pairing {
    pub fn from_its_start() -> Self {
        Self { unseen: Unseen::Over, has_start: true, ..Self::default() }
    }

    /// `may_be_unseen` tells whether it can be for a request that the log does not show.
    pub fn take_response(
        &mut self,
        spot: &Spot,
        response: &AnyElement,
        service: Service,
        may_be_unseen: bool,
        transcript: &mut Transcript,
    ) -> Outcome {
        self.close_call = None;
        let mut fits = self.waiting.best_fits(response, service);
        if may_be_unseen {
            // An unseen request is more likely than one whose sequence has not started.
            fits.retain(|fit| !self.is_collected(fit));
        }
        let Some(request) = fits.first().and_then(|oldest| self.waiting.remove(oldest.index))
        else {
            return self.take_misfit(spot, response, service, may_be_unseen, transcript);
        };

        request.link(spot, transcript);
        if let Some(earlier_answer) = &request.settled_by {
            self.withdraw(earlier_answer, transcript);
        }
        if request.is_stale() {
            transcript
                .note(spot, "it comes long after that request, and may rather be a stray one");
        }
        if request.standing == Standing::Collected {
            let place = request.spot.name_for(spot);
            let message = format!("the request on {place} is answered before its `SequenceStart`");
            transcript.error(spot, Code::SequenceOrder, &message);
        }

        let others = fits.split_off(1);
        if others.is_empty() || request.standing != Standing::InTurn {
            Outcome::Answered(request)
        } else {
            Outcome::AnsweredOldest { request, others }
        }
    }

    fn is_collected(&self, request: &Spot) -> bool {
        self.waiting.get(request.index).is_some_and(|found| found.standing == Standing::Collected)
    }

    fn take_misfit(
        &mut self,
        spot: &Spot,
        response: &AnyElement,
        service: Service,
        may_be_unseen: bool,
        transcript: &mut Transcript,
    ) -> Outcome {
        let in_turn = self.waiting.next_in_turn(response, service);
        let Some(request) = in_turn.and_then(|request| self.waiting.get_mut(request.index)) else {
            return if may_be_unseen { Outcome::Excused } else { Outcome::Unexpected };
        };
        if may_be_unseen {
            request.pass_over();
            transcript.note(spot, MAY_BE_UNSEEN);
            return Outcome::Excused;
        }

        let misfit = Misfit::between(&request.element, response)
            .unwrap_or(Misfit::OtherKind { request_name: request.element.name.local() });
        let message =
            format!("the request on {} {}", request.spot.name_for(spot), misfit.in_words());
        transcript.error(spot, Code::MismatchedResponse, &message);
        transcript.set_request(spot, Some(&request.spot));
        request.settle(Some(spot));
        let request = request.spot.clone();
        self.waiting.pass_over_transactions_before(request.index);
        Outcome::Mismatched(request)
    }

    /// The request that an answer was taken for has now got a response that fits.
    fn withdraw(&self, answer: &Spot, transcript: &mut Transcript) {
        if transcript.has(answer, Code::MismatchedResponse) {
            if self.has_start {
                return;
            }
            transcript.withdraw(answer, Code::MismatchedResponse);
        } else {
            transcript.set_connection(answer, None);
        }
        transcript.set_request(answer, None);
        transcript.note(answer, "the log does not tell which request it answers");
    }

    /// Keeps a choice open until the next message: a response went to `oldest`, but it came right
    /// after `newest`, which it fits too.
    pub fn keep_open(&mut self, response: &Spot, oldest: Request, newest: &Spot) {
        self.close_call =
            Some(CloseCall { response: response.clone(), oldest, newest: newest.clone() });
    }

    /// The DTM goes on without a second response, so it was not waiting for two. The first request
    /// had lost its response.
    pub fn decide_close_call(&mut self, transcript: &mut Transcript) {
        let Some(CloseCall { response, mut oldest, newest }) = self.close_call.take() else {
            return;
        };
        if self.waiting.remove(newest.index).is_none() {
            return;
        }
        if oldest.service == Service::Connect {
            transcript.move_connection(&oldest.spot, &newest);
        }
        transcript.set_request(&response, Some(&newest));
        let note = format!("it also fits the request on {}", oldest.spot.name_for(&response));
        transcript.note(&response, &note);

        oldest.pass_over();
        self.waiting.add(oldest, transcript);
        self.waiting.pass_over_transactions_before(newest.index);
    }
}
