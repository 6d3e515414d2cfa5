//! The HART messages of FDT, carried out on a bus.

use super::bridge::{bus_error, unless_lost};
use super::bursts::Bursts;
use super::connect::{Reached, reach};
use super::link::Link;
use super::{Address, Bus, Response};
use crate::Uuid;
use crate::base::data_types::{CommunicationData, CommunicationError};
use crate::comm::outline::node_id;
use crate::comm::protocol::{Notice, Opening, Reply, Services, bus_in_field, not_this_service};
use crate::comm::{BusError, Channel, Protocol};
use crate::hart::communication::{
    Abort, ConnectResponse, DataExchangeRequest, DataExchangeResponse, DisconnectResponse, Fdt,
    FdtContent, SubscribeResponse, UnsubscribeResponse,
};

/// Keeps a device that never stops bursting from holding up the channel.
const MAX_BURSTS_PER_POLL: usize = 1024;

/// A channel on a HART bus.
pub fn channel<B: Bus>(bus: B) -> Channel<Hart<B>> {
    Channel::new(Hart(bus, Bursts::default()))
}

/// The [`Protocol`] of a HART channel.
#[derive(Debug)]
pub struct Hart<B>(B, Bursts);

impl<B: Bus> Channel<Hart<B>> {
    /// How many burst messages came from a device that no connection is open to.
    pub fn unclaimed_bursts(&self) -> u64 {
        let Hart(_, bursts) = self.protocol();
        bursts.unclaimed
    }
}

fn exchange_data(
    bus: &mut impl Bus,
    link: &Link,
    request: &DataExchangeRequest,
    node_id: Option<String>,
) -> Result<Reply<Fdt>, BusError> {
    let data = request.communication_data.as_ref().map_or(&[][..], |data| &data.byte_array);
    let reply = link.send(bus, request.command_number, data).map_err(bus_error)?;

    let mut response = data_exchange_response(&reply, request.communication_reference);
    response.node_id = node_id;
    // A device that could not read the request may have echoed another number.
    response.command_number = request.command_number;
    Ok(Reply { message: Fdt::new(response), is_failure: reply.is_error() })
}

fn data_exchange_response(reply: &Response, reference: Uuid) -> DataExchangeResponse {
    let mut response = DataExchangeResponse::new(reply.command, reference, reply.status());
    if !reply.data.is_empty() {
        response.communication_data = Some(CommunicationData::new(&reply.data[..]));
    }
    response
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
        let Reached { mut target, identity } = reach(self.bus_mut(), request).map_err(bus_error)?;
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
        response.long_address = Some(identity.long_address());
        response.node_id = node_id(message);
        // Undeclared content that a lenient read has kept would make the response invalid.
        response.short_address.extra.clear();

        let link = Link::new(target, identity, Address::Short(request.short_address.short_address));
        Ok(Opening { link: Some(link), response: Fdt::new(response) })
    }

    fn transact(&mut self, link: &mut Link, message: &Fdt) -> Result<Reply<Fdt>, BusError> {
        let Self(bus, bursts) = self;
        let node_id = node_id(message);
        match &message.content {
            FdtContent::DataExchangeRequest(request) => exchange_data(bus, link, request, node_id),
            FdtContent::SubscribeRequest(request) => {
                let mut response = SubscribeResponse::new(request.communication_reference, false);
                response.node_id = node_id;
                match unless_lost(bursts.subscribe(bus, link))? {
                    Ok(is_bursting) => response.burst_mode_detected = is_bursting,
                    Err(problem) => {
                        let error = CommunicationError::from(&bus_error(problem));
                        response.communication_error = Some(error.communication_error);
                    }
                }
                Ok(Reply { message: Fdt::new(response), is_failure: false })
            }
            FdtContent::UnsubscribeRequest(request) => {
                bursts.unsubscribe(bus, link);
                let mut response = UnsubscribeResponse::new(request.communication_reference);
                response.node_id = node_id;
                Ok(Reply { message: Fdt::new(response), is_failure: false })
            }
            _ => Err(not_this_service()),
        }
    }

    fn close(&mut self, mut link: Link, message: Option<&Fdt>) -> Result<Option<Fdt>, BusError> {
        let Self(bus, bursts) = self;
        bursts.unsubscribe(bus, &mut link);

        let Some(message) = message else { return Ok(None) };
        let FdtContent::DisconnectRequest(request) = &message.content else { return Ok(None) };
        let mut response = DisconnectResponse::new(request.communication_reference);
        response.node_id = node_id(message);
        Ok(Some(Fdt::new(response)))
    }

    fn poll(&mut self, links: &mut [(Uuid, &mut Link)]) -> Vec<Notice<Fdt>> {
        let Self(bus, bursts) = self;
        let mut notices = Vec::new();
        for _ in 0..MAX_BURSTS_PER_POLL {
            let burst = match bus.next_burst() {
                Ok(Some(burst)) => burst,
                Err(lost @ BusError::LinkLost(_)) => {
                    for (reference, _) in links {
                        notices.push(Notice::Lost(*reference, lost.clone()));
                    }
                    break;
                }
                // A damaged burst message belongs to no connection that could be told.
                Ok(None) | Err(_) => break,
            };

            let mut is_claimed = false;
            for (reference, link) in links.iter_mut().filter(|(_, link)| link.is_source_of(&burst))
            {
                is_claimed = true;
                link.has_burst = true;
                if link.is_subscribed {
                    let response =
                        data_exchange_response(&burst, *reference).with_burst_frame(true);
                    notices.push(Notice::Message(*reference, Fdt::new(response)));
                }
            }
            if !is_claimed {
                bursts.unclaimed += 1;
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
