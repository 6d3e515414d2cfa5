//! The identities in HART-IP replies that somebody else asked for.

use std::collections::HashMap;
use std::net::{IpAddr, SocketAddr};

use super::bus::SEND_TO_SUB_DEVICE;
use super::identity::short_tag;
use super::scan::Found;
use super::{Address, Identity, Response, Scanner};
use crate::comm::BusError;
use crate::comm::process::device_text;

const HEADER: usize = 8;
/// A message with one frame, or with several commands of version 2.
const MAX_MESSAGE: usize = 4096;
/// A segment from further back belongs to a new connection.
const MAX_REPEATED: usize = 1 << 20;
/// For streams, tags and devices each.
const MAX_KEPT: usize = 100_000;

/// The bridge, the card and the channel.
type Route = Option<(Address, u8, u8)>;

/// Who a reply is from. A polling address means something only on its own line.
type Sender = (IpAddr, Route, Address);

#[derive(Default)]
pub(crate) struct Listener {
    /// For each direction of a TCP connection, the next sequence number and the start of a message.
    streams: HashMap<(SocketAddr, SocketAddr), (u32, Vec<u8>)>,
    /// The device that last told its identity at each polling address.
    holders: HashMap<Sender, Address>,
    /// Each with its server, and whether its polling address has been seen.
    devices: Vec<(IpAddr, Found, bool)>,
    indices: HashMap<Address, usize>,
    /// The latest reply to command 13 or 20. It may come before the identity.
    tags: HashMap<(Sender, u8), String>,
    is_full: bool,
    has_cut_message: bool,
}

/// The length of the message that these bytes start. Servers use any port, so this tells HART-IP.
fn message_length(bytes: &[u8]) -> Option<usize> {
    match *bytes {
        [1 | 2, kind, 0..=5, _, _, _, high, low, ..] if matches!(kind & 15, 0..=3 | 15) => {
            Some(u16::from_be_bytes([high, low]).into())
                .filter(|own| (HEADER..=MAX_MESSAGE).contains(own))
        }
        [1 | 2, ..] if bytes.len() < HEADER => Some(HEADER),
        _ => None,
    }
}

impl Listener {
    /// Takes a UDP datagram, or a TCP segment with its sequence number.
    pub fn take(&mut self, from: SocketAddr, to: SocketAddr, sequence: Option<u32>, data: &[u8]) {
        let Some(start) = sequence.filter(|_| !data.is_empty()) else {
            self.take_messages(from.ip(), data);
            return;
        };
        let known = self.streams.remove(&(from, to));
        let is_wanted =
            known.is_some() || (message_length(data).is_some() && self.streams.len() < MAX_KEPT);
        let (next, begun) = known.unwrap_or((start, Vec::new()));
        let end = start.wrapping_add(data.len() as u32);
        let (next, joined) = match next.wrapping_sub(start) as usize {
            _ if !is_wanted => return,
            seen @ ..MAX_REPEATED => match data.get(seen..) {
                Some(new @ [_, ..]) => (end, [&begun, new].concat()),
                // It is sent again, or fills a gap late. Hearing a reply twice does no harm.
                _ => {
                    self.take_messages(from.ip(), data);
                    (next, begun)
                }
            },
            // After a gap, a segment most likely starts with a message.
            _ => (end, data.into()),
        };
        let rest = self.take_messages(from.ip(), &joined).into();
        self.streams.insert((from, to), (next, rest));
    }

    /// Returns the start of a message that is not whole.
    fn take_messages<'b>(&mut self, server: IpAddr, mut bytes: &'b [u8]) -> &'b [u8] {
        while let Some(length) = message_length(bytes) {
            let Some((message, rest)) = bytes.split_at_checked(length) else { return bytes };
            let is_passed_reply = matches!(message[1] & 15, 1 | 2) && message[2] == 3;
            // As in the client, the transport's checksum stands in for the frame's.
            if let (true, Ok(reply)) =
                (is_passed_reply, Response::from_unchecked_frame(&message[HEADER..]))
            {
                self.note(server, None, &reply);
            }
            bytes = rest;
        }
        &[]
    }

    fn note(&mut self, server: IpAddr, route: Route, reply: &Response) -> Option<()> {
        let data = Some(&reply.data[..]).filter(|_| !reply.is_error())?;
        let tag = match reply.command {
            0 | 11 | 21 => {
                let identity = Identity::from_command_0(data).ok().filter(|_| data[0] == 254)?;
                self.note_holder((server, route, reply.address), identity.address());
                let (_, found, is_polled) = self.device(server, &identity)?;
                (found.identity, found.has_revisions, found.problem) = (Some(identity), true, None);
                found.bridge = found.bridge.or(route);
                if let (Address::Short(address), false) = (reply.address, *is_polled) {
                    (found.polling_address, *is_polled) = (address, true);
                }
                return Some(());
            }
            84 => {
                let (_, found, _) =
                    self.device(server, &Identity::from_command_84(data.get(..44)?))?;
                found.long_tag = device_text(&data[12..44], false);
                found.bridge = Some((reply.address, data[2], data[3]));
                return Some(());
            }
            SEND_TO_SUB_DEVICE => {
                let ([card, channel], inner) = data.split_first_chunk()?;
                let inner = Response::from_unchecked_frame(inner).ok()?;
                return self.note(server, Some((reply.address, *card, *channel)), &inner);
            }
            13 => short_tag(data).ok()?,
            20 => device_text(data.get(..32)?, false),
            _ => return None,
        };
        self.is_full |= self.tags.len() >= MAX_KEPT;
        let polled = (server, route, reply.address);
        let unique = Some(reply.address).filter(|own| matches!(own, Address::Long(_)));
        let sender =
            unique.or(self.holders.get(&polled).copied()).map_or(polled, |own| (server, None, own));
        (!self.is_full).then(|| _ = self.tags.insert((sender, reply.command), tag))
    }

    /// The tags that have come from a polling address are those of the first device that is seen there.
    fn note_holder(&mut self, polled @ (server, _, address): Sender, device: Address) {
        if matches!(address, Address::Short(_)) && self.holders.len() < MAX_KEPT {
            self.holders.insert(polled, device);
            for command in [13, 20] {
                let tag = self.tags.remove(&(polled, command));
                self.tags.extend(tag.map(|own| (((server, None, device), command), own)));
            }
        }
    }

    /// Takes what a capture has kept of a longer packet.
    pub fn note_cut(&mut self, data: &[u8]) {
        self.has_cut_message |= message_length(data).is_some_and(|length| length > data.len());
    }

    fn device(
        &mut self,
        server: IpAddr,
        identity: &Identity,
    ) -> Option<&mut (IpAddr, Found, bool)> {
        self.is_full |= self.devices.len() >= MAX_KEPT;
        let count = Some(self.devices.len()).filter(|_| !self.is_full)?;
        let index = *self.indices.entry(identity.address()).or_insert(count);
        if index == count {
            let unknown = BusError::Invalid("the capture has only what its gateway knows".into());
            let (identity, problem) = (Some(identity.clone()), Some(unknown.into()));
            self.devices.push((server, Found { identity, problem, ..Found::default() }, false));
        }
        self.devices.get_mut(index)
    }

    pub fn into_scanner(self, is_whole: bool) -> Scanner {
        let complete = |(server, found, _): &(IpAddr, Found, bool)| {
            let mut found = found.clone();
            let identity = found.identity.clone().unwrap_or_default();
            // Some devices leave the first byte of their address zero.
            let mut shortened = identity.address();
            if let Address::Long([first, ..]) = &mut shortened {
                *first = 0;
            }
            let tag = |command| {
                let of = |address| self.tags.get(&((*server, None, address), command));
                of(identity.address()).or(of(shortened)).cloned()
            };
            let (short_tag, long_tag) = (tag(13), tag(20));
            found.short_tag = short_tag.unwrap_or_default();
            found.long_tag = long_tag.unwrap_or(found.long_tag);
            found.long_tag.retain(|_| identity.has_long_tag() || found.short_tag.is_empty());
            if let Some((bridge, ..)) = found.bridge {
                let bridge = self.indices.get(&bridge).map(|&index| &self.devices[index].1);
                found.polling_address = bridge.map_or(0, |own| own.polling_address);
            }
            found
        };
        let mut scanner = Scanner::new();
        scanner.found = self.devices.iter().map(complete).collect();
        scanner.is_incomplete = !is_whole || self.is_full || self.has_cut_message;
        scanner
    }
}
