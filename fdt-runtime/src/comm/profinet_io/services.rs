//! The PROFINET IO messages of FDT, carried out on a bus.

use crate::Uuid;
use crate::base::data_types::{CommunicationData, CommunicationError};
use crate::comm::outline::node_id;
use crate::comm::protocol::{Notice, Opening, Reply, Services, bus_in_field, not_this_service};
use crate::comm::{BusError, Channel, Failure, Protocol};
use crate::profinet_io::communication::{
    Abort, ConnectRequest, ConnectResponse, DisconnectResponse, Fdt, FdtContent, ReadRequest,
    ReadResponse, ResponseError, WriteRequest, WriteResponse,
};

/// The record services of an IO controller or supervisor.
pub trait Bus {
    /// What the bus keeps for one connection.
    type Connection;

    /// Connects to a device.
    fn connect(
        &mut self,
        request: &ConnectRequest,
    ) -> Result<Self::Connection, Failure<ResponseError>>;

    /// Reads a record. The channel cuts it to `max_length`, if there is one.
    fn read(
        &mut self,
        connection: &mut Self::Connection,
        record: Record,
        max_length: Option<u32>,
    ) -> Result<Vec<u8>, Failure<ResponseError>>;

    /// Writes a record. It is never called for a read-only connection.
    fn write(
        &mut self,
        connection: &mut Self::Connection,
        record: Record,
        data: &[u8],
    ) -> Result<(), Failure<ResponseError>>;

    /// Ends a connection, for whatever reason. By default, it is dropped.
    fn disconnect(&mut self, connection: Self::Connection) -> Result<(), Failure<ResponseError>> {
        drop(connection);
        Ok(())
    }

    /// Checks a connection at each poll. An error aborts it.
    fn check(&mut self, _connection: &mut Self::Connection) -> Result<(), BusError> {
        Ok(())
    }
}

forward_bus! {
    type Connection;
    fn connect(request: &ConnectRequest) -> Result<Self::Connection, Failure<ResponseError>>;
    fn read(connection: &mut Self::Connection, record: Record, max_length: Option<u32>) -> Result<Vec<u8>, Failure<ResponseError>>;
    fn write(connection: &mut Self::Connection, record: Record, data: &[u8]) -> Result<(), Failure<ResponseError>>;
    fn disconnect(connection: Self::Connection) -> Result<(), Failure<ResponseError>>;
    fn check(connection: &mut Self::Connection) -> Result<(), BusError>;
}

/// Where a record is in a device.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Record {
    /// The application process identifier.
    pub api: u32,
    /// The slot.
    pub slot: u16,
    /// The subslot.
    pub sub_slot: u16,
    /// The number of the record.
    pub index: u16,
}

/// A channel on a PROFINET IO bus.
pub fn channel<B: Bus>(bus: B) -> Channel<ProfinetIo<B>> {
    Channel::new(ProfinetIo(bus))
}

/// The [`Protocol`] of a PROFINET IO channel.
#[derive(Debug)]
pub struct ProfinetIo<B>(B);

/// What the channel keeps for one connection.
pub struct Link<C> {
    connection: C,
    is_read_only: bool,
}

/// What a device answers to a write that it does not permit.
fn access_denied() -> ResponseError {
    const READ_WRITE_ERROR: u8 = 0x80;
    const ACCESS_DENIED: u16 = 0xB6;
    ResponseError::new(READ_WRITE_ERROR, ACCESS_DENIED, 0)
}

impl<B: Bus> ProfinetIo<B> {
    fn read(
        &mut self,
        link: &mut Link<B::Connection>,
        request: &ReadRequest,
    ) -> Result<ReadResponse, BusError> {
        let ReadRequest { api, slot, sub_slot, index, communication_reference, .. } = *request;
        let record = Record { api, slot, sub_slot, index };
        let max_length = request.length.filter(|&length| length > 0);

        match Failure::split(self.0.read(&mut link.connection, record, max_length))? {
            Ok(mut data) => {
                if let Some(max_length) = max_length {
                    data.truncate(max_length as usize);
                }
                Ok(ReadResponse::new(communication_reference, CommunicationData::new(data)))
            }
            Err(refusal) => {
                let no_data = CommunicationData::new(Vec::new());
                Ok(ReadResponse::new(communication_reference, no_data).with_response_error(refusal))
            }
        }
    }

    fn write(
        &mut self,
        link: &mut Link<B::Connection>,
        request: &WriteRequest,
    ) -> Result<WriteResponse, BusError> {
        let WriteRequest { api, slot, sub_slot, index, communication_reference, .. } = *request;
        let record = Record { api, slot, sub_slot, index };
        let data = &request.communication_data.byte_array;

        let response_error = if link.is_read_only {
            Some(access_denied())
        } else {
            Failure::split(self.0.write(&mut link.connection, record, data))?.err()
        };
        Ok(WriteResponse { response_error, ..WriteResponse::new(communication_reference) })
    }
}

impl<B: Bus> Protocol for ProfinetIo<B> {
    type Message = Fdt;
}

impl<B: Bus> Services<Fdt> for ProfinetIo<B> {
    type Link = Link<B::Connection>;
    bus_in_field!(0);

    fn open(
        &mut self,
        message: &Fdt,
        reference: Uuid,
    ) -> Result<Opening<Self::Link, Fdt>, BusError> {
        let FdtContent::ConnectRequest(request) = &message.content else {
            return Err(not_this_service());
        };
        let (link, mut response) = match Failure::split(self.0.connect(request))? {
            Ok(connection) => {
                let link = Link { connection, is_read_only: request.read_only_or_default() };
                (Some(link), ConnectResponse::new(reference))
            }
            Err(refusal) => (None, ConnectResponse::new(Uuid::nil()).with_response_error(refusal)),
        };
        response.node_id = node_id(message);
        Ok(Opening { link, response: Fdt::new(response) })
    }

    fn transact(&mut self, link: &mut Self::Link, message: &Fdt) -> Result<Reply<Fdt>, BusError> {
        let node_id = node_id(message);
        match &message.content {
            FdtContent::ReadRequest(request) => {
                let response = ReadResponse { node_id, ..self.read(link, request)? };
                let is_failure = response.response_error.is_some();
                Ok(Reply { message: Fdt::new(response), is_failure })
            }
            FdtContent::WriteRequest(request) => {
                let response = WriteResponse { node_id, ..self.write(link, request)? };
                let is_failure = response.response_error.is_some();
                Ok(Reply { message: Fdt::new(response), is_failure })
            }
            _ => Err(not_this_service()),
        }
    }

    fn close(&mut self, link: Self::Link, message: Option<&Fdt>) -> Result<Option<Fdt>, BusError> {
        let response_error = Failure::split(self.0.disconnect(link.connection))?.err();
        let Some(message) = message else { return Ok(None) };
        let FdtContent::DisconnectRequest(request) = &message.content else { return Ok(None) };
        Ok(Some(Fdt::new(DisconnectResponse {
            node_id: node_id(message),
            response_error,
            ..DisconnectResponse::new(request.communication_reference)
        })))
    }

    fn poll(&mut self, links: &mut [(Uuid, &mut Self::Link)]) -> Vec<Notice<Fdt>> {
        let mut notices = Vec::new();
        for (reference, link) in links {
            if let Err(cause) = self.0.check(&mut link.connection) {
                notices.push(Notice::Lost(*reference, cause));
            }
        }
        notices
    }

    fn abort_message(&self, reference: Uuid) -> Fdt {
        Fdt::new(Abort::new(reference))
    }

    fn error_message(&self, error: CommunicationError) -> Fdt {
        Fdt::new(error)
    }
}
