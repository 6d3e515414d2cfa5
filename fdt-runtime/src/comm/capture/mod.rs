//! Devices in a recording of a network.

mod file;
mod packet;

use std::io::Read;

use self::file::Problem;
use self::packet::{Segment, link_layer};
use super::dcp;
use crate::{Code, Error, Result};

/// What a recording shows of each protocol.
#[cfg(feature = "capture")]
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Capture {
    /// The stations that answered DCP Identify or a read of their I&M0.
    pub profinet: dcp::Scanner,
    /// The devices that told their identity over HART-IP, on TCP or UDP.
    pub hart: super::hart::Scanner,
}

#[cfg(feature = "capture")]
impl Capture {
    /// Reads a pcap, pcapng or snoop file, which may be gzipped. If it is cut short or damaged, the
    /// error comes with the devices before that place.
    pub fn read(file: impl Read) -> (Self, Result<()>) {
        let mut profinet = dcp::Scanner::new();
        let mut hart = super::hart::overheard::Listener::default();
        let outcome = read(file, &mut profinet, &mut |segment| {
            if segment.is_cut {
                hart.note_cut(segment.data);
            }
            hart.take(segment.from, segment.to, segment.sequence, segment.data);
        });
        (Self { profinet, hart: hart.into_scanner(outcome.is_ok()) }, outcome)
    }
}

impl dcp::Scanner {
    /// Takes the answers to DCP Identify and the I&M0 records in a pcap, pcapng or snoop file,
    /// which may be gzipped. If it is cut short or damaged, the stations before that place are
    /// kept.
    pub fn read_capture(&mut self, capture: impl Read) -> Result<()> {
        read(capture, self, &mut |_| {})
    }
}

/// Adds a capture's PROFINET stations to `stations`, and gives all of its UDP and TCP to
/// `on_segment`.
fn read(
    file: impl Read,
    stations: &mut dcp::Scanner,
    on_segment: &mut dyn FnMut(Segment<'_>),
) -> Result<()> {
    let mut tally = Tally::default();
    let mut records = dcp::overheard::Listener::default();
    let outcome = file::read(file, &mut |link, packet| {
        tally.packets += 1;
        let Some(frame_of) = link_layer(link) else {
            tally.unknown_link = Some(link);
            return;
        };
        tally.has_known_link = true;

        let Some(frame) = frame_of(packet) else { return };
        let problem = None;
        stations.add_answer(&frame, problem);

        let Some(segment) = Segment::of(&frame) else { return };
        if segment.is_udp() {
            records.take(frame.source, segment.from.ip(), segment.data);
        }
        on_segment(segment);
    });
    records.add_to(stations);

    let verdict = tally.verdict(outcome);
    stations.is_incomplete |= verdict.is_err();
    verdict
}

/// What the packets of a capture were like.
#[derive(Default)]
struct Tally {
    packets: u64,
    has_known_link: bool,
    /// The last link type that could not be read.
    unknown_link: Option<u16>,
}

impl Tally {
    /// Unknown link types are an error only if the capture has no other.
    fn verdict(&self, outcome: Result<(), Problem>) -> Result<()> {
        let message = match outcome {
            Ok(()) => match self.unknown_link {
                Some(link) if !self.has_known_link => {
                    format!("the capture has the link type {link}, expected Ethernet")
                }
                _ => return Ok(()),
            },
            Err(Problem::NoCapture) => {
                "this is no pcap or pcapng file; Wireshark's `editcap` converts other captures"
                    .into()
            }
            Err(Problem::Damaged(cause)) if cause.raw_os_error().is_some() => {
                return Err(Error::new(Code::Io, cause.to_string()));
            }
            Err(Problem::Damaged(cause)) => {
                let packets = self.packets;
                format!("the capture is cut short or damaged after {packets} packets: {cause}")
            }
        };
        Err(Error::new(Code::InvalidContainer, message))
    }
}
