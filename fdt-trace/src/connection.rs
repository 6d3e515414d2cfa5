//! What is known of one connection. Where the log starts after its beginning, little is.

use fdt_runtime::AnyElement;

use crate::echo::misfit;
use crate::message::Role;

const MAX_GUESSED: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Life {
    Open,
    /// With the line that asked for the end, or that was it.
    Closing(u64),
    Closed(u64),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sequence {
    Unknown,
    None,
    Collecting,
    Ended,
}

pub(crate) struct Connection {
    pub number: usize,
    pub life: Life,
    pub sequence: Sequence,
    pub may_burst: bool,
    /// What `may_burst` goes back to if a subscription fails.
    pub is_subscribed: bool,
    pub is_read_only: bool,
    /// Whether the log has its `ConnectResponse`.
    pub is_whole: bool,
    pub earlier: Earlier,
    /// If `earlier` is only about the requests that a failure was taken for, those.
    pub guessed: Option<Vec<AnyElement>>,
}

/// Whether answers may still come to requests that the log does not show as waiting: those from
/// before its start, and those that a failure was wrongly taken for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Earlier {
    /// With the step since which that is so.
    Possible(usize),
    /// A later request has been answered. The next one shows that they are over.
    Ending,
    Over,
}

impl Default for Earlier {
    fn default() -> Self {
        Self::Possible(0)
    }
}

impl Earlier {
    pub fn note_answer(&mut self, request: usize) {
        if matches!(*self, Self::Possible(since) if since <= request) {
            *self = Self::Ending;
        }
    }

    pub fn note_request(&mut self) {
        if *self == Self::Ending {
            *self = Self::Over;
        }
    }
}

impl Connection {
    pub fn opened(number: usize, is_read_only: bool) -> Self {
        let (sequence, earlier) = (Sequence::None, Earlier::Over);
        Self {
            number,
            life: Life::Open,
            sequence,
            may_burst: false,
            is_subscribed: false,
            guessed: None,
            is_read_only,
            is_whole: true,
            earlier,
        }
    }

    pub fn from_before_the_log(number: usize) -> Self {
        let (sequence, earlier) = (Sequence::Unknown, Earlier::default());
        Self {
            sequence,
            earlier,
            may_burst: true,
            is_subscribed: true,
            is_whole: false,
            ..Self::opened(number, false)
        }
    }

    pub fn allow_any_answer(&mut self, step: usize) {
        (self.earlier, self.guessed) = (Earlier::Possible(step), None);
    }

    pub fn allow_answer_to(&mut self, request: &AnyElement, step: usize) {
        let known =
            if self.earlier == Earlier::Over { Some(Vec::new()) } else { self.guessed.take() };
        self.guessed = known.filter(|own| own.len() < MAX_GUESSED);
        self.guessed.iter_mut().for_each(|own| own.push(request.clone()));
        self.earlier = Earlier::Possible(step);
    }

    /// Whether a response can be to a request that the log does not show as waiting.
    pub fn allows(&self, response: &AnyElement) -> bool {
        let is_asked = |all: &Vec<_>| all.iter().any(|own| misfit(own, response).is_none());
        self.earlier != Earlier::Over && self.guessed.as_ref().is_none_or(is_asked)
    }

    /// Takes back what a request has begun.
    pub fn note_refusal(&mut self, is_disconnect: bool) {
        self.may_burst = self.is_subscribed;
        if is_disconnect && matches!(self.life, Life::Closing(_)) {
            self.life = Life::Open;
        }
    }

    /// Takes one of the three messages of a sequence. Returns what is wrong with its place.
    pub fn advance_sequence(&mut self, role: Role, step: usize) -> Option<&'static str> {
        let before = self.sequence;
        let (needed, after, problem) = match role {
            Role::SequenceBegin => {
                (Sequence::None, Sequence::Collecting, "the last sequence has not been started")
            }
            Role::SequenceEnd => {
                (Sequence::Collecting, Sequence::Ended, "no `SequenceBegin` comes before it")
            }
            _ => (Sequence::Ended, Sequence::None, "no `SequenceEnd` comes before it"),
        };
        if before == Sequence::Unknown && role != Role::SequenceBegin {
            self.allow_any_answer(step);
        }
        let fits = before == needed || before == Sequence::Unknown;
        // A start that is out of place is taken to run what there is.
        self.sequence = if fits || role == Role::SequenceStart { after } else { before };
        (!fits).then_some(problem)
    }
}
