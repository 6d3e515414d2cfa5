//! Opening a connection. A `ConnectRequest` has no reference yet, so it waits with the others of its
//! protocol. Its response is known by its tag, its address or its `nodeId`.

use fdt_runtime::Code;

use super::connections::{Connections, Key, Name, Ticket};
use crate::connection::{
    Access, Agreement, Connection, Event, Origin, Outcome, Request, Standing, Tags, Unseen,
};
use crate::messages::{Handle, Protocol, Service, is_refusal};
use crate::transcript::{Spot, Transcript};

/// What the request says of the connection that it opens.
#[derive(Default)]
struct Asked {
    request: Option<Spot>,
    tags: Tags,
    access: Access,
}

impl Asked {
    fn by(request: &Request, response: &Event) -> Self {
        Self {
            request: Some(request.spot.clone()),
            tags: Tags::of_any([&request.tags, &Tags::of(&response.element)]),
            access: request.access,
        }
    }
}

pub(super) struct Connects<'r> {
    pub connections: &'r mut Connections,
    pub transcript: &'r mut Transcript,
    pub key: Key,
    pub log_starts_with_connect: bool,
}

impl<'r> Connects<'r> {
    pub fn key_for(protocol: Protocol) -> Key {
        Key { protocol, name: Name::Connects }
    }

    pub fn take_request(&mut self, event: Event) {
        let connecting = self.connections.get_or_add(&self.key, Origin::Several, &event.spot);
        connecting.last_index = event.spot.index;
        connecting.pairing.decide_close_call(self.transcript);
        connecting.pairing.unseen.note_request();

        let tags = Tags::of(&event.element);
        for older in connecting.pairing.waiting.iter_mut() {
            // The DTM tries again, or has learnt that it failed.
            if !older.needs_answer {
                older.pass_over();
            }
        }
        let request = Request::new(event.spot.clone(), event.element, Service::Connect, tags);
        connecting.pairing.waiting.add(request, self.transcript);
        self.connections.note_request(Ticket { key: self.key.clone(), spot: event.spot });
    }

    /// Returns the request that the response answers.
    pub fn take_response(&mut self, event: &Event, handle: Option<Handle>) -> Option<Spot> {
        let key = handle.map(|handle| Key { name: Name::Handle(handle), ..self.key.clone() });
        let is_taken = |key: &Key| self.connections.get(key).is_some_and(Connection::is_open);
        let is_reference_taken = key.as_ref().is_some_and(is_taken);

        let asked = self.pair(event, is_reference_taken)?;
        let Some(key) = key else { return asked.request };
        if is_refusal(&event.element) {
            self.note_refused(&key, &event.spot);
            return asked.request;
        }

        let number = if is_reference_taken {
            self.share(&key, &asked, event)
        } else {
            self.open(&key, &asked, &event.spot)
        };
        self.transcript.set_connection(&event.spot, number);
        if let Some(request) = &asked.request {
            self.transcript.set_connection(request, number);
        }
        asked.request
    }

    /// `None` if no request can have been waiting, which has been reported.
    fn pair(&mut self, event: &Event, is_reference_taken: bool) -> Option<Asked> {
        let Event { spot, element: response, .. } = event;
        let connecting = self.connections.get_or_add(&self.key, Origin::Several, spot);
        connecting.last_index = spot.index;
        let pairing = &mut connecting.pairing;

        let may_be_its_request = |request: &Request| {
            request.standing == Standing::InTurn
                && request.tags.agreement_with(response) != Agreement::Different
        };
        let is_awaited =
            self.log_starts_with_connect && pairing.waiting.iter().any(may_be_its_request);
        let is_repeated = is_reference_taken && pairing.unseen == Unseen::AfterResponse;
        let may_be_unseen = pairing.unseen.may_wait() && !is_awaited && !is_repeated;
        let outcome =
            pairing.take_response(spot, response, Service::Connect, may_be_unseen, self.transcript);
        pairing.unseen.note_response();

        match outcome {
            Outcome::Answered(request) => Some(self.asked_by(request, event)),
            Outcome::AnsweredOldest { request, others } => {
                Some(self.asked_by_one_of(request, &others, event))
            }
            Outcome::Mismatched(request) => Some(Asked {
                request: Some(request),
                tags: Tags::of(response),
                access: Access::Any,
            }),
            Outcome::Excused => Some(Asked { tags: Tags::of(response), ..Asked::default() }),
            Outcome::Unexpected => {
                let message = "no request is waiting for this response";
                self.transcript.error(spot, Code::UnexpectedResponse, message);
                (!is_reference_taken).then(Asked::default)
            }
        }
    }

    fn asked_by(&mut self, mut request: Request, response: &Event) -> Asked {
        let asked = Asked::by(&request, response);
        // A channel may give the tag that the device really has. But the response with the tag that
        // was asked for may also be still to come.
        if request.tags.agreement_with(&response.element) == Agreement::Different
            && let Some(connecting) = self.connections.get_mut(&self.key)
        {
            request.settle(Some(&response.spot));
            connecting.pairing.waiting.add(request, self.transcript);
        }
        asked
    }

    /// Stations answer in any order. So each of these requests stands for any of them from now on.
    fn asked_by_one_of(&mut self, oldest: Request, others: &[Spot], response: &Event) -> Asked {
        let mut asked = Asked::by(&oldest, response);
        let Some(connecting) = self.connections.get_mut(&self.key) else { return asked };
        let pairing = &mut connecting.pairing;
        let rivals: Vec<_> =
            others.iter().filter_map(|spot| pairing.waiting.get(spot.index)).collect();
        if let [newest] = rivals[..]
            && newest.element == oldest.element
        {
            // The DTM may have tried again, because the first got no answer.
            pairing.keep_open(&response.spot, oldest, &others[0]);
            return asked;
        }

        asked.tags = Tags::of_any(rivals.iter().map(|rival| &rival.tags).chain([&asked.tags]));
        if rivals.iter().any(|rival| rival.access != asked.access) {
            asked.access = Access::PerhapsReadOnly;
        }
        for spot in others {
            let Some(rival) = pairing.waiting.get_mut(spot.index) else { continue };
            rival.tags = asked.tags.clone();
            rival.access = asked.access;
            rival.may_be_swapped = true;
        }
        let note = format!("it also fits the request on {}", others[0].name_for(&response.spot));
        self.transcript.note(&response.spot, &note);
        asked
    }

    fn open(&mut self, key: &Key, asked: &Asked, response: &Spot) -> Option<usize> {
        self.connections.remove(key, self.transcript);
        let connection = self.connections.get_or_add(key, Origin::Connect, response);
        connection.tags = asked.tags.clone();
        connection.access = asked.access;
        connection.number
    }

    /// Gives a new connection the reference of one that is open.
    fn share(&mut self, key: &Key, asked: &Asked, response: &Event) -> Option<usize> {
        let connection = self.connections.get_mut(key)?;
        let number = connection.number?;
        let message = format!("connection c{number} has this reference too, and has not ended");
        // If it is the same device again, the program may have been restarted without a disconnect.
        let is_other_device = connection.origin == Origin::Connect
            && connection.tags.are_of_another_device_than(&asked.tags);
        if is_other_device {
            self.transcript.error(&response.spot, Code::DuplicateReference, &message);
        } else {
            self.transcript.warning(&response.spot, Code::DuplicateReference, &message);
        }
        connection.share();
        Some(number)
    }

    /// A refusal has a reference too, which must not be used.
    fn note_refused(&mut self, key: &Key, response: &Spot) {
        let is_nil = matches!(key.name, Name::Handle(Handle::Reference(uuid)) if uuid.is_nil());
        if !is_nil && self.connections.get(key).is_none() {
            self.connections
                .get_or_add(key, Origin::Connect, response)
                .abort(response, self.transcript);
        }
    }
}
