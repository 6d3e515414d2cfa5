//! What carries HART commands.

use std::time::{Duration, Instant};

use super::{Request, Response};
use crate::comm::BusError;

/// A HART loop, multiplexer or gateway.
pub trait Bus {
    /// Sends a command and waits for its reply. Channels and scans ask a busy device again for two
    /// seconds. Command 77 goes to a device behind a gateway, which can take ten.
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

/// The command that a bridge passes on to one of its devices.
pub(super) const SEND_TO_SUB_DEVICE: u8 = 77;
pub(super) const WIRELESS_PATIENCE: Duration = Duration::from_secs(12);
const PATIENCE: Duration = Duration::from_secs(2);

/// How long a request may take, on a bus that usually waits for `timeout`.
pub(crate) fn time_for(request: &Request, timeout: Duration) -> Duration {
    if request.command == SEND_TO_SUB_DEVICE { timeout.max(WIRELESS_PATIENCE) } else { timeout }
}

/// Asks until the answer is another than busy. `ask` is told by when it has to be done.
pub(crate) fn persist<E: From<BusError>>(
    patience: Duration,
    mut ask: impl FnMut(Instant) -> Result<Response, E>,
) -> Result<Response, E> {
    let (start, mut gap) = (Instant::now(), Duration::from_millis(20));
    loop {
        // Each try gets its whole time, so that a busy device is not taken for a silent one.
        let response = ask(Instant::now() + patience)?;
        if !response.asks_for_patience() {
            return Ok(response);
        } else if start.elapsed() >= patience {
            return Err(BusError::Busy.into());
        }
        std::thread::sleep(gap.min(patience.saturating_sub(start.elapsed())));
        gap = (2 * gap).min(Duration::from_millis(200));
    }
}

/// A command whose request can be framed, and whose reply is really to it.
pub(super) fn exchange(bus: &mut impl Bus, request: &Request) -> Result<Response, BusError> {
    request.to_frame()?;
    persist(time_for(request, PATIENCE), |_| check_reply(request, bus.command(request)?))
}

pub(super) fn check_reply(request: &Request, response: Response) -> Result<Response, BusError> {
    // A device that could not read the request cannot echo it, and neither can one that is not there.
    if response.answers(request) || response.is_garbled() || response.is_from_nobody() {
        return Ok(response);
    }
    Err(BusError::Invalid(format!(
        "the reply is to command {} for {:?}, not to this request",
        response.command, response.address
    )))
}
