//! The rules of HART.

use super::checks::{too_many_bits, wrong_category};
use super::rule::{INFERENCE, Keeping, Rule};
use super::seen::Seen;
use crate::{Code, bus_category};

pub(super) const RULES: &[Rule] = &[
    Rule {
        schema: "FDTHART",
        element: "ScanIdentifications",
        code: Code::BusCategory,
        basis: "IEC TR 62453-509, clause 4",
        check: |list, _| wrong_category(list, "HART", bus_category::HART),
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
        check: |list, _| wrong_category(list, "HART", bus_category::HART),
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
        check: |id, _| too_many_bits(id, "deviceID", 24, "the id of a HART device"),
        keeping: &[Keeping::Value("IdSerialNumber", "deviceID", "66051")],
    },
    Rule {
        schema: "DTMHARTDevice",
        element: "HARTDevice",
        code: Code::ConflictingValues,
        basis: INFERENCE,
        check: |device, _| id_differs_from_address(device),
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
        check: |parameter, _| wrong_byte_length(parameter),
        keeping: &[
            Keeping::Value("CommandParameters", "binData", "01"),
            Keeping::Value("CommandParameters", "byteLength", "1"),
        ],
    },
];

/// A long address repeats a device's type, and the low six bits of its manufacturer.
fn id_differs_from_address(device: &Seen) -> Option<String> {
    differing_id(device, "manufacturerId", 0x3F)
        .or_else(|| differing_id(device, "deviceTypeId", 0xFF))
}

fn differing_id(device: &Seen, attribute: &str, repeated_bits: u32) -> Option<String> {
    let stated: u32 = device.value(attribute)?;
    let addressed: u32 = device.child("LongAddress")?.value(attribute)?;

    // An id of more than one byte is not repeated in this way.
    let is_one_byte = u8::try_from(stated).is_ok();
    if !is_one_byte || stated & repeated_bits == addressed & repeated_bits {
        return None;
    }
    Some(format!("`{attribute}` is {stated}, and that of the `LongAddress` is {addressed}"))
}

fn wrong_byte_length(parameter: &Seen) -> Option<String> {
    let hex_digits = parameter.text("binData")?.trim().len();
    let actual = hex_digits / 2;
    let stated: usize = parameter.value("byteLength")?;
    if actual == stated || actual == 0 {
        return None;
    }
    Some(format!("`binData` has {actual} bytes, and `byteLength` is {stated}"))
}
