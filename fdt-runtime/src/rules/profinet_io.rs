//! The rules of PROFINET IO.

use super::rule::*;
use crate::{Code, bus_category::PROFINET_IO};

pub(super) const RULES: &[Rule] = &[
    Rule {
        schema: "FDTProfinetIO",
        element: "ScanIdentifications",
        code: Code::BusCategory,
        basis: "IEC TR 62453-503-2, clause 4",
        check: |list, _| other_category(list, "PROFINET IO", PROFINET_IO),
        keeping: &[Keeping::Value(
            "ScanIdentifications",
            "busCategory",
            "DFC98364-DAB8-493B-BB92-23B3F92FEBCD",
        )],
    },
    Rule {
        schema: "FDTProfinetIO",
        element: "DeviceIdentifications",
        code: Code::BusCategory,
        basis: "IEC TR 62453-503-2, clause 4",
        check: |list, _| other_category(list, "PROFINET IO", PROFINET_IO),
        keeping: &[Keeping::Value(
            "DeviceIdentifications",
            "busCategory",
            "DFC98364-DAB8-493B-BB92-23B3F92FEBCD",
        )],
    },
    Rule {
        schema: "DTMParameter",
        element: "BusInformation",
        code: Code::AddressPlace,
        basis: "IEC TR 62453-503-2, clause 7.2",
        check: misplaced_address,
        keeping: &[],
    },
    Rule {
        schema: "FDTProfinetIOParameter",
        element: "InputDataList",
        code: Code::ChildCount,
        basis: "IEC TR 62453-503-2, clause 7.3",
        check: |list, _| not_one(list, "ChannelReferences"),
        keeping: &[Keeping::Child("ChannelReferences")],
    },
    Rule {
        schema: "FDTProfinetIO",
        element: "IdSoftwareRevision",
        code: Code::ProtocolValue,
        basis: "IEC TR 62453-503-2, clause 10.1",
        check: |id, _| odd_revision(id),
        keeping: &[Keeping::Value("IdSoftwareRevision", "softwareRevision", "V1.2.3")],
    },
    Rule {
        schema: "FDTProfinetIOParameter",
        element: "DeviceList",
        code: Code::ConflictingValues,
        basis: INFERENCE,
        check: |list, _| repeated_index(list),
        keeping: &[Keeping::Distinct("Identification", "localIndex")],
    },
    kind_fits_protocol!("FDTProfinetIO", "ScanIdentification_DCP", "protocol_DCP"),
    kind_fits_protocol!("FDTProfinetIO", "ScanIdentification_IM", "protocol_IM"),
    kind_fits_protocol!("FDTProfinetIO", "DeviceIdentification_DCP", "protocol_DCP"),
    kind_fits_protocol!("FDTProfinetIO", "DeviceIdentification_IM", "protocol_IM"),
];

fn misplaced_address(bus: &Seen, open: &[Seen]) -> Option<String> {
    (is_of_device_on(open, |own| own == PROFINET_IO) && bus.child("UserDefinedBus").is_none()).then(
        || "the address of a PROFINET device belongs in `BusInformation/UserDefinedBus`".into(),
    )
}

fn odd_revision(id: &Seen) -> Option<String> {
    let found = id.text("softwareRevision").filter(|own| !own.is_empty())?;
    let numbers = found.strip_prefix(|c: char| c.is_ascii_alphabetic()).map(|rest| rest.split('.'));
    let fits = numbers.is_some_and(|own| {
        own.clone().count() == 3 && { own }.all(|own| own.parse::<u8>().is_ok())
    });
    (!fits).then(|| {
        format!(
            "the revision is {}, expected a letter and three numbers, as in `V1.2.3`",
            fdt_xdr::text::quoted(found)
        )
    })
}

fn repeated_index(list: &Seen) -> Option<String> {
    let mut seen = std::collections::HashSet::new();
    let mut indices = list
        .all("Device")
        .filter_map(|own| own.child("Identification")?.value::<u32>("localIndex"));
    let repeated = indices.find(|&index| !seen.insert(index))?;
    Some(format!(
        "two devices have the `localIndex` {repeated}, so a `ConnectRequest` cannot tell them apart"
    ))
}
