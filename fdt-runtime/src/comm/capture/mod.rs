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
        let outcome =
            read(file, &mut profinet, &mut |Segment { from, to, sequence, data, is_cut }| {
                if is_cut {
                    hart.note_cut(data);
                }
                hart.take(from, to, sequence, data)
            });
        (Self { profinet, hart: hart.into_scanner(outcome.is_ok()) }, outcome)
    }
}

impl dcp::Scanner {
    /// Takes the answers to DCP Identify and the I&M0 records in a pcap, pcapng or snoop file, which
    /// may be gzipped. If it is cut short or damaged, the stations before that place are kept.
    pub fn read_capture(&mut self, capture: impl Read) -> Result<()> {
        read(capture, self, &mut |_| {})
    }
}

fn read(
    file: impl Read,
    stations: &mut dcp::Scanner,
    other: &mut dyn FnMut(Segment<'_>),
) -> Result<()> {
    let (mut packets, mut has_known_link, mut unknown_link) = (0_u64, false, None);
    let mut records = dcp::overheard::Listener::default();
    let read = file::read(file, &mut |link, packet| {
        packets += 1;
        let Some(frame_of) = link_layer(link) else { return unknown_link = Some(link) };
        has_known_link = true;
        let Some(frame) = frame_of(packet) else { return };
        stations.add_answer(&frame, None);
        if let Some(segment) = Segment::of(&frame) {
            if segment.sequence.is_none() {
                records.take(frame.source, segment.from.ip(), segment.data);
            }
            other(segment);
        }
    });
    records.add_to(stations);
    let problem = match (read, unknown_link.filter(|_| !has_known_link)) {
        (Ok(()), None) => return Ok(()),
        (Ok(()), Some(link)) => format!("the capture has the link type {link}, expected Ethernet"),
        (Err(Problem::NoCapture), _) => {
            "this is no pcap or pcapng file; Wireshark's `editcap` converts other captures".into()
        }
        (Err(Problem::Damaged(cause)), _) if cause.raw_os_error().is_some() => {
            stations.is_incomplete = true;
            return Err(Error::new(Code::Io, cause.to_string()));
        }
        (Err(Problem::Damaged(cause)), _) => {
            format!("the capture is cut short or damaged after {packets} packets: {cause}")
        }
    };
    stations.is_incomplete = true;
    Err(Error::new(Code::InvalidContainer, problem))
}
