//! The rules of INTERBUS.

use super::rule::*;
use crate::{Code, Uuid};

pub(super) const RULES: &[Rule] = &[
    Rule {
        schema: "FDTDataTypes",
        element: "DtmDeviceType",
        code: Code::ProtocolValue,
        basis: "IEC PAS 62453-2, clause 7",
        check: |own, _| above(for_interbus(own)?, "deviceTypeId", 8, "an ident code"),
        keeping: &[],
    },
    Rule {
        schema: "FDTDataTypes",
        element: "DtmDeviceType",
        code: Code::ProtocolValue,
        basis: "IEC PAS 62453-2, clause 7",
        check: |own, _| above(for_interbus(own)?, "manufacturerId", 24, "a vendor's OUI"),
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
        check: |device, _| not_one(device, "VersionInformation"),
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

/// Only the first half of its two categories is legible in IEC PAS 62453-2, clause 6.
fn is_interbus(category: Uuid) -> bool {
    matches!(category.as_u64_pair().0, 0x7907_9A7E_FF25_4709 | 0x655D_3F69_B757_4236)
}

fn for_interbus(device_type: &Seen) -> Option<&Seen> {
    let buses = device_type.required_buses();
    (!buses.is_empty() && buses.into_iter().all(is_interbus)).then_some(device_type)
}

fn misplaced_address(bus: &Seen, open: &[Seen]) -> Option<String> {
    let is_whole = |address: &Seen| {
        ["systemNumber", "segmentNumber", "positionNumber"]
            .iter()
            .all(|name| address.value::<u8>(name).is_some())
    };
    let address = bus.child("UserDefinedBus").and_then(|own| own.child("Address"));
    (is_of_device_on(open, is_interbus) && !address.is_some_and(is_whole)).then(|| {
        "the address of an INTERBUS device belongs in `BusInformation/UserDefinedBus/Address`, as three numbers of one byte".into()
    })
}
