//! The HART messages of FDT, carried out on a bus.

use super::bridge::{Problem, Target, accepted, bus_error, unless_lost};
use super::{Address, Bus, Identity, Response, connect};
use crate::Uuid;
use crate::base::data_types::{CommunicationData, CommunicationError};
use crate::comm::outline::node_id;
use crate::comm::protocol::{Notice, Opening, Reply, Services, bus_in_field, not_this_service};
use crate::comm::{BusError, Channel, Failure, Protocol};
use crate::hart::communication::{
    Abort, ConnectResponse, DataExchangeResponse, DisconnectResponse, Fdt, FdtContent,
    SubscribeResponse, UnsubscribeResponse,
};

/// Keeps a device that never stops bursting from holding up the channel.
const MAX_BURSTS_PER_POLL: usize = 1024;

const EXTENDED_COMMAND: u8 = 31;
const WRITE_SUBSCRIPTION: u16 = 533;
const NOT_IMPLEMENTED: u8 = 64;

/// A channel on a HART bus.
pub fn channel<B: Bus>(bus: B) -> Channel<Hart<B>> {
    Channel::new(Hart(bus, Bursts::default()))
}

/// The [`Protocol`] of a HART channel.
#[derive(Debug)]
pub struct Hart<B>(B, Bursts);

#[derive(Debug, Default)]
struct Bursts {
    /// For each subscription that a server has accepted, the server's address.
    publishers: Vec<Address>,
    unclaimed: u64,
}

impl<B: Bus> Channel<Hart<B>> {
    /// How many burst messages came from a device that no connection is open to.
    pub fn unclaimed_bursts(&self) -> u64 {
        self.protocol().1.unclaimed
    }
}

pub struct Link {
    target: Target,
    identity: Identity,
    polling_address: Address,
    is_subscribed: bool,
    has_burst: bool,
    /// The server that was asked to publish for this link.
    publisher: Option<Target>,
}

impl Link {
    fn send(&self, bus: &mut impl Bus, command: u8, data: &[u8]) -> Result<Response, Problem> {
        let result = unless_lost(self.target.send(bus, command, data))?;
        let is_unanswered = match &result {
            Ok(response) => response.is_error(),
            Err(problem) => *problem == Failure::Bus(BusError::Timeout),
        };
        if command == 0 && is_unanswered && self.target.hop.is_none() {
            // Some devices answer it only in a short frame. Another may have that address.
            let is_own = |reply: &Response| {
                Identity::from_command_0(&reply.data)
                    .is_ok_and(|own| own.address() == self.identity.address())
            };
            let short = unless_lost(self.target.beside(self.polling_address).send(bus, 0, data))?;
            return short.ok().filter(is_own).map_or(result, Ok);
        }
        result
    }
}

/// Tells a HART-IP server whether to publish the process data of all its devices.
fn write_subscription(bus: &mut impl Bus, server: &Target, is_on: bool) -> Result<(), Problem> {
    let data =
        [&WRITE_SUBSCRIPTION.to_be_bytes()[..], &[0; 5], &u16::from(is_on).to_be_bytes()].concat();
    server.read(bus, EXTENDED_COMMAND, &data).map(drop)
}

impl<B: Bus> Hart<B> {
    /// Returns whether the device is in burst mode.
    fn subscribe(&mut self, link: &mut Link) -> Result<bool, Problem> {
        // Any reply says that.
        let reply = link.target.beside(link.target.identified_at).send(&mut self.0, 0, &[])?;
        let is_bursting = reply.burst_mode || link.has_burst;
        if reply.is_from_nobody() {
            accepted(reply)?;
        }
        if link.publisher.is_none() {
            link.publisher = self.find_publisher(link)?;
            self.1.publishers.extend(link.publisher.iter().map(|server| server.request.address));
        }
        link.is_subscribed = true;
        Ok(is_bursting)
    }

    /// On a wire, and on older servers, burst messages come without asking.
    fn find_publisher(&mut self, link: &Link) -> Result<Option<Target>, Problem> {
        let server = link.target.bridges().last().unwrap_or(&link.target).clone();
        match unless_lost(write_subscription(&mut self.0, &server, true))? {
            Ok(()) => return Ok(Some(server)),
            Err(Failure::Refused(NOT_IMPLEMENTED) | Failure::Bus(BusError::Timeout)) => {}
            Err(problem) => {
                let identity = match link.target.hop {
                    Some(_) => unless_lost(server.clone().identify(&mut self.0))?.ok(),
                    None => Some(link.identity.clone()),
                };
                if identity.is_none_or(|server| server.universal_revision >= 7) {
                    return Err(problem);
                }
            }
        }
        // A gateway that passes commands on by their address alone is at polling address 0.
        let mut gateway = server.beside(Address::Short(0));
        let is_hidden =
            server.request.address == link.identity.address() && !link.identity.is_bridge();
        let is_there = is_hidden
            && unless_lost(gateway.identify(&mut self.0))?.is_ok_and(|own| own.is_bridge());
        Ok((is_there && unless_lost(write_subscription(&mut self.0, &gateway, true))?.is_ok())
            .then_some(gateway))
    }

    fn unsubscribe(&mut self, link: &mut Link) {
        (link.is_subscribed, link.has_burst) = (false, false);
        let (Some(server), publishers) = (link.publisher.take(), &mut self.1.publishers) else {
            return;
        };
        let address = server.request.address;
        publishers
            .iter()
            .position(|known| *known == address)
            .map(|index| publishers.swap_remove(index));
        if !publishers.contains(&address) {
            // If it goes on publishing, that is only counted.
            _ = write_subscription(&mut self.0, &server, false);
        }
    }
}

fn data_exchange_response(response: &Response, reference: Uuid) -> DataExchangeResponse {
    let mut message = DataExchangeResponse::new(response.command, reference, response.status());
    message.communication_data =
        (!response.data.is_empty()).then(|| CommunicationData::new(&response.data[..]));
    message
}

impl<B: Bus> Protocol for Hart<B> {
    type Message = Fdt;
}

impl<B: Bus> Services<Fdt> for Hart<B> {
    type Link = Link;
    bus_in_field!(0);

    fn open(&mut self, message: &Fdt, reference: Uuid) -> Result<Opening<Link, Fdt>, BusError> {
        let FdtContent::ConnectRequest(request) = &message.content else {
            return Err(not_this_service());
        };
        let (mut target, identity) = connect::reach(&mut self.0, request).map_err(bus_error)?;
        if request.long_frame_required == Some(true) {
            target.request.address = identity.address();
        }

        let mut response = ConnectResponse::new(
            &request.tag,
            target.request.preambles,
            target.request.primary_master,
            reference,
            request.short_address.clone(),
        );
        (response.long_address, response.node_id) =
            (Some(identity.long_address()), node_id(message));
        response.short_address.extra.clear();
        let polling_address = Address::Short(request.short_address.short_address);
        let link = Link {
            target,
            identity,
            polling_address,
            is_subscribed: false,
            has_burst: false,
            publisher: None,
        };
        Ok(Opening { link: Some(link), response: Fdt::new(response) })
    }

    fn transact(&mut self, link: &mut Link, message: &Fdt) -> Result<Reply<Fdt>, BusError> {
        let (node_id, mut is_failure) = (node_id(message), false);
        let content: FdtContent = match &message.content {
            FdtContent::DataExchangeRequest(request) => {
                let data =
                    request.communication_data.as_ref().map_or(&[][..], |data| &data.byte_array);
                let response =
                    link.send(&mut self.0, request.command_number, data).map_err(bus_error)?;
                is_failure = response.is_error();
                let response = data_exchange_response(&response, request.communication_reference);
                DataExchangeResponse { node_id, command_number: request.command_number, ..response }
                    .into()
            }
            FdtContent::SubscribeRequest(request) => {
                let mut response = SubscribeResponse {
                    node_id,
                    ..SubscribeResponse::new(request.communication_reference, false)
                };
                match unless_lost(self.subscribe(link))?.map_err(bus_error) {
                    Ok(is_bursting) => response.burst_mode_detected = is_bursting,
                    Err(cause) => {
                        response.communication_error =
                            Some(CommunicationError::from(&cause).communication_error)
                    }
                }
                response.into()
            }
            FdtContent::UnsubscribeRequest(request) => {
                self.unsubscribe(link);
                UnsubscribeResponse {
                    node_id,
                    ..UnsubscribeResponse::new(request.communication_reference)
                }
                .into()
            }
            _ => return Err(not_this_service()),
        };
        Ok(Reply { message: Fdt::new(content), is_failure })
    }

    fn close(&mut self, mut link: Link, message: Option<&Fdt>) -> Result<Option<Fdt>, BusError> {
        self.unsubscribe(&mut link);
        let Some(message @ Fdt { content: FdtContent::DisconnectRequest(request), .. }) = message
        else {
            return Ok(None);
        };
        Ok(Some(Fdt::new(DisconnectResponse {
            node_id: node_id(message),
            ..DisconnectResponse::new(request.communication_reference)
        })))
    }

    fn poll(&mut self, links: &mut [(Uuid, &mut Link)]) -> Vec<Notice<Fdt>> {
        let mut notices = Vec::new();
        for _ in 0..MAX_BURSTS_PER_POLL {
            let burst = match self.0.next_burst() {
                Ok(Some(burst)) => burst,
                Err(lost @ BusError::LinkLost(_)) => {
                    notices.extend(
                        links.iter().map(|(reference, _)| Notice::Lost(*reference, lost.clone())),
                    );
                    break;
                }
                // A damaged burst message belongs to no connection that could be told.
                Ok(None) | Err(_) => break,
            };
            let is_its = |link: &Link| burst.address.may_be(link.target.request.address);
            self.1.unclaimed += u64::from(!links.iter().any(|(_, link)| is_its(link)));
            for (reference, link) in links.iter_mut().filter(|(_, link)| is_its(link)) {
                link.has_burst = true;
                if link.is_subscribed {
                    notices.push(Notice::Message(
                        *reference,
                        Fdt::new(data_exchange_response(&burst, *reference).with_burst_frame(true)),
                    ));
                }
            }
        }
        notices
    }

    fn abort_message(&self, reference: Uuid) -> Fdt {
        Fdt::new(Abort::new().with_communication_reference(reference))
    }

    fn error_message(&self, error: CommunicationError) -> Fdt {
        Fdt::new(error)
    }
}
