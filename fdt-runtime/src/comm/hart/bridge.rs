//! Reaching a device, directly or behind gateways and multiplexers: commands 74, 77 and 84.

use super::bus::{WIRELESS_PATIENCE, check_reply, exchange, retry_while_busy};
use super::identity::{SubDeviceSummary, long_tag, short_tag};
use super::{Address, Bus, Identity, Request, Response, commands};
use crate::comm::bytes::u16_at;
use crate::comm::{BusError, DataError, Failure};

/// No answer, or the response code with which a command was refused.
pub(super) type Problem = Failure<u8>;

/// After this many failures in a row, a bridge is not asked for the rest of its devices.
const MAX_FAILURES_IN_A_ROW: usize = 4;
/// How many bridges may lie between the master and a device.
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

/// Moves a lost link outside, for `?`. Any other problem stays inside, since work can go on after
/// it.
pub(super) fn unless_lost<T>(result: Result<T, Problem>) -> Result<Result<T, Problem>, BusError> {
    match result {
        Err(Failure::Bus(lost @ BusError::LinkLost(_))) => Err(lost),
        other => Ok(other),
    }
}

/// How to reach one device.
#[derive(Debug, Clone)]
pub(super) struct Target {
    /// The pattern for every request to it, with its address and settings.
    pub request: Request,
    /// `None` for a device on the bus itself.
    pub hop: Option<Box<Hop>>,
    /// Where it has answered command 0, which need not be where other commands go.
    pub identified_at: Address,
}

/// The bridge that a device is behind, and where the device is connected to it.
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

/// The devices of a bridge.
pub(super) struct SubDevices {
    pub listed: Vec<SubDevice>,
    /// If the list is not complete, a clause about the bridge that says why.
    pub missing: Option<String>,
    /// The error because of which a device that is not listed may be there all the same.
    pub doubt: Option<BusError>,
}

impl Target {
    pub fn at(address: Address) -> Self {
        let request = Request::new(address, commands::READ_IDENTITY, []);
        Self { request, hop: None, identified_at: address }
    }

    /// Another device on the same line, with the same settings.
    pub fn beside(&self, address: Address) -> Self {
        Self {
            request: Request { address, ..self.request.clone() },
            hop: self.hop.clone(),
            identified_at: address,
        }
    }

    /// The bridges between it and the master, starting with the one that it is connected to.
    pub fn bridges(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(self.bridge(), |bridge| bridge.bridge())
    }

    fn bridge(&self) -> Option<&Self> {
        self.hop.as_ref().map(|hop| &hop.bridge)
    }

    /// Sends a command, through any bridges. Returns the device's reply, also if that is a refusal.
    pub fn send(&self, bus: &mut impl Bus, command: u8, data: &[u8]) -> Result<Response, Problem> {
        let request = Request { command, data: data.into(), ..self.request.clone() };
        match &self.hop {
            None => Ok(exchange(bus, &request)?),
            Some(hop) => hop.pass_on(bus, &request),
        }
    }

    /// Sends a command that has to succeed. Returns the data of its reply.
    pub fn read(&self, bus: &mut impl Bus, command: u8, data: &[u8]) -> Result<Vec<u8>, Problem> {
        let response = self.send(bus, command, data)?;
        if response.is_from_nobody() {
            return Err(BusError::NoDevice.into());
        }
        if response.is_error() {
            return Err(Failure::Refused(response.code));
        }
        Ok(response.data)
    }

    /// Sends command 0, and from then on uses the address and the preambles that its reply asks
    /// for.
    pub fn identify(&mut self, bus: &mut impl Bus) -> Result<Identity, Problem> {
        let identity = Identity::from_command_0(&self.read(bus, commands::READ_IDENTITY, &[])?)?;
        self.request.address = identity.address_for_commands(self.request.address);
        self.request.preambles = self.request.preambles.max(identity.preambles);
        Ok(identity)
    }

    pub fn short_tag(&self, bus: &mut impl Bus) -> Result<String, Problem> {
        Ok(short_tag(&self.read(bus, commands::READ_TAG, &[])?)?)
    }

    pub fn long_tag(&self, bus: &mut impl Bus) -> Result<String, Problem> {
        Ok(long_tag(&self.read(bus, commands::READ_LONG_TAG, &[])?)?)
    }

    /// Asks a bridge for its devices. It fails only if the link is lost.
    pub fn sub_devices(&self, bus: &mut impl Bus) -> Result<SubDevices, BusError> {
        let count = match unless_lost(self.count_sub_devices(bus))? {
            Ok(count) => count,
            Err(problem) => {
                let cause = bus_error(problem);
                let missing = format!("it does not say how many devices are behind it: {cause}");
                let doubt = (cause == BusError::Busy).then_some(cause);
                return Ok(SubDevices { listed: Vec::new(), missing: Some(missing), doubt });
            }
        };

        let mut listed = Vec::new();
        let mut failures_in_a_row = 0;
        let mut last_error = None;
        for index in 1..=count {
            match unless_lost(self.sub_device(bus, index))? {
                Ok(device) => {
                    listed.push(device);
                    failures_in_a_row = 0;
                }
                Err(problem) => {
                    last_error = Some(bus_error(problem));
                    failures_in_a_row += 1;
                }
            }
            if failures_in_a_row >= MAX_FAILURES_IN_A_ROW {
                break;
            }
        }

        let missing = last_error
            .as_ref()
            .map(|cause| format!("it names only {} of its {count} devices: {cause}", listed.len()));
        Ok(SubDevices { listed, missing, doubt: last_error })
    }

    fn count_sub_devices(&self, bus: &mut impl Bus) -> Result<u16, Problem> {
        let reply = self.read(bus, commands::READ_BRIDGE_CAPABILITIES, &[])?;
        let data = DataError::take(&reply, 5, "the reply to command 74")?;
        // The bridge counts itself.
        Ok(u16_at(data, 3).saturating_sub(1))
    }

    fn sub_device(&self, bus: &mut impl Bus, wanted_index: u16) -> Result<SubDevice, Problem> {
        let reply =
            self.read(bus, commands::READ_SUB_DEVICE_SUMMARY, &wanted_index.to_be_bytes())?;
        let SubDeviceSummary { index, card, channel, identity, long_tag } =
            SubDeviceSummary::read(&reply)?;
        if index != wanted_index {
            let cause = format!("the reply is about device {index}, not {wanted_index}");
            return Err(BusError::Invalid(cause).into());
        }

        let hop = Hop { bridge: self.clone(), card, channel };
        let target = Self { hop: Some(Box::new(hop)), ..self.beside(identity.address()) };
        Ok(SubDevice { target, identity, long_tag })
    }
}

impl Hop {
    /// Sends a request through the bridge. Command 77 and its reply each have the card, the channel
    /// and then the device's frame, without a checksum.
    fn pass_on(&self, bus: &mut impl Bus, request: &Request) -> Result<Response, Problem> {
        let mut frame = request.to_frame()?;
        let _checksum = frame.pop();
        let wrapped = [&[self.card, self.channel, request.preambles][..], &frame].concat();

        retry_while_busy(WIRELESS_PATIENCE, |_| {
            let reply = self.bridge.read(bus, commands::SEND_TO_SUB_DEVICE, &wrapped)?;
            let response = Response::from_unchecked_frame(reply.get(2..).unwrap_or_default())?;
            Ok(check_reply(request, response)?)
        })
    }
}
