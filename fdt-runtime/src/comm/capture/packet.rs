//! The layers of a packet, down to UDP and TCP.

use std::net::{IpAddr, SocketAddr};

use crate::comm::dcp::ethernet::{Frame, Mac};

/// The numbers by which a capture says what its packets start with.
pub(super) mod link_type {
    pub const NULL: u16 = 0;
    pub const ETHERNET: u16 = 1;
    /// What most systems called `RAW` before that number was fixed.
    pub const OLD_RAW: u16 = 12;
    pub const RAW: u16 = 101;
    pub const LOOP: u16 = 108;
    pub const LINUX_SLL: u16 = 113;
    pub const RAW_IPV4: u16 = 228;
    pub const RAW_IPV6: u16 = 229;
    pub const NETANALYZER: u16 = 240;
    pub const NETANALYZER_TRANSPARENT: u16 = 241;
    pub const ETHERNET_MPACKET: u16 = 274;
    pub const LINUX_SLL2: u16 = 276;
    /// Our own, for a link that has no such number.
    pub const UNKNOWN: u16 = u16::MAX;
}

// The EtherTypes of IP.
const IPV4: u16 = 0x0800;
const IPV6: u16 = 0x86DD;

// The numbers by which IP says what it carries.
const TCP: u8 = 6;
const UDP: u8 = 17;

fn array_at<const N: usize>(data: &[u8], offset: usize) -> Option<[u8; N]> {
    data.get(offset..)?.first_chunk().copied()
}

fn word_at(data: &[u8], offset: usize) -> Option<u16> {
    array_at(data, offset).map(u16::from_be_bytes)
}

/// Finds the frame in a captured packet.
type FrameOf = fn(&[u8]) -> Option<Frame<'_>>;

/// How to get at the frames of a link type, if it is known.
pub(super) fn link_layer(link: u16) -> Option<FrameOf> {
    use link_type::*;

    Some(match link {
        ETHERNET => |packet| Frame::from_ethernet(packet),
        // A loopback interface puts the address family before the IP packet.
        NULL | LOOP => |packet| ip_as_frame(packet.get(4..)?),
        OLD_RAW | RAW | RAW_IPV4 | RAW_IPV6 => ip_as_frame,
        // Linux's `any` interface has a header of its own, with the sender and the EtherType.
        LINUX_SLL => {
            |packet| Frame::new(array_at(packet, 6)?, word_at(packet, 14)?, packet.get(16..)?)
        }
        LINUX_SLL2 => {
            |packet| Frame::new(array_at(packet, 12)?, word_at(packet, 0)?, packet.get(20..)?)
        }
        // Taps put a header of four bytes before the frame, or its preamble of eight, or both.
        NETANALYZER => |packet| Frame::from_ethernet(packet.get(4..)?),
        ETHERNET_MPACKET => |packet| Frame::from_ethernet(packet.get(8..)?),
        NETANALYZER_TRANSPARENT => |packet| Frame::from_ethernet(packet.get(12..)?),
        _ => return None,
    })
}

/// Makes up a frame for an IP packet that was captured without one.
fn ip_as_frame(packet: &[u8]) -> Option<Frame<'_>> {
    const NO_SENDER: Mac = [0; 6];
    let version = packet.first()? >> 4;
    Frame::new(NO_SENDER, if version == 6 { IPV6 } else { IPV4 }, packet)
}

struct IpHeader {
    protocol: u8,
    from: IpAddr,
    to: IpAddr,
    length: usize,
    /// The length of the header and the body together.
    packet_length: usize,
}

impl IpHeader {
    fn of_v4(packet: &[u8]) -> Option<Self> {
        // The later fragments of a datagram have no ports.
        let fragment_offset = word_at(packet, 6)? & 0x1FFF;
        if fragment_offset != 0 {
            return None;
        }
        Some(Self {
            protocol: *packet.get(9)?,
            from: array_at::<4>(packet, 12)?.into(),
            to: array_at::<4>(packet, 16)?.into(),
            length: usize::from(packet[0] & 0x0F) * 4,
            packet_length: usize::from(word_at(packet, 2)?),
        })
    }

    fn of_v6(packet: &[u8]) -> Option<Self> {
        const LENGTH: usize = 40;
        Some(Self {
            protocol: *packet.get(6)?,
            from: array_at::<16>(packet, 8)?.into(),
            to: array_at::<16>(packet, 24)?.into(),
            length: LENGTH,
            packet_length: LENGTH + usize::from(word_at(packet, 4)?),
        })
    }
}

/// A UDP datagram or a TCP segment.
pub(super) struct Segment<'p> {
    pub from: SocketAddr,
    #[cfg_attr(not(feature = "capture"), expect(dead_code))]
    pub to: SocketAddr,
    /// The sequence number of a TCP segment.
    pub sequence: Option<u32>,
    pub data: &'p [u8],
    /// Whether the capture has kept only its start.
    #[cfg_attr(not(feature = "capture"), expect(dead_code))]
    pub is_cut: bool,
}

impl<'p> Segment<'p> {
    pub fn of(frame: &Frame<'p>) -> Option<Self> {
        const UDP_HEADER_LENGTH: usize = 8;

        let packet = frame.payload;
        let ip = match frame.ether_type {
            IPV4 => IpHeader::of_v4(packet)?,
            IPV6 => IpHeader::of_v6(packet)?,
            _ => return None,
        };
        // The packet may be cut, and a card that splits segments itself leaves its length zero.
        let body = packet.get(ip.length..ip.packet_length).or(packet.get(ip.length..))?;

        let (sequence, header_length) = match ip.protocol {
            TCP => {
                let sequence = u32::from_be_bytes(array_at(body, 4)?);
                let header_words = body.get(12)? >> 4;
                (Some(sequence), usize::from(header_words) * 4)
            }
            UDP => (None, UDP_HEADER_LENGTH),
            _ => return None,
        };
        Some(Self {
            from: SocketAddr::new(ip.from, word_at(body, 0)?),
            to: SocketAddr::new(ip.to, word_at(body, 2)?),
            sequence,
            data: body.get(header_length..)?,
            is_cut: ip.packet_length > packet.len(),
        })
    }

    pub fn is_udp(&self) -> bool {
        self.sequence.is_none()
    }
}
