//! Documents of the shapes that the annexes show, and the errata.
//!
//! An annex is the part of the standard for one protocol, with its schemas.

use fdt_runtime::base::data_types::{AlarmType, CommunicationData, DataType, VersionInformation};
use fdt_runtime::base::parameter::{self, BusInformation, UserDefinedBus};
use fdt_runtime::base::topology_scan::TopologyScan;
use fdt_runtime::{
    AnyDocument, Code, Document, Options, Uuid, bundled_schemas, hart, interbus, modbus,
    profinet_io,
};
use fdt_tests::{agreement, files, sample, workspace};

const REFERENCE: Uuid = Uuid::from_u128(0x3F2504E0_4F89_41D3_9A0C_0305E82C3301);

/// Reads a valid document, and checks that all ways to read it agree.
fn read<T: Document + PartialEq + std::fmt::Debug>(xml: &str) -> T {
    T::from_xml(xml).unwrap();
    agreement::check(xml.as_bytes(), &Options::new()).unwrap()
}

/// A communication document of a protocol. `REF` stands for the connection's reference.
fn message(schema: &str, content: &str) -> String {
    let content = content.replace("REF", &format!("communicationReference=\"{REFERENCE}\""));
    format!(
        r#"<FDT xmlns="x-schema:FDT{schema}CommunicationSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml">{content}</FDT>"#
    )
}

#[test]
fn every_sample_is_valid_without_warnings() {
    for path in files(workspace("examples/samples")) {
        let parsed = AnyDocument::from_bytes_with(&std::fs::read(&path).unwrap(), &Options::new());
        assert_eq!(parsed.map(|parsed| parsed.warnings), Ok(vec![]), "{path:?}");
    }
}

#[test]
fn the_annexes_and_the_reconstructions_are_bundled() {
    let schemas = bundled_schemas().unwrap();
    for (folder, count) in
        [("base::", 12), ("hart::", 6), ("profinet_io::", 7), ("interbus::", 6), ("modbus::", 1)]
    {
        // Among these folders, only `base` holds reconstructions.
        let is_base = folder == "base::";
        let bundled = schemas
            .iter()
            .filter(|schema| schema.module.starts_with(folder) && schema.source.is_some())
            .filter(|schema| schema.reconstructed == is_base);
        assert!(bundled.count() >= count, "{folder}");
    }
}

#[test]
fn hart_messages() {
    use hart::communication::*;
    let status = Status::new(0, CommandResponse::new(0));
    let response = DataExchangeResponse::new(1, REFERENCE, status)
        .with_communication_data(CommunicationData::new([7, 0x40, 0x20, 0, 0]));
    assert_eq!(read::<Fdt>(&sample("hart/response.xml")), Fdt::new(response));

    let garbled =
        DataExchangeResponse::new(9, REFERENCE, Status::new(16, CommunicationStatus::new(136)));
    let cases: [(_, FdtContent); 6] = [
        (
            r#"<DataExchangeRequest fdt:nodeId="n" commandNumber="48" REF/>"#,
            DataExchangeRequest::new(48, REFERENCE).with_node_id("n").into(),
        ),
        (
            r#"<DataExchangeResponse commandNumber="9" REF burstFrame="1"><Status deviceStatus="16"><CommunicationStatus value="136"/></Status></DataExchangeResponse>"#,
            garbled.with_burst_frame(true).into(),
        ),
        ("<SubscribeRequest REF/>", SubscribeRequest::new(REFERENCE).into()),
        (
            r#"<SubscribeResponse REF burstModeDetected="0"/>"#,
            SubscribeResponse::new(REFERENCE, false).into(),
        ),
        ("<UnsubscribeRequest REF/>", UnsubscribeRequest::new(REFERENCE).into()),
        ("<UnsubscribeResponse REF/>", UnsubscribeResponse::new(REFERENCE).into()),
    ];
    for (xml, content) in cases {
        let message = read::<Fdt>(&message("HART", xml));
        assert_eq!(
            (&message.schema_version, message.schema_version_or_default().as_str()),
            (&None, "1.21")
        );
        assert_eq!(message.content, content);
    }
}

#[test]
fn hart_channels() {
    let document: hart::channel_parameter::Fdt = read(&sample("hart/channel-pressure.xml"));
    assert_eq!(
        document.fdt_channel_type.version_information.date,
        Some(fdt_runtime::jiff::civil::date(2026, 3, 9))
    );
    let channel = document.fdt_channel;
    assert_eq!((channel.data_type, channel.byte_length), (DataType::Float, 4));
    let reply = channel.read_command.unwrap().reply.unwrap();
    assert_eq!(
        reply.iter_channel_reference().map(|part| &*part.idref).collect::<Vec<_>>(),
        ["pressure-unit", "pressure"]
    );
    let alarm = &channel.alarms.unwrap().alarm[0];
    assert_eq!(
        (&alarm.alarm_type, alarm.static_value.as_ref().unwrap().static_value.to_f64()),
        (&AlarmType::HighAlarm, 9.5)
    );

    let unit: hart::channel_parameter::Fdt = read(&sample("hart/channel-pressure-unit.xml"));
    assert_eq!(unit.fdt_channel.write_command.unwrap().command_number, 44);
}

#[test]
fn interbus_messages() {
    use interbus::pcp_communication::*;
    let cases: [(_, FdtContent); 3] = [
        (
            r#"<ReadRequest invokeId="3" index="96" subIndex="1" REF/>"#,
            ReadRequest::new(3, 96, 1, REFERENCE).into(),
        ),
        (
            r#"<WriteRequest invokeId="0" index="7" subIndex="0" REF><fdt:CommunicationData byteArray="c0ffee"/></WriteRequest>"#,
            WriteRequest::new(0, 7, 0, REFERENCE, CommunicationData::new([0xC0, 0xFF, 0xEE]))
                .into(),
        ),
        (r#"<WriteResponse REF errorCode=""/>"#, WriteResponse::new(REFERENCE, []).into()),
    ];
    for (xml, content) in cases {
        assert_eq!(read::<Fdt>(&message("InterbusPCP", xml)).content, content);
    }
}

#[test]
fn an_interbus_address_travels_with_its_inline_schema() {
    let mut bus = UserDefinedBus::new();
    assert_eq!(bus.interbus_address(), Ok(None));
    bus.set_interbus_address(interbus::Address { system: 9, segment: 9, position: 9 });
    let address = interbus::Address { system: 1, segment: 23, position: 4 };
    bus.set_interbus_address(address);

    let xml = BusInformation::new().with_user_defined_bus(bus).to_xml().unwrap();
    assert_eq!(xml.matches("<xdr:Schema").count(), 1);
    assert!(xml.contains(r#"<interbus:Address xmlns:interbus="x-schema:#inlineSchema" systemNumber="1" segmentNumber="23""#), "{xml}");
    assert_eq!(
        read::<BusInformation>(&xml).user_defined_bus.unwrap().interbus_address(),
        Ok(Some(address))
    );
    assert_eq!(
        BusInformation::from_xml(&xml.replace("\"23\"", "\"256\"")).unwrap_err().code(),
        Code::InvalidValue
    );
}

#[test]
fn a_topology_scan_gives_typed_devices_with_or_without_its_inline_schema() {
    use interbus::device::InterbusDevice;
    let xml = sample("interbus/topology.xml");
    let without =
        [&xml[..xml.find("<Schema").unwrap()], &xml[xml.find("<ibs:Inter").unwrap()..]].concat();
    for xml in [xml, without] {
        let mut scan: TopologyScan = read(&xml);
        let devices = scan.devices::<InterbusDevice>().unwrap();
        assert_eq!(
            (devices[0].ident_code, &*devices[0].version_information[0].name),
            (243, "Scale 40")
        );

        let transmitter = hart::device::HartDevice::new("PT-1").with_short_address(3);
        scan.push_device(&transmitter).unwrap();
        let scan: TopologyScan = read(&scan.to_xml().unwrap());
        assert_eq!((scan.devices(), scan.devices()), (Ok(vec![transmitter]), Ok(devices)));
    }
}

#[test]
fn interbus_identity_maps_to_the_general_types() {
    let mut response = interbus::pcp_communication::IdentifyResponse::new(
        REFERENCE,
        "Acme",
        "Scale 40",
        "1.10",
        [],
    );
    let version = VersionInformation::new("Scale 40").with_vendor("Acme").with_version("1.10");
    assert_eq!(response.version_information().as_ref(), Some(&version));
    let device_type = interbus::device_type(version, 243, Some([0x02, 0x00, 0x01]));
    assert_eq!(
        (device_type.device_type_id, device_type.manufacturer_id, device_type.sub_device_type),
        (Some(243), Some(0x020001), None)
    );
    response.error_code = vec![6, 7];
    assert_eq!(response.version_information(), None);
}

#[test]
fn profinet_configuration_may_have_a_dynamic_address() {
    let document: parameter::Fdt = read(&sample("profinet-io/parameters.xml"));
    let mut bus = document.dtm_device.unwrap().bus_information.unwrap().user_defined_bus.unwrap();
    let mut station = bus.device_list().unwrap().unwrap();
    assert!(station.network.dyn_ip_address);
    assert_eq!(station.device[0].identification.info_text.as_deref(), Some("Ventilinsel für 24 V"));

    station.network.name_of_station = "other".into();
    bus.set_device_list(&station).unwrap();
    assert_eq!(bus.extra.elements().count(), 1);
    assert_eq!(read::<UserDefinedBus>(&bus.to_xml().unwrap()).device_list(), Ok(Some(station)));
}

#[test]
fn profinet_error_code_1_has_two_bytes() {
    use profinet_io::communication::*;
    let xml = message(
        "ProfinetIO",
        r#"<WriteResponse REF><ResponseError errorDecode="128" errorCode1="300" errorCode2="0"/></WriteResponse>"#,
    );
    assert_eq!(
        read::<Fdt>(&xml),
        Fdt::new(
            WriteResponse::new(REFERENCE).with_response_error(ResponseError::new(128, 300, 0))
        )
    );
}

#[test]
fn a_catalogue_is_read_under_either_name_and_written_under_its_files() {
    for name in ["hart/catalog.xml", "profinet-io/catalog.xml", "interbus/catalog.xml"] {
        let printed = sample(name).replace("DeviceTypeIdentSchema", "DeviceIdentSchema");
        assert_eq!(
            read::<AnyDocument>(&printed).to_xml(),
            read::<AnyDocument>(&sample(name)).to_xml()
        );
    }
}

#[test]
fn modbus_catalogue() {
    let document: modbus::device_type_ident::Fdt = read(&sample("modbus/catalog.xml"));
    let entry = &document.device_identifications.device_identification[0];
    assert_eq!(entry.id_type_id.product_code, "PM200");
    assert_eq!(entry.id_software_revision.reg_expr[0].r#match.as_deref(), Some(r"^1\.\z$"));
}

#[test]
fn a_slave_address_is_read_in_both_places() {
    for content in [r#" slaveAddress="5">"#, r#"><SlaveAddress slaveAddress="5"/>"#] {
        let xml = format!(
            r#"<BusInformation xmlns="x-schema:DTMParameterSchema.xml"{content}</BusInformation>"#
        );
        assert_eq!(read::<BusInformation>(&xml).address(), Some(5));
    }
}
