//! Subscriptions to burst messages.
//!
//! On a wire, and from older servers, burst messages come without asking. A HART-IP server of HART
//! 7 has to be told to publish them, and then does so for all its devices.

use super::bridge::{Problem, Target, unless_lost};
use super::commands::{EXTENDED_COMMAND, READ_IDENTITY, WRITE_SUBSCRIPTION};
use super::frame::NOT_IMPLEMENTED;
use super::link::Link;
use super::{Address, Bus};
use crate::comm::{BusError, Failure};

/// What the connections of a channel share about burst messages.
#[derive(Debug, Default)]
pub(super) struct Bursts {
    /// For each subscription that a server has accepted, the server's address.
    publishers: Vec<Address>,
    /// How many came from a device that no connection is open to.
    pub unclaimed: u64,
}

impl Bursts {
    /// Subscribes a link to its device's burst messages. Returns whether the device is in burst
    /// mode.
    pub fn subscribe(&mut self, bus: &mut impl Bus, link: &mut Link) -> Result<bool, Problem> {
        // Every reply has the flag for burst mode, and command 0 is known to get one.
        let reply = link.target.beside(link.target.identified_at).send(bus, READ_IDENTITY, &[])?;
        if reply.is_from_nobody() {
            return Err(BusError::NoDevice.into());
        }

        if link.publisher.is_none()
            && let Some(server) = start_publishing(bus, link)?
        {
            self.publishers.push(server.request.address);
            link.publisher = Some(server);
        }
        link.is_subscribed = true;
        Ok(reply.burst_mode || link.has_burst)
    }

    /// Stops the link's server from publishing, unless another subscription still needs it.
    pub fn unsubscribe(&mut self, bus: &mut impl Bus, link: &mut Link) {
        link.is_subscribed = false;
        link.has_burst = false;
        let Some(server) = link.publisher.take() else { return };

        let address = server.request.address;
        if let Some(index) = self.publishers.iter().position(|publisher| *publisher == address) {
            self.publishers.swap_remove(index);
        }
        if !self.publishers.contains(&address) {
            // If the server goes on publishing, no harm is done: nobody is given the messages.
            _ = write_subscription(bus, &server, Publish::Nothing);
        }
    }
}

/// Asks the link's server to publish. Returns the server, or `None` if none needs asking.
fn start_publishing(bus: &mut impl Bus, link: &Link) -> Result<Option<Target>, Problem> {
    let server = link.target.bridges().last().unwrap_or(&link.target).clone();
    match unless_lost(write_subscription(bus, &server, Publish::ProcessData))? {
        Ok(()) => return Ok(Some(server)),
        Err(Failure::Refused(NOT_IMPLEMENTED) | Failure::Bus(BusError::Timeout)) => {}
        // A server from before HART 7 does not know the command, and may react in any way.
        Err(problem) => {
            if !is_before_hart_7(bus, link, &server)? {
                return Err(problem);
            }
        }
    }

    let was_asked_directly = server.request.address == link.identity.address();
    if was_asked_directly && !link.identity.is_bridge() {
        return Ok(start_hidden_gateway(bus, &server)?);
    }
    Ok(None)
}

fn is_before_hart_7(bus: &mut impl Bus, link: &Link, server: &Target) -> Result<bool, BusError> {
    let identity = match link.target.hop {
        Some(_) => unless_lost(server.clone().identify(bus))?.ok(),
        None => Some(link.identity.clone()),
    };
    Ok(identity.is_some_and(|identity| identity.universal_revision < 7))
}

/// A device that seems to be on the bus itself may be behind a gateway that passes commands on by
/// their address alone. Such a gateway is at polling address 0. Returns it, if it now publishes.
fn start_hidden_gateway(bus: &mut impl Bus, device: &Target) -> Result<Option<Target>, BusError> {
    let mut gateway = device.beside(Address::Short(0));
    if !unless_lost(gateway.identify(bus))?.is_ok_and(|identity| identity.is_bridge()) {
        return Ok(None);
    }
    match unless_lost(write_subscription(bus, &gateway, Publish::ProcessData))? {
        Ok(()) => Ok(Some(gateway)),
        Err(_) => Ok(None),
    }
}

/// The subscription flags of command 533.
enum Publish {
    Nothing = 0,
    ProcessData = 1,
}

fn write_subscription(bus: &mut impl Bus, server: &Target, what: Publish) -> Result<(), Problem> {
    const ALL_DEVICES: [u8; 5] = [0; 5];

    let flags = (what as u16).to_be_bytes();
    let data = [&WRITE_SUBSCRIPTION.to_be_bytes()[..], &ALL_DEVICES, &flags].concat();
    server.read(bus, EXTENDED_COMMAND, &data)?;
    Ok(())
}
