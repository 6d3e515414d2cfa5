//! A request that is waiting for its answer.

use std::sync::Arc;

use fdt_runtime::{AnyElement, Code};
use fdt_xdr::conventions::NODE_ID;

use super::echo::Misfit;
use crate::messages::{Service, is_true};
use crate::transcript::{Spot, Transcript};

/// The names that a device has in a `ConnectRequest`. An answer may repeat one as its `tag`.
#[derive(Clone, Default)]
pub(crate) struct Tags(Arc<[String]>);

/// How what an answer says of its request compares with a request. The best comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Agreement {
    Same,
    /// One of the two does not say.
    Unknown,
    Different,
}

impl Tags {
    pub fn of(message: &AnyElement) -> Self {
        let tags = ["tag", "systemTag", "nameOfStation"].map(|name| non_blank(message, name));
        Self(tags.into_iter().flatten().map(String::from).collect())
    }

    /// The names of several devices, for something that may belong to any of them. If they are
    /// too many to compare quickly, it gets none, which says as little.
    pub fn of_any<'t>(all: impl IntoIterator<Item = &'t Self>) -> Self {
        const MAX_NAMES: usize = 32;
        let mut names: Vec<String> = Vec::new();
        for name in all.into_iter().flat_map(|tags| tags.0.iter()) {
            if names.len() == MAX_NAMES {
                return Self::default();
            }
            if !names.contains(name) {
                names.push(name.clone());
            }
        }
        Self(names.into())
    }

    /// Whether both have names, and none in common.
    pub fn are_of_another_device_than(&self, other: &Self) -> bool {
        let is_shared = |tag: &String| other.0.iter().any(|known| known.eq_ignore_ascii_case(tag));
        !self.0.is_empty() && !other.0.is_empty() && !self.0.iter().any(is_shared)
    }

    pub fn agreement_with(&self, answer: &AnyElement) -> Agreement {
        match non_blank(answer, "tag") {
            Some(tag) if self.0.iter().any(|known| known.eq_ignore_ascii_case(tag)) => {
                Agreement::Same
            }
            Some(_) if !self.0.is_empty() => Agreement::Different,
            _ => Agreement::Unknown,
        }
    }
}

fn non_blank<'e>(element: &'e AnyElement, attribute: &str) -> Option<&'e str> {
    element.attribute(attribute).map(str::trim).filter(|value| !value.is_empty())
}

/// Whether a connection may be written to.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Access {
    #[default]
    Any,
    ReadOnly,
    /// It was opened by one of several requests, of which only some were read-only.
    PerhapsReadOnly,
}

/// Where a request stands. Of two that a response fits, the one that comes first here gets it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    InTurn,
    Cancelled,
    /// The conversation has gone on without its answer, which may still come.
    PassedOver,
    /// It has had an answer that may have been another request's.
    Settled,
    /// It is part of a sequence, and waits for the `SequenceStart`.
    Collected,
}

pub(crate) struct Request {
    pub spot: Spot,
    pub element: AnyElement,
    pub service: Service,
    pub tags: Tags,
    /// What a `ConnectRequest` asks for.
    pub access: Access,
    /// Whether its answer may have been given to another request, whose answer it would then get.
    pub may_be_swapped: bool,
    pub standing: Standing,
    /// Whether it gets a warning if no answer comes.
    pub needs_answer: bool,
    pub is_in_sequence: bool,
    /// The answer that has settled it.
    pub settled_by: Option<Spot>,
    /// Whether that answer stands for good once a request that came after it has been answered.
    pub is_nearly_sure: bool,
    /// How many later transactions of its connection have been answered.
    pub overtaken_count: usize,
}

impl Request {
    pub fn new(spot: Spot, element: AnyElement, service: Service, tags: Tags) -> Self {
        let is_read_only = service == Service::Connect && is_true(&element, "readOnly");
        Self {
            access: if is_read_only { Access::ReadOnly } else { Access::Any },
            may_be_swapped: false,
            spot,
            element,
            service,
            tags,
            standing: Standing::InTurn,
            needs_answer: true,
            is_in_sequence: false,
            settled_by: None,
            is_nearly_sure: false,
            overtaken_count: 0,
        }
    }

    pub fn is_fitted_by(&self, response: &AnyElement, service: Service) -> bool {
        self.service == service && Misfit::between(&self.element, response).is_none()
    }

    pub fn node_id_agreement_with(&self, answer: &AnyElement) -> Agreement {
        let Some(given) = answer.attribute(NODE_ID) else { return Agreement::Unknown };
        match self.element.attribute(NODE_ID) {
            Some(asked) if asked == given => Agreement::Same,
            Some(_) => Agreement::Different,
            None => Agreement::Unknown,
        }
    }

    /// Whether the conversation has left it so far behind that a late response is hardly its own.
    /// One that a failure in doubt may be for is never stale: it may be all that is out of step.
    pub fn is_stale(&self) -> bool {
        const ENOUGH_OVERTAKEN: usize = 3;
        let is_in_doubt = self.standing == Standing::PassedOver && !self.needs_answer;
        self.overtaken_count >= ENOUGH_OVERTAKEN && !is_in_doubt
    }

    pub fn pass_over(&mut self) {
        if self.standing == Standing::InTurn {
            self.standing = Standing::PassedOver;
        }
    }

    /// It needs no other answer, but a response that fits it may still come.
    pub fn settle(&mut self, answer: Option<&Spot>) {
        self.standing = Standing::Settled;
        self.needs_answer = false;
        self.settled_by = answer.cloned();
    }

    /// Says of an answer that it is for this request.
    pub fn link(&self, answer: &Spot, transcript: &mut Transcript) {
        transcript.set_request(answer, Some(&self.spot));
        if self.may_be_swapped {
            transcript
                .note(answer, "it may instead answer a request that waited together with that one");
        }
    }

    pub fn give_up(self, why: &str, transcript: &mut Transcript) {
        if self.needs_answer {
            transcript.warning(&self.spot, Code::UnansweredRequest, why);
        }
    }
}
