//! The messages of HART-IP, as far as the tests' own servers need them. Those servers must
//! not use our code for them, because that is what is tested.

use std::io::Read;
use std::net::TcpStream;
use std::ops::Range;

const HEADER_LENGTH: usize = 8;

// Where the header has its fields.
const VERSION: usize = 0;
const TYPE: usize = 1;
const ID: usize = 2;
const SEQUENCE_NUMBER: Range<usize> = 4..6;
/// The low byte of the length of the whole message, which is enough here.
const LENGTH: usize = 7;

// The types of messages.
const RESPONSE: u8 = 1;
const PUBLISH: u8 = 2;

/// The id of a message whose body is a HART frame.
const PASS_THROUGH: u8 = 3;

/// A header and a body.
pub struct Message {
    pub bytes: Vec<u8>,
}

impl Message {
    /// The next message. `None` once the other side has closed the connection.
    pub fn read(stream: &mut TcpStream) -> Option<Self> {
        let mut bytes = vec![0; HEADER_LENGTH];
        stream.read_exact(&mut bytes).ok()?;
        bytes.resize(bytes[LENGTH].into(), 0);
        stream.read_exact(&mut bytes[HEADER_LENGTH..]).unwrap();
        Some(Self { bytes })
    }

    pub fn is_response(&self) -> bool {
        self.bytes[TYPE] == RESPONSE
    }

    /// Whether a device has sent it unasked.
    pub fn is_published(&self) -> bool {
        self.bytes[TYPE] == PUBLISH
    }

    pub fn is_pass_through(&self) -> bool {
        self.bytes[ID] == PASS_THROUGH
    }

    pub fn body(&self) -> &[u8] {
        &self.bytes[HEADER_LENGTH..]
    }

    /// The command in the HART frame of a pass-through message.
    pub fn command(&self) -> u8 {
        // A frame starts with a delimiter, whose highest bit tells how long the address after it is.
        let frame = self.body();
        let address_length = if frame[0] & 0x80 == 0 { 1 } else { 5 };
        frame[1 + address_length]
    }

    /// The successful response to this request.
    pub fn response(&self, body: &[u8]) -> Self {
        let mut bytes = vec![0; HEADER_LENGTH];
        bytes[VERSION] = 1;
        bytes[TYPE] = RESPONSE;
        bytes[ID] = self.bytes[ID];
        bytes[SEQUENCE_NUMBER].copy_from_slice(&self.bytes[SEQUENCE_NUMBER]);
        bytes[LENGTH] = (HEADER_LENGTH + body.len()) as u8;
        bytes.extend(body);
        Self { bytes }
    }
}
