//! What a message asks for, told by the names that all annexes share.
//!
//! An annex is the part of the standard for one protocol, with its schemas.

use fdt_xdr::conventions as names;
use fdt_xdr::datatype::binary::parse_uuid;
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::find_illegal_char;

use crate::binding::Events;
use crate::{Document, Options, Uuid};

/// What a message asks for. Each `Uuid` is the communication reference of a connection.
pub(super) enum Service {
    Connect,
    Disconnect(Uuid),
    /// Waits its turn, and can be part of a sequence.
    Transaction(Uuid),
    /// Is carried out at once, also while a sequence is collected.
    Subscription(Uuid),
    SequenceBegin {
        reference: Uuid,
        limit_ms: Option<u32>,
        delay_ms: Option<u32>,
    },
    SequenceEnd(Uuid),
    SequenceStart(Uuid),
    Cancel(Uuid),
    /// Without a reference, it aborts all connections.
    Abort(Option<Uuid>),
    NotARequest,
}

impl Service {
    /// The connection that the message names.
    pub fn reference(&self) -> Option<Uuid> {
        match *self {
            Self::Disconnect(reference)
            | Self::Transaction(reference)
            | Self::Subscription(reference)
            | Self::SequenceBegin { reference, .. }
            | Self::SequenceEnd(reference)
            | Self::SequenceStart(reference)
            | Self::Cancel(reference)
            | Self::Abort(Some(reference)) => Some(reference),
            Self::Connect | Self::Abort(None) | Self::NotARequest => None,
        }
    }
}

/// The first child of a message's root, and its attributes that mean the same in every annex.
#[derive(Default)]
pub(super) struct Outline {
    element: Option<&'static Element>,
    reference: Option<Uuid>,
    sequence_time: Option<u32>,
    delay_time: Option<u32>,
    /// `None` also if a request that was built in code has one that XML cannot hold.
    pub node_id: Option<String>,
    started_elements: usize,
}

impl Events for Outline {
    fn start(&mut self, _: &'static Schema, element: &'static Element) {
        self.started_elements += 1;
        if self.is_at_first_child() {
            self.element = Some(element);
        }
    }

    fn attribute(&mut self, slot: usize, text: &str) {
        if !self.is_at_first_child() {
            return;
        }
        let Some(element) = self.element else { return };
        match element.attributes[slot].name.as_str() {
            // No connection has the nil reference, so one that cannot be read matches none.
            names::REFERENCE => {
                self.reference = Some(parse_uuid(text).map_or(Uuid::nil(), Uuid::from_bytes))
            }
            names::SEQUENCE_TIME => self.sequence_time = text.parse().ok(),
            names::DELAY_TIME => self.delay_time = text.parse().ok(),
            names::NODE_ID if find_illegal_char(text).is_none() => self.node_id = Some(text.into()),
            _ => {}
        }
    }

    fn end(&mut self, _: &str) {}
}

impl Outline {
    pub fn of(message: &impl Document) -> Self {
        let mut outline = Self::default();
        message.emit_root(&Options::new(), &mut outline);
        outline
    }

    /// The root is the first element to start, and its first child the second.
    fn is_at_first_child(&self) -> bool {
        self.started_elements == 2
    }

    pub fn service(&self) -> Service {
        let name = self.element.map_or("", |element| &element.name);
        if name == names::CONNECT_REQUEST {
            return Service::Connect;
        }
        if name == names::ABORT {
            return Service::Abort(self.reference);
        }
        if names::ANSWER_ENDINGS.iter().any(|ending| name.ends_with(ending)) {
            return Service::NotARequest;
        }

        let Some(reference) = self.reference else { return Service::NotARequest };
        match name {
            names::DISCONNECT_REQUEST => Service::Disconnect(reference),
            names::SUBSCRIBE_REQUEST | names::UNSUBSCRIBE_REQUEST => {
                Service::Subscription(reference)
            }
            names::SEQUENCE_BEGIN => Service::SequenceBegin {
                reference,
                limit_ms: self.sequence_time,
                delay_ms: self.delay_time,
            },
            names::SEQUENCE_END => Service::SequenceEnd(reference),
            names::SEQUENCE_START => Service::SequenceStart(reference),
            names::CANCEL => Service::Cancel(reference),
            _ => Service::Transaction(reference),
        }
    }
}

/// A request's `nodeId`, for its answer.
pub(super) fn node_id(request: &impl Document) -> Option<String> {
    Outline::of(request).node_id
}
