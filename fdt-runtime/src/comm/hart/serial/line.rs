//! Frames among the bytes of a line, which also has noise and echoes.

use crate::comm::DataError;
use crate::comm::hart::frame::{PREAMBLE, header_length};
use crate::comm::hart::{Request, Response};

/// The bytes that have come, from where a frame may start.
#[derive(Debug, Default)]
pub struct Line {
    bytes: Vec<u8>,
    /// What the last reply says, whether or not its checksum is right.
    pub(super) last: Option<Response>,
}

/// A modem can swallow all preambles but two.
fn starts_frame(bytes: &[u8]) -> bool {
    matches!(bytes, [PREAMBLE, PREAMBLE, delimiter] if matches!(delimiter & 0x1F, 1 | 2 | 6))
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
            let Some(start) = self.bytes.windows(3).position(starts_frame) else {
                let preambles = self
                    .bytes
                    .iter()
                    .rev()
                    .take(2)
                    .take_while(|&&byte| byte == PREAMBLE && !is_quiet);
                self.bytes.drain(..self.bytes.len() - preambles.count());
                return None;
            };
            self.bytes.drain(..start);
            let (bytes, is_request) = (&self.bytes[2..], self.bytes[2] & 7 == 2);
            let is_burst = bytes[0] & 7 == 1;
            let header = header_length(bytes[0]);
            let whole = bytes
                .get(header - 1)
                .and_then(|&count| bytes.get(..header + usize::from(count) + 1));
            let frame = whole.or(is_quiet.then_some(bytes))?;
            let reply = (!is_request).then(|| Response::from_frame(frame));
            let is_sound =
                reply.as_ref().map_or_else(|| Request::from_frame(frame).is_ok(), Result::is_ok);
            self.last = Response::from_unchecked_frame(frame).ok();
            // A real frame may start inside what only looked like one.
            self.bytes.drain(..2 + if is_sound { frame.len() } else { 1 });
            // A damaged burst message must not pass for the polled device's reply.
            if reply.is_some() && (is_sound || !is_burst) {
                return reply;
            }
        }
    }
}
