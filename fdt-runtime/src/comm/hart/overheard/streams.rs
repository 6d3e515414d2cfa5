//! Finding HART-IP messages in captured datagrams and segments, and the HART replies in those.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::net::SocketAddr;

use crate::comm::hart::Response;

/// The version, the kind, the id, the status, and two bytes each of sequence number and length.
const HEADER_LENGTH: usize = 8;
/// Enough for a message with one frame, or with several commands of version 2.
const MAX_MESSAGE_LENGTH: usize = 4096;
/// A segment from further back than this is no repeat, but belongs to a new connection.
const MAX_REPEATED_BYTES: usize = 1 << 20;
const MAX_STREAMS: usize = 100_000;

// The kinds of message, in the lower half of their byte.
const KIND_BITS: u8 = 0x0F;
const REQUEST: u8 = 0;
const RESPONSE: u8 = 1;
const PUBLISH: u8 = 2;
const ERROR: u8 = 3;
const NAK: u8 = 15;

// The ids of messages.
/// The message that carries a HART frame.
const PASS_THROUGH: u8 = 3;
const HIGHEST_ID: u8 = 5;

/// The length of the message that these bytes start, or `None` if they do not look like HART-IP.
/// Servers use any port, so only the header can tell.
pub(super) fn message_length(bytes: &[u8]) -> Option<usize> {
    let has_known_version = matches!(bytes.first(), Some(1 | 2));
    if !has_known_version {
        return None;
    }
    let &[_, kind, id, _, _, _, length_high, length_low, ..] = bytes else {
        // The rest of the header may follow.
        return Some(HEADER_LENGTH);
    };

    let length = usize::from(u16::from_be_bytes([length_high, length_low]));
    let is_plausible = matches!(kind & KIND_BITS, REQUEST | RESPONSE | PUBLISH | ERROR | NAK)
        && id <= HIGHEST_ID
        && (HEADER_LENGTH..=MAX_MESSAGE_LENGTH).contains(&length);
    is_plausible.then_some(length)
}

/// Gives the reply in each whole message to `on_reply`. Returns the start of a last message that
/// is not whole.
pub(super) fn take_replies<'b>(
    mut bytes: &'b [u8],
    on_reply: &mut impl FnMut(&Response),
) -> &'b [u8] {
    while let Some(length) = message_length(bytes) {
        let Some((message, rest)) = bytes.split_at_checked(length) else { return bytes };
        let has_reply =
            matches!(message[1] & KIND_BITS, RESPONSE | PUBLISH) && message[2] == PASS_THROUGH;
        // As in the client, the transport's checksum stands in for the frame's.
        if has_reply && let Ok(reply) = Response::from_unchecked_frame(&message[HEADER_LENGTH..]) {
            on_reply(&reply);
        }
        bytes = rest;
    }
    &[]
}

/// One direction of a TCP connection.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Direction {
    pub from: SocketAddr,
    pub to: SocketAddr,
}

struct Stream {
    /// The sequence number of the next byte.
    next_sequence: u32,
    /// The start of a message that is not whole yet.
    begun: Vec<u8>,
}

/// The TCP streams that seem to carry HART-IP.
#[derive(Default)]
pub(super) struct Streams(HashMap<Direction, Stream>);

impl Streams {
    /// Gives the reply in each message that this segment completes to `on_reply`.
    pub fn take_segment(
        &mut self,
        direction: Direction,
        sequence: u32,
        data: &[u8],
        on_reply: &mut impl FnMut(&Response),
    ) {
        if data.is_empty() {
            return;
        }
        let has_room = self.0.len() < MAX_STREAMS;
        let stream = match self.0.entry(direction) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) if has_room && message_length(data).is_some() => {
                new.insert(Stream { next_sequence: sequence, begun: Vec::new() })
            }
            Entry::Vacant(_) => return,
        };

        // For a segment after a gap, this wraps around to a huge number.
        let repeated_bytes = stream.next_sequence.wrapping_sub(sequence) as usize;
        if repeated_bytes >= MAX_REPEATED_BYTES {
            // After a gap, a segment most likely starts with a message.
            stream.begun = data.into();
        } else if repeated_bytes < data.len() {
            stream.begun.extend(&data[repeated_bytes..]);
        } else {
            // It is sent again, or fills a gap late. Hearing a reply twice does no harm.
            take_replies(data, on_reply);
            return;
        }
        stream.next_sequence = sequence.wrapping_add(data.len() as u32);
        stream.begun = take_replies(&stream.begun, on_reply).into();
    }
}
