//! The rules of HART.

use super::rule::*;
use crate::{Code, bus_category};

pub(super) const RULES: &[Rule] = &[
    Rule {
        schema: "FDTHART",
        element: "ScanIdentifications",
        code: Code::BusCategory,
        basis: "IEC TR 62453-509, clause 4",
        check: |list, _| other_category(list, "HART", bus_category::HART),
        keeping: &[Keeping::Value(
            "ScanIdentifications",
            "busCategory",
            "036D1498-387B-11D4-86E1-00E0987270B9",
        )],
    },
    Rule {
        schema: "FDTHART",
        element: "DeviceIdentifications",
        code: Code::BusCategory,
        basis: "IEC TR 62453-509, clause 4",
        check: |list, _| other_category(list, "HART", bus_category::HART),
        keeping: &[Keeping::Value(
            "DeviceIdentifications",
            "busCategory",
            "036D1498-387B-11D4-86E1-00E0987270B9",
        )],
    },
    Rule {
        schema: "FDTHARTScan",
        element: "IdSerialNumber",
        code: Code::ProtocolValue,
        basis: "IEC TR 62453-509, clause 11.1",
        check: |id, _| above(id, "deviceID", 24, "the id of a HART device"),
        keeping: &[Keeping::Value("IdSerialNumber", "deviceID", "66051")],
    },
    Rule {
        schema: "DTMHARTDevice",
        element: "HARTDevice",
        code: Code::ConflictingValues,
        basis: INFERENCE,
        check: |device, _| ids_disagree(device),
        keeping: &[
            Keeping::Value("HARTDevice", "manufacturerId", "249"),
            Keeping::Value("HARTDevice", "deviceTypeId", "7"),
            Keeping::Value("LongAddress", "manufacturerId", "249"),
            Keeping::Value("LongAddress", "deviceTypeId", "7"),
        ],
    },
    Rule {
        schema: "FDTHARTChannel",
        element: "CommandParameters",
        code: Code::ConflictingValues,
        basis: INFERENCE,
        check: |parameter, _| other_length(parameter),
        keeping: &[
            Keeping::Value("CommandParameters", "binData", "01"),
            Keeping::Value("CommandParameters", "byteLength", "1"),
        ],
    },
];

fn ids_disagree(device: &Seen) -> Option<String> {
    // A long address has room for only six bits of the manufacturer.
    [("manufacturerId", 0x3F), ("deviceTypeId", 0xFF)].into_iter().find_map(|(name, mask)| {
        let (own, addressed): (u32, u32) =
            (device.value(name)?, device.child("LongAddress")?.value(name)?);
        (own <= 0xFF && (own ^ addressed) & mask != 0)
            .then(|| format!("`{name}` is {own}, and that of the `LongAddress` is {addressed}"))
    })
}

fn other_length(parameter: &Seen) -> Option<String> {
    let (found, stated) =
        (parameter.text("binData")?.trim().len() / 2, parameter.value::<usize>("byteLength")?);
    (found != stated && found > 0)
        .then(|| format!("`binData` has {found} bytes, and `byteLength` is {stated}"))
}
