//! HART frames: delimiter, address, command, byte count, data and checksum.

use crate::comm::DataError;
use crate::hart::communication::{
    CommandResponse, CommunicationStatus, LongAddress, Status, StatusContent,
};

pub(crate) const PREAMBLE: u8 = 0xFF;
const BURST: u8 = 1;
const REQUEST: u8 = 2;
const REPLY: u8 = 6;
const LONG_FRAME: u8 = 0x80;
const PRIMARY_MASTER: u8 = 0x80;
const BURST_MODE: u8 = 0x40;
/// What the two flags leave of the first address byte.
const ADDRESS_BITS: u8 = 0x3F;

/// Which device a frame is for or from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Address {
    /// A polling address, from 0 to 63.
    Short(u8),
    /// A unique address. The top two bits of its first byte are zero.
    Long([u8; 5]),
}

impl Address {
    /// Whether a frame from here can be that device's. Some devices leave the first byte zero.
    pub(super) fn may_be(self, device: Self) -> bool {
        match (self, device) {
            (Self::Long([0, rest @ ..]), Self::Long([_, own @ ..])) => rest == own,
            _ => self == device,
        }
    }
}

impl From<&LongAddress> for Address {
    fn from(long: &LongAddress) -> Self {
        Self::Long([
            long.manufacturer_id & ADDRESS_BITS,
            long.device_type_id,
            long.address1,
            long.address2,
            long.address3,
        ])
    }
}

/// A command from the master.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// The device.
    pub address: Address,
    /// Whether the sender is the primary master.
    pub primary_master: bool,
    /// How many preamble bytes a serial line needs before the frame.
    pub preambles: u8,
    /// The command number.
    pub command: u8,
    /// At most 255 bytes.
    pub data: Vec<u8>,
}

/// A reply, or a burst message, from a device.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response {
    /// The device.
    pub address: Address,
    /// Whether it is for the primary master.
    pub primary_master: bool,
    /// Whether the device is in burst mode.
    pub burst_mode: bool,
    /// Whether the device sent it unasked.
    pub is_burst: bool,
    /// The command number.
    pub command: u8,
    /// The first status byte: a communication status if its top bit is set, else a response code.
    pub code: u8,
    /// The second status byte.
    pub device_status: u8,
    /// At most 253 bytes, without the status.
    pub data: Vec<u8>,
}

impl Request {
    /// A request of the primary master, with five preamble bytes.
    pub fn new(address: Address, command: u8, data: impl Into<Vec<u8>>) -> Self {
        Self { address, primary_master: true, preambles: 5, command, data: data.into() }
    }

    /// The frame without its preamble, as HART-IP carries it.
    pub fn to_frame(&self) -> Result<Vec<u8>, DataError> {
        Frame {
            kind: REQUEST,
            address: self.address,
            flags: flags(self.primary_master, false),
            command: self.command,
            data: &self.data,
        }
        .encode()
    }

    /// The frame with its preamble, as a modem sends it.
    pub fn to_serial_frame(&self) -> Result<Vec<u8>, DataError> {
        Ok([vec![PREAMBLE; self.preambles.into()], self.to_frame()?].concat())
    }

    /// Reads one whole frame, with or without a preamble.
    pub fn from_frame(bytes: &[u8]) -> Result<Self, DataError> {
        let frame = Frame::decode(bytes, &[REQUEST], true)?;
        let preambles = u8::try_from(preamble_length(bytes)).unwrap_or(u8::MAX);
        Ok(Self {
            primary_master: frame.flags & PRIMARY_MASTER != 0,
            preambles,
            ..Self::new(frame.address, frame.command, frame.data)
        })
    }
}

impl Response {
    /// A successful reply to a request.
    pub fn to(request: &Request, data: impl Into<Vec<u8>>) -> Self {
        let Request { address, primary_master, command, .. } = *request;
        Self {
            address,
            primary_master,
            burst_mode: false,
            is_burst: false,
            command,
            code: 0,
            device_status: 0,
            data: data.into(),
        }
    }

    /// The frame without a preamble.
    pub fn to_frame(&self) -> Result<Vec<u8>, DataError> {
        let (kind, data) = (
            if self.is_burst { BURST } else { REPLY },
            [&[self.code, self.device_status], &self.data[..]].concat(),
        );
        Frame {
            kind,
            address: self.address,
            flags: flags(self.primary_master, self.burst_mode),
            command: self.command,
            data: &data,
        }
        .encode()
    }

    /// Reads one whole frame, with or without a preamble.
    pub fn from_frame(bytes: &[u8]) -> Result<Self, DataError> {
        Self::decode(bytes, true)
    }

    /// The same for a frame that something else has protected, whose checksum may be wrong or absent.
    pub(crate) fn from_unchecked_frame(bytes: &[u8]) -> Result<Self, DataError> {
        Self::decode(bytes, false)
    }

    fn decode(bytes: &[u8], is_checked: bool) -> Result<Self, DataError> {
        let frame = Frame::decode(bytes, &[REPLY, BURST], is_checked)?;
        let status = DataError::take(frame.data, 2, "the status of a reply")?;
        Ok(Self {
            address: frame.address,
            primary_master: frame.flags & PRIMARY_MASTER != 0,
            burst_mode: frame.flags & BURST_MODE != 0,
            is_burst: frame.kind == BURST,
            command: frame.command,
            code: status[0],
            device_status: status[1],
            data: frame.data[2..].to_vec(),
        })
    }

    /// The status bytes as FDT has them.
    pub fn status(&self) -> Status {
        let code: StatusContent = if self.is_garbled() {
            CommunicationStatus::new(self.code).into()
        } else {
            CommandResponse::new(self.code).into()
        };
        Status::new(self.device_status, code)
    }

    /// Whether the command was not carried out. A warning is no error.
    pub fn is_error(&self) -> bool {
        is_error_code(self.code)
    }

    /// Whether a server or a gateway says that no device has the address.
    pub(crate) fn is_from_nobody(&self) -> bool {
        matches!(self.code, 0x84 | 35)
    }

    /// Whether the device is busy, or a gateway's answer is still on its way.
    pub(super) fn asks_for_patience(&self) -> bool {
        matches!(self.code, 32..=34 | 36)
    }

    pub(crate) fn answers(&self, request: &Request) -> bool {
        self.command == request.command && self.address.may_be(request.address)
    }

    /// Whether the device could not read the request.
    pub(crate) fn is_garbled(&self) -> bool {
        self.code & 0x80 != 0
    }
}

/// HART sets these codes aside for warnings, whatever the command.
pub(super) fn is_error_code(code: u8) -> bool {
    !matches!(code, 0 | 8 | 14 | 24..=27 | 30 | 31 | 96..=127)
}

fn flags(primary_master: bool, burst_mode: bool) -> u8 {
    (u8::from(primary_master) * PRIMARY_MASTER) | (u8::from(burst_mode) * BURST_MODE)
}

/// From the delimiter to the byte count.
pub(crate) fn header_length(delimiter: u8) -> usize {
    usize::from(delimiter >> 5 & 3) + if delimiter & LONG_FRAME != 0 { 8 } else { 4 }
}

fn preamble_length(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| byte == PREAMBLE).count()
}

fn checksum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum ^ byte)
}

struct Frame<'d> {
    kind: u8,
    address: Address,
    flags: u8,
    command: u8,
    data: &'d [u8],
}

impl<'d> Frame<'d> {
    fn encode(&self) -> Result<Vec<u8>, DataError> {
        let mut frame = match self.address {
            Address::Short(address) => vec![self.kind, address],
            Address::Long(address) => [&[self.kind | LONG_FRAME], &address[..]].concat(),
        };
        if frame[1] > ADDRESS_BITS {
            return Err(DataError::OutOfRange(format!(
                "a HART address starts with 0 to 63, not {}",
                frame[1]
            )));
        }
        frame[1] |= self.flags;
        let too_long = |_| {
            DataError::OutOfRange(format!(
                "a HART frame holds at most 255 bytes, not {}",
                self.data.len()
            ))
        };
        frame.extend([self.command, u8::try_from(self.data.len()).map_err(too_long)?]);
        frame.extend(self.data);
        frame.push(checksum(&frame));
        Ok(frame)
    }

    fn decode(bytes: &'d [u8], kinds: &[u8], is_checked: bool) -> Result<Self, DataError> {
        let bytes = &bytes[preamble_length(bytes)..];
        let take = |length| DataError::take(bytes, length, "the HART frame");
        let delimiter = take(1)?[0];
        if !kinds.contains(&(delimiter & 7)) {
            return Err(DataError::Invalid(format!(
                "the delimiter {delimiter:#04X} starts another kind of frame"
            )));
        }
        let (is_long, header) = (delimiter & LONG_FRAME != 0, take(header_length(delimiter))?);
        let data_end = header.len() + usize::from(header[header.len() - 1]);
        let whole = take(data_end + usize::from(is_checked))?;
        if is_checked && whole.len() < bytes.len() {
            return Err(DataError::Invalid(format!(
                "{} bytes follow the HART frame",
                bytes.len() - whole.len()
            )));
        } else if is_checked && checksum(whole) != 0 {
            return Err(DataError::Invalid("the checksum of the HART frame is wrong".into()));
        }
        let first = header[1] & ADDRESS_BITS;
        Ok(Self {
            kind: delimiter & 7,
            address: if is_long {
                Address::Long([first, header[2], header[3], header[4], header[5]])
            } else {
                Address::Short(first)
            },
            flags: header[1] & !ADDRESS_BITS,
            command: header[header.len() - 2],
            data: &whole[header.len()..data_end],
        })
    }
}
