//! The rules of PROFINET IO.

use std::collections::HashSet;

use fdt_xdr::text::quoted;

use super::checks::{is_in_device_for, kind_fits_protocol, not_exactly_one, wrong_category};
use super::rule::{INFERENCE, Keeping, Rule};
use super::seen::Seen;
use crate::Code;
use crate::bus_category::PROFINET_IO;

pub(super) const RULES: &[Rule] = &[
    Rule {
        schema: "FDTProfinetIO",
        element: "ScanIdentifications",
        code: Code::BusCategory,
        basis: "IEC TR 62453-503-2, clause 4",
        check: |list, _| wrong_category(list, "PROFINET IO", PROFINET_IO),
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
        check: |list, _| wrong_category(list, "PROFINET IO", PROFINET_IO),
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
        check: |list, _| not_exactly_one(list, "ChannelReferences"),
        keeping: &[Keeping::Child("ChannelReferences")],
    },
    Rule {
        schema: "FDTProfinetIO",
        element: "IdSoftwareRevision",
        code: Code::ProtocolValue,
        basis: "IEC TR 62453-503-2, clause 10.1",
        check: |id, _| malformed_revision(id),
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

fn misplaced_address(bus_information: &Seen, ancestors: &[Seen]) -> Option<String> {
    let is_profinet = is_in_device_for(ancestors, |category| category == PROFINET_IO);
    if !is_profinet || bus_information.child("UserDefinedBus").is_some() {
        return None;
    }
    Some("the address of a PROFINET device belongs in `BusInformation/UserDefinedBus`".into())
}

fn malformed_revision(id: &Seen) -> Option<String> {
    let revision = id.text("softwareRevision")?;
    if revision.is_empty() || is_revision(revision) {
        return None;
    }
    let revision = quoted(revision);
    Some(format!("the revision is {revision}, expected a letter and three numbers, as in `V1.2.3`"))
}

fn is_revision(text: &str) -> bool {
    let Some(numbers) = text.strip_prefix(|first: char| first.is_ascii_alphabetic()) else {
        return false;
    };
    let numbers: Vec<_> = numbers.split('.').collect();
    numbers.len() == 3 && numbers.iter().all(|number| number.parse::<u8>().is_ok())
}

fn repeated_index(list: &Seen) -> Option<String> {
    let indices = list
        .children_named("Device")
        .filter_map(|device| device.child("Identification")?.value::<u32>("localIndex"));

    let mut used = HashSet::new();
    for index in indices {
        if !used.insert(index) {
            let consequence = "a `ConnectRequest` cannot tell them apart";
            return Some(format!("two devices have the `localIndex` {index}, so {consequence}"));
        }
    }
    None
}
