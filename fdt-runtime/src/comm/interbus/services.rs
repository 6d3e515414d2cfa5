//! The INTERBUS PCP messages of FDT, carried out on a bus.

use crate::Uuid;
use crate::base::data_types::{CommunicationData, CommunicationError};
use crate::comm::outline::node_id;
use crate::comm::protocol::{Notice, Reply, Services, holds_bus, not_this_service};
use crate::comm::{BusError, Channel, Failure, Protocol};
use crate::interbus::Address;
use crate::interbus::pcp_communication::{
    Abort, ConnectResponse, ConnectResponseParts, DisconnectResponse, Fdt, FdtContent,
    IdentifyResponse, IdentifyResponseParts, ReadResponse, WriteResponse,
};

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

    /// Asked at each poll. An error aborts the connection.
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

/// The result if there is one, and the `errorCode`, which is empty exactly then.
fn confirmed<T>(result: Result<T, Failure<Vec<u8>>>) -> Result<(Option<T>, Vec<u8>), BusError> {
    match Failure::split(result)? {
        Ok(value) => Ok((Some(value), Vec::new())),
        Err(code) if code.iter().all(|&byte| byte == 0) => {
            Err(BusError::Invalid("the device refused without an error code".into()))
        }
        Err(code) => Ok((None, code)),
    }
}

impl<B: Bus> Protocol for Interbus<B> {
    type Message = Fdt;
}

impl<B: Bus> Services<Fdt> for Interbus<B> {
    type Link = B::Connection;
    holds_bus!();

    fn open(
        &mut self,
        message: &Fdt,
        reference: Uuid,
    ) -> Result<(Option<B::Connection>, Fdt), BusError> {
        let FdtContent::ConnectRequest(request) = &message.content else {
            return Err(not_this_service());
        };
        let address = Address {
            system: request.system_number,
            segment: request.segment_number,
            position: request.position_number,
        };
        let (result, error_code) =
            confirmed(self.0.initiate(address, request.password, request.access_group))?;
        let (connection, initiated) = result.unzip();
        let Initiated { version_od, profile, protection } = initiated.unwrap_or_default();
        let response = ConnectResponseParts {
            system_number: address.system,
            segment_number: address.segment,
            position_number: address.position,
            version_od,
            profile,
            protection,
            communication_reference: if connection.is_some() { reference } else { Uuid::nil() },
            error_code,
        };
        Ok((connection, Fdt::new(ConnectResponse { node_id: node_id(message), ..response.into() })))
    }

    fn transact(
        &mut self,
        connection: &mut B::Connection,
        message: &Fdt,
    ) -> Result<Reply<Fdt>, BusError> {
        let node_id = node_id(message);
        let (is_failure, content): (bool, FdtContent) = match &message.content {
            FdtContent::ReadRequest(request) => {
                let object = Object { index: request.index, sub_index: request.sub_index };
                let (data, code) = confirmed(self.0.read(connection, request.invoke_id, object))?;
                let response = ReadResponse::new(
                    request.communication_reference,
                    code,
                    CommunicationData::new(data.unwrap_or_default()),
                );
                (!response.error_code.is_empty(), ReadResponse { node_id, ..response }.into())
            }
            FdtContent::WriteRequest(request) => {
                let object = Object { index: request.index, sub_index: request.sub_index };
                let (done, code) = confirmed(self.0.write(
                    connection,
                    request.invoke_id,
                    object,
                    &request.communication_data.byte_array,
                ))?;
                (
                    done.is_none(),
                    WriteResponse {
                        node_id,
                        ..WriteResponse::new(request.communication_reference, code)
                    }
                    .into(),
                )
            }
            FdtContent::IdentifyRequest(request) => {
                let (identity, error_code) =
                    confirmed(self.0.identify(connection, request.invoke_id))?;
                let Identity { manufacturer_name, device_name, revision } =
                    identity.unwrap_or_default();
                let response = IdentifyResponseParts {
                    communication_reference: request.communication_reference,
                    manufacturer_name,
                    device_name,
                    revision,
                    error_code,
                };
                (
                    !response.error_code.is_empty(),
                    IdentifyResponse { node_id, ..response.into() }.into(),
                )
            }
            _ => return Err(not_this_service()),
        };
        Ok(Reply { message: Fdt::new(content), is_failure })
    }

    fn close(
        &mut self,
        connection: B::Connection,
        message: Option<&Fdt>,
    ) -> Result<Option<Fdt>, BusError> {
        let (reason_code, detail, answered) = match message.map(|message| &message.content) {
            Some(FdtContent::DisconnectRequest(request)) => (
                request.reason_code,
                &request.abort_detail[..],
                Some(request.communication_reference),
            ),
            Some(FdtContent::Abort(abort)) => (abort.reason_code, &abort.abort_detail[..], None),
            _ => (0, &[][..], None),
        };
        let (_, code) = confirmed(self.0.abort(connection, reason_code, detail))?;
        Ok(answered.map(|reference| {
            Fdt::new(DisconnectResponse {
                node_id: message.and_then(node_id),
                ..DisconnectResponse::new(reference, code)
            })
        }))
    }

    fn poll(&mut self, links: &mut [(Uuid, &mut B::Connection)]) -> Vec<Notice<Fdt>> {
        links
            .iter_mut()
            .filter_map(|(reference, connection)| {
                Some(Notice::Lost(*reference, self.0.check(connection).err()?))
            })
            .collect()
    }

    fn abort_message(&self, reference: Uuid) -> Fdt {
        Fdt::new(Abort::new(reference, 0, []))
    }

    fn error_message(&self, error: CommunicationError) -> Fdt {
        Fdt::new(error)
    }
}
