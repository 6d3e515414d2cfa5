//! Piecing devices together from replies, which a capture has in any order.

use std::collections::HashMap;
use std::net::IpAddr;

use crate::comm::BusError;
use crate::comm::hart::commands::{
    READ_IDENTITY, READ_IDENTITY_BY_LONG_TAG, READ_IDENTITY_BY_TAG, READ_LONG_TAG,
    READ_SUB_DEVICE_SUMMARY, READ_TAG, SEND_TO_SUB_DEVICE,
};
use crate::comm::hart::found::{Found, Route};
use crate::comm::hart::identity::{SubDeviceSummary, long_tag, short_tag};
use crate::comm::hart::{Address, Identity, Response};

/// The limit for devices, for tags and for polling addresses, each.
const MAX_KEPT: usize = 100_000;
/// The first byte of every reply to command 0.
const IDENTITY_MARK: u8 = 254;

/// Who a reply is from. A polling address means something only on its own line.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Sender {
    server: IpAddr,
    route: Option<Route>,
    address: Address,
}

impl Sender {
    /// A long address needs no route to tell it from others.
    fn unique(server: IpAddr, long_address: Address) -> Self {
        Self { server, route: None, address: long_address }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TagKind {
    Short,
    Long,
}

struct Heard {
    /// The server through which it was first heard.
    server: IpAddr,
    /// Without the tags that the device itself has told.
    found: Found,
    /// Whether it has answered at a polling address.
    is_polled: bool,
}

#[derive(Default)]
pub(super) struct Devices {
    heard: Vec<Heard>,
    /// Where each device is in `heard`, by its long address.
    indices: HashMap<Address, usize>,
    /// The long address of the device that last told its identity at each polling address.
    holders: HashMap<Sender, Address>,
    /// The latest tags. They are kept apart, because they may come before the identity.
    tags: HashMap<(Sender, TagKind), String>,
    is_full: bool,
}

impl Devices {
    /// Whether a limit was reached, so that replies may have been passed over.
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    /// Takes a reply. `route` says which bridge has passed it on, if any.
    pub fn note_reply(&mut self, server: IpAddr, route: Option<Route>, reply: &Response) {
        if reply.is_error() {
            return;
        }
        let sender = Sender { server, route, address: reply.address };
        let data = &reply.data[..];

        match reply.command {
            READ_IDENTITY | READ_IDENTITY_BY_TAG | READ_IDENTITY_BY_LONG_TAG => {
                if data.first() == Some(&IDENTITY_MARK)
                    && let Ok(identity) = Identity::from_command_0(data)
                {
                    self.note_identity(sender, identity);
                }
            }
            READ_TAG => {
                if let Ok(tag) = short_tag(data) {
                    self.note_tag(sender, TagKind::Short, tag);
                }
            }
            READ_LONG_TAG => {
                if let Ok(tag) = long_tag(data) {
                    self.note_tag(sender, TagKind::Long, tag);
                }
            }
            READ_SUB_DEVICE_SUMMARY => {
                if let Ok(summary) = SubDeviceSummary::read(data) {
                    self.note_summary(sender, summary);
                }
            }
            SEND_TO_SUB_DEVICE => {
                if let &[card, channel, ref frame @ ..] = data
                    && let Ok(passed_on) = Response::from_unchecked_frame(frame)
                {
                    let route = Route { bridge: reply.address, card, channel };
                    self.note_reply(server, Some(route), &passed_on);
                }
            }
            _ => {}
        }
    }

    fn note_identity(&mut self, sender: Sender, identity: Identity) {
        self.note_holder(sender, identity.address());
        let Some(Heard { found, is_polled, .. }) = self.find_or_add(sender.server, &identity)
        else {
            return;
        };
        found.set_told_identity(identity);
        found.problem = None;
        found.bridge = found.bridge.or(sender.route);
        if let Address::Short(polling_address) = sender.address
            && !*is_polled
        {
            found.polling_address = polling_address;
            *is_polled = true;
        }
    }

    /// Notes which device is at a polling address. It gets any tags that came from there before.
    fn note_holder(&mut self, sender: Sender, long_address: Address) {
        if matches!(sender.address, Address::Long(_)) || self.holders.len() >= MAX_KEPT {
            return;
        }
        self.holders.insert(sender, long_address);
        for kind in [TagKind::Short, TagKind::Long] {
            if let Some(tag) = self.tags.remove(&(sender, kind)) {
                self.tags.insert((Sender::unique(sender.server, long_address), kind), tag);
            }
        }
    }

    fn note_tag(&mut self, sender: Sender, kind: TagKind, tag: String) {
        self.is_full |= self.tags.len() >= MAX_KEPT;
        if self.is_full {
            return;
        }
        let long_address = match sender.address {
            Address::Long(_) => Some(sender.address),
            Address::Short(_) => self.holders.get(&sender).copied(),
        };
        let owner = long_address.map_or(sender, |address| Sender::unique(sender.server, address));
        self.tags.insert((owner, kind), tag);
    }

    fn note_summary(&mut self, bridge: Sender, summary: SubDeviceSummary) {
        let SubDeviceSummary { card, channel, identity, long_tag, .. } = summary;
        if let Some(Heard { found, .. }) = self.find_or_add(bridge.server, &identity) {
            found.long_tag = long_tag;
            found.bridge = Some(Route { bridge: bridge.address, card, channel });
        }
    }

    /// Finds a device, or adds it if it is new. `None` once a limit has been reached.
    fn find_or_add(&mut self, server: IpAddr, identity: &Identity) -> Option<&mut Heard> {
        self.is_full |= self.heard.len() >= MAX_KEPT;
        if self.is_full {
            return None;
        }

        let index = *self.indices.entry(identity.address()).or_insert(self.heard.len());
        if index == self.heard.len() {
            // This problem stands until the device itself tells its identity.
            let problem = BusError::Invalid("the capture has only what its gateway knows".into());
            let found = Found {
                identity: Some(identity.clone()),
                problem: Some(problem.into()),
                ..Found::default()
            };
            self.heard.push(Heard { server, found, is_polled: false });
        }
        self.heard.get_mut(index)
    }

    /// The devices, in the order in which they were first heard of.
    pub fn to_found(&self) -> Vec<Found> {
        self.heard.iter().map(|heard| self.completed(heard)).collect()
    }

    /// A device with its tags, and with the polling address of its bridge if it has one.
    fn completed(&self, heard: &Heard) -> Found {
        let mut found = heard.found.clone();
        if let Some(tag) = self.tag_of(heard, TagKind::Short) {
            found.short_tag = tag.clone();
        }
        if let Some(tag) = self.tag_of(heard, TagKind::Long) {
            found.long_tag = tag.clone();
        }
        found.drop_made_up_long_tag();

        if let Some(route) = found.bridge {
            let bridge = self.indices.get(&route.bridge).map(|&index| &self.heard[index].found);
            found.polling_address = bridge.map_or(0, |bridge| bridge.polling_address);
        }
        found
    }

    fn tag_of(&self, heard: &Heard, kind: TagKind) -> Option<&String> {
        let address = heard.found.identity.as_ref()?.address();
        // Some devices leave the first byte of their address zero.
        let mut shortened = address;
        if let Address::Long([first, ..]) = &mut shortened {
            *first = 0;
        }
        let tag_from = |address| self.tags.get(&(Sender::unique(heard.server, address), kind));
        tag_from(address).or(tag_from(shortened))
    }
}
