//! What each bundled protocol's stylesheet does differently from the convention: its names for the
//! values, their order, and how it joins them.

use super::mapping::{Mapping, Row};
use crate::ident::model::Key::{self, *};
use crate::ident::model::Written;
use crate::ident::model::modbus::OBJECTS as MODBUS_OBJECTS;
use crate::ident::model::names::{
    IDENT_CODE, INTERBUS_TYPE, INTERBUS_TYPE_PARTS, PROFINET_ADDRESS, PROFINET_ADDRESS_PARTS,
    PROFINET_ADDRESS_SEPARATOR,
};

const EXTENSION: &str = "ManufacturerSpecificExtension";
const INTERBUS_ADDRESS_PARTS: [&str; 3] = ["systemNumber", "segmentNumber", "positionNumber"];

/// The mapping for the documents of a bundled scan or catalogue schema.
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

/// The start of a scan or catalogue schema's name in lower case, such as `fdthart`. `None` if the
/// name does not end like that of such a schema.
pub(super) fn protocol_of(file_name: &str) -> Option<String> {
    let name = file_name.to_lowercase();
    let endings = ["scanidentschema.xml", "devicetypeidentschema.xml", "deviceidentschema.xml"];
    endings.iter().find_map(|ending| name.strip_suffix(ending)).map(str::to_owned)
}

fn neutral() -> Mapping {
    let mut rows = Vec::from(Key::FIXED.map(Row::neutral));
    rows.push(Row::neutral(Key::named("")));
    Mapping::new().kind("", rows)
}

/// A row for each element, with the `protocolSpecificName` beside it.
fn renamed<const N: usize>(pairs: [(&'static str, &str); N]) -> Vec<Row> {
    pairs.map(|(element, name)| Row::declared(element, name)).into()
}

/// A named value whose key is not the name of its element.
fn named(element: &'static str, key: &str, name: &str) -> Row {
    Row::declared(element, name).named(key)
}

/// The PROFINET and INTERBUS stylesheets always write the protocol's value, and never its patterns.
fn protocol(name: &str) -> Row {
    Row::declared("IdBusProtocol", name).written(Written::ValueOnly)
}

fn not_applicable<const N: usize>(keys: [Key; N]) -> Vec<Row> {
    keys.map(Row::not_applicable).into()
}

/// Our copy of the stylesheet is cut short, so the names marked here are ours.
#[rustfmt::skip]
pub(crate) fn hart() -> Mapping {
    Mapping::new().kind("", renamed([
        ("IdBusProtocol", "HART"),
        ("IdBusProtocolVersion", "Universal Command Revision Level"), // ours
        ("IdAddress", "Polling Address"),
        ("IdManufacturer", "Manufacturer Identification Code"),
        ("IdTypeID", "Device Type Code"), // ours
        ("IdSoftwareRevision", "Software Revision Level"), // ours
        ("IdHardwareRevision", "Hardware Revision Level"), // ours
        ("IdTag", "Tag"),
        ("IdSerialNumber", "Device Identification Number"),
        ("DeviceCommandRevisionLevel", "Device Revision Level"),
        ("DeviceFlag", "Flags"),
        (EXTENSION, "Manufacturer Specific Extension"), // ours
    ]))
}

/// A station is identified by discovery (DCP), or also by its identification and maintenance
/// records (IM).
pub(crate) fn profinet() -> Mapping {
    let common = |name| {
        vec![
            protocol(name),
            Row::joined(
                Address,
                "IdAddress",
                &PROFINET_ADDRESS_PARTS,
                PROFINET_ADDRESS_SEPARATOR,
                PROFINET_ADDRESS,
            ),
            Row::declared("IdManufacturer", "DeviceVendorValue"),
            Row::declared("IdTypeID", "DeviceIdentNumber"),
            named("IdDeviceRole", "Device Role", "DeviceRoleDetails"),
            named(EXTENSION, "Manufacturer Specific Extension", "ManufacturerSpecificString"),
            Row::not_applicable(BusProtocolVersion),
            Row::not_applicable(Tag),
        ]
    };
    let records = vec![
        Row::declared("IdSoftwareRevision", "IM_Software_Revision"),
        Row::declared("IdHardwareRevision", "IM_Hardware_Revision"),
        Row::declared("IdSerialNumber", "IM_Serial_Number"),
        named("ProfileID", "Profile ID", "IM_Profile_ID"),
        named("ProfileSpecificType", "Profile Specific Type", "IM_Profile_Specific_Type"),
        named("IdOrder", "Order ID", "IM_Order_ID"),
    ];
    let no_records = not_applicable([SoftwareRevision, HardwareRevision, SerialNumber]);

    Mapping::new()
        .kind("_DCP", [common("ProfinetIO DCP"), no_records].concat())
        .kind("_IM", [common("ProfinetIO IM"), records].concat())
}

/// A simple device has only an ident code. One with PCP also tells its vendor and name, and one
/// with the base profile tells still more.
pub(crate) fn interbus() -> Mapping {
    let value = |element, name| named(element, name, name);
    let revision = |element, name| Row { drops_empty: true, ..Row::declared(element, name) };
    let common = |name| {
        vec![
            protocol(name),
            Row::joined(
                Address,
                "IdAddress",
                &INTERBUS_ADDRESS_PARTS,
                '.',
                "Logical Device Number",
            ),
            value(EXTENSION, EXTENSION).written(Written::Not),
            Row::not_applicable(BusProtocolVersion),
            Row::not_applicable(Tag),
            Row::not_applicable(SerialNumber),
        ]
    };
    let simple = vec![Row::joined(TypeId, "TypeIDIBS", &INTERBUS_TYPE_PARTS, '/', INTERBUS_TYPE)];
    let pcp = vec![
        Row::declared("IdManufacturer", "VendorName"),
        Row::declared("IdTypeID", "ProductName"),
        revision("IdSoftwareRevision", "FirmwareVersion"),
        value("IdentCode", IDENT_CODE),
        value("ProcessLength", "Process Data Length"),
        value("ParamLength", "Parameter Channel Length"),
    ];
    let base_profile = vec![
        revision("IdHardwareRevision", "HardwareVersion"),
        value("OrderId", "OrderNumber"),
        value("VendorId", "VendorID"),
        value("DeviceFamily", "DeviceFamily"),
        value("PCPVersion", "PCPVersion"),
        value("CommProfile", "CommProfile"),
    ];
    let no_pcp = not_applicable([Manufacturer, SoftwareRevision, HardwareRevision]);
    let no_base_profile = not_applicable([HardwareRevision]);

    Mapping::new()
        .kind("_IBS", [common("INTERBUS"), simple, no_pcp].concat())
        .kind("_IBS_PCP", [common("INTERBUS PCP"), pcp.clone(), no_base_profile].concat())
        .kind("_IBS_BASE_PROFILE", [common("Profile"), pcp, base_profile].concat())
}

/// We have no stylesheet for Modbus. The names are those of its identification objects.
fn modbus() -> Mapping {
    let [vendor, product, revision, ..] = MODBUS_OBJECTS;
    let basic = renamed([
        ("IdBusProtocol", "Modbus"),
        ("IdManufacturer", vendor),
        ("IdTypeID", product),
        ("IdSoftwareRevision", revision),
    ]);
    Mapping::new()
        .kind("", [basic, not_applicable([BusProtocolVersion, HardwareRevision])].concat())
}
