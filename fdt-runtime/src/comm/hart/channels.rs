//! Process values through the commands that channel parameter documents describe.

use std::collections::BTreeMap;

use fdt_xdr::text::{quoted, suggestion};

use super::frame::is_error_code;
use crate::Uuid;
use crate::base::data_types::CommunicationData;
use crate::comm::process::Layout;
use crate::comm::{DataError, Reading, Value};
use crate::hart::channel_parameter::{
    FdtChannel, Reply, ReplyItem, Request, RequestItem, ResponseCodes,
};
use crate::hart::communication::{DataExchangeRequest, DataExchangeResponse, StatusContent};

/// Carries the commands above 255, whose number is then the first two bytes of the data.
const EXTENDED_COMMAND: u8 = 31;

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

impl Command<'_> {
    /// The command number of the frame, and what its data starts with.
    fn on_the_wire(&self) -> Result<(u8, Vec<u8>), DataError> {
        match (u8::try_from(self.number), u16::try_from(self.number)) {
            (Ok(number), _) => Ok((number, Vec::new())),
            (_, Ok(number)) => Ok((EXTENDED_COMMAND, number.to_be_bytes().into())),
            _ => Err(DataError::OutOfRange(format!("HART has no command {}", self.number))),
        }
    }

    fn is_answered_by(&self, command_number: u8, data: &[u8]) -> bool {
        self.on_the_wire().is_ok_and(|(number, start)| {
            number == command_number && (data.starts_with(&start) || data.is_empty())
        })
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
    let (names, bit_names) =
        (channel.enumerator_entries.as_ref(), channel.bit_enumerator_entries.as_ref());
    Layout {
        id: &channel.id,
        data_type: &channel.data_type,
        bits: usize::from(channel.byte_length) * 8,
        names,
        bit_names,
    }
}

impl Channels {
    /// Fails if two channels have one id.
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
        let (number, mut data) = command.on_the_wire()?;
        let problem =
            |what: String| DataError::Invalid(format!("command {} {what}", command.number));
        let is_sent = |id: &str| {
            command.request.is_some_and(|request| {
                request.iter_channel_reference().any(|part| part.idref == id)
            })
        };
        if let Some((id, _)) = values.iter().find(|(id, _)| !is_sent(id)) {
            return Err(problem(format!("does not send the channel {}", quoted(id))));
        }
        for item in command.request.iter().flat_map(|request| &request.items) {
            match item {
                RequestItem::ChannelReference(part) => {
                    let value = values.iter().find(|(id, _)| *id == part.idref);
                    let (_, value) = value.ok_or_else(|| {
                        problem(format!("needs a value for the channel {}", quoted(&part.idref)))
                    })?;
                    data.extend(layout(self.channel(&part.idref)?).encode(value)?);
                }
                // Making up bytes for a device would be worse than refusing.
                RequestItem::CommandParameters(constant) => {
                    match constant.bin_data.as_deref().unwrap_or_default() {
                        bytes if bytes.len() == usize::from(constant.byte_length) => {
                            data.extend(bytes)
                        }
                        bytes => {
                            return Err(problem(format!(
                                "has a parameter of {} bytes whose `fdt:binData` has {}",
                                constant.byte_length,
                                bytes.len()
                            )));
                        }
                    }
                }
            }
        }
        let communication_data = (!data.is_empty()).then(|| CommunicationData::new(data));
        Ok(DataExchangeRequest {
            communication_data,
            ..DataExchangeRequest::new(number, reference)
        })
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
        let lists = command
            .reply
            .and_then(|reply| reply.response_codes.as_ref())
            .into_iter()
            .chain(command.codes);
        let entry = lists
            .flat_map(|codes| &codes.enumerator_entry)
            .find(|entry| entry.index == u32::from(response_code));
        let response_name = entry.map(|entry| entry.name.clone());
        if is_error_code(response_code) {
            return Err(DataError::Refused { code: response_code, name: response_name });
        }
        Ok(Decoded { readings: self.readings(&command, data)?, response_code, response_name })
    }

    fn readings(&self, command: &Command<'_>, data: &[u8]) -> Result<Vec<Reading>, DataError> {
        let (mut readings, mut offset) = (Vec::new(), command.on_the_wire()?.1.len());
        for item in command.reply.iter().flat_map(|reply| &reply.items) {
            offset += usize::from(match item {
                ReplyItem::ChannelReference(part) => {
                    let channel = self.channel(&part.idref)?;
                    readings.push(layout(channel).read(data, offset as u64 * 8)?);
                    channel.byte_length
                }
                ReplyItem::CommandParameters(skipped) => skipped.byte_length,
            });
        }
        DataError::take(data, offset, "the reply")?;
        for index in 0..readings.len() {
            let holder = self
                .channel(&readings[index].channel)?
                .unit
                .as_ref()
                .and_then(|unit| unit.channel_reference.as_ref());
            let unit = holder
                .and_then(|holder| readings.iter().find(|reading| reading.channel == holder.idref));
            readings[index].unit = unit.and_then(|unit| unit.names.first().cloned());
        }
        Ok(readings)
    }
}
