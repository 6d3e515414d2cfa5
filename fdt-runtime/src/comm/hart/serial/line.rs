//! Frames among the bytes of a line, which also has noise and echoes.

use crate::comm::DataError;
use crate::comm::hart::frame::{BURST, KIND_BITS, PREAMBLE, REPLY, REQUEST, header_length};
use crate::comm::hart::{Request, Response};

/// How many preamble bytes mark the start of a frame. A modem can swallow all the others.
const START_PREAMBLES: usize = 2;
/// The bits of a delimiter for the kind and for the physical layer, which is zero on this line.
const KIND_AND_LAYER_BITS: u8 = 0x1F;

/// The bytes that have come, from where a frame may start.
#[derive(Debug, Default)]
pub struct Line {
    bytes: Vec<u8>,
    /// What the last reply says, whether or not its checksum is right.
    pub(super) last: Option<Response>,
}

fn starts_frame(bytes: &[u8]) -> bool {
    let [PREAMBLE, PREAMBLE, delimiter] = bytes else { return false };
    matches!(delimiter & KIND_AND_LAYER_BITS, BURST | REQUEST | REPLY)
}

/// The frame that starts with the first byte, up to its checksum, if that much has come.
fn whole_frame(bytes: &[u8]) -> Option<&[u8]> {
    let header_length = header_length(bytes[0]);
    let byte_count = *bytes.get(header_length - 1)?;
    bytes.get(..header_length + usize::from(byte_count) + 1)
}

impl Line {
    /// Adds what has arrived.
    pub fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes);
    }

    /// After `next_frame` has given all, whether what is left may become a frame.
    pub fn is_in_frame(&self) -> bool {
        !self.bytes.is_empty()
    }

    /// The next reply or burst message. If `is_quiet`, no more of it will come.
    pub fn next_frame(&mut self, is_quiet: bool) -> Option<Result<Response, DataError>> {
        loop {
            if !self.skip_to_frame(is_quiet) {
                return None;
            }
            let bytes = &self.bytes[START_PREAMBLES..];
            let frame = match whole_frame(bytes) {
                Some(frame) => frame,
                None if is_quiet => bytes,
                None => return None,
            };
            let length = frame.len();
            let kind = frame[0] & KIND_BITS;
            self.last = Response::from_unchecked_frame(frame).ok();

            // A request is the echo of ours, or the other master's.
            if kind == REQUEST {
                let is_sound = Request::from_frame(frame).is_ok();
                self.discard_frame(length, is_sound);
                continue;
            }
            let reply = Response::from_frame(frame);
            self.discard_frame(length, reply.is_ok());
            // A damaged burst message must not pass for the polled device's reply.
            if reply.is_ok() || kind != BURST {
                return Some(reply);
            }
        }
    }

    /// Discards the noise before the next frame. Returns whether one starts.
    fn skip_to_frame(&mut self, is_quiet: bool) -> bool {
        if let Some(start) = self.bytes.windows(START_PREAMBLES + 1).position(starts_frame) {
            self.bytes.drain(..start);
            return true;
        }

        if is_quiet {
            self.bytes.clear();
        } else {
            // Preambles at the end may belong to a frame that is still to come.
            let tail = self.bytes.iter().rev().take(START_PREAMBLES);
            let preambles = tail.take_while(|&&byte| byte == PREAMBLE).count();
            self.bytes.drain(..self.bytes.len() - preambles);
        }
        false
    }

    /// Of a damaged frame only the start goes, since a real one may begin inside what looked like
    /// one.
    fn discard_frame(&mut self, length: usize, is_sound: bool) {
        let discarded = if is_sound { length } else { 1 };
        self.bytes.drain(..START_PREAMBLES + discarded);
    }
}
