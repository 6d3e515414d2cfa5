//! Values to and from bytes, by channel parameter documents.

use fdt_runtime::base::data_types::{
    BitEnumeratorEntries, ChannelReference, CommunicationData, DataType, EnumeratorEntry,
    SignalType,
};
use fdt_runtime::comm::hart::Channels;
use fdt_runtime::comm::{DataError, Value, interbus, profinet_io};
use fdt_runtime::hart::channel_parameter::{
    CommandParameters, Fdt, FdtChannel, Reply, Request, WriteCommand,
};
use fdt_runtime::hart::communication::{CommandResponse, DataExchangeResponse, Status};
use fdt_runtime::jiff::civil::date;
use fdt_runtime::{Document, Uuid};
use fdt_tests::sample;

fn response(command: u8, code: u8, data: &[u8]) -> DataExchangeResponse {
    DataExchangeResponse::new(command, Uuid::nil(), Status::new(0, CommandResponse::new(code)))
        .with_communication_data(CommunicationData::new(data))
}

fn pressure() -> Channels {
    Channels::new(
        ["hart/channel-pressure.xml", "hart/channel-pressure-unit.xml"]
            .map(|name| Fdt::from_xml(&sample(name)).unwrap().fdt_channel),
    )
    .unwrap()
}

#[test]
fn a_hart_reply_gives_values_units_and_response_codes() {
    let channels = pressure();
    assert_eq!(channels.read_request("pressure", Uuid::nil(), &[]).unwrap().command_number, 1);
    let decoded = channels.decode("pressure", &response(1, 8, &[7, 0x40, 0x20, 0, 0])).unwrap();
    let reading = decoded.get("pressure").unwrap();
    assert_eq!(
        (&reading.value, reading.unit.as_deref(), decoded.response_name.as_deref()),
        (&Value::Float(2.5), Some("bar"), Some("The value is old"))
    );

    let error = |response| channels.decode("pressure", &response).unwrap_err();
    assert!(matches!(
        error(response(1, 0, &[7, 0x40])),
        DataError::TooShort { needed: 5, found: 2, .. }
    ));
    assert_eq!(
        error(response(1, 16, &[])).to_string(),
        "the device answered with status 16: Access is restricted"
    );
    assert!(matches!(error(response(2, 0, &[0; 8])), DataError::Invalid(_)));
}

#[test]
fn a_hart_write_takes_a_name_and_refuses_what_does_not_fit() {
    let write =
        |values: &[(&str, Value)]| pressure().write_request("pressure-unit", Uuid::nil(), values);
    assert_eq!(
        write(&[("pressure-unit", Value::Text("kPa".into()))])
            .unwrap()
            .communication_data
            .unwrap()
            .byte_array,
        [12]
    );
    for values in [
        &[][..],
        &[("pressure-unit", Value::Unsigned(256))],
        &[("pressure-unit", Value::Float(7.0))],
        &[("pressure-unit", Value::Unsigned(7)), ("pressure", Value::Float(1.0))],
    ] {
        assert!(write(values).is_err(), "{values:?}");
    }
}

#[test]
fn each_data_type_has_its_bytes_in_an_extended_command() {
    for (data_type, value, bytes) in [
        (DataType::Int, Value::Signed(-2), &[0xFF, 0xFF, 0xFE][..]),
        (DataType::Unsigned, Value::Unsigned(u64::MAX), &[0xFF; 8]),
        (DataType::Double, Value::Float(1.0), &[0x3F, 0xF0, 0, 0, 0, 0, 0, 0]),
        (
            DataType::PackedAscii,
            Value::Text("PT-101".into()),
            &[0x41, 0x4B, 0x71, 0xC3, 0x18, 0x20],
        ),
        (DataType::Ascii, Value::Text("ä".into()), &[0xE4, 0]),
        (DataType::Date, Value::Date(date(2026, 3, 9)), &[9, 3, 126]),
        (DataType::BitEnumerator, Value::Unsigned(0x0102), &[1, 2]),
        (DataType::Binary, Value::Bytes(vec![5]), &[5]),
    ] {
        let constant = CommandParameters::new(1).with_bin_data([0xAA]);
        let reference = ChannelReference::new("c");
        let command = WriteCommand::new(0x0301)
            .with_request(
                Request::new().with_items([constant.clone().into(), reference.clone().into()]),
            )
            .with_reply(Reply::new().with_items([constant.into(), reference.into()]));
        let bits = BitEnumeratorEntries::new().with_enumerator_entry([
            EnumeratorEntry::new(8, "high"),
            EnumeratorEntry::new(9, "clear"),
        ]);
        let channel = FdtChannel::new(
            "t",
            "c",
            false,
            data_type.clone(),
            bytes.len() as u8,
            SignalType::Output,
        );
        let channels =
            Channels::new([channel.with_write_command(command).with_bit_enumerator_entries(bits)])
                .unwrap();

        let request = channels.write_request("c", Uuid::nil(), &[("c", value.clone())]).unwrap();
        let data = request.communication_data.unwrap().byte_array;
        assert_eq!(
            (request.command_number, &data[..3], &data[3..]),
            (31, &[3, 1, 0xAA][..], bytes)
        );
        let reading = channels.decode("c", &response(31, 0, &data)).unwrap().readings.remove(0);
        assert_eq!(reading.value, value);
        if data_type == DataType::BitEnumerator {
            assert_eq!(reading.names, ["high"]);
        }
    }
}

#[test]
fn profinet_values_and_status_come_from_io_and_record_data() {
    use fdt_runtime::profinet_io::channel_parameter::{Fdt, StatusChannelType};
    let mut document = Fdt::from_xml(&sample("profinet-io/channel.xml")).unwrap();
    let channel = &document.fdt_channel;
    assert_eq!(
        profinet_io::io_value(channel, &[9, 9, 0xFF, 0xF4]).unwrap().value,
        Value::Signed(-12)
    );
    assert_eq!(profinet_io::record_value(channel, &[9, 1, 0]).unwrap().value, Value::Signed(256));
    assert!(matches!(
        profinet_io::io_value(channel, &[9, 9, 0xFF]),
        Err(DataError::TooShort { needed: 4, .. })
    ));

    assert!(profinet_io::io_status(&document, &[0; 4]).is_err());
    document.fdt_channel_type.status_channel_type = Some(StatusChannelType::Iops);
    document.fdt_channel.bit_length = 8;
    assert_eq!(
        [0x80, 0x60].map(|status| profinet_io::io_status(&document, &[0, 0, status]).unwrap()),
        [true, false]
    );
}

#[test]
fn an_interbus_word_holds_twelve_bits_of_value_above_its_status() {
    let channel =
        fdt_runtime::interbus::channel_parameter::Fdt::from_xml(&sample("interbus/channel.xml"))
            .unwrap()
            .fdt_channel;
    assert_eq!(
        interbus::process_value(&channel, &[0xAB, 0xC1]).unwrap().value,
        Value::Unsigned(0xABC)
    );
    let status = interbus::status(&channel, &[0xAB, 0xC1]).unwrap();
    assert_eq!(
        (status.invalid, status.simulated, status.substituted),
        (Some(false), Some(true), None)
    );
    assert_eq!(interbus::pcp_value(&channel, &[1, 0xF4]).unwrap().value, Value::Unsigned(500));
    assert!(
        interbus::process_value(&channel, &[0xAB]).is_err()
            && interbus::status(&channel, &[0xAB]).is_err()
            && interbus::pcp_value(&channel, &[]).is_err()
    );
}

#[test]
fn a_whole_number_is_written_to_a_float_channel_that_holds_it_exactly() {
    let request = Request::new().with_items([ChannelReference::new("c").into()]);
    let channel = FdtChannel::new("t", "c", false, DataType::Float, 4, SignalType::Output);
    let channels =
        Channels::new([channel.with_write_command(WriteCommand::new(35).with_request(request))])
            .unwrap();
    let write = |value| channels.write_request("c", Uuid::nil(), &[("c", value)]);
    assert_eq!(
        write(Value::Signed(-2)).unwrap().communication_data.unwrap().byte_array,
        [0xC0, 0, 0, 0]
    );
    assert!(write(Value::Unsigned((1 << 24) + 1)).is_err());
}
