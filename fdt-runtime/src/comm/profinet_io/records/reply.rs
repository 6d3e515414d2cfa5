//! The reply to a record read: joining its fragments, and finding the record in it.

use std::collections::BTreeMap;

use super::rpc::{MAX_RECORD_LENGTH, Packet, READ_BLOCK_LENGTH};
use crate::comm::bytes::{ByteOrder, u16_at};
use crate::comm::profinet_io::Record;
use crate::comm::{BusError, DataError, Failure};
use crate::profinet_io::communication::ResponseError;

/// The status and four lengths come before the block that names the record.
const BLOCK_START: usize = 20;
const DATA_START: usize = BLOCK_START + READ_BLOCK_LENGTH as usize;
const READ_RESPONSE_BLOCK: u16 = 0x8009;
/// The longest record, with room to spare for what comes before it.
const MAX_REPLY_LENGTH: usize = MAX_RECORD_LENGTH as usize + 1024;

pub(super) type Outcome<T> = Result<T, Failure<ResponseError>>;

/// A record as a reply has it.
pub(crate) struct RecordData {
    pub record: Record,
    pub data: Vec<u8>,
}

/// The fragments of one reply, which may come in any order and more than once.
#[derive(Default)]
pub(crate) struct Fragments {
    /// The fragments before the first gap.
    joined: Vec<u8>,
    joined_count: u32,
    /// The fragments after the first gap, by their numbers.
    early: BTreeMap<u16, Vec<u8>>,
    last_number: Option<u16>,
    received_bytes: usize,
}

impl Fragments {
    /// Takes a packet. Returns what the reply says, once it is whole.
    pub fn add(&mut self, packet: &Packet<'_>) -> Option<Outcome<RecordData>> {
        if !packet.is_fragment() {
            return Some(read_reply(packet.body, packet.order));
        }
        let number = packet.fragment;
        if u32::from(number) < self.joined_count || self.early.contains_key(&number) {
            return None;
        }

        self.received_bytes += packet.body.len();
        if self.received_bytes > MAX_REPLY_LENGTH {
            return Some(Err(BusError::Invalid("the record is longer than 4 MiB".into()).into()));
        }
        if packet.is_last_fragment() && self.last_number.is_none() {
            self.last_number = Some(number);
        }

        self.early.insert(number, packet.body.into());
        while let Some(next) = self.early.first_entry()
            && u32::from(*next.key()) == self.joined_count
        {
            self.joined.extend(next.remove());
            self.joined_count += 1;
        }

        let is_whole = self.last_number.is_some_and(|last| self.joined_count > last.into());
        is_whole.then(|| read_reply(&self.joined, packet.order))
    }

    /// The number of the last fragment before a gap. While the first is missing, that is 0xFFFF.
    pub(super) fn last_joined(&self) -> u16 {
        (self.joined_count as u16).wrapping_sub(1)
    }

    /// How many bytes have come. The number grows with each fragment that is new.
    pub(super) fn received_bytes(&self) -> usize {
        self.received_bytes
    }
}

/// Reads a whole reply. Its status has the sender's byte order, and its block is big-endian.
fn read_reply(body: &[u8], order: ByteOrder) -> Outcome<RecordData> {
    let take = |data, length, what| DataError::take(data, length, what).map_err(BusError::from);

    let status = order.number(take(body, 4, "the status of the reply")?);
    if status != 0 {
        let [_, decode, code1, code2] = status.to_be_bytes();
        return Err(Failure::Refused(ResponseError::new(decode, code1.into(), code2)));
    }

    let block = &take(body, DATA_START, "the header of the reply")?[BLOCK_START..];
    if u16_at(block, 0) != READ_RESPONSE_BLOCK {
        return Err(BusError::Invalid("the reply is not that to a read".into()).into());
    }
    let record = Record {
        api: ByteOrder::Big.number(&block[24..28]),
        slot: u16_at(block, 28),
        sub_slot: u16_at(block, 30),
        index: u16_at(block, 34),
    };
    let length = ByteOrder::Big.number(&block[36..40]);

    let data = take(&body[DATA_START..], length as usize, "the record")?;
    Ok(RecordData { record, data: data.into() })
}
