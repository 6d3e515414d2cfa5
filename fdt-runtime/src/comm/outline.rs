//! What a message asks for, told by the names that all annexes share.

use fdt_xdr::conventions as names;
use fdt_xdr::datatype::binary::parse_uuid;
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::find_illegal_char;

use crate::binding::Events;
use crate::{Document, Options, Uuid};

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
    /// Without a reference, of all connections.
    Abort(Option<Uuid>),
    NotARequest,
}

/// The first child of a message's root, and its attributes that mean the same in every annex.
#[derive(Default)]
pub(super) struct Outline {
    element: Option<&'static Element>,
    reference: Option<Uuid>,
    sequence_time: Option<u32>,
    delay_time: Option<u32>,
    /// Unless a request built in code has one that XML cannot hold.
    pub node_id: Option<String>,
    started: usize,
}

impl Events for Outline {
    fn start(&mut self, _: &'static Schema, element: &'static Element) {
        self.started += 1;
        if self.started == 2 {
            self.element = Some(element);
        }
    }

    fn attribute(&mut self, slot: usize, text: &str) {
        let Some(element) = self.element.filter(|_| self.started == 2) else { return };
        match element.attributes[slot].name.as_str() {
            // No connection has the nil reference.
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

    pub fn service(&self) -> Service {
        let name = self.element.map_or("", |element| &element.name);
        let reference = match (name, self.reference) {
            (names::CONNECT_REQUEST, _) => return Service::Connect,
            (names::ABORT, reference) => return Service::Abort(reference),
            (_, Some(reference))
                if !names::ANSWER_ENDINGS.iter().any(|end| name.ends_with(end)) =>
            {
                reference
            }
            _ => return Service::NotARequest,
        };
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
