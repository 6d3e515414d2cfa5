//! The layers of a packet, down to UDP and TCP.

use std::net::{IpAddr, SocketAddr};

use crate::comm::dcp::ethernet::Frame;

pub(super) const ETHERNET: u16 = 1;
const IPV4: u16 = 0x0800;
const IPV6: u16 = 0x86DD;
const TCP: u8 = 6;
const UDP: u8 = 17;

fn bytes<const N: usize>(data: &[u8], at: usize) -> Option<[u8; N]> {
    data.get(at..)?.first_chunk().copied()
}

fn word(data: &[u8], at: usize) -> Option<u16> {
    bytes(data, at).map(u16::from_be_bytes)
}

type Unwrap = fn(&[u8]) -> Option<Frame<'_>>;

/// How to get at the frames of a link type, if it is known.
pub(super) fn link_layer(link: u16) -> Option<Unwrap> {
    fn after(data: &[u8], header: usize) -> Option<Frame<'_>> {
        Frame::from_ethernet(data.get(header..)?)
    }
    fn bare(data: &[u8]) -> Option<Frame<'_>> {
        Frame::new([0; 6], if data.first()? >> 4 == 6 { IPV6 } else { IPV4 }, data)
    }
    Some(match link {
        ETHERNET => |data| after(data, 0),
        // Loopback, and IP alone.
        0 | 108 => |data| bare(data.get(4..)?),
        12 | 101 | 228 | 229 => bare,
        // Linux's `any` interface, in two versions.
        113 => |data| Frame::new(bytes(data, 6)?, word(data, 14)?, data.get(16..)?),
        276 => |data| Frame::new(bytes(data, 12)?, word(data, 0)?, data.get(20..)?),
        // Hilscher's netANALYZER without and with the preamble, and other taps that keep that.
        240 => |data| after(data, 4),
        241 => |data| after(data, 12),
        274 => |data| after(data, 8),
        _ => return None,
    })
}

/// A UDP datagram or a TCP segment.
pub(super) struct Segment<'p> {
    pub from: SocketAddr,
    #[cfg_attr(not(feature = "capture"), expect(dead_code))]
    pub to: SocketAddr,
    /// TCP's.
    pub sequence: Option<u32>,
    pub data: &'p [u8],
    /// Whether the capture has kept only its start.
    #[cfg_attr(not(feature = "capture"), expect(dead_code))]
    pub is_cut: bool,
}

impl<'p> Segment<'p> {
    pub fn of(frame: &Frame<'p>) -> Option<Self> {
        let packet = frame.payload;
        let (protocol, from, to, start, end): (_, IpAddr, IpAddr, _, _) = match frame.kind {
            // The later fragments of a datagram have no ports.
            IPV4 if word(packet, 6)? & 0x1FFF == 0 => (
                *packet.get(9)?,
                bytes::<4>(packet, 12)?.into(),
                bytes::<4>(packet, 16)?.into(),
                usize::from(packet[0] & 15) * 4,
                usize::from(word(packet, 2)?),
            ),
            IPV6 => (
                *packet.get(6)?,
                bytes::<16>(packet, 8)?.into(),
                bytes::<16>(packet, 24)?.into(),
                40,
                40 + usize::from(word(packet, 4)?),
            ),
            _ => return None,
        };
        // A card that splits segments itself leaves the length zero.
        let body = packet.get(start..end).or(packet.get(start..))?;
        let (sequence, header) = match protocol {
            TCP => (Some(u32::from_be_bytes(bytes(body, 4)?)), usize::from(body.get(12)? >> 4) * 4),
            UDP => (None, 8),
            _ => return None,
        };
        let (from, to) = ((from, word(body, 0)?).into(), (to, word(body, 2)?).into());
        Some(Self { from, to, sequence, data: body.get(header..)?, is_cut: end > packet.len() })
    }
}
