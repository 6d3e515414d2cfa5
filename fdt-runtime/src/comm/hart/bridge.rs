//! Reaching a device, directly or behind gateways and multiplexers: commands 74, 77 and 84.

use super::bus::{SEND_TO_SUB_DEVICE, WIRELESS_PATIENCE, check_reply, exchange, persist};
use super::identity::short_tag;
use super::{Address, Bus, Identity, Request, Response};
use crate::comm::process::device_text;
use crate::comm::{BusError, DataError, Failure};

/// No answer, or the response code with which a command was refused.
pub(super) type Problem = Failure<u8>;

/// A bridge that fails this often in a row has no more to say.
const MAX_FAILURES: usize = 4;
pub(super) const MAX_HOPS: usize = 3;

impl From<DataError> for Problem {
    fn from(error: DataError) -> Self {
        Self::Bus(error.into())
    }
}

pub(super) fn bus_error(problem: Problem) -> BusError {
    match problem {
        Failure::Bus(error) => error,
        Failure::Refused(code) => DataError::Refused { code, name: None }.into(),
    }
}

/// Lets only a lost link end the work.
pub(super) fn unless_lost<T>(result: Result<T, Problem>) -> Result<Result<T, Problem>, BusError> {
    match result {
        Err(Failure::Bus(lost @ BusError::LinkLost(_))) => Err(lost),
        other => Ok(other),
    }
}

/// How to reach one device.
#[derive(Debug, Clone)]
pub(super) struct Target {
    /// Its address and settings serve for every command.
    pub request: Request,
    pub hop: Option<Box<Hop>>,
    /// Where it has answered command 0, which need not be where other commands go.
    pub identified_at: Address,
}

#[derive(Debug, Clone)]
pub(super) struct Hop {
    pub bridge: Target,
    pub card: u8,
    pub channel: u8,
}

/// What a bridge knows of one of its devices.
pub(super) struct SubDevice {
    pub target: Target,
    /// Only its manufacturer, type, serial number and HART revision.
    pub identity: Identity,
    pub long_tag: String,
}

/// The devices of a bridge, and why some are missing.
#[derive(Default)]
pub(super) struct SubDevices {
    pub listed: Vec<SubDevice>,
    pub missing: Option<String>,
    /// Why one that is looked for may be there all the same.
    pub doubt: Option<BusError>,
}

impl Target {
    pub fn at(address: Address) -> Self {
        Self { request: Request::new(address, 0, []), hop: None, identified_at: address }
    }

    /// Another device on the same line, with the same settings.
    pub fn beside(&self, address: Address) -> Self {
        Self {
            request: Request { address, ..self.request.clone() },
            hop: self.hop.clone(),
            identified_at: address,
        }
    }

    /// The bridges before it, nearest first.
    pub fn bridges(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |own| Some(&own.hop.as_ref()?.bridge)).skip(1)
    }

    /// The device's own reply, whatever it says.
    pub fn send(&self, bus: &mut impl Bus, command: u8, data: &[u8]) -> Result<Response, Problem> {
        let request = Request { command, data: data.into(), ..self.request.clone() };
        let Some(hop) = &self.hop else { return Ok(exchange(bus, &request)?) };
        let mut inner =
            [&[hop.card, hop.channel, request.preambles][..], &request.to_frame()?].concat();
        inner.pop();
        persist(WIRELESS_PATIENCE, |_| {
            let reply = hop.bridge.read(bus, SEND_TO_SUB_DEVICE, &inner)?;
            let response = Response::from_unchecked_frame(reply.get(2..).unwrap_or_default())?;
            Ok(check_reply(&request, response)?)
        })
    }

    /// The data of a command that succeeds.
    pub fn read(&self, bus: &mut impl Bus, command: u8, data: &[u8]) -> Result<Vec<u8>, Problem> {
        accepted(self.send(bus, command, data)?)
    }

    /// Sends command 0, and from then on addresses the device as that tells.
    pub fn identify(&mut self, bus: &mut impl Bus) -> Result<Identity, Problem> {
        let identity = Identity::from_command_0(&self.read(bus, 0, &[])?)?;
        self.request.address = identity.address_for_commands(self.request.address);
        self.request.preambles = self.request.preambles.max(identity.preambles);
        Ok(identity)
    }

    pub fn short_tag(&self, bus: &mut impl Bus) -> Result<String, Problem> {
        Ok(short_tag(&self.read(bus, 13, &[])?)?)
    }

    pub fn long_tag(&self, bus: &mut impl Bus) -> Result<String, Problem> {
        Ok(device_text(DataError::take(&self.read(bus, 20, &[])?, 32, "the long tag")?, false))
    }

    /// Of a bridge.
    pub fn sub_devices(&self, bus: &mut impl Bus) -> Result<SubDevices, BusError> {
        let count = self.read(bus, 74, &[]).and_then(|data| {
            let data = DataError::take(&data, 5, "the reply to command 74")?;
            // The bridge counts itself.
            Ok(u16::from_be_bytes([data[3], data[4]]).saturating_sub(1))
        });
        let count = match unless_lost(count)? {
            Ok(count) => count,
            Err(problem) => {
                let cause = bus_error(problem);
                let missing = format!("it does not say how many devices are behind it: {cause}");
                let doubt = (cause == BusError::Busy).then_some(cause);
                return Ok(SubDevices { listed: Vec::new(), missing: Some(missing), doubt });
            }
        };
        let (mut listed, mut failures, mut cause) = (Vec::new(), 0, None);
        for index in 1..=count {
            match unless_lost(self.sub_device(bus, index))? {
                Ok(device) => {
                    listed.push(device);
                    failures = 0;
                }
                Err(problem) => (failures, cause) = (failures + 1, Some(bus_error(problem))),
            }
            if failures >= MAX_FAILURES {
                break;
            }
        }
        let missing = cause
            .as_ref()
            .map(|cause| format!("it names only {} of its {count} devices: {cause}", listed.len()));
        Ok(SubDevices { listed, missing, doubt: cause })
    }

    fn sub_device(&self, bus: &mut impl Bus, index: u16) -> Result<SubDevice, Problem> {
        let reply = self.read(bus, 84, &index.to_be_bytes())?;
        let data = DataError::take(&reply, 44, "the reply to command 84")?;
        let word = |at: usize| u16::from_be_bytes([data[at], data[at + 1]]);
        if word(0) != index {
            return Err(BusError::Invalid(format!(
                "the reply is about device {}, not {index}",
                word(0)
            ))
            .into());
        }
        let identity = Identity::from_command_84(data);
        let hop = Some(Box::new(Hop { bridge: self.clone(), card: data[2], channel: data[3] }));
        let target = Self { hop, ..self.beside(identity.address()) };
        Ok(SubDevice { target, identity, long_tag: device_text(&data[12..], false) })
    }
}

pub(super) fn accepted(response: Response) -> Result<Vec<u8>, Problem> {
    match response {
        _ if response.is_from_nobody() => Err(BusError::NoDevice.into()),
        _ if response.is_error() => Err(Failure::Refused(response.code)),
        Response { data, .. } => Ok(data),
    }
}
