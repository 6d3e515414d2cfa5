//! A station, and one read from it over UDP, with its repeats.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};
use std::time::{Duration, Instant};

use super::im::{self, Im0};
use super::reply::{Fragments, Outcome, RecordData};
use super::rpc::{self, Call, Packet};
use crate::comm::profinet_io::Record;
use crate::comm::random::random_uuid;
use crate::comm::transport::{MAX_TIMEOUT, is_nothing_yet};
use crate::comm::{BusError, Failure};

const PORT: u16 = 34964;
const MAX_TRIES: usize = 4;
const MAX_DATAGRAM_LENGTH: usize = 0x1_0000;

// How many bytes of a record are asked for.
const USUAL_LENGTH: u32 = 0x1_0000;
const FILTER_LENGTH: u32 = 0x8000;
const IM0_LENGTH: u32 = 0x1000;

/// Where a station is, and the ids that it expects in each request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Station {
    address: SocketAddr,
    vendor_id: u16,
    device_id: u16,
    /// While it is unknown, the two usual ones, 1 and 0, are tried in turn.
    instance: Option<u16>,
}

/// This is no `LinkLost`, since there is no connection that it would end.
fn unreachable(cause: io::Error) -> BusError {
    BusError::Invalid(format!("the station cannot be reached: {cause}"))
}

impl Station {
    /// A station with these ids. DCP tells them, and the device's description file has them too.
    pub fn new(address: impl Into<IpAddr>, vendor_id: u16, device_id: u16) -> Self {
        Self { address: (address.into(), PORT).into(), vendor_id, device_id, instance: None }
    }

    /// Sets another port than 34964, as a simulator may have.
    #[must_use]
    pub fn with_port(mut self, port: u16) -> Self {
        self.address.set_port(port);
        self
    }

    /// Sets the instance, for a device whose instance is neither 0 nor 1.
    #[must_use]
    pub fn with_instance(self, instance: u16) -> Self {
        Self { instance: Some(instance), ..self }
    }

    /// Reads the I&M0 that stands for the whole device. Its filter data says where that is.
    pub fn read_im0(&mut self, timeout: Duration) -> Outcome<Im0> {
        let record = match self.read(im::FILTER, Some(FILTER_LENGTH), timeout) {
            Ok(filter) => im::device_record(&filter),
            Err(Failure::Refused(_)) => None,
            Err(failure) => return Err(failure),
        };
        let data = self.read(record.unwrap_or(im::USUAL_IM0), Some(IM0_LENGTH), timeout)?;
        Ok(Im0::from_record(&data).map_err(BusError::from)?)
    }

    /// Reads a record, or its first `max_length` bytes; without that, up to 64 KiB. Within
    /// `timeout` it asks up to four times.
    pub fn read(
        &mut self,
        record: Record,
        max_length: Option<u32>,
        timeout: Duration,
    ) -> Outcome<Vec<u8>> {
        let read = RecordRead {
            socket: self.socket().map_err(unreachable)?,
            station: self,
            record,
            max_length: max_length.unwrap_or(USUAL_LENGTH).min(rpc::MAX_RECORD_LENGTH),
            timeout: timeout.min(MAX_TIMEOUT),
            tries: Vec::new(),
            next_try_at: Instant::now(),
            failure: BusError::Timeout,
        };
        read.run()
    }

    /// A new call, for the try with this index.
    fn call(&self, try_index: usize) -> Call {
        let guessed_instance = if try_index.is_multiple_of(2) { 1 } else { 0 };
        Call {
            activity: random_uuid(),
            instance: self.instance.unwrap_or(guessed_instance),
            device_id: self.device_id,
            vendor_id: self.vendor_id,
        }
    }

    /// Opens a socket. It is not connected, because a reply can come from another port.
    fn socket(&self) -> io::Result<UdpSocket> {
        let local: IpAddr = match self.address.ip() {
            IpAddr::V4(station) if station.is_loopback() => Ipv4Addr::LOCALHOST.into(),
            IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
            IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
        };
        UdpSocket::bind((local, 0))
    }
}

/// A read in progress.
struct RecordRead<'s> {
    station: &'s mut Station,
    socket: UdpSocket,
    record: Record,
    max_length: u32,
    timeout: Duration,
    tries: Vec<Try>,
    next_try_at: Instant,
    /// What is reported if no try succeeds.
    failure: BusError,
}

/// Each try is a call of its own, so that the fragments of two replies never mix.
struct Try {
    call: Call,
    fragments: Fragments,
}

impl RecordRead<'_> {
    fn run(mut self) -> Outcome<Vec<u8>> {
        let start = Instant::now();
        let mut buffer = vec![0; MAX_DATAGRAM_LENGTH];
        while let Some(left) = self.timeout.checked_sub(start.elapsed()) {
            let mut wait = left;
            if self.tries.len() < MAX_TRIES {
                if self.next_try_at <= Instant::now() {
                    self.send_try()?;
                }
                wait = wait.min(self.next_try_at.saturating_duration_since(Instant::now()));
            }

            if let Some((length, sender)) = receive(&self.socket, &mut buffer, wait)?
                && let Some(outcome) = self.take_datagram(&buffer[..length], sender)
            {
                return outcome;
            }
        }
        Err(self.failure.into())
    }

    fn send_try(&mut self) -> Result<(), BusError> {
        let call = self.station.call(self.tries.len());
        let request = call.request(self.record, self.max_length);
        self.socket.send_to(&request, self.station.address).map_err(unreachable)?;
        self.tries.push(Try { call, fragments: Fragments::default() });
        self.postpone_next_try();
        Ok(())
    }

    fn postpone_next_try(&mut self) {
        self.next_try_at = Instant::now() + self.timeout / MAX_TRIES as u32;
    }

    /// Returns the outcome of the read, if this datagram decides it.
    fn take_datagram(&mut self, datagram: &[u8], sender: SocketAddr) -> Option<Outcome<Vec<u8>>> {
        if sender.ip() != self.station.address.ip() {
            return None;
        }
        let packet = Packet::parse(datagram)?;
        let try_index =
            self.tries.iter().position(|sent| sent.call.activity == packet.call.activity)?;
        match packet.kind {
            rpc::FAULT | rpc::REJECT => self.take_rejection(try_index, packet.status()),
            rpc::RESPONSE => self.take_response(try_index, &packet, sender),
            _ => None,
        }
    }

    fn take_rejection(&mut self, try_index: usize, status: u32) -> Option<Outcome<Vec<u8>>> {
        self.failure = BusError::Invalid(format!(
            "the station rejects the call with the status {status:#010X}; check its vendor and device ids"
        ));
        if try_index + 1 == MAX_TRIES {
            return Some(Err(self.failure.clone().into()));
        }
        // If the latest try has failed, there is no reply to wait for.
        if try_index + 1 == self.tries.len() {
            self.next_try_at = Instant::now();
        }
        None
    }

    fn take_response(
        &mut self,
        try_index: usize,
        packet: &Packet<'_>,
        sender: SocketAddr,
    ) -> Option<Outcome<Vec<u8>>> {
        let Try { call, fragments } = &mut self.tries[try_index];
        let received_before = fragments.received_bytes();
        let reply = fragments.add(packet);
        let has_advanced = fragments.received_bytes() > received_before;

        if packet.wants_acknowledgement() {
            let acknowledgement = call.acknowledgement(fragments.last_joined(), packet.serial);
            _ = self.socket.send_to(&acknowledgement, sender);
            // The port that the station answers from may be one on which it does not listen.
            if sender != self.station.address {
                _ = self.socket.send_to(&acknowledgement, self.station.address);
            }
        }

        match reply {
            Some(Ok(RecordData { record, data })) if record == self.record => {
                self.station.instance = Some(call.instance);
                return Some(Ok(data));
            }
            Some(Ok(RecordData { record, .. })) => {
                self.failure = BusError::Invalid(format!("the reply is for {record:?}"));
            }
            Some(Err(Failure::Bus(damage))) => self.failure = damage,
            Some(Err(refusal)) => return Some(Err(refusal)),
            None if has_advanced => self.postpone_next_try(),
            None => {}
        }
        None
    }
}

/// The length and the sender of the next datagram, if one comes in time.
fn receive(
    socket: &UdpSocket,
    buffer: &mut [u8],
    wait: Duration,
) -> Result<Option<(usize, SocketAddr)>, BusError> {
    // A socket refuses a timeout of zero.
    socket.set_read_timeout(Some(wait.max(Duration::from_millis(1)))).map_err(unreachable)?;
    match socket.recv_from(buffer) {
        Ok(received) => Ok(Some(received)),
        Err(cause) if is_nothing_yet(&cause) => Ok(None),
        // Windows reports a closed port here, where Linux stays silent.
        Err(cause)
            if matches!(
                cause.kind(),
                ErrorKind::ConnectionReset | ErrorKind::ConnectionRefused
            ) =>
        {
            Ok(None)
        }
        Err(cause) => Err(unreachable(cause)),
    }
}
