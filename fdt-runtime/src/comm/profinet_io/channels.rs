//! Process values in cyclic data and in records.

use fdt_xdr::text::quoted;

use crate::comm::process::{Layout, bit_field};
use crate::comm::{DataError, Reading};
use crate::profinet_io::channel_parameter::{Fdt, FdtChannel};

fn layout(channel: &FdtChannel) -> Layout<'_> {
    Layout {
        id: &channel.id,
        data_type: &channel.data_type,
        bits: channel.bit_length as usize,
        names: channel.enumerator_entries.as_ref(),
        bit_names: channel.bit_enumerator_entries.as_ref(),
    }
}

fn lacks(channel: &FdtChannel, what: &str) -> DataError {
    DataError::Invalid(format!("the channel {} has no `{what}`", quoted(&channel.id)))
}

fn io_offset(channel: &FdtChannel) -> Result<u64, DataError> {
    match &channel.io_data_address {
        Some(address) => Ok(address.bit_offset.into()),
        None => Err(lacks(channel, "IODataAddress")),
    }
}

/// A channel's value in the cyclic data of its submodule. Bytes are big-endian, and bit 0 is the
/// lowest bit of the first byte.
pub fn io_value(channel: &FdtChannel, io_data: &[u8]) -> Result<Reading, DataError> {
    layout(channel).read(io_data, io_offset(channel)?)
}

/// A channel's value in the record that its `RecordDataAddress` names.
pub fn record_value(channel: &FdtChannel, record: &[u8]) -> Result<Reading, DataError> {
    let address =
        channel.record_data_address.as_ref().ok_or_else(|| lacks(channel, "RecordDataAddress"))?;
    let bit_offset = u64::from(address.byte_offset) * 8 + u64::from(address.bit_offset);
    layout(channel).read(record, bit_offset)
}

/// Whether a provider or consumer status channel says "good": its highest bit.
pub fn io_status(parameters: &Fdt, io_data: &[u8]) -> Result<bool, DataError> {
    let channel = &parameters.fdt_channel;
    if parameters.fdt_channel_type.status_channel_type.is_none() {
        return Err(lacks(channel, "statusChannelType"));
    }

    let bits = channel.bit_length as usize;
    let field = bit_field(io_data, io_offset(channel)?, bits, &channel.id)?;
    let top_byte = field.first().ok_or_else(|| lacks(channel, "bitLength"))?;
    Ok(top_byte >> ((bits - 1) % 8) == 1)
}
