//! The records by which a device identifies itself.

use crate::comm::DataError;
use crate::comm::bytes::{ByteOrder, u16_at};
use crate::comm::profinet_io::Record;
use crate::comm::text::latin1_name;

/// The filter data, which lists the submodules that have I&M records.
pub(crate) const FILTER: Record = Record { index: 0xF840, ..USUAL_IM0 };
/// Where most devices have their I&M0.
pub(crate) const USUAL_IM0: Record = Record { api: 0, slot: 0, sub_slot: 1, index: 0xAFF0 };

// A record is a list of blocks, each of which starts with its type.
const IM0_BLOCK: u16 = 0x0020;
const FILTER_DEVICE_BLOCK: u16 = 0x0032;

/// The record I&M0 (identification and maintenance), which is a device's nameplate.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Im0 {
    /// The id of its vendor.
    pub vendor_id: u16,
    /// The vendor's article number.
    pub order_id: String,
    /// Its serial number.
    pub serial_number: String,
    /// The revision of its hardware.
    pub hardware_revision: u16,
    /// A letter and three numbers, such as `V1.2.3`.
    pub software_revision: String,
    /// It goes up when the hardware or a parameter changes.
    pub revision_counter: u16,
    /// The profile that it follows, or 0.
    pub profile_id: u16,
    /// Its type within that profile.
    pub profile_specific_type: u16,
}

impl Im0 {
    /// Reads the data of the record with the index 0xAFF0.
    pub fn from_record(record: &[u8]) -> Result<Self, DataError> {
        let mut fields = Fields::of_block(record, IM0_BLOCK)?;
        Ok(Self {
            vendor_id: fields.u16()?,
            order_id: latin1_name(fields.bytes(20)?),
            serial_number: latin1_name(fields.bytes(16)?),
            hardware_revision: fields.u16()?,
            software_revision: software_revision(fields.bytes(4)?),
            revision_counter: fields.u16()?,
            profile_id: fields.u16()?,
            profile_specific_type: fields.u16()?,
        })
    }
}

fn software_revision(bytes: &[u8]) -> String {
    let letter = latin1_name(&bytes[..1]);
    format!("{letter}{}.{}.{}", bytes[1], bytes[2], bytes[3])
}

/// The I&M0 that the filter data names as that of the whole device.
pub(crate) fn device_record(filter: &[u8]) -> Option<Record> {
    // The block lists APIs, which list modules, which list submodules. It has one of each.
    let mut fields = Fields::of_block(filter, FILTER_DEVICE_BLOCK).ok()?;
    fields.enter_list()?;
    let api = fields.u32().ok()?;
    fields.enter_list()?;
    let slot = fields.u16().ok()?;
    let _module_id = fields.u32().ok()?;
    fields.enter_list()?;
    let sub_slot = fields.u16().ok()?;
    Some(Record { api, slot, sub_slot, ..USUAL_IM0 })
}

/// Reads the fields of a record one after the other. Numbers are big-endian.
struct Fields<'d> {
    rest: &'d [u8],
}

impl<'d> Fields<'d> {
    /// The content of the first block of this type, after its version.
    fn of_block(record: &'d [u8], wanted_type: u16) -> Result<Self, DataError> {
        let mut blocks = Self { rest: record };
        while !blocks.rest.is_empty() {
            let block_type = blocks.u16()?;
            let length = blocks.u16()?;
            let mut content = Self { rest: blocks.bytes(length.into())? };
            if block_type == wanted_type {
                let _version = content.u16()?;
                return Ok(content);
            }
        }
        Err(DataError::Invalid(format!("the record has no block {wanted_type:#06X}")))
    }

    fn bytes(&mut self, length: usize) -> Result<&'d [u8], DataError> {
        let bytes = DataError::take(self.rest, length, "the next field of the record")?;
        self.rest = &self.rest[length..];
        Ok(bytes)
    }

    fn u16(&mut self) -> Result<u16, DataError> {
        Ok(u16_at(self.bytes(2)?, 0))
    }

    fn u32(&mut self) -> Result<u32, DataError> {
        Ok(ByteOrder::Big.number(self.bytes(4)?))
    }

    /// Reads the count before the entries of a list. `None` if there is no entry.
    fn enter_list(&mut self) -> Option<u16> {
        self.u16().ok().filter(|&count| count > 0)
    }
}
