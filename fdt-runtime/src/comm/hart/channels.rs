//! Process values through the commands that channel parameter documents describe.

use std::collections::BTreeMap;

use fdt_xdr::text::{quoted, suggestion};

use super::commands::EXTENDED_COMMAND;
use super::frame::is_error_code;
use crate::Uuid;
use crate::base::data_types::CommunicationData;
use crate::comm::process::Layout;
use crate::comm::{DataError, Reading, Value};
use crate::hart::channel_parameter::{
    CommandParameters, FdtChannel, Reply, ReplyItem, Request, RequestItem, ResponseCodes,
};
use crate::hart::communication::{DataExchangeRequest, DataExchangeResponse, StatusContent};

/// The channels of one device. Commands refer to other channels, so all are needed together.
#[derive(Debug, Clone)]
pub struct Channels(BTreeMap<String, FdtChannel>);

/// What a reply holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Decoded {
    /// The value of each channel in the reply, in its order.
    pub readings: Vec<Reading>,
    /// Zero, or the code of a warning.
    pub response_code: u8,
    /// The name of the response code, if the channel gives one.
    pub response_name: Option<String>,
}

impl Decoded {
    /// The reading of one channel.
    pub fn get(&self, channel: &str) -> Option<&Reading> {
        self.readings.iter().find(|reading| reading.channel == channel)
    }
}

/// A read or a write command.
struct Command<'c> {
    number: u32,
    request: Option<&'c Request>,
    reply: Option<&'c Reply>,
    codes: Option<&'c ResponseCodes>,
}

/// How a command's number goes into a frame.
struct WireNumber {
    command: u8,
    /// What the data starts with: the number of an extended command, and else nothing.
    data_prefix: Vec<u8>,
}

impl Command<'_> {
    fn wire_number(&self) -> Result<WireNumber, DataError> {
        if let Ok(command) = u8::try_from(self.number) {
            Ok(WireNumber { command, data_prefix: Vec::new() })
        } else if let Ok(extended) = u16::try_from(self.number) {
            Ok(WireNumber { command: EXTENDED_COMMAND, data_prefix: extended.to_be_bytes().into() })
        } else {
            Err(DataError::OutOfRange(format!("HART has no command {}", self.number)))
        }
    }

    fn is_answered_by(&self, command_number: u8, data: &[u8]) -> bool {
        let Ok(WireNumber { command, data_prefix }) = self.wire_number() else { return false };
        // A refusal may have no data at all.
        command == command_number && (data.starts_with(&data_prefix) || data.is_empty())
    }

    fn sends_channel(&self, id: &str) -> bool {
        let Some(request) = self.request else { return false };
        request.iter_channel_reference().any(|part| part.idref == id)
    }

    /// The bytes of a constant in the request. Making some up for a device would be worse than
    /// refusing, so they must all be given.
    fn constant_bytes<'p>(&self, constant: &'p CommandParameters) -> Result<&'p [u8], DataError> {
        let bytes = constant.bin_data.as_deref().unwrap_or_default();
        if bytes.len() != usize::from(constant.byte_length) {
            return Err(self.invalid(format!(
                "has a parameter of {} bytes whose `fdt:binData` has {}",
                constant.byte_length,
                bytes.len()
            )));
        }
        Ok(bytes)
    }

    /// The name of a response code. The reply's list of names comes before the command's.
    fn response_name(&self, code: u8) -> Option<String> {
        let reply_codes = self.reply.and_then(|reply| reply.response_codes.as_ref());
        let lists = reply_codes.into_iter().chain(self.codes);
        let mut entries = lists.flat_map(|codes| &codes.enumerator_entry);
        entries.find(|entry| entry.index == u32::from(code)).map(|entry| entry.name.clone())
    }

    fn invalid(&self, problem: String) -> DataError {
        DataError::Invalid(format!("command {} {problem}", self.number))
    }
}

fn read_command(channel: &FdtChannel) -> Option<Command<'_>> {
    let command = channel.read_command.as_ref()?;
    Some(Command {
        number: command.command_number,
        request: command.request.as_ref(),
        reply: command.reply.as_ref(),
        codes: command.response_codes.as_ref(),
    })
}

fn write_command(channel: &FdtChannel) -> Option<Command<'_>> {
    let command = channel.write_command.as_ref()?;
    Some(Command {
        number: command.command_number,
        request: command.request.as_ref(),
        reply: command.reply.as_ref(),
        codes: command.response_codes.as_ref(),
    })
}

fn layout(channel: &FdtChannel) -> Layout<'_> {
    Layout {
        id: &channel.id,
        data_type: &channel.data_type,
        bits: usize::from(channel.byte_length) * 8,
        names: channel.enumerator_entries.as_ref(),
        bit_names: channel.bit_enumerator_entries.as_ref(),
    }
}

impl Channels {
    /// Takes the channels of one device. Fails if two have one id.
    pub fn new(channels: impl IntoIterator<Item = FdtChannel>) -> Result<Self, DataError> {
        let mut by_id = BTreeMap::new();
        for channel in channels {
            if let Some(other) = by_id.insert(channel.id.clone(), channel) {
                return Err(DataError::Invalid(format!(
                    "two channels have the id {}",
                    quoted(&other.id)
                )));
            }
        }
        Ok(Self(by_id))
    }

    fn channel(&self, id: &str) -> Result<&FdtChannel, DataError> {
        self.0.get(id).ok_or_else(|| {
            DataError::Invalid(format!(
                "no channel has the id {}{}",
                quoted(id),
                suggestion(id, self.0.keys())
            ))
        })
    }

    /// The command that reads a channel. `values` are those of the channels that its request names.
    pub fn read_request(
        &self,
        id: &str,
        reference: Uuid,
        values: &[(&str, Value)],
    ) -> Result<DataExchangeRequest, DataError> {
        let command = read_command(self.channel(id)?).ok_or_else(|| {
            DataError::Invalid(format!("the channel {} has no read command", quoted(id)))
        })?;
        self.request(&command, reference, values)
    }

    /// The command that writes a channel. `values` are those of all channels that its request
    /// names, this one included. An enumerator may be given by its name.
    pub fn write_request(
        &self,
        id: &str,
        reference: Uuid,
        values: &[(&str, Value)],
    ) -> Result<DataExchangeRequest, DataError> {
        let command = write_command(self.channel(id)?).ok_or_else(|| {
            DataError::Invalid(format!("the channel {} has no write command", quoted(id)))
        })?;
        self.request(&command, reference, values)
    }

    fn request(
        &self,
        command: &Command<'_>,
        reference: Uuid,
        values: &[(&str, Value)],
    ) -> Result<DataExchangeRequest, DataError> {
        let WireNumber { command: number, data_prefix: mut data } = command.wire_number()?;
        if let Some((id, _)) = values.iter().find(|(id, _)| !command.sends_channel(id)) {
            return Err(command.invalid(format!("does not send the channel {}", quoted(id))));
        }

        for part in command.request.iter().flat_map(|request| &request.items) {
            match part {
                RequestItem::ChannelReference(sent) => {
                    let Some((id, value)) = values.iter().find(|(id, _)| *id == sent.idref) else {
                        let id = quoted(&sent.idref);
                        return Err(command.invalid(format!("needs a value for the channel {id}")));
                    };
                    data.extend(layout(self.channel(id)?).encode(value)?);
                }
                RequestItem::CommandParameters(constant) => {
                    data.extend(command.constant_bytes(constant)?);
                }
            }
        }

        let mut request = DataExchangeRequest::new(number, reference);
        if !data.is_empty() {
            request.communication_data = Some(CommunicationData::new(data));
        }
        Ok(request)
    }

    /// Decodes the reply to a channel's read or write command, or a burst message of that command.
    /// Bytes after those described are ignored, as later HART revisions add some.
    pub fn decode(&self, id: &str, response: &DataExchangeResponse) -> Result<Decoded, DataError> {
        let channel = self.channel(id)?;
        let data = response.communication_data.as_ref().map_or(&[][..], |data| &data.byte_array);
        let mut commands = read_command(channel).into_iter().chain(write_command(channel));
        let Some(command) =
            commands.find(|command| command.is_answered_by(response.command_number, data))
        else {
            return Err(DataError::Invalid(format!(
                "the reply to command {} is not for the channel {}",
                response.command_number,
                quoted(id)
            )));
        };

        let response_code = match &response.status.content {
            StatusContent::CommunicationStatus(status) => {
                return Err(DataError::Refused {
                    code: status.value,
                    name: Some("it could not read the request".into()),
                });
            }
            StatusContent::CommandResponse(code) => code.value,
        };
        let response_name = command.response_name(response_code);
        if is_error_code(response_code) {
            return Err(DataError::Refused { code: response_code, name: response_name });
        }
        Ok(Decoded { readings: self.readings(&command, data)?, response_code, response_name })
    }

    fn readings(&self, command: &Command<'_>, data: &[u8]) -> Result<Vec<Reading>, DataError> {
        let mut readings = Vec::new();
        let mut offset = command.wire_number()?.data_prefix.len();
        for part in command.reply.iter().flat_map(|reply| &reply.items) {
            match part {
                ReplyItem::ChannelReference(replied) => {
                    let channel = self.channel(&replied.idref)?;
                    readings.push(layout(channel).read(data, offset as u64 * 8)?);
                    offset += usize::from(channel.byte_length);
                }
                ReplyItem::CommandParameters(skipped) => offset += usize::from(skipped.byte_length),
            }
        }
        // Bytes that were skipped must be there too.
        DataError::take(data, offset, "the reply")?;

        for index in 0..readings.len() {
            readings[index].unit = unit_name(self.channel(&readings[index].channel)?, &readings);
        }
        Ok(readings)
    }
}

/// The name of a channel's unit, if the channel that holds the unit is among the readings.
fn unit_name(channel: &FdtChannel, readings: &[Reading]) -> Option<String> {
    let holder = channel.unit.as_ref()?.channel_reference.as_ref()?;
    let unit = readings.iter().find(|reading| reading.channel == holder.idref)?;
    unit.names.first().cloned()
}
