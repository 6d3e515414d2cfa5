//! One read over UDP, with its repeats.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};
use std::time::{Duration, Instant};

use super::Outcome;
use super::im::{self, Im0};
use super::rpc::{self, Call, Fragments, Packet};
use crate::comm::clock::MAX_TIMEOUT;
use crate::comm::profinet_io::Record;
use crate::comm::{BusError, Failure};

const PORT: u16 = 34964;
const TRIES: u32 = 4;
const USUAL_LENGTH: u32 = 0x1_0000;

/// Where a station is, and the ids that it expects in each request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Station {
    address: SocketAddr,
    vendor_id: u16,
    device_id: u16,
    /// Without it, the two usual ones are tried in turn.
    instance: Option<u16>,
}

/// A station that cannot be reached is not there. That ends no connection, since there is none.
fn unreachable(cause: io::Error) -> BusError {
    BusError::Invalid(format!("the station cannot be reached: {cause}"))
}

impl Station {
    /// The ids are those that DCP tells, and that the device's description file has.
    pub fn new(address: impl Into<IpAddr>, vendor_id: u16, device_id: u16) -> Self {
        Self { address: (address.into(), PORT).into(), vendor_id, device_id, instance: None }
    }

    /// Another port than 34964, as a simulator may have.
    #[must_use]
    pub fn with_port(mut self, port: u16) -> Self {
        self.address.set_port(port);
        self
    }

    /// The instance, for a device whose own is neither 0 nor 1.
    #[must_use]
    pub fn with_instance(self, instance: u16) -> Self {
        Self { instance: Some(instance), ..self }
    }

    /// Reads the I&M0 that stands for the whole device. Its filter data says where that is.
    pub fn read_im0(&mut self, timeout: Duration) -> Outcome<Im0> {
        let record = match self.read(im::FILTER, Some(0x8000), timeout) {
            Ok(filter) => im::of_device(&filter),
            Err(Failure::Refused(_)) => None,
            Err(failure) => return Err(failure),
        };
        let data = self.read(record.unwrap_or(im::USUAL_IM0), Some(0x1000), timeout)?;
        Ok(Im0::from_record(&data).map_err(BusError::from)?)
    }

    /// Reads a record, or its first `max_length` bytes; without that, up to 64 KiB. Within `timeout`
    /// it asks up to four times.
    pub fn read(
        &mut self,
        record: Record,
        max_length: Option<u32>,
        timeout: Duration,
    ) -> Outcome<Vec<u8>> {
        let (timeout, socket) = (timeout.min(MAX_TIMEOUT), self.socket().map_err(unreachable)?);
        let (start, length) =
            (Instant::now(), max_length.unwrap_or(USUAL_LENGTH).min(rpc::MAX_RECORD));
        let (mut next_try, mut failure) = (start, BusError::Timeout);
        // Each try is a call of its own, so that the fragments of two answers never mix.
        let mut calls: Vec<(Call, Fragments)> = Vec::new();
        let mut datagram = vec![0; 0x1_0000];
        while let Some(left) = timeout.checked_sub(start.elapsed()) {
            let may_try = calls.len() < TRIES as usize;
            if may_try && next_try <= Instant::now() {
                let call = self.call(calls.len());
                socket.send_to(&call.request(record, length), self.address).map_err(unreachable)?;
                calls.push((call, Fragments::default()));
                next_try = Instant::now() + timeout / TRIES;
            }
            let wait =
                if may_try { next_try.saturating_duration_since(Instant::now()) } else { left };
            let Some((size, sender)) = receive(&socket, &mut datagram, wait.min(left))? else {
                continue;
            };
            let packet =
                Packet::parse(&datagram[..size]).filter(|_| sender.ip() == self.address.ip());
            let Some(packet) = packet else { continue };
            let count = calls.len();
            let Some(at) = calls.iter().position(|own| own.0.activity == packet.call.activity)
            else {
                continue;
            };
            let (call, fragments) = &mut calls[at];
            if matches!(packet.kind, rpc::FAULT | rpc::REJECT) {
                let status = packet.status();
                failure = BusError::Invalid(format!(
                    "the station rejects the call with the status {status:#010X}; check its vendor and device ids"
                ));
                if at + 1 == TRIES as usize {
                    break;
                } else if at + 1 == count {
                    next_try = Instant::now();
                }
            } else if packet.kind == rpc::RESPONSE {
                let (before, answer) = (fragments.size(), fragments.add(&packet));
                if packet.wants_acknowledgement() {
                    let reached = call.acknowledgement(fragments.reached(), packet.serial);
                    _ = socket.send_to(&reached, sender);
                    // The port that it answers from may be one on which it does not listen.
                    if sender != self.address {
                        _ = socket.send_to(&reached, self.address);
                    }
                }
                match answer {
                    Some(Ok((found, data))) if found == record => {
                        self.instance = Some(call.instance);
                        return Ok(data);
                    }
                    Some(Ok((found, _))) => {
                        failure = BusError::Invalid(format!("the reply is for {found:?}"))
                    }
                    Some(Err(Failure::Bus(damage))) => failure = damage,
                    Some(Err(refusal)) => return Err(refusal),
                    None if fragments.size() > before => {
                        next_try = Instant::now() + timeout / TRIES
                    }
                    None => {}
                }
            }
        }
        Err(failure.into())
    }

    fn call(&self, number: usize) -> Call {
        // The standard library's hasher is keyed from the system's randomness.
        let half = || u128::from(RandomState::new().hash_one(self.address));
        let activity = uuid::Builder::from_random_bytes((half() << 64 | half()).to_be_bytes());
        let instance = self.instance.unwrap_or(u16::from(number.is_multiple_of(2)));
        Call {
            activity: activity.into_uuid(),
            instance,
            device_id: self.device_id,
            vendor_id: self.vendor_id,
        }
    }

    /// Not connected, because a reply can come from another port.
    fn socket(&self) -> io::Result<UdpSocket> {
        let own: IpAddr = match self.address.ip() {
            IpAddr::V4(station) if station.is_loopback() => Ipv4Addr::LOCALHOST.into(),
            IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
            IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
        };
        UdpSocket::bind((own, 0))
    }
}

fn receive(
    socket: &UdpSocket,
    buffer: &mut [u8],
    wait: Duration,
) -> Result<Option<(usize, SocketAddr)>, BusError> {
    use ErrorKind::{ConnectionRefused, ConnectionReset, Interrupted, TimedOut, WouldBlock};
    socket.set_read_timeout(Some(wait.max(Duration::from_millis(1)))).map_err(unreachable)?;
    match socket.recv_from(buffer) {
        Ok(received) => Ok(Some(received)),
        // Windows reports a closed port here, where Linux stays silent.
        Err(cause)
            if matches!(
                cause.kind(),
                TimedOut | WouldBlock | Interrupted | ConnectionReset | ConnectionRefused
            ) =>
        {
            Ok(None)
        }
        Err(cause) => Err(unreachable(cause)),
    }
}
