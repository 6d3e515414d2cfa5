//! The rules of INTERBUS.

use super::checks::{
    is_in_device_for, is_type_for, kind_fits_protocol, not_exactly_one, too_many_bits,
};
use super::rule::{INFERENCE, Keeping, Rule};
use super::seen::Seen;
use crate::{Code, Uuid};

pub(super) const RULES: &[Rule] = &[
    Rule {
        schema: "FDTDataTypes",
        element: "DtmDeviceType",
        code: Code::ProtocolValue,
        basis: "IEC PAS 62453-2, clause 7",
        check: |device_type, _| id_too_large(device_type, "deviceTypeId", 8, "an ident code"),
        keeping: &[],
    },
    Rule {
        schema: "FDTDataTypes",
        element: "DtmDeviceType",
        code: Code::ProtocolValue,
        basis: "IEC PAS 62453-2, clause 7",
        check: |device_type, _| id_too_large(device_type, "manufacturerId", 24, "a vendor's OUI"),
        keeping: &[],
    },
    Rule {
        schema: "DTMParameter",
        element: "BusInformation",
        code: Code::AddressPlace,
        basis: "IEC TR 62453-506, clause 8.2",
        check: misplaced_address,
        keeping: &[],
    },
    Rule {
        schema: "DTMInterbusDevice",
        element: "InterbusDevice",
        code: Code::ChildCount,
        basis: "IEC TR 62453-506, clause 11.2",
        check: |device, _| not_exactly_one(device, "VersionInformation"),
        keeping: &[Keeping::Child("VersionInformation")],
    },
    kind_fits_protocol!("FDTInterbus", "ScanIdentification_IBS", "protocol_IBS"),
    kind_fits_protocol!("FDTInterbus", "ScanIdentification_IBS_PCP", "protocol_IBS_PCP"),
    kind_fits_protocol!(
        "FDTInterbus",
        "ScanIdentification_IBS_BASE_PROFILE",
        "protocol_IBS_BASE_PROFILE"
    ),
    kind_fits_protocol!("FDTInterbus", "DeviceIdentification_IBS", "protocol_IBS"),
    kind_fits_protocol!("FDTInterbus", "DeviceIdentification_IBS_PCP", "protocol_IBS_PCP"),
    kind_fits_protocol!(
        "FDTInterbus",
        "DeviceIdentification_IBS_BASE_PROFILE",
        "protocol_IBS_BASE_PROFILE"
    ),
];

/// INTERBUS has two bus categories. Only the first half of each is legible in IEC PAS 62453-2,
/// clause 6.
fn is_interbus(category: Uuid) -> bool {
    let (first_half, _) = category.as_u64_pair();
    matches!(first_half, 0x7907_9A7E_FF25_4709 | 0x655D_3F69_B757_4236)
}

fn id_too_large(device_type: &Seen, attribute: &str, bits: u32, meaning: &str) -> Option<String> {
    if !is_type_for(device_type, is_interbus) {
        return None;
    }
    too_many_bits(device_type, attribute, bits, meaning)
}

fn misplaced_address(bus_information: &Seen, ancestors: &[Seen]) -> Option<String> {
    let address = bus_information.child("UserDefinedBus").and_then(|bus| bus.child("Address"));
    if !is_in_device_for(ancestors, is_interbus) || address.is_some_and(is_whole_address) {
        return None;
    }
    let place = "`BusInformation/UserDefinedBus/Address`";
    Some(format!(
        "the address of an INTERBUS device belongs in {place}, as three numbers of one byte"
    ))
}

fn is_whole_address(address: &Seen) -> bool {
    let parts = ["systemNumber", "segmentNumber", "positionNumber"];
    parts.iter().all(|part| address.value::<u8>(part).is_some())
}
