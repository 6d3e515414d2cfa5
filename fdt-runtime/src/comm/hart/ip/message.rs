//! The header of version, type, id, status, sequence number and length, and what follows it.

use crate::comm::BusError;

const VERSION: u8 = 1;
const HEADER: usize = 8;

pub(super) const REQUEST: u8 = 0;
pub(super) const RESPONSE: u8 = 1;
pub(super) const PUBLISH: u8 = 2;
pub(super) const NAK: u8 = 15;

pub(super) const SESSION_INITIATE: u8 = 0;
pub(super) const SESSION_CLOSE: u8 = 1;
pub(super) const KEEP_ALIVE: u8 = 2;
pub(super) const PASS_THROUGH: u8 = 3;

#[derive(Debug)]
pub(super) struct Message {
    pub kind: u8,
    pub id: u8,
    pub status: u8,
    pub sequence: u16,
    pub body: Vec<u8>,
}

/// The body is at most one HART frame, so the length always fits.
pub(super) fn request(id: u8, sequence: u16, body: &[u8]) -> Vec<u8> {
    let length = (HEADER + body.len()) as u16;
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
    if !matches!(version, 1 | 2) || length < HEADER {
        // There is no telling where the next message starts.
        return Err(BusError::LinkLost(format!(
            "the server does not speak HART-IP (version {version}, length {length})"
        )));
    }
    Ok((length <= received.len()).then(|| Message {
        kind: kind & 0x0F,
        id,
        status,
        sequence: u16::from_be_bytes([sequence_high, sequence_low]),
        body: received.drain(..length).skip(HEADER).collect(),
    }))
}
