//! What a scan knows of one device, and the commands by which it learns that.

use std::fmt;

use super::bridge::{Problem, SubDevice, Target, bus_error, unless_lost};
use super::{Address, Bus, Identity};
use crate::comm::{BusError, Failure};
use crate::hart::scan_ident::ScanIdentification;

/// Where a device is connected to a bridge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Route {
    pub bridge: Address,
    pub card: u8,
    pub channel: u8,
}

/// As a tuple, which keeps the output of a scanner with many devices short.
impl fmt::Debug for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.bridge, self.card, self.channel).fmt(f)
    }
}

/// When to ask a device for its long tag.
#[derive(PartialEq)]
pub(super) enum LongTag {
    Always,
    IfShortTagIsEmpty,
}

/// What is known of one device.
#[derive(Debug, Clone, Default)]
pub(super) struct Found {
    /// The device's polling address, or that of the bridge that it is behind.
    pub polling_address: u8,
    pub identity: Option<Identity>,
    /// Whether the device itself has told its identity. A bridge does not know its revisions.
    pub has_revisions: bool,
    pub short_tag: String,
    pub long_tag: String,
    /// `None` for a device on the bus itself.
    pub bridge: Option<Route>,
    /// Why its identity or its tag is not known.
    pub problem: Option<Problem>,
    /// Why the long tag could not be read in the place of an empty short one. That is no error.
    pub long_tag_problem: Option<Problem>,
}

impl Found {
    /// Asks who is at a polling address, but not for the tags. Returns the device and how to reach
    /// it, or `None` if nobody is there.
    pub fn poll(
        bus: &mut impl Bus,
        polling_address: u8,
    ) -> Result<Option<(Self, Target)>, BusError> {
        let mut target = Target::at(Address::Short(polling_address));
        let mut device = Self { polling_address, ..Self::default() };
        match unless_lost(target.identify(bus))? {
            Ok(identity) => device.set_told_identity(identity),
            Err(Failure::Bus(BusError::Timeout | BusError::NoDevice)) => return Ok(None),
            Err(problem) => device.problem = Some(problem),
        }
        Ok(Some((device, target)))
    }

    /// As much as the bridge at this polling address knows of one of its devices.
    pub fn behind_bridge(polling_address: u8, sub_device: &SubDevice) -> Self {
        let route = sub_device.target.hop.as_ref().map(|hop| Route {
            bridge: hop.bridge.request.address,
            card: hop.card,
            channel: hop.channel,
        });
        Self {
            polling_address,
            identity: Some(sub_device.identity.clone()),
            long_tag: sub_device.long_tag.clone(),
            bridge: route,
            ..Self::default()
        }
    }

    /// Takes the device's own reply to command 0.
    pub fn set_told_identity(&mut self, identity: Identity) {
        self.identity = Some(identity);
        self.has_revisions = true;
    }

    pub fn tag(&self) -> &str {
        if self.short_tag.is_empty() { &self.long_tag } else { &self.short_tag }
    }

    pub fn is_bridge(&self) -> bool {
        self.identity.as_ref().is_some_and(Identity::is_bridge)
    }

    fn can_have_long_tag(&self) -> bool {
        self.identity.as_ref().is_some_and(Identity::has_long_tag)
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        let (Some(identity), Some(other_identity)) = (&self.identity, &other.identity) else {
            return false;
        };
        // Before HART 5 the long address need not be unique, so there the tag counts too.
        identity.address() == other_identity.address()
            && (identity.universal_revision >= 5 || self.tag() == other.tag())
    }

    /// The error to list the device with.
    pub fn error(&self) -> Option<BusError> {
        match self.problem.clone()? {
            // That a device refuses one command does not cast doubt on the identity that is known.
            Failure::Refused(_) if self.identity.is_some() => None,
            problem => Some(bus_error(problem)),
        }
    }

    /// The device's entry in the annex's scan document.
    pub fn entry(&self) -> ScanIdentification {
        let identity = self.identity.clone().unwrap_or_default();
        let misfit = identity.check_fit(self.tag()).err().map(BusError::from);
        // The schema requires the revisions. An error keeps the zeros there from being matched.
        let no_revisions =
            if self.has_revisions { None } else { self.problem.clone().map(bus_error) };

        let mut entry = identity.entry(self.polling_address, self.tag());
        entry.communication_error =
            self.error().or(misfit).or(no_revisions).map(|cause| (&cause).into());
        entry
    }

    /// Reads the tags. It fails only if the link is lost.
    pub fn read_tags(
        &mut self,
        bus: &mut impl Bus,
        target: &Target,
        long_tag: LongTag,
    ) -> Result<(), BusError> {
        match unless_lost(target.short_tag(bus))? {
            Ok(tag) => self.short_tag = tag,
            Err(problem) => self.problem = Some(problem),
        }

        let wants_long_tag = long_tag == LongTag::Always || self.short_tag.is_empty();
        if !(wants_long_tag && self.can_have_long_tag()) {
            return Ok(());
        }
        match unless_lost(target.long_tag(bus))? {
            Ok(tag) => {
                // A long tag makes up for a short one that could not be read.
                if !tag.is_empty() {
                    self.problem = None;
                }
                self.long_tag = tag;
            }
            // The device has a tag already, or a reason why it has none.
            Err(_) if !self.short_tag.is_empty() || self.problem.is_some() => {}
            Err(busy @ Failure::Bus(BusError::Busy)) => self.problem = Some(busy),
            Err(problem) => self.long_tag_problem = Some(problem),
        }
        Ok(())
    }

    /// Asks a device behind a bridge for what the bridge does not know. It fails only if the link
    /// is lost.
    pub fn complete(&mut self, bus: &mut impl Bus, target: &mut Target) -> Result<(), BusError> {
        match unless_lost(target.identify(bus))? {
            Ok(identity) => self.set_told_identity(identity),
            Err(problem) => {
                self.problem = Some(problem);
                return Ok(());
            }
        }

        if self.long_tag.is_empty() {
            self.read_tags(bus, target, LongTag::IfShortTagIsEmpty)?;
        } else if !self.can_have_long_tag() {
            self.short_tag = unless_lost(target.short_tag(bus))?.unwrap_or_default();
            self.drop_made_up_long_tag();
        }
        Ok(())
    }

    /// For a device that is too old to have a long tag, a bridge makes one up of the tag and the
    /// descriptor. The real tag is better, if it is known.
    pub fn drop_made_up_long_tag(&mut self) {
        if !self.can_have_long_tag() && !self.short_tag.is_empty() {
            self.long_tag.clear();
        }
    }
}
