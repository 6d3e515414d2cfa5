//! The identities in HART-IP replies that somebody else asked for.

mod devices;
mod streams;

use std::net::SocketAddr;

use self::devices::Devices;
use self::streams::{Direction, Streams, message_length, take_replies};
use super::{Response, Scanner};

/// Collects HART devices from the UDP and TCP of a capture.
#[derive(Default)]
pub(crate) struct Listener {
    streams: Streams,
    devices: Devices,
    has_cut_message: bool,
}

impl Listener {
    /// Takes a UDP datagram, or a TCP segment with its sequence number.
    pub fn take(&mut self, from: SocketAddr, to: SocketAddr, sequence: Option<u32>, data: &[u8]) {
        let route = None;
        let mut on_reply = |reply: &Response| self.devices.note_reply(from.ip(), route, reply);
        match sequence {
            Some(sequence) => {
                self.streams.take_segment(Direction { from, to }, sequence, data, &mut on_reply)
            }
            None => _ = take_replies(data, &mut on_reply),
        }
    }

    /// Takes what a capture has kept of a longer packet, to see whether a message was cut.
    pub fn note_cut(&mut self, data: &[u8]) {
        self.has_cut_message |= message_length(data).is_some_and(|length| length > data.len());
    }

    /// A scanner with the devices that were heard. `is_whole` says whether the capture could be
    /// read to its end.
    pub fn into_scanner(self, is_whole: bool) -> Scanner {
        let mut scanner = Scanner::new();
        scanner.found = self.devices.to_found();
        scanner.is_incomplete = !is_whole || self.devices.is_full() || self.has_cut_message;
        scanner
    }
}
