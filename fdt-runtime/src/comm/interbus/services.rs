//! The INTERBUS PCP messages of FDT, carried out on a bus.
//!
//! PCP, the Peripherals Communication Protocol, reads and writes the numbered objects of a device.

use crate::Uuid;
use crate::base::data_types::{CommunicationData, CommunicationError};
use crate::comm::outline::node_id;
use crate::comm::protocol::{Notice, Opening, Reply, Services, bus_in_field, not_this_service};
use crate::comm::{BusError, Channel, Failure, Protocol};
use crate::interbus::Address;
use crate::interbus::pcp_communication::{
    Abort, ConnectResponse, ConnectResponseParts, DisconnectResponse, Fdt, FdtContent,
    IdentifyRequest, IdentifyResponse, IdentifyResponseParts, ReadRequest, ReadResponse,
    WriteRequest, WriteResponse,
};

/// The reason code with which the channel itself ends a connection.
const NO_REASON: u8 = 0;

/// The PCP services of a bus master. A refusal holds the device's error code, which is not empty.
pub trait Bus {
    /// What the bus keeps for one connection.
    type Connection;

    /// Connects to a device.
    fn initiate(
        &mut self,
        address: Address,
        password: u8,
        access_group: u8,
    ) -> Result<(Self::Connection, Initiated), Failure<Vec<u8>>>;

    /// Reads an object.
    fn read(
        &mut self,
        connection: &mut Self::Connection,
        invoke_id: u8,
        object: Object,
    ) -> Result<Vec<u8>, Failure<Vec<u8>>>;

    /// Writes an object.
    fn write(
        &mut self,
        connection: &mut Self::Connection,
        invoke_id: u8,
        object: Object,
        data: &[u8],
    ) -> Result<(), Failure<Vec<u8>>>;

    /// Asks the device who it is.
    fn identify(
        &mut self,
        connection: &mut Self::Connection,
        invoke_id: u8,
    ) -> Result<Identity, Failure<Vec<u8>>>;

    /// Ends a connection, for whatever reason. By default, it is dropped.
    fn abort(
        &mut self,
        connection: Self::Connection,
        _reason_code: u8,
        _detail: &[u8],
    ) -> Result<(), Failure<Vec<u8>>> {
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
    fn initiate(address: Address, password: u8, access_group: u8) -> Result<(Self::Connection, Initiated), Failure<Vec<u8>>>;
    fn read(connection: &mut Self::Connection, invoke_id: u8, object: Object) -> Result<Vec<u8>, Failure<Vec<u8>>>;
    fn write(connection: &mut Self::Connection, invoke_id: u8, object: Object, data: &[u8]) -> Result<(), Failure<Vec<u8>>>;
    fn identify(connection: &mut Self::Connection, invoke_id: u8) -> Result<Identity, Failure<Vec<u8>>>;
    fn abort(connection: Self::Connection, reason_code: u8, detail: &[u8]) -> Result<(), Failure<Vec<u8>>>;
    fn check(connection: &mut Self::Connection) -> Result<(), BusError>;
}

/// An object of a device, or a part of one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Object {
    /// The number of the object.
    pub index: u16,
    /// The part; zero is the whole.
    pub sub_index: u8,
}

/// What a device confirms when a connection starts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Initiated {
    /// The version of its object dictionary.
    pub version_od: u16,
    /// Its profile.
    pub profile: u16,
    /// Whether it checks access rights.
    pub protection: u8,
}

/// What a device says about itself.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Identity {
    /// Who made it.
    pub manufacturer_name: String,
    /// What it is.
    pub device_name: String,
    /// Its revision.
    pub revision: String,
}

/// A channel on an INTERBUS.
pub fn channel<B: Bus>(bus: B) -> Channel<Interbus<B>> {
    Channel::new(Interbus(bus))
}

/// The [`Protocol`] of an INTERBUS channel.
#[derive(Debug)]
pub struct Interbus<B>(B);

/// A device's answer to a service, which PCP calls its confirmation.
struct Confirmation<T> {
    /// `None` if the device has refused.
    result: Option<T>,
    /// Empty unless the device has refused.
    error_code: Vec<u8>,
}

impl<T> Confirmation<T> {
    fn of(outcome: Result<T, Failure<Vec<u8>>>) -> Result<Self, BusError> {
        match Failure::split(outcome)? {
            Ok(result) => Ok(Self { result: Some(result), error_code: Vec::new() }),
            // A DTM would take such a code for success.
            Err(error_code) if error_code.iter().all(|&byte| byte == 0) => {
                Err(BusError::Invalid("the device refused without an error code".into()))
            }
            Err(error_code) => Ok(Self { result: None, error_code }),
        }
    }
}

impl<B: Bus> Interbus<B> {
    fn read(
        &mut self,
        connection: &mut B::Connection,
        request: &ReadRequest,
        node_id: Option<String>,
    ) -> Result<Reply<Fdt>, BusError> {
        let object = Object { index: request.index, sub_index: request.sub_index };
        let Confirmation { result, error_code } =
            Confirmation::of(self.0.read(connection, request.invoke_id, object))?;

        let is_failure = result.is_none();
        let data = CommunicationData::new(result.unwrap_or_default());
        let response = ReadResponse::new(request.communication_reference, error_code, data);
        Ok(Reply { message: Fdt::new(ReadResponse { node_id, ..response }), is_failure })
    }

    fn write(
        &mut self,
        connection: &mut B::Connection,
        request: &WriteRequest,
        node_id: Option<String>,
    ) -> Result<Reply<Fdt>, BusError> {
        let object = Object { index: request.index, sub_index: request.sub_index };
        let data = &request.communication_data.byte_array;
        let Confirmation { result, error_code } =
            Confirmation::of(self.0.write(connection, request.invoke_id, object, data))?;

        let is_failure = result.is_none();
        let response = WriteResponse::new(request.communication_reference, error_code);
        Ok(Reply { message: Fdt::new(WriteResponse { node_id, ..response }), is_failure })
    }

    fn identify(
        &mut self,
        connection: &mut B::Connection,
        request: &IdentifyRequest,
        node_id: Option<String>,
    ) -> Result<Reply<Fdt>, BusError> {
        let Confirmation { result, error_code } =
            Confirmation::of(self.0.identify(connection, request.invoke_id))?;

        let is_failure = result.is_none();
        let Identity { manufacturer_name, device_name, revision } = result.unwrap_or_default();
        let parts = IdentifyResponseParts {
            communication_reference: request.communication_reference,
            manufacturer_name,
            device_name,
            revision,
            error_code,
        };
        Ok(Reply { message: Fdt::new(IdentifyResponse { node_id, ..parts.into() }), is_failure })
    }

    /// Ends a connection. Returns the error code, which is empty unless the device has refused.
    fn abort(
        &mut self,
        connection: B::Connection,
        reason_code: u8,
        detail: &[u8],
    ) -> Result<Vec<u8>, BusError> {
        Ok(Confirmation::of(self.0.abort(connection, reason_code, detail))?.error_code)
    }
}

impl<B: Bus> Protocol for Interbus<B> {
    type Message = Fdt;
}

impl<B: Bus> Services<Fdt> for Interbus<B> {
    type Link = B::Connection;
    bus_in_field!(0);

    fn open(
        &mut self,
        message: &Fdt,
        reference: Uuid,
    ) -> Result<Opening<B::Connection, Fdt>, BusError> {
        let FdtContent::ConnectRequest(request) = &message.content else {
            return Err(not_this_service());
        };
        let address = Address {
            system: request.system_number,
            segment: request.segment_number,
            position: request.position_number,
        };
        let Confirmation { result, error_code } =
            Confirmation::of(self.0.initiate(address, request.password, request.access_group))?;

        let (link, initiated) = result.unzip();
        let Initiated { version_od, profile, protection } = initiated.unwrap_or_default();
        let parts = ConnectResponseParts {
            system_number: address.system,
            segment_number: address.segment,
            position_number: address.position,
            version_od,
            profile,
            protection,
            communication_reference: if link.is_some() { reference } else { Uuid::nil() },
            error_code,
        };
        let response = ConnectResponse { node_id: node_id(message), ..parts.into() };
        Ok(Opening { link, response: Fdt::new(response) })
    }

    fn transact(
        &mut self,
        connection: &mut B::Connection,
        message: &Fdt,
    ) -> Result<Reply<Fdt>, BusError> {
        let node_id = node_id(message);
        match &message.content {
            FdtContent::ReadRequest(request) => self.read(connection, request, node_id),
            FdtContent::WriteRequest(request) => self.write(connection, request, node_id),
            FdtContent::IdentifyRequest(request) => self.identify(connection, request, node_id),
            _ => Err(not_this_service()),
        }
    }

    fn close(
        &mut self,
        connection: B::Connection,
        message: Option<&Fdt>,
    ) -> Result<Option<Fdt>, BusError> {
        match message.map(|message| &message.content) {
            Some(FdtContent::DisconnectRequest(request)) => {
                let error_code =
                    self.abort(connection, request.reason_code, &request.abort_detail)?;
                let mut response =
                    DisconnectResponse::new(request.communication_reference, error_code);
                response.node_id = message.and_then(node_id);
                return Ok(Some(Fdt::new(response)));
            }
            Some(FdtContent::Abort(abort)) => {
                self.abort(connection, abort.reason_code, &abort.abort_detail)?;
            }
            _ => {
                self.abort(connection, NO_REASON, &[])?;
            }
        }
        Ok(None)
    }

    fn poll(&mut self, links: &mut [(Uuid, &mut B::Connection)]) -> Vec<Notice<Fdt>> {
        let mut notices = Vec::new();
        for (reference, connection) in links {
            if let Err(cause) = self.0.check(connection) {
                notices.push(Notice::Lost(*reference, cause));
            }
        }
        notices
    }

    fn abort_message(&self, reference: Uuid) -> Fdt {
        Fdt::new(Abort::new(reference, NO_REASON, []))
    }

    fn error_message(&self, error: CommunicationError) -> Fdt {
        Fdt::new(error)
    }
}
