//! The mapping of each bundled protocol, after its annex's stylesheet.

use super::Key::{self, *};
use super::model::{Device, Id, Typing, Written};
use super::{Mapping, Row};
use crate::{Code, Error, Result};

const EXTENSION: &str = "ManufacturerSpecificExtension";
const INTERBUS_TYPE: &str = "Ident-Code/PDLength/PALength";
const MODBUS_PROTOCOL: &str = "protocol_Modbus";

/// The mapping for the documents of a schema.
pub(super) fn mapping_of(file_name: &str) -> Option<Mapping> {
    Some(match &*protocol_of(file_name)? {
        "dtm" => neutral(),
        "fdthart" => hart(),
        "fdtprofinetio" => profinet(),
        "fdtinterbus" => interbus(),
        "fdtmodbus" => modbus(),
        _ => return None,
    })
}

/// What a schema's name has before the ending that makes it a scan or a catalogue.
pub(super) fn protocol_of(file_name: &str) -> Option<String> {
    let name = file_name.to_lowercase();
    let endings = ["scanidentschema.xml", "devicetypeidentschema.xml", "deviceidentschema.xml"];
    endings.iter().find_map(|ending| name.strip_suffix(ending)).map(str::to_owned)
}

/// Neutral XML shows that a value has parts only by its protocol's name for it.
pub(super) fn separator_of(protocol_specific_name: &str) -> Option<char> {
    (protocol_specific_name == INTERBUS_TYPE).then_some('/')
}

fn neutral() -> Mapping {
    Mapping::new().kind("", Key::FIXED.into_iter().chain([Key::named("")]).map(Row::neutral))
}

/// Our copy of the stylesheet is cut short, so the names marked here are ours.
#[rustfmt::skip]
fn hart() -> Mapping {
    let level = "DeviceCommandRevisionLevel";
    Mapping::new().kind("", [
        Row::text(BusProtocol, "IdBusProtocol", "busProtocol", "HART"),
        Row::number(BusProtocolVersion, "IdBusProtocolVersion", "universalCommandRevisionLevel", "Universal Command Revision Level"), // ours
        Row::number(Address, "IdAddress", "shortAddress", "Polling Address"),
        Row::number(Manufacturer, "IdManufacturer", "manufacturerIdentificationCode", "Manufacturer Identification Code"),
        Row::number(TypeId, "IdTypeID", "deviceTypeID", "Device Type Code"), // ours
        Row::number(SoftwareRevision, "IdSoftwareRevision", "softwareRevision", "Software Revision Level"), // ours
        Row::number(HardwareRevision, "IdHardwareRevision", "hardwareRevision", "Hardware Revision Level"), // ours
        Row::text(Tag, "IdTag", "tag", "Tag"),
        Row::number(SerialNumber, "IdSerialNumber", "deviceID", "Device Identification Number"),
        Row::number(Key::named(level), level, "deviceCommandRevisionLevel", "Device Revision Level"),
        Row::number(Key::named("DeviceFlag"), "DeviceFlag", "deviceFlag", "Flags"),
        extension(EXTENSION, "Manufacturer Specific Extension"), // ours
    ])
}

fn extension(key: &str, name: &str) -> Row {
    Row::text(Key::named(key), EXTENSION, "manufacturerSpecificExtension", name)
}

/// These stylesheets always write the protocol's value, and never its patterns.
fn protocol(name: &str) -> Row {
    Row::text(BusProtocol, "IdBusProtocol", "busProtocol", name).written(Written::ValueOnly)
}

fn not_applicable<const N: usize>(keys: [Key; N]) -> Vec<Row> {
    keys.map(Row::not_applicable).into()
}

#[rustfmt::skip]
fn profinet() -> Mapping {
    let address = ["nameOfStation", "ipAddress", "macAddress", "ipSubnetMask", "ipDefaultGateway"];
    let common = |name| vec![
        protocol(name),
        Row::joined(Address, "IdAddress", &address, ';', "Address"),
        Row::number(Manufacturer, "IdManufacturer", "manufacturerId", "DeviceVendorValue"),
        Row::number(TypeId, "IdTypeID", "deviceTypeId", "DeviceIdentNumber"),
        Row::text(Key::named("Device Role"), "IdDeviceRole", "deviceRole", "DeviceRoleDetails"),
        extension("Manufacturer Specific Extension", "ManufacturerSpecificString"),
        Row::not_applicable(BusProtocolVersion),
        Row::not_applicable(Tag),
    ];
    let records = vec![
        Row::text(SoftwareRevision, "IdSoftwareRevision", "softwareRevision", "IM_Software_Revision"),
        Row::text(HardwareRevision, "IdHardwareRevision", "hardwareRevision", "IM_Hardware_Revision"),
        Row::text(SerialNumber, "IdSerialNumber", "serialNumber", "IM_Serial_Number"),
        Row::number(Key::named("Profile ID"), "ProfileID", "profileID", "IM_Profile_ID"),
        Row::number(Key::named("Profile Specific Type"), "ProfileSpecificType", "profileSpecificType", "IM_Profile_Specific_Type"),
        Row::text(Key::named("Order ID"), "IdOrder", "orderId", "IM_Order_ID"),
    ];
    Mapping::new()
        .kind("_DCP", [common("ProfinetIO DCP"), not_applicable([SoftwareRevision, HardwareRevision, SerialNumber])].concat())
        .kind("_IM", [common("ProfinetIO IM"), records].concat())
}

#[rustfmt::skip]
fn interbus() -> Mapping {
    let number = |name, element, attribute| Row::number(Key::named(name), element, attribute, name);
    let text = |name, element, attribute| Row::text(Key::named(name), element, attribute, name);
    let revision = |key, element, attribute, name| {
        let mut row = Row::text(key, element, attribute, name);
        row.drops_empty = true;
        row
    };
    let common = |name| vec![
        protocol(name),
        Row::joined(Address, "IdAddress", &["systemNumber", "segmentNumber", "positionNumber"], '.', "Logical Device Number"),
        extension(EXTENSION, EXTENSION).written(Written::Not),
        Row::not_applicable(BusProtocolVersion),
        Row::not_applicable(Tag),
        Row::not_applicable(SerialNumber),
    ];
    let simple = vec![
        Row::joined(TypeId, "TypeIDIBS", &["identCode", "PDLength", "PALength"], '/', INTERBUS_TYPE),
    ];
    let pcp = vec![
        Row::text(Manufacturer, "IdManufacturer", "manufacturerName", "VendorName"),
        Row::text(TypeId, "IdTypeID", "deviceName", "ProductName"),
        revision(SoftwareRevision, "IdSoftwareRevision", "firmwareRevision", "FirmwareVersion"),
        number("Ident Code", "IdentCode", "identCode"),
        number("Process Data Length", "ProcessLength", "PDLength"),
        number("Parameter Channel Length", "ParamLength", "PALength"),
    ];
    let base_profile = vec![
        revision(HardwareRevision, "IdHardwareRevision", "hardwareRevision", "HardwareVersion"),
        text("OrderNumber", "OrderId", "orderId"),
        number("VendorID", "VendorId", "vendorId"),
        text("DeviceFamily", "DeviceFamily", "deviceFamily"),
        text("PCPVersion", "PCPVersion", "pcpVersion"),
        text("CommProfile", "CommProfile", "commProfile"),
    ];
    Mapping::new()
        .kind("_IBS", [common("INTERBUS"), simple, not_applicable([Manufacturer, SoftwareRevision, HardwareRevision])].concat())
        .kind("_IBS_PCP", [common("INTERBUS PCP"), pcp.clone(), not_applicable([HardwareRevision])].concat())
        .kind("_IBS_BASE_PROFILE", [common("Profile"), pcp, base_profile].concat())
}

/// The Modbus identification objects, in the order of their ids.
const MODBUS_OBJECTS: [&str; 7] = [
    "VendorName",
    "ProductCode",
    "MajorMinorRevision",
    "VendorURL",
    "ProductName",
    "ModelName",
    "UserApplicationName",
];
const MODBUS_BASIC: [Key; 3] = [Manufacturer, TypeId, SoftwareRevision];

/// We have no stylesheet for Modbus. The names are those of its identification objects.
#[rustfmt::skip]
fn modbus() -> Mapping {
    let mut protocol = Row::text(BusProtocol, "IdBusProtocol", "protocolName", "Modbus");
    protocol.default = Some(MODBUS_PROTOCOL);
    Mapping::new().kind("", [
        protocol,
        Row::text(Manufacturer, "IdManufacturer", "vendorName", MODBUS_OBJECTS[0]),
        Row::text(TypeId, "IdTypeID", "productCode", MODBUS_OBJECTS[1]),
        Row::text(SoftwareRevision, "IdSoftwareRevision", "majorMinorRevision", MODBUS_OBJECTS[2]),
        Row::not_applicable(BusProtocolVersion),
        Row::not_applicable(HardwareRevision),
        Row::named_values(),
    ])
}

impl Device {
    /// A Modbus device, from the ids and values that Read Device Identification returns.
    ///
    /// Objects 0 to 2 are mandatory. Those above 6 are named like `Object 0x80`.
    pub fn from_modbus_objects<T: Into<String>>(
        address: &str,
        objects: impl IntoIterator<Item = (u8, T)>,
    ) -> Result<Self> {
        let id = |key, name: &str, value: String| Id {
            protocol_specific_name: Some(name.into()),
            typing: Typing::Text,
            ..Id::new(key).with_value(value)
        };
        let mut ids = vec![
            id(BusProtocol, "Modbus", MODBUS_PROTOCOL.into()),
            id(Address, "Address", address.into()),
        ];
        for (number, value) in objects {
            let name = MODBUS_OBJECTS
                .get(usize::from(number))
                .map_or_else(|| format!("Object {number:#04X}"), |&name| name.into());
            let key =
                MODBUS_BASIC.get(usize::from(number)).cloned().unwrap_or_else(|| Key::named(&name));
            if ids.iter().any(|known| known.key == key) {
                return Err(Error::new(
                    Code::InvalidValue,
                    format!("the identification object {number} ({name}) is given twice"),
                ));
            }
            ids.push(id(key, &name, value.into()));
        }
        match MODBUS_BASIC.iter().position(|key| ids.iter().all(|id| id.key != *key)) {
            Some(number) => Err(Error::new(
                Code::MissingElement,
                format!(
                    "the identification object {number} ({}) is missing",
                    MODBUS_OBJECTS[number]
                ),
            )),
            None => Ok(Self::new(ids)),
        }
    }
}
