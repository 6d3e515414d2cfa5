//! What one would write without this project. None of it validates or resolves namespaces.
//!
//! The serde structs hold the same Rust types as the generated ones, for the attributes that the
//! workloads use. quick-xml drops prefixes when it reads, so each name is given once for each way.

#![allow(missing_docs, reason = "the fields are the XML's")]

use std::hint::black_box;

use quick_xml::events::Event;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

/// The floor: every tag and attribute is found, and nothing is checked or kept.
pub fn tokenize(xml: &str) -> Result<(), quick_xml::Error> {
    let mut reader = quick_xml::Reader::from_str(xml);
    reader.config_mut().check_end_names = false;
    loop {
        match reader.read_event()? {
            Event::Start(tag) | Event::Empty(tag) => {
                for attribute in tag.attributes().with_checks(false) {
                    _ = black_box(attribute);
                }
            }
            Event::Eof => return Ok(()),
            other => _ = black_box(other),
        }
    }
}

/// Bytes that are written as two hexadecimal digits each.
#[derive(Debug, PartialEq)]
pub struct Hex(pub Vec<u8>);

impl Serialize for Hex {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let digit = |nibble: u8| char::from(b"0123456789ABCDEF"[usize::from(nibble)]);
        let text: String =
            self.0.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 0xF)]).collect();
        serializer.serialize_str(&text)
    }
}

impl<'de> Deserialize<'de> for Hex {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let byte = |pair: &[u8]| {
            let high = char::from(pair[0]).to_digit(16)?;
            let low = char::from(pair[1]).to_digit(16)?;
            Some((high << 4 | low) as u8)
        };
        let text = <&str>::deserialize(deserializer)?;
        let bytes: Option<_> = text.as_bytes().chunks_exact(2).map(byte).collect();
        bytes.map(Self).ok_or_else(|| serde::de::Error::custom("not hexadecimal"))
    }
}

/// Declares serde structs. A field is `name: Type = "as written"`, and then `| "as read"` if the
/// name has a prefix. To quick-xml, a name with `@` is an attribute.
macro_rules! structs {
    ($($name:ident { $($field:ident: $type:ty = $written:literal $(| $read:literal)?),* $(,)? })*) => {$(
        #[derive(Debug, PartialEq, Deserialize, Serialize)]
        pub struct $name {
            $(#[serde(rename = $written $(, alias = $read)?)] pub $field: $type,)*
        }
    )*};
}

/// Stands for every enumeration, with the values that the workloads use.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum State {
    AvailableButNotConfigured,
    Final,
    #[serde(rename = "HART")]
    Hart,
}

structs! {
    Message { value: DataExchangeResponse = "DataExchangeResponse" }
    DataExchangeResponse {
        command_number: u8 = "@commandNumber",
        communication_reference: Uuid = "@communicationReference",
        communication_data: CommunicationData = "fdt:CommunicationData" | "CommunicationData",
        status: Status = "Status",
    }
    CommunicationData { value: Hex = "@byteArray" }
    Status {
        device_status: u8 = "@deviceStatus",
        command_response: CommandResponse = "CommandResponse",
    }
    CommandResponse { value: u8 = "@value" }
    Scan { value: ScanIdentifications = "ScanIdentifications" }
    ScanIdentifications {
        bus_category: Uuid = "@fdt:busCategory" | "@busCategory",
        result_state: State = "@resultState",
        scan_identification: Vec<ScanIdentification> = "ScanIdentification",
    }
    ScanIdentification {
        configured_state: State = "@configuredState",
        id_address: IdAddress = "IdAddress",
        id_bus_protocol: IdBusProtocol = "IdBusProtocol",
        id_bus_protocol_version: IdBusProtocolVersion = "IdBusProtocolVersion",
        id_manufacturer: IdManufacturer = "IdManufacturer",
        id_type_id: IdTypeId = "IdTypeID",
        id_software_revision: IdSoftwareRevision = "IdSoftwareRevision",
        id_hardware_revision: IdHardwareRevision = "IdHardwareRevision",
        id_tag: IdTag = "IdTag",
        id_serial_number: IdSerialNumber = "IdSerialNumber",
        device_command_revision_level: DeviceCommandRevisionLevel = "DeviceCommandRevisionLevel",
        device_flag: DeviceFlag = "DeviceFlag",
    }
    IdAddress { value: u8 = "@hartident:shortAddress" | "@shortAddress" }
    IdBusProtocol { value: State = "@hartident:busProtocol" | "@busProtocol" }
    IdBusProtocolVersion {
        value: u8 = "@hartident:universalCommandRevisionLevel" | "@universalCommandRevisionLevel",
    }
    IdManufacturer {
        value: u8 = "@hartident:manufacturerIdentificationCode" | "@manufacturerIdentificationCode",
    }
    IdTypeId { value: u8 = "@hartident:deviceTypeID" | "@deviceTypeID" }
    IdSoftwareRevision { value: u8 = "@hartident:softwareRevision" | "@softwareRevision" }
    IdHardwareRevision { value: f64 = "@hartident:hardwareRevision" | "@hardwareRevision" }
    IdTag { value: String = "@hartident:tag" | "@tag" }
    IdSerialNumber { value: u32 = "@hartident:deviceID" | "@deviceID" }
    DeviceCommandRevisionLevel {
        value: u8 = "@hartident:deviceCommandRevisionLevel" | "@deviceCommandRevisionLevel",
    }
    DeviceFlag { value: u8 = "@hartident:deviceFlag" | "@deviceFlag" }
    DeviceList { network: Network = "Network", device: Vec<Device> = "Device" }
    Network {
        name_of_station: String = "@nameOfStation",
        dyn_ip_address: bool = "@dynIpAddress",
        ip_address: String = "@ipAddress",
        ip_subnet_mask: String = "@ipSubnetMask",
        ip_default_gateway: String = "@ipDefaultGateway",
    }
    Device { identification: Identification = "Identification", ar: Vec<Ar> = "AR" }
    Identification {
        local_index: u16 = "@localIndex",
        device_type_id: u32 = "@fdt:deviceTypeId" | "@deviceTypeId",
        manufacturer_id: u32 = "@fdt:manufacturerId" | "@manufacturerId",
    }
    Ar {
        ar_type: u16 = "@arType",
        ar_properties: u32 = "@arProperties",
        ar_uuid: Uuid = "@arUUID",
        alarm_cr: AlarmCr = "AlarmCR",
        module_list: ModuleList = "ModuleList",
    }
    AlarmCr {
        alarm_cr_type: u16 = "@alarmCRType",
        alarm_cr_properties: u32 = "@alarmCRProperties",
        rta_timeout_factor: u16 = "@rtaTimeoutFactor",
        rta_retries: u16 = "@rtaRetries",
        local_alarm_reference: u16 = "@localAlarmReference",
        max_alarm_data_length: u16 = "@maxAlarmDataLength",
    }
    ModuleList { value: Vec<Module> = "Module" }
    Module {
        slot_number: u16 = "@slotNumber",
        module_ident_number: u32 = "@moduleIdentNumber",
        module_properties: u16 = "@moduleProperties",
        name: String = "@fdt:name" | "@name",
        descriptor: String = "@fdt:descriptor" | "@descriptor",
        sub_module_list: SubModuleList = "SubModuleList",
    }
    SubModuleList { value: Vec<SubModule> = "SubModule" }
    SubModule {
        sub_slot_number: u16 = "@subSlotNumber",
        name: String = "@fdt:name" | "@name",
        descriptor: String = "@fdt:descriptor" | "@descriptor",
        sub_module_ident_number: u32 = "@subModuleIdentNumber",
        api: u32 = "@api",
        send_clock_factor: u16 = "@sendClockFactor",
        reduction_ratio: u16 = "@reductionRatio",
        watchdog_factor: u16 = "@watchdogFactor",
        data_hold_factor: u16 = "@dataHoldFactor",
        record_param_data_list: RecordParamDataList = "RecordParamDataList",
    }
    RecordParamDataList { value: Vec<RecordParamData> = "RecordParamData" }
    RecordParamData { index: u16 = "@index", record_data: Hex = "@recordData" }
}
