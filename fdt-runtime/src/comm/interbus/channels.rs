//! Process values in process data and in PCP objects.

use fdt_xdr::text::quoted;

use crate::comm::process::{Layout, bit_field};
use crate::comm::{DataError, Reading};
use crate::interbus::channel_parameter::{FdtChannel, Logic};

/// What a channel's status bits say. `None` means that the channel has no such bit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The value is not valid.
    pub invalid: Option<bool>,
    /// The value is simulated.
    pub simulated: Option<bool>,
    /// The value is a substitute.
    pub substituted: Option<bool>,
}

fn layout(channel: &FdtChannel, bits: usize) -> Layout<'_> {
    Layout {
        id: &channel.id,
        data_type: &channel.data_type,
        bits,
        names: channel.enumerator_entries.as_ref(),
        bit_names: channel.bit_enumerator_entries.as_ref(),
    }
}

/// A channel's value in the process data of its device. Bytes are big-endian, and bit 0 is the
/// lowest bit of the first byte.
pub fn process_value(channel: &FdtChannel, process_data: &[u8]) -> Result<Reading, DataError> {
    let Some(address) = &channel.process_address else {
        return Err(DataError::Invalid(format!(
            "the channel {} has no `ProcessAddress`",
            quoted(&channel.id)
        )));
    };
    layout(channel, address.bit_length as usize).read(process_data, address.bit_position.into())
}

/// A channel's value in the object that its `PcpAddress` names, all of which it takes up.
pub fn pcp_value(channel: &FdtChannel, object: &[u8]) -> Result<Reading, DataError> {
    layout(channel, object.len().max(1) * 8).read(object, 0)
}

/// A channel's status. Its bits are counted in the process data of the device, like its value's.
pub fn status(channel: &FdtChannel, process_data: &[u8]) -> Result<Status, DataError> {
    let Some(information) = &channel.status_information else { return Ok(Status::default()) };
    let flag_at = |position: Option<u32>| -> Result<Option<bool>, DataError> {
        let Some(position) = position else { return Ok(None) };
        let is_set = bit_field(process_data, position.into(), 1, &channel.id)? == [1];
        Ok(Some(if information.logic == Logic::Positive { is_set } else { !is_set }))
    };
    Ok(Status {
        invalid: flag_at(information.invalid_bit)?,
        simulated: flag_at(information.simulation_bit)?,
        substituted: flag_at(information.substitute_value_bit)?,
    })
}
