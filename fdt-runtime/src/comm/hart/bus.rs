//! What carries HART commands.

use super::{Request, Response};
use crate::comm::{BusError, DataError};

/// A HART loop, multiplexer or gateway.
pub trait Bus {
    /// Sends a command and waits for its reply.
    fn command(&mut self, request: &Request) -> Result<Response, BusError>;

    /// The next burst message that has arrived, without waiting.
    /// [`BusError::LinkLost`] aborts every connection.
    fn next_burst(&mut self) -> Result<Option<Response>, BusError> {
        Ok(None)
    }
}

forward_bus! {
    fn command(request: &Request) -> Result<Response, BusError>;
    fn next_burst() -> Result<Option<Response>, BusError>;
}

/// A command whose request can be framed, and whose reply is really to it.
pub(super) fn exchange(bus: &mut impl Bus, request: &Request) -> Result<Response, BusError> {
    request.to_frame()?;
    let response = bus.command(request)?;
    // A device that could not read the request cannot echo it.
    if response.is_garbled()
        || (response.command, response.address) == (request.command, request.address)
    {
        return Ok(response);
    }
    Err(BusError::Invalid(format!(
        "the reply is to command {} for {:?}, not to this request",
        response.command, response.address
    )))
}

/// The data of a reply, unless it reports an error.
pub(super) fn accepted(response: &Response) -> Result<&[u8], DataError> {
    if response.is_error() {
        Err(DataError::Refused { code: response.code, name: None })
    } else {
        Ok(&response.data)
    }
}
