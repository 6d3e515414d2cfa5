//! One message: what it says, and what it is for.

use std::sync::Arc;

use fdt_runtime::comm::hart::Address;
use fdt_runtime::{AnyElement, Uuid};
use fdt_xdr::conventions as names;

use crate::clock::Stamp;
use crate::step::Step;

/// What a log has in one place.
pub(crate) enum Entry {
    Message(Message),
    /// It looks like a document, and may have been any message.
    Unreadable(Step),
    /// It starts like a HART frame, but is none. It is not shown.
    DamagedFrame,
}

impl Entry {
    pub fn stamp(&self) -> Option<Stamp> {
        let Self::Message(message) = self else { return None };
        message.stamp()
    }

    /// Adds a note to the first of these entries that is shown.
    pub fn add_note_to_first(entries: &mut [Self], note: &str) {
        let first_step = entries.iter_mut().find_map(|entry| match entry {
            Self::Message(message) => Some(&mut message.step),
            Self::Unreadable(step) => Some(step),
            Self::DamagedFrame => None,
        });
        if let Some(step) = first_step {
            step.notes.push(note.into());
        }
    }
}

pub(crate) struct Message {
    /// The child of the root.
    pub element: AnyElement,
    pub role: Role,
    /// `None` if its root has no namespace, or that of the schema which all protocols share.
    pub protocol: Option<Protocol>,
    pub handle: Option<Handle>,
    pub step: Step,
}

impl Message {
    pub fn stamp(&self) -> Option<Stamp> {
        Stamp::parse(self.step.time_stamp.as_deref()?)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Protocol {
    /// The file name of a communication schema, in lower case.
    Schema(Arc<str>),
    /// HART as it is on the wire.
    HartFrames,
}

impl Protocol {
    /// Stands in until a message names one.
    pub fn unknown() -> Self {
        Self::Schema("".into())
    }
}

/// What a message calls its connection.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Handle {
    Reference(Uuid),
    /// A `communicationReference` that is no UUID.
    Text(Arc<str>),
    /// The two ends of a HART frame.
    Wire {
        device: Address,
        is_primary_master: bool,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Service {
    Connect,
    Disconnect,
    Subscription,
    Transaction,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Request(Service),
    Response(Service),
    /// It comes unasked, to a connection with a subscription.
    Burst,
    /// It comes unasked.
    Indication,
    /// An `fdt:CommunicationError`, which has no reference.
    Failure,
    SequenceBegin,
    SequenceEnd,
    SequenceStart,
    Cancel,
    /// Either side may send it.
    Abort,
}

impl Role {
    pub fn of(element: &AnyElement) -> Self {
        match element.name.local() {
            names::CONNECT_REQUEST => Self::Request(Service::Connect),
            names::CONNECT_RESPONSE => Self::Response(Service::Connect),
            names::DISCONNECT_REQUEST => Self::Request(Service::Disconnect),
            names::DISCONNECT_RESPONSE => Self::Response(Service::Disconnect),
            names::SUBSCRIBE_REQUEST | names::UNSUBSCRIBE_REQUEST => {
                Self::Request(Service::Subscription)
            }
            names::SUBSCRIBE_RESPONSE | names::UNSUBSCRIBE_RESPONSE => {
                Self::Response(Service::Subscription)
            }
            names::COMMUNICATION_ERROR => Self::Failure,
            names::SEQUENCE_BEGIN => Self::SequenceBegin,
            names::SEQUENCE_END => Self::SequenceEnd,
            names::SEQUENCE_START => Self::SequenceStart,
            names::CANCEL => Self::Cancel,
            names::ABORT => Self::Abort,
            _ if is_true(element, "burstFrame") => Self::Burst,
            name if name.ends_with(names::RESPONSE) => Self::Response(Service::Transaction),
            name if name.ends_with(names::INDICATION) => Self::Indication,
            _ => Self::Request(Service::Transaction),
        }
    }

    pub fn is_from_dtm(self) -> bool {
        matches!(self, Self::Request(_)) || self.is_control()
    }

    /// Whether a DTM sends it, and gets an answer only if it fails.
    pub fn is_control(self) -> bool {
        matches!(self, Self::SequenceBegin | Self::SequenceEnd | Self::SequenceStart | Self::Cancel)
    }

    pub fn is_answer(self) -> bool {
        matches!(self, Self::Response(_) | Self::Failure)
    }
}

pub(crate) fn child<'e>(element: &'e AnyElement, name: &str) -> Option<&'e AnyElement> {
    element.elements().find(|child| child.name.local() == name)
}

pub(crate) fn is_true(element: &AnyElement, attribute: &str) -> bool {
    element.attribute(attribute).is_some_and(|value| matches!(value.trim(), "1" | "true" | "-1"))
}

pub(crate) fn number<N: std::str::FromStr>(element: &AnyElement, attribute: &str) -> Option<N> {
    element.attribute(attribute)?.trim().parse().ok()
}

/// Whether a response says that the service was not carried out.
pub(crate) fn is_refusal(response: &AnyElement) -> bool {
    let is_nonzero = |code: &str| code.trim().bytes().any(|digit| digit != b'0');
    child(response, "ResponseError").is_some()
        || response.attribute("communicationError").is_some()
        || response.attribute("errorCode").is_some_and(is_nonzero)
}
