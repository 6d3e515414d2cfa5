//! The checks that several protocols share. A check returns what is wrong, or `None`.

use super::seen::Seen;
use crate::Uuid;

/// Whether a `DtmDeviceType` requires a bus, and all that it requires pass the test.
pub(super) fn is_type_for(device_type: &Seen, is_bus: fn(Uuid) -> bool) -> bool {
    let required: Vec<Uuid> = device_type
        .children_named("BusCategories")
        .flat_map(|list| list.children_named("BusCategory"))
        .filter(|category| is_required(category))
        .filter_map(|category| category.value("busCategory"))
        .collect();
    !required.is_empty() && required.into_iter().all(is_bus)
}

/// Whether the device is on this bus, and does not only offer it to others. Real DTMs name their
/// device's bus without any role.
fn is_required(category: &Seen) -> bool {
    let roles = &category.children;
    roles.is_empty() || roles.iter().any(|role| role.text("communicationType") == Some("required"))
}

/// Whether the element with these ancestors is in a `DtmDevice` whose type [is for](is_type_for) a
/// bus.
pub(super) fn is_in_device_for(ancestors: &[Seen], is_bus: fn(Uuid) -> bool) -> bool {
    let [.., grandparent, parent] = ancestors else { return false };
    parent.name == "DtmDevice"
        && grandparent
            .child("DtmDeviceType")
            .is_some_and(|device_type| is_type_for(device_type, is_bus))
}

pub(super) fn wrong_category(list: &Seen, protocol: &str, expected: Uuid) -> Option<String> {
    let stated: Uuid = list.value("busCategory")?;
    if stated == expected {
        return None;
    }
    Some(format!("the bus category is {stated:X}, and that of {protocol} is {expected:X}"))
}

/// `meaning` says what the attribute holds, such as "an ident code".
pub(super) fn too_many_bits(
    element: &Seen,
    attribute: &str,
    bits: u32,
    meaning: &str,
) -> Option<String> {
    let number: u64 = element.value(attribute)?;
    if number < 1 << bits {
        return None;
    }
    Some(format!("`{attribute}` is {number}, and {meaning} has only {bits} bits"))
}

pub(super) fn not_exactly_one(element: &Seen, child: &str) -> Option<String> {
    let count = element.children_named(child).count();
    if count == 1 {
        return None;
    }
    Some(format!("`{}` has {count} `{child}`, expected one", element.name))
}

/// `item` is a device or an entry, and `expected` the protocol that goes with its element's name.
pub(super) fn wrong_protocol(item: &Seen, expected: &str) -> Option<String> {
    let stated = item.child("IdBusProtocol")?.text("busProtocol")?.trim();
    if stated == expected {
        return None;
    }
    Some(format!("`{}` has the protocol `{stated}`, expected `{expected}`", item.name))
}

/// The rule that the name of a device or an entry agrees with its `IdBusProtocol`.
macro_rules! kind_fits_protocol {
    ($schema:literal, $element:literal, $protocol:literal) => {
        Rule {
            schema: $schema,
            element: $element,
            code: Code::ConflictingValues,
            basis: INFERENCE,
            check: |item, _| super::checks::wrong_protocol(item, $protocol),
            keeping: &[Keeping::Value("IdBusProtocol", "busProtocol", $protocol)],
        }
    };
}
pub(super) use kind_fits_protocol;
