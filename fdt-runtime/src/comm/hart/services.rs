//! The HART messages of FDT, carried out on a bus.

use super::bus::{accepted, exchange};
use super::{Address, Bus, Identity, Request, Response};
use crate::Uuid;
use crate::base::data_types::{CommunicationData, CommunicationError};
use crate::comm::outline::node_id;
use crate::comm::protocol::{Notice, Reply, Services, holds_bus, not_this_service};
use crate::comm::{BusError, Channel, Protocol};
use crate::hart::communication::{
    Abort, ConnectResponse, DataExchangeResponse, DisconnectResponse, Fdt, FdtContent,
    SubscribeResponse, UnsubscribeResponse,
};

/// Keeps a device that never stops bursting from holding up the channel.
const MAX_BURSTS_PER_POLL: usize = 1024;

/// A channel on a HART bus.
pub fn channel<B: Bus>(bus: B) -> Channel<Hart<B>> {
    Channel::new(Hart(bus))
}

/// The [`Protocol`] of a HART channel.
#[derive(Debug)]
pub struct Hart<B>(B);

pub struct Link {
    /// Command 0, whose address and settings serve for all others.
    identify: Request,
    is_subscribed: bool,
    has_burst: bool,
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
    holds_bus!();

    fn open(&mut self, message: &Fdt, reference: Uuid) -> Result<(Option<Link>, Fdt), BusError> {
        let FdtContent::ConnectRequest(request) = &message.content else {
            return Err(not_this_service());
        };
        let address = request
            .long_address
            .as_ref()
            .map_or(Address::Short(request.short_address.short_address), Address::from);
        let mut identify = Request::new(address, 0, []);
        identify.primary_master = request.primary_master.unwrap_or(true);
        identify.preambles = request.preamble_count.unwrap_or(identify.preambles);

        let identity = Identity::from_command_0(accepted(&exchange(&mut self.0, &identify)?)?)?;
        let needs_long_frames = request.long_frame_required == Some(true);
        identify.address = if needs_long_frames {
            (&identity.long_address()).into()
        } else {
            identity.address_for_commands(address)
        };
        identify.preambles = identify.preambles.max(identity.preambles);

        let mut response = ConnectResponse::new(
            &request.tag,
            identify.preambles,
            identify.primary_master,
            reference,
            request.short_address.clone(),
        );
        (response.long_address, response.node_id) =
            (Some(identity.long_address()), node_id(message));
        response.short_address.extra.clear();
        Ok((Some(Link { identify, is_subscribed: false, has_burst: false }), Fdt::new(response)))
    }

    fn transact(&mut self, link: &mut Link, message: &Fdt) -> Result<Reply<Fdt>, BusError> {
        let (node_id, mut is_failure) = (node_id(message), false);
        let content: FdtContent = match &message.content {
            FdtContent::DataExchangeRequest(request) => {
                let data = request
                    .communication_data
                    .as_ref()
                    .map(|data| data.byte_array.clone())
                    .unwrap_or_default();
                let response = exchange(
                    &mut self.0,
                    &Request { command: request.command_number, data, ..link.identify.clone() },
                )?;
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
                // Any reply says whether the device is in burst mode.
                match exchange(&mut self.0, &link.identify) {
                    Ok(reply) => {
                        (link.is_subscribed, response.burst_mode_detected) =
                            (true, reply.burst_mode || link.has_burst)
                    }
                    Err(lost @ BusError::LinkLost(_)) => return Err(lost),
                    Err(cause) => {
                        response.communication_error =
                            Some(CommunicationError::from(&cause).communication_error)
                    }
                }
                response.into()
            }
            FdtContent::UnsubscribeRequest(request) => {
                (link.is_subscribed, link.has_burst) = (false, false);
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

    fn close(&mut self, _: Link, message: Option<&Fdt>) -> Result<Option<Fdt>, BusError> {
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
            for (reference, link) in
                links.iter_mut().filter(|(_, link)| link.identify.address == burst.address)
            {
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
