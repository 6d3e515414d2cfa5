//! All connections of a log, and an index of the requests that wait on them.

use std::collections::{BTreeMap, HashMap};

use crate::connection::{Connection, Origin, Request, Standing};
use crate::messages::{Handle, Protocol};
use crate::transcript::{MAX_WAIT, Spot, Transcript};

/// Past this number, those on which no request can be waiting any more are forgotten.
const MAX_CONNECTIONS: usize = 4 * MAX_WAIT;
/// So many of the latest requests are looked at for an answer that names no connection.
const MAX_SEARCHED: usize = 128;
/// The search ends after so many of other protocols.
const MAX_PASSED: usize = 512;
/// So many protocols are tried for a message that names none.
const MAX_PROTOCOLS: usize = 16;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub protocol: Protocol,
    pub name: Name,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Name {
    Handle(Handle),
    /// The place for a protocol's messages that have no reference.
    Unnamed,
    /// The place where a protocol's `ConnectRequest`s wait.
    Connects,
}

/// How to find a waiting request.
#[derive(Clone)]
pub(super) struct Ticket {
    pub key: Key,
    pub spot: Spot,
}

#[derive(Default)]
pub(super) struct Connections {
    all: HashMap<Key, Connection>,
    numbered_count: usize,
    /// The connections of each protocol that have come since its last `Abort` without a reference.
    abortable: HashMap<Protocol, Vec<Key>>,
    protocols: Vec<Protocol>,
    /// The requests by their index. Some of them may wait no more.
    tickets: BTreeMap<usize, Ticket>,
}

impl Connections {
    pub fn get(&self, key: &Key) -> Option<&Connection> {
        self.all.get(key)
    }

    pub fn get_mut(&mut self, key: &Key) -> Option<&mut Connection> {
        self.all.get_mut(key)
    }

    /// The connection with this key, which is added if there is none.
    pub fn get_or_add(&mut self, key: &Key, origin: Origin, first: &Spot) -> &mut Connection {
        if !self.all.contains_key(key) {
            self.register(key);
        }
        self.all.entry(key.clone()).or_insert_with(|| {
            let is_numbered = matches!(key.name, Name::Handle(_));
            self.numbered_count += usize::from(is_numbered);
            Connection::new(is_numbered.then_some(self.numbered_count), origin, first)
        })
    }

    fn register(&mut self, key: &Key) {
        if self.protocols.len() < MAX_PROTOCOLS && !self.protocols.contains(&key.protocol) {
            self.protocols.push(key.protocol.clone());
        }
        if matches!(key.name, Name::Handle(_)) {
            self.abortable.entry(key.protocol.clone()).or_default().push(key.clone());
        }
    }

    /// Drops a connection, because a new one has been given its reference.
    pub fn remove(&mut self, key: &Key, transcript: &mut Transcript) {
        if let Some(mut connection) = self.all.remove(key) {
            for request in connection.pairing.waiting.remove_all() {
                request.give_up("no answer has come", transcript);
            }
        }
    }

    /// The protocol in which this reference is known.
    pub fn protocol_with(&self, handle: &Handle) -> Option<Protocol> {
        let has_handle = |protocol: &&Protocol| {
            let key = Key { protocol: (*protocol).clone(), name: Name::Handle(handle.clone()) };
            self.all.contains_key(&key)
        };
        self.protocols.iter().find(has_handle).cloned()
    }

    pub fn abort_all_of(&mut self, protocol: &Protocol, abort: &Spot, transcript: &mut Transcript) {
        for key in self.abortable.remove(protocol).unwrap_or_default() {
            if let Some(connection) = self.all.get_mut(&key) {
                connection.abort(abort, transcript);
            }
        }
    }

    pub fn note_request(&mut self, ticket: Ticket) {
        self.tickets.insert(ticket.spot.index, ticket);
    }

    pub fn request(&self, ticket: &Ticket) -> Option<&Request> {
        self.all.get(&ticket.key)?.pairing.waiting.get(ticket.spot.index)
    }

    pub fn request_mut(&mut self, ticket: &Ticket) -> Option<&mut Request> {
        self.all.get_mut(&ticket.key)?.pairing.waiting.get_mut(ticket.spot.index)
    }

    /// The latest requests that have had no answer, the oldest first. `None` takes those of any
    /// protocol in XML.
    pub fn unanswered(&mut self, protocol: Option<&Protocol>) -> Unanswered {
        let is_wanted = |ticket: &Ticket| match protocol {
            Some(protocol) => ticket.key.protocol == *protocol,
            None => ticket.key.protocol != Protocol::HartFrames,
        };
        let mut unanswered = Unanswered { tickets: Vec::new(), is_complete: true };
        let mut answered = Vec::new();
        let mut passed_count = 0;
        for (&index, ticket) in self.tickets.iter().rev() {
            if unanswered.tickets.len() == MAX_SEARCHED || passed_count == MAX_PASSED {
                unanswered.is_complete = false;
                break;
            }
            if self.request(ticket).is_none_or(|request| request.standing == Standing::Settled) {
                answered.push(index);
            } else if is_wanted(ticket) {
                unanswered.tickets.push(ticket.clone());
            } else {
                passed_count += 1;
            }
        }
        for index in answered {
            self.tickets.remove(&index);
        }
        unanswered.tickets.reverse();
        unanswered
    }

    /// Gives up the requests before this index.
    pub fn give_up_before(&mut self, index: usize, why: &str, transcript: &mut Transcript) {
        while let Some(oldest) = self.tickets.first_entry()
            && *oldest.key() < index
        {
            let Ticket { key, spot } = oldest.remove();
            let Some(connection) = self.all.get_mut(&key) else { continue };
            if let Some(request) = connection.pairing.waiting.remove(spot.index) {
                request.give_up(why, transcript);
            }
        }
    }

    pub fn in_order_of_last_use(&mut self) -> Vec<(&Key, &mut Connection)> {
        let mut all: Vec<_> = self.all.iter_mut().collect();
        all.sort_by_key(|(_, connection)| connection.last_index);
        all
    }

    /// Keeps the memory bounded. Returns whether any connection has been forgotten.
    pub fn forget_silent(&mut self, now: usize) -> bool {
        let key_count: usize = self.abortable.values().take(MAX_PROTOCOLS).map(Vec::len).sum();
        if self.all.len().max(key_count) <= MAX_CONNECTIONS {
            return false;
        }
        let count_before = self.all.len();
        self.all.retain(|_, connection| connection.last_index + MAX_WAIT >= now);

        self.abortable.clear();
        let kept: Vec<Key> = self.all.keys().cloned().collect();
        for key in &kept {
            self.register(key);
        }
        self.all.len() < count_before
    }
}

pub(super) struct Unanswered {
    pub tickets: Vec<Ticket>,
    /// Whether there are no older ones.
    pub is_complete: bool,
}
