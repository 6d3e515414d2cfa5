//! The rules of Modbus.

use fdt_xdr::text::quoted;

use super::rule::{Keeping, Rule};
use super::seen::Seen;
use crate::Code;

pub(super) const RULES: &[Rule] = &[Rule {
    schema: "FDTModbusDeviceTypeIdent",
    element: "IdValue",
    code: Code::ConflictingValues,
    basis: "the Modbus annex 1.0, at `IdValue`",
    check: |id, _| names_disagree(id),
    keeping: &[
        Keeping::Value("IdValue", "name", "ModelName"),
        Keeping::Value("IdValue", "protocolSpecificName", "ModelName"),
    ],
}];

fn names_disagree(id: &Seen) -> Option<String> {
    let name = id.text("name")?.trim();
    let specific_name = id.text("protocolSpecificName")?.trim();
    if name.eq_ignore_ascii_case(specific_name) {
        return None;
    }
    Some(format!(
        "`name` is {}, and `protocolSpecificName` is {}",
        quoted(name),
        quoted(specific_name)
    ))
}
