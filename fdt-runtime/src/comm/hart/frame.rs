//! HART frames: delimiter, address, command, byte count, data and checksum.

use crate::comm::DataError;
use crate::hart::communication::{
    CommandResponse, CommunicationStatus, LongAddress, Status, StatusContent,
};

/// The byte that is repeated before a frame on a serial line, so that the receiver can tune in.
pub(crate) const PREAMBLE: u8 = 0xFF;

// The delimiter is the first byte of a frame. Its lowest bits are the kind of the frame.
pub(crate) const KIND_BITS: u8 = 0x07;
pub(crate) const BURST: u8 = 1;
pub(crate) const REQUEST: u8 = 2;
pub(crate) const REPLY: u8 = 6;
/// The bit of the delimiter that announces a long address.
const LONG_FRAME: u8 = 0x80;

// The first byte of an address starts with two flags.
const PRIMARY_MASTER: u8 = 0x80;
const BURST_MODE: u8 = 0x40;
const ADDRESS_BITS: u8 = 0x3F;

// Values of the first status byte.
const COMMUNICATION_ERROR_BIT: u8 = 0x80;
const NO_SUCH_DEVICE: u8 = COMMUNICATION_ERROR_BIT | 0x04;
const BUSY: u8 = 32;
const DELAYED_RESPONSE_INITIATED: u8 = 33;
const DELAYED_RESPONSE_RUNNING: u8 = 34;
const DELAYED_RESPONSE_DEAD: u8 = 35;
const DELAYED_RESPONSE_CONFLICT: u8 = 36;
pub(super) const NOT_IMPLEMENTED: u8 = 64;

/// Which device a frame is for or from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Address {
    /// A polling address, from 0 to 63.
    Short(u8),
    /// A unique address. The top two bits of its first byte are zero.
    Long([u8; 5]),
}

impl Address {
    /// Whether a frame with this address can be from `device`. Some devices leave the first byte of
    /// their long address zero.
    pub(super) fn may_be(self, device: Self) -> bool {
        match (self, device) {
            (Self::Long([0, rest @ ..]), Self::Long([_, device_rest @ ..])) => rest == device_rest,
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
        let burst_mode = false;
        Frame {
            kind: REQUEST,
            address: self.address,
            flags: flags(self.primary_master, burst_mode),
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
        let frame = Frame::decode(bytes, &[REQUEST], Checksum::Required)?;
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
        let data = [&[self.code, self.device_status], &self.data[..]].concat();
        Frame {
            kind: if self.is_burst { BURST } else { REPLY },
            address: self.address,
            flags: flags(self.primary_master, self.burst_mode),
            command: self.command,
            data: &data,
        }
        .encode()
    }

    /// Reads one whole frame, with or without a preamble.
    pub fn from_frame(bytes: &[u8]) -> Result<Self, DataError> {
        Self::decode(bytes, Checksum::Required)
    }

    /// Reads a frame without checking its checksum, which may be wrong or absent if something else
    /// has protected the frame.
    pub(crate) fn from_unchecked_frame(bytes: &[u8]) -> Result<Self, DataError> {
        Self::decode(bytes, Checksum::Ignored)
    }

    fn decode(bytes: &[u8], checksum: Checksum) -> Result<Self, DataError> {
        let frame = Frame::decode(bytes, &[REPLY, BURST], checksum)?;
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
        matches!(self.code, NO_SUCH_DEVICE | DELAYED_RESPONSE_DEAD)
    }

    /// Whether the device is busy, or a gateway's answer is still on its way.
    pub(super) fn asks_for_patience(&self) -> bool {
        matches!(
            self.code,
            BUSY | DELAYED_RESPONSE_INITIATED
                | DELAYED_RESPONSE_RUNNING
                | DELAYED_RESPONSE_CONFLICT
        )
    }

    pub(crate) fn answers(&self, request: &Request) -> bool {
        self.command == request.command && self.address.may_be(request.address)
    }

    /// Whether the device could not read the request.
    pub(crate) fn is_garbled(&self) -> bool {
        self.code & COMMUNICATION_ERROR_BIT != 0
    }
}

/// Whether a response code is an error. Zero is success. HART sets the other codes listed here
/// aside for warnings, whatever the command.
pub(super) fn is_error_code(code: u8) -> bool {
    !matches!(code, 0 | 8 | 14 | 24..=27 | 30 | 31 | 96..=127)
}

fn flags(primary_master: bool, burst_mode: bool) -> u8 {
    let master_flag = if primary_master { PRIMARY_MASTER } else { 0 };
    let burst_flag = if burst_mode { BURST_MODE } else { 0 };
    master_flag | burst_flag
}

/// The length of a frame's delimiter, address, expansion bytes, command and byte count together.
pub(crate) fn header_length(delimiter: u8) -> usize {
    let address_length = if delimiter & LONG_FRAME != 0 { 5 } else { 1 };
    let expansion_length = usize::from(delimiter >> 5 & 0b11);
    1 + address_length + expansion_length + 2
}

fn preamble_length(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| byte == PREAMBLE).count()
}

/// The checksum of the bytes. Over a sound frame with its checksum, it is zero.
fn checksum_of(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum ^ byte)
}

#[derive(Clone, Copy, PartialEq)]
enum Checksum {
    /// It must be right, and be the last byte.
    Required,
    /// Whatever follows the data is passed over.
    Ignored,
}

/// What requests and responses have in common.
struct Frame<'d> {
    kind: u8,
    address: Address,
    flags: u8,
    command: u8,
    /// In a response, it starts with the two status bytes.
    data: &'d [u8],
}

impl<'d> Frame<'d> {
    fn encode(&self) -> Result<Vec<u8>, DataError> {
        let mut frame = match self.address {
            Address::Short(address) => vec![self.kind, address],
            Address::Long(address) => [&[self.kind | LONG_FRAME], &address[..]].concat(),
        };
        let address_start = &mut frame[1];
        if *address_start > ADDRESS_BITS {
            return Err(DataError::OutOfRange(format!(
                "a HART address starts with 0 to 63, not {address_start}"
            )));
        }
        *address_start |= self.flags;

        let Ok(byte_count) = u8::try_from(self.data.len()) else {
            return Err(DataError::OutOfRange(format!(
                "a HART frame holds at most 255 bytes, not {}",
                self.data.len()
            )));
        };
        frame.extend([self.command, byte_count]);
        frame.extend(self.data);
        frame.push(checksum_of(&frame));
        Ok(frame)
    }

    /// Reads a frame that must be of one of these `kinds`.
    fn decode(bytes: &'d [u8], kinds: &[u8], checksum: Checksum) -> Result<Self, DataError> {
        let bytes = &bytes[preamble_length(bytes)..];
        let take = |length| DataError::take(bytes, length, "the HART frame");

        let delimiter = take(1)?[0];
        let kind = delimiter & KIND_BITS;
        if !kinds.contains(&kind) {
            return Err(DataError::Invalid(format!(
                "the delimiter {delimiter:#04X} starts another kind of frame"
            )));
        }

        let header = take(header_length(delimiter))?;
        let command = header[header.len() - 2];
        let byte_count = header[header.len() - 1];
        let data_end = header.len() + usize::from(byte_count);
        if checksum == Checksum::Required {
            let frame = take(data_end + 1)?;
            if frame.len() < bytes.len() {
                let excess = bytes.len() - frame.len();
                return Err(DataError::Invalid(format!("{excess} bytes follow the HART frame")));
            }
            if checksum_of(frame) != 0 {
                return Err(DataError::Invalid("the checksum of the HART frame is wrong".into()));
            }
        }
        let data = &take(data_end)?[header.len()..];

        let address_start = header[1] & ADDRESS_BITS;
        let address = if delimiter & LONG_FRAME != 0 {
            Address::Long([address_start, header[2], header[3], header[4], header[5]])
        } else {
            Address::Short(address_start)
        };
        Ok(Self { kind, address, flags: header[1] & !ADDRESS_BITS, command, data })
    }
}
