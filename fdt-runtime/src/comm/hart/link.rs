//! What a HART channel keeps for one connection.

use super::bridge::{Problem, Target, unless_lost};
use super::commands::READ_IDENTITY;
use super::{Address, Bus, Identity, Response};
use crate::comm::{BusError, Failure};

pub struct Link {
    pub(super) target: Target,
    pub(super) identity: Identity,
    /// The polling address that the `ConnectRequest` named.
    polling_address: Address,
    /// Whether the DTM wants the device's burst messages.
    pub(super) is_subscribed: bool,
    /// Whether a burst message has come from the device.
    pub(super) has_burst: bool,
    /// The server that was asked to publish for this link.
    pub(super) publisher: Option<Target>,
}

impl Link {
    pub(super) fn new(target: Target, identity: Identity, polling_address: Address) -> Self {
        Self {
            target,
            identity,
            polling_address,
            is_subscribed: false,
            has_burst: false,
            publisher: None,
        }
    }

    /// Sends a DTM's command. Returns the device's reply, also if that is a refusal.
    pub(super) fn send(
        &self,
        bus: &mut impl Bus,
        command: u8,
        data: &[u8],
    ) -> Result<Response, Problem> {
        let result = unless_lost(self.target.send(bus, command, data))?;
        let is_unanswered = match &result {
            Ok(response) => response.is_error(),
            Err(problem) => *problem == Failure::Bus(BusError::Timeout),
        };

        // Some devices answer command 0 only in a short frame.
        if command == READ_IDENTITY && is_unanswered && self.target.hop.is_none() {
            let polled = self.target.beside(self.polling_address);
            // Another device may have that polling address.
            if let Ok(response) = unless_lost(polled.send(bus, READ_IDENTITY, data))?
                && let Ok(identity) = Identity::from_command_0(&response.data)
                && identity.address() == self.identity.address()
            {
                return Ok(response);
            }
        }
        result
    }

    /// Whether a burst message may be from this link's device.
    pub(super) fn is_source_of(&self, burst: &Response) -> bool {
        burst.address.may_be(self.target.request.address)
    }
}
