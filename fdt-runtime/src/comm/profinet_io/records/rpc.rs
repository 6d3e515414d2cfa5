//! The bytes of a record read: connectionless DCE/RPC, and PROFINET's blocks inside it.

use std::collections::BTreeMap;

use crate::Uuid;
use crate::comm::profinet_io::Record;
use crate::comm::{BusError, DataError, Failure};
use crate::profinet_io::communication::ResponseError;

const INTERFACE: Uuid = Uuid::from_u128(0xDEA00001_6C97_11D1_8271_00A02442DF7D);
/// The instance, the device id and the vendor id fill its last six bytes.
const OBJECT: u128 = 0xDEA00000_6C97_11D1_8271_000000000000;
const READ: u16 = 2;
const READ_IMPLICIT: u16 = 5;
const HEADER: usize = 80;
const READ_HEADER: u32 = 64;
/// Keeps a sender of endless fragments from filling the memory.
pub(super) const MAX_RECORD: u32 = 4 << 20;

const REQUEST: u8 = 0;
pub(crate) const RESPONSE: u8 = 2;
pub(super) const FAULT: u8 = 3;
pub(super) const REJECT: u8 = 6;
const FRAGMENT_ACK: u8 = 9;

const LAST_FRAGMENT: u8 = 0x02;
const FRAGMENT: u8 = 0x04;
const NO_ACK: u8 = 0x08;
const IDEMPOTENT: u8 = 0x20;

/// One request. Its activity is in everything that belongs to it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Call {
    pub activity: Uuid,
    pub instance: u16,
    pub device_id: u16,
    pub vendor_id: u16,
}

impl Call {
    /// We send little-endian, as engineering tools do.
    fn packet(&self, kind: u8, flags: u8, fragment: u16, body: &[u8]) -> Vec<u8> {
        let ids = [self.instance, self.device_id, self.vendor_id];
        let object =
            Uuid::from_u128(OBJECT | ids.iter().fold(0, |all, &id| all << 16 | u128::from(id)));
        let uuids = [object, INTERFACE, self.activity].map(|own| own.to_bytes_le()).concat();
        let (boot_time, version, sequence, no_hint) = (0, 1, 0, u16::MAX);
        let longs = [boot_time, version, sequence].map(u32::to_le_bytes).concat();
        let shorts = [READ_IMPLICIT, no_hint, no_hint, body.len() as u16, fragment, 0];
        let shorts = shorts.map(u16::to_le_bytes).concat();
        [&[4, kind, flags, 0, 0x10, 0, 0, 0][..], &uuids, &longs, &shorts, body].concat()
    }

    pub(super) fn request(&self, record: Record, max_length: u32) -> Vec<u8> {
        let most = max_length + READ_HEADER;
        let mut body = [most, READ_HEADER, most, 0, READ_HEADER].map(u32::to_le_bytes).concat();
        // The block's type, length, version and number, and the nil UUID of no connection.
        body.extend([0, 9, 0, 60, 1, 0, 0, 0].iter().chain(&[0; 16]));
        body.extend(record.api.to_be_bytes());
        body.extend([record.slot, record.sub_slot, 0, record.index].map(u16::to_be_bytes).concat());
        body.extend(max_length.to_be_bytes().iter().chain(&[0; 24]));
        self.packet(REQUEST, IDEMPOTENT, 0, &body)
    }

    /// Says that all fragments up to this one have come.
    pub(super) fn acknowledgement(&self, fragment: u16, serial: u16) -> Vec<u8> {
        let (window, largest) = (16_u16, 1464_u32);
        let sizes = [MAX_RECORD, largest].map(u32::to_le_bytes).concat();
        let body = [&[0, 0][..], &window.to_le_bytes(), &sizes, &serial.to_le_bytes(), &[0, 0]];
        self.packet(FRAGMENT_ACK, 0, fragment, &body.concat())
    }
}

/// A datagram about a record read.
pub(crate) struct Packet<'p> {
    pub kind: u8,
    pub call: Call,
    pub(super) serial: u16,
    flags: u8,
    fragment: u16,
    is_big_endian: bool,
    body: &'p [u8],
}

fn number(bytes: &[u8], is_big_endian: bool) -> u32 {
    let push = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
    if is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
}

impl<'p> Packet<'p> {
    pub fn parse(datagram: &'p [u8]) -> Option<Self> {
        let (header, rest) = datagram.split_first_chunk::<HEADER>().filter(|own| own.0[0] == 4)?;
        let (kind, is_big_endian) = (header[1] & 0x1F, header[4] >> 4 == 0);
        let short = |at: usize| number(&header[at..at + 2], is_big_endian) as u16;
        let uuid = |at: usize| {
            let bytes = *header[at..].first_chunk()?;
            Some(if is_big_endian { Uuid::from_bytes(bytes) } else { Uuid::from_bytes_le(bytes) })
        };
        let is_read = uuid(24)? == INTERFACE && matches!(short(68), READ | READ_IMPLICIT);
        let [instance, device_id, vendor_id] =
            [18, 20, 22].map(|at| number(&header[at..at + 2], true) as u16);
        (is_read || kind != RESPONSE).then_some(Self {
            kind,
            call: Call { activity: uuid(40)?, instance, device_id, vendor_id },
            serial: u16::from_be_bytes([header[7], header[79]]),
            flags: header[2],
            fragment: short(76),
            is_big_endian,
            body: rest.get(..short(74).into())?,
        })
    }

    pub(super) fn wants_acknowledgement(&self) -> bool {
        self.flags & (FRAGMENT | NO_ACK) == FRAGMENT
    }

    /// Of a fault or a rejection.
    pub(super) fn status(&self) -> u32 {
        number(self.body.get(..4).unwrap_or_default(), self.is_big_endian)
    }
}

/// The fragments of one response, which may come in any order and more than once.
#[derive(Default)]
pub(crate) struct Fragments {
    joined: Vec<u8>,
    /// How many are in `joined`.
    count: u32,
    early: BTreeMap<u16, Vec<u8>>,
    last: Option<u16>,
    size: usize,
}

pub(crate) type Answer = Result<(Record, Vec<u8>), Failure<ResponseError>>;

impl Fragments {
    /// Returns the answer, once it is whole.
    pub fn add(&mut self, packet: &Packet<'_>) -> Option<Answer> {
        if packet.flags & FRAGMENT == 0 {
            return Some(answer(packet.body, packet.is_big_endian));
        } else if u32::from(packet.fragment) < self.count
            || self.early.contains_key(&packet.fragment)
        {
            return None;
        }
        self.size += packet.body.len();
        if self.size > MAX_RECORD as usize + 1024 {
            return Some(Err(BusError::Invalid("the record is longer than 4 MiB".into()).into()));
        }
        self.last = self.last.or((packet.flags & LAST_FRAGMENT != 0).then_some(packet.fragment));
        self.early.insert(packet.fragment, packet.body.into());
        while let Some(next) =
            self.early.first_entry().filter(|own| u32::from(*own.key()) == self.count)
        {
            self.joined.extend(next.remove());
            self.count += 1;
        }
        (self.count > self.last?.into()).then(|| answer(&self.joined, packet.is_big_endian))
    }

    /// The number of the last fragment before a gap. Before the first, that is all ones.
    pub(super) fn reached(&self) -> u16 {
        (self.count as u16).wrapping_sub(1)
    }

    pub fn size(&self) -> usize {
        self.size
    }
}

/// The status and the lengths have the sender's byte order, and the blocks are big-endian.
fn answer(body: &[u8], is_big_endian: bool) -> Answer {
    let take = |data, length, what| DataError::take(data, length, what).map_err(BusError::from);
    let status = number(take(body, 4, "the status of the reply")?, is_big_endian);
    if let (1.., [_, decode, first, second]) = (status, status.to_be_bytes()) {
        return Err(Failure::Refused(ResponseError::new(decode, first.into(), second)));
    }
    let block = &take(body, 84, "the header of the reply")?[20..];
    let field = |at: usize, length: usize| number(&block[at..at + length], true);
    if field(0, 2) != 0x8009 {
        return Err(BusError::Invalid("the reply is not that to a read".into()).into());
    }
    let [slot, sub_slot, index] = [28, 30, 34].map(|at| field(at, 2) as u16);
    let data = take(&body[84..], field(36, 4) as usize, "the record")?;
    Ok((Record { api: field(24, 4), slot, sub_slot, index }, data.into()))
}
