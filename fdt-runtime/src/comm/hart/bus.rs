//! What carries HART commands.

use std::time::{Duration, Instant};

use super::commands::SEND_TO_SUB_DEVICE;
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

/// How long a busy device is asked again.
const PATIENCE: Duration = Duration::from_secs(2);
/// How long a busy device is asked again if it is behind a bridge, where it may be wireless and
/// slow. Such a device can take ten seconds, and this leaves a margin.
pub(super) const WIRELESS_PATIENCE: Duration = Duration::from_secs(12);

// The pause before asking a busy device again doubles from the first of these to the second.
const FIRST_PAUSE: Duration = Duration::from_millis(20);
const LONGEST_PAUSE: Duration = Duration::from_millis(200);

/// How long a request may take, on a bus that usually waits for `timeout`.
pub(crate) fn time_for(request: &Request, timeout: Duration) -> Duration {
    if request.command == SEND_TO_SUB_DEVICE { timeout.max(WIRELESS_PATIENCE) } else { timeout }
}

/// Asks again while the device says that it is busy, for up to `patience`. `ask` gets its deadline.
pub(crate) fn retry_while_busy<E: From<BusError>>(
    patience: Duration,
    mut ask: impl FnMut(Instant) -> Result<Response, E>,
) -> Result<Response, E> {
    let start = Instant::now();
    let mut pause = FIRST_PAUSE;
    loop {
        // Each try gets its whole time, so that a busy device is not taken for a silent one.
        let response = ask(Instant::now() + patience)?;
        if !response.asks_for_patience() {
            return Ok(response);
        }
        if start.elapsed() >= patience {
            return Err(BusError::Busy.into());
        }
        std::thread::sleep(pause.min(patience.saturating_sub(start.elapsed())));
        pause = (2 * pause).min(LONGEST_PAUSE);
    }
}

/// Sends a command on any bus, and checks what that bus might not: that the request fits into a
/// frame, and that the reply is to this request.
pub(super) fn exchange(bus: &mut impl Bus, request: &Request) -> Result<Response, BusError> {
    request.to_frame()?;
    retry_while_busy(time_for(request, PATIENCE), |_| check_reply(request, bus.command(request)?))
}

pub(super) fn check_reply(request: &Request, response: Response) -> Result<Response, BusError> {
    // A device that could not read the request cannot echo it, and neither can one that is not
    // there.
    if response.answers(request) || response.is_garbled() || response.is_from_nobody() {
        return Ok(response);
    }
    Err(BusError::Invalid(format!(
        "the reply is to command {} for {:?}, not to this request",
        response.command, response.address
    )))
}
