//! The records by which a device identifies itself.

use crate::comm::DataError;
use crate::comm::process::device_text;
use crate::comm::profinet_io::Record;

/// Lists the submodules that have I&M records.
pub(crate) const FILTER: Record = Record { index: 0xF840, ..USUAL_IM0 };
pub(crate) const USUAL_IM0: Record = Record { api: 0, slot: 0, sub_slot: 1, index: 0xAFF0 };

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

/// Reads big-endian numbers one after the other.
struct Fields<'d>(&'d [u8]);

impl<'d> Fields<'d> {
    fn bytes(&mut self, length: usize) -> Result<&'d [u8], DataError> {
        let bytes = DataError::take(self.0, length, "the next field of the record")?;
        self.0 = &self.0[length..];
        Ok(bytes)
    }

    fn word(&mut self) -> Result<u16, DataError> {
        self.bytes(2).map(|own| u16::from_be_bytes([own[0], own[1]]))
    }

    /// The content of the first block of this type, after its version.
    fn block(record: &'d [u8], kind: u16) -> Result<Self, DataError> {
        let mut blocks = Self(record);
        while !blocks.0.is_empty() {
            let (own, length) = (blocks.word()?, blocks.word()?);
            let mut content = Self(blocks.bytes(length.into())?);
            if own == kind {
                return content.word().map(|_version| content);
            }
        }
        Err(DataError::Invalid(format!("the record has no block {kind:#06X}")))
    }
}

impl Im0 {
    /// Reads the data of the record with the index 0xAFF0.
    pub fn from_record(record: &[u8]) -> Result<Self, DataError> {
        let mut fields = Fields::block(record, 0x0020)?;
        let revision = |own: &[u8]| {
            format!("{}{}.{}.{}", device_text(&own[..1], false), own[1], own[2], own[3])
        };
        Ok(Self {
            vendor_id: fields.word()?,
            order_id: device_text(fields.bytes(20)?, false),
            serial_number: device_text(fields.bytes(16)?, false),
            hardware_revision: fields.word()?,
            software_revision: revision(fields.bytes(4)?),
            revision_counter: fields.word()?,
            profile_id: fields.word()?,
            profile_specific_type: fields.word()?,
        })
    }
}

/// The I&M0 that the filter data names as that of the whole device.
pub(crate) fn of_device(filter: &[u8]) -> Option<Record> {
    let mut fields = Fields::block(filter, 0x0032).ok()?;
    // Each list has its count first, and has one entry here.
    let first_of_list = |fields: &mut Fields<'_>| fields.word().ok().filter(|&count| count > 0);
    first_of_list(&mut fields)?;
    let api = u32::from_be_bytes(*fields.bytes(4).ok()?.first_chunk()?);
    first_of_list(&mut fields)?;
    let slot = fields.word().ok()?;
    let _module_id = fields.bytes(4).ok()?;
    first_of_list(&mut fields)?;
    Some(Record { api, slot, sub_slot: fields.word().ok()?, ..USUAL_IM0 })
}
