//! Serves PROFINET record requests from memory, and decodes a process value from a record.

use std::collections::HashMap;

use fdt_runtime::Document;
use fdt_runtime::base::data_types::CommunicationData;
use fdt_runtime::comm::Failure;
use fdt_runtime::comm::profinet_io::{self, Bus, Record};
use fdt_runtime::profinet_io::channel_parameter;
use fdt_runtime::profinet_io::communication::{
    ConnectRequest, Fdt, FdtContent, ReadRequest, ResponseError, WriteRequest,
};

/// The index of the record that holds the temperature.
const TEMPERATURE_INDEX: u16 = 128;

/// The data of each record, by its index.
struct Records(HashMap<u16, Vec<u8>>);

impl Bus for Records {
    type Connection = ();

    fn connect(&mut self, _: &ConnectRequest) -> Result<(), Failure<ResponseError>> {
        Ok(())
    }

    fn read(
        &mut self,
        (): &mut (),
        record: Record,
        _max_length: Option<u32>,
    ) -> Result<Vec<u8>, Failure<ResponseError>> {
        let invalid_index = ResponseError::new(0x80, 0xB0, 0);
        self.0.get(&record.index).cloned().ok_or(Failure::Refused(invalid_index))
    }

    fn write(
        &mut self,
        (): &mut (),
        record: Record,
        data: &[u8],
    ) -> Result<(), Failure<ResponseError>> {
        self.0.insert(record.index, data.into());
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let records = Records(HashMap::from([(TEMPERATURE_INDEX, vec![0, 0xFF, 0xF4])]));
    let mut channel = profinet_io::channel(records);
    let connect = ConnectRequest::new("valves-1", 4711, 260, 1, "example").with_read_only(true);
    let reference = channel.request(Fdt::new(connect))[0].connection.ok_or("not connected")?;

    let temperature =
        channel_parameter::Fdt::from_xml(include_str!("samples/profinet-io/channel.xml"))?
            .fdt_channel;
    let api = 0;
    let slot = 1;
    let sub_slot = 1;
    let read = ReadRequest::new(reference, api, slot, sub_slot, TEMPERATURE_INDEX);
    for event in channel.request(Fdt::new(read)) {
        if let FdtContent::ReadResponse(response) = event.message.content {
            let reading =
                profinet_io::record_value(&temperature, &response.communication_data.byte_array)?;
            println!("{} is {}", reading.channel, reading.value);
        }
    }

    // The connection is read-only, so the channel refuses this.
    let data = CommunicationData::new([0]);
    let write = WriteRequest::new(reference, api, slot, sub_slot, TEMPERATURE_INDEX, data);
    println!("{}", channel.request(Fdt::new(write))[0].message.to_xml()?);
    Ok(())
}
