//! The bytes of a HART-IP message: a header, and a body whose meaning depends on the id.

use crate::comm::BusError;

const VERSION: u8 = 1;
/// The version, the kind, the id, the status, and two bytes each of sequence number and length.
const HEADER_LENGTH: usize = 8;

// The kinds of message, in the lower half of their byte.
const KIND_BITS: u8 = 0x0F;
pub(super) const REQUEST: u8 = 0;
pub(super) const RESPONSE: u8 = 1;
/// A message that the server sends unasked.
pub(super) const PUBLISH: u8 = 2;
/// The server cannot take the request now.
pub(super) const NAK: u8 = 15;

// The ids of messages.
pub(super) const SESSION_INITIATE: u8 = 0;
pub(super) const SESSION_CLOSE: u8 = 1;
pub(super) const KEEP_ALIVE: u8 = 2;
/// The body is a HART frame.
pub(super) const PASS_THROUGH: u8 = 3;

#[derive(Debug)]
pub(super) struct Message {
    pub kind: u8,
    pub id: u8,
    pub status: u8,
    /// An answer repeats the number of its request.
    pub sequence: u16,
    pub body: Vec<u8>,
}

/// The bytes of a request. Its body is at most one HART frame, so the length always fits.
pub(super) fn request(id: u8, sequence: u16, body: &[u8]) -> Vec<u8> {
    let length = (HEADER_LENGTH + body.len()) as u16;
    [&[VERSION, REQUEST, id, 0][..], &sequence.to_be_bytes(), &length.to_be_bytes(), body].concat()
}

/// Takes the first message out of the bytes received so far, if all of it is there.
pub(super) fn take(received: &mut Vec<u8>) -> Result<Option<Message>, BusError> {
    let Some(&[version, kind, id, status, sequence_high, sequence_low, length_high, length_low]) =
        received.first_chunk()
    else {
        return Ok(None);
    };
    let length = usize::from(u16::from_be_bytes([length_high, length_low]));
    if !matches!(version, 1 | 2) || length < HEADER_LENGTH {
        // There is no telling where the next message starts.
        return Err(BusError::LinkLost(format!(
            "the server does not speak HART-IP (version {version}, length {length})"
        )));
    }
    if received.len() < length {
        return Ok(None);
    }

    Ok(Some(Message {
        kind: kind & KIND_BITS,
        id,
        status,
        sequence: u16::from_be_bytes([sequence_high, sequence_low]),
        body: received.drain(..length).skip(HEADER_LENGTH).collect(),
    }))
}
