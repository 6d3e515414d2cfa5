//! The datagrams of a record read, which is a call in connectionless DCE/RPC.
//!
//! The header of a datagram has the byte order that its sender chooses. PROFINET's blocks inside it
//! are always big-endian.

use crate::Uuid;
use crate::comm::bytes::{ByteOrder, u16_at};
use crate::comm::profinet_io::Record;

const RPC_VERSION: u8 = 4;
const HEADER_LENGTH: usize = 80;
/// The interface that every PROFINET device offers.
const DEVICE_INTERFACE: Uuid = Uuid::from_u128(0xDEA00001_6C97_11D1_8271_00A02442DF7D);
/// The object that is called. The instance, the device id and the vendor id fill its last six
/// bytes.
const OBJECT_PREFIX: u128 = 0xDEA00000_6C97_11D1_8271_000000000000;

// The operations of that interface that read a record: within a connection, and without one.
const READ: u16 = 2;
const READ_IMPLICIT: u16 = 5;

/// The length of the block that names the record, in a request and in its reply.
pub(super) const READ_BLOCK_LENGTH: u32 = 64;
/// Keeps a sender of endless fragments from filling the memory.
pub(super) const MAX_RECORD_LENGTH: u32 = 4 << 20;

// The kinds of packet.
const REQUEST: u8 = 0;
pub(crate) const RESPONSE: u8 = 2;
pub(super) const FAULT: u8 = 3;
pub(super) const REJECT: u8 = 6;
const FRAGMENT_ACK: u8 = 9;

// The flags of a packet.
const LAST_FRAGMENT: u8 = 0x02;
const FRAGMENT: u8 = 0x04;
const NO_ACK: u8 = 0x08;
const IDEMPOTENT: u8 = 0x20;

/// One request to a station.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Call {
    /// Names the call in every packet that belongs to it.
    pub activity: Uuid,
    pub instance: u16,
    pub device_id: u16,
    pub vendor_id: u16,
}

impl Call {
    /// The datagram that asks for the first `max_length` bytes of a record.
    pub(super) fn request(&self, record: Record, max_length: u32) -> Vec<u8> {
        let max_reply_length = max_length + READ_BLOCK_LENGTH;
        let mut body = Vec::new();
        body.extend(max_reply_length.to_le_bytes());
        body.extend(READ_BLOCK_LENGTH.to_le_bytes());
        // RPC sends the block as an array, with its capacity, its offset and its length.
        body.extend(max_reply_length.to_le_bytes());
        body.extend(0_u32.to_le_bytes());
        body.extend(READ_BLOCK_LENGTH.to_le_bytes());
        body.extend(read_block(record, max_length));
        self.packet(REQUEST, IDEMPOTENT, 0, &body)
    }

    /// The datagram that says that all fragments up to this one have come. `serial` is that of the
    /// packet which it answers.
    pub(super) fn acknowledgement(&self, fragment: u16, serial: u16) -> Vec<u8> {
        const WINDOW_SIZE: u16 = 16;
        const MAX_FRAGMENT_LENGTH: u32 = 1464;

        let mut body = vec![0, 0]; // version and padding
        body.extend(WINDOW_SIZE.to_le_bytes());
        body.extend(MAX_RECORD_LENGTH.to_le_bytes());
        body.extend(MAX_FRAGMENT_LENGTH.to_le_bytes());
        body.extend(serial.to_le_bytes());
        body.extend([0, 0]); // no list of later fragments
        self.packet(FRAGMENT_ACK, 0, fragment, &body)
    }

    /// Builds a packet. We send little-endian, as engineering tools do.
    fn packet(&self, kind: u8, flags: u8, fragment: u16, body: &[u8]) -> Vec<u8> {
        const LITTLE_ENDIAN: u8 = 0x10;
        const INTERFACE_VERSION: u32 = 1;
        const NO_HINT: u16 = u16::MAX;

        let mut packet = vec![RPC_VERSION, kind, flags, 0, LITTLE_ENDIAN, 0, 0, 0];
        packet.extend(self.object().to_bytes_le());
        packet.extend(DEVICE_INTERFACE.to_bytes_le());
        packet.extend(self.activity.to_bytes_le());
        packet.extend(0_u32.to_le_bytes()); // the server's boot time, which is unknown
        packet.extend(INTERFACE_VERSION.to_le_bytes());
        packet.extend(0_u32.to_le_bytes()); // the number of the call within its activity
        packet.extend(READ_IMPLICIT.to_le_bytes());
        packet.extend(NO_HINT.to_le_bytes()); // for the interface
        packet.extend(NO_HINT.to_le_bytes()); // for the activity
        packet.extend((body.len() as u16).to_le_bytes());
        packet.extend(fragment.to_le_bytes());
        packet.extend([0, 0]); // no authentication, and the low byte of the serial number
        packet.extend(body);
        packet
    }

    fn object(&self) -> Uuid {
        let ids = u128::from(self.instance) << 32
            | u128::from(self.device_id) << 16
            | u128::from(self.vendor_id);
        Uuid::from_u128(OBJECT_PREFIX | ids)
    }
}

/// PROFINET's block that says which record to read.
fn read_block(record: Record, max_length: u32) -> Vec<u8> {
    const READ_REQUEST_BLOCK: u16 = 0x0009;
    /// A block's length counts neither its type nor the length itself.
    const STATED_LENGTH: u16 = READ_BLOCK_LENGTH as u16 - 4;

    let mut block = Vec::new();
    block.extend(READ_REQUEST_BLOCK.to_be_bytes());
    block.extend(STATED_LENGTH.to_be_bytes());
    block.extend([1, 0]); // version 1.0
    block.extend([0, 0]); // the sequence number
    block.extend(Uuid::nil().as_bytes()); // no connection
    block.extend(record.api.to_be_bytes());
    block.extend(record.slot.to_be_bytes());
    block.extend(record.sub_slot.to_be_bytes());
    block.extend([0, 0]); // padding
    block.extend(record.index.to_be_bytes());
    block.extend(max_length.to_be_bytes());
    block.resize(READ_BLOCK_LENGTH as usize, 0);
    block
}

/// A datagram that has arrived.
pub(crate) struct Packet<'p> {
    pub kind: u8,
    pub call: Call,
    /// Counts the sender's packets, repeated ones too.
    pub(super) serial: u16,
    /// Which fragment of its message it is, from 0.
    pub(super) fragment: u16,
    pub(super) order: ByteOrder,
    pub(super) body: &'p [u8],
    flags: u8,
}

impl<'p> Packet<'p> {
    /// Reads a datagram. `None` if it is not RPC, is cut short, or is the response to something
    /// other than a read.
    pub fn parse(datagram: &'p [u8]) -> Option<Self> {
        let (header, rest) = datagram.split_first_chunk::<HEADER_LENGTH>()?;
        if header[0] != RPC_VERSION {
            return None;
        }
        let order = if header[4] >> 4 == 0 { ByteOrder::Big } else { ByteOrder::Little };
        let number_at = |offset: usize| order.number(&header[offset..offset + 2]) as u16;
        let uuid_at = |offset: usize| {
            let bytes = *header[offset..].first_chunk()?;
            Some(match order {
                ByteOrder::Big => Uuid::from_bytes(bytes),
                ByteOrder::Little => Uuid::from_bytes_le(bytes),
            })
        };

        let kind = header[1] & 0x1F;
        let interface = uuid_at(24)?;
        let operation = number_at(68);
        let is_read = interface == DEVICE_INTERFACE && matches!(operation, READ | READ_IMPLICIT);
        if kind == RESPONSE && !is_read {
            return None;
        }

        // The ids are the end of the object's UUID, which no byte order changes.
        let call = Call {
            activity: uuid_at(40)?,
            instance: u16_at(header, 18),
            device_id: u16_at(header, 20),
            vendor_id: u16_at(header, 22),
        };
        let body_length = usize::from(number_at(74));
        Some(Self {
            kind,
            call,
            serial: u16::from_be_bytes([header[7], header[79]]),
            fragment: number_at(76),
            order,
            body: rest.get(..body_length)?,
            flags: header[2],
        })
    }

    pub(super) fn is_fragment(&self) -> bool {
        self.flags & FRAGMENT != 0
    }

    pub(super) fn is_last_fragment(&self) -> bool {
        self.flags & LAST_FRAGMENT != 0
    }

    pub(super) fn wants_acknowledgement(&self) -> bool {
        self.is_fragment() && self.flags & NO_ACK == 0
    }

    /// The status code of a fault or a rejection.
    pub(super) fn status(&self) -> u32 {
        self.order.number(self.body.get(..4).unwrap_or_default())
    }
}
