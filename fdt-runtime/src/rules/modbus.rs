//! The rules of Modbus.

use super::rule::*;
use crate::Code;

pub(super) const RULES: &[Rule] = &[Rule {
    schema: "FDTModbusDeviceTypeIdent",
    element: "IdValue",
    code: Code::ConflictingValues,
    basis: "the Modbus annex 1.0, at `IdValue`",
    check: |value, _| names_disagree(value),
    keeping: &[
        Keeping::Value("IdValue", "name", "ModelName"),
        Keeping::Value("IdValue", "protocolSpecificName", "ModelName"),
    ],
}];

fn names_disagree(value: &Seen) -> Option<String> {
    let (name, specific) = (value.text("name")?.trim(), value.text("protocolSpecificName")?.trim());
    let [shown, other] = [name, specific].map(fdt_xdr::text::quoted);
    (!name.eq_ignore_ascii_case(specific))
        .then(|| format!("`name` is {shown}, and `protocolSpecificName` is {other}"))
}
