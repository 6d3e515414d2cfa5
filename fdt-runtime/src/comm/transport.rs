//! What the transports over sockets and serial ports have in common.

use std::io::{self, ErrorKind};
use std::time::Duration;

/// Keeps every deadline within what the clock can count.
pub(super) const MAX_TIMEOUT: Duration = Duration::from_secs(24 * 3600);

/// Whether a read failed only because nothing has arrived yet, so that it can be tried again.
pub(super) fn is_nothing_yet(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

#[cfg(any(feature = "hart-ip", feature = "hart-serial", feature = "modbus-tcp"))]
pub(super) fn link_lost(cause: impl ToString) -> super::BusError {
    super::BusError::LinkLost(cause.to_string())
}

/// Tries a server's addresses in turn. If none works, the error is that of the last.
#[cfg(any(feature = "hart-ip", feature = "modbus-tcp"))]
pub(super) fn connect_to_any<T>(
    server: impl std::net::ToSocketAddrs,
    connect: impl Fn(std::net::SocketAddr) -> io::Result<T>,
) -> io::Result<T> {
    let mut last_error = io::Error::other("the name has no address");
    for address in server.to_socket_addrs()? {
        match connect(address) {
            Ok(connection) => return Ok(connection),
            Err(error) => last_error = error,
        }
    }
    Err(last_error)
}
