//! A scan in the neutral form, which has room for what the annex's schema has not.

use super::scan::Found;
use super::{Address, BUS_CATEGORY, Identity, Scanner};
use crate::ident::Typing::{Decimal, Number, Text};
use crate::ident::{Device, Id, Key, Scan, protocols};

impl Scanner {
    /// The neutral scan. A device that fits the annex's schema has the same values as there, and any
    /// other its 16-bit manufacturer and expanded device type. The named values `LongTag` and
    /// `LongAddress` are added, and behind a bridge `BridgeAddress`, `Card` and `Channel`.
    pub fn neutral(&self) -> Scan {
        Scan::of_bus(BUS_CATEGORY, self.is_complete(), self.found.iter().map(device))
    }
}

/// As a frame has it, without the two flags.
fn hex(address: Address) -> String {
    match address {
        Address::Short(address) => address.to_string(),
        Address::Long(bytes) => bytes.map(|byte| format!("{byte:02X}")).concat(),
    }
}

fn device(found: &Found) -> Device {
    let known = |value: fn(&Identity) -> String| found.identity.as_ref().map(value);
    let told = |value: fn(&Identity) -> String| known(value).filter(|_| found.has_revisions);
    let manufacturer = known(|own| own.manufacturer.to_string());
    let device_type = known(|own| {
        own.short_ids().map_or(own.expanded_device_type, |ids| ids.1.into()).to_string()
    });
    let hardware = told(|own| own.entry(0, "").id_hardware_revision.hardware_revision.to_string());
    let mut device = protocols::hart().device(
        "",
        &[
            ("IdBusProtocol", Text, Some("HART")),
            (
                "IdBusProtocolVersion",
                Number,
                known(|own| own.universal_revision.to_string()).as_deref(),
            ),
            ("IdAddress", Number, Some(&found.polling_address.to_string())),
            ("IdManufacturer", Number, manufacturer.as_deref()),
            ("IdTypeID", Number, device_type.as_deref()),
            (
                "IdSoftwareRevision",
                Number,
                told(|own| own.software_revision.to_string()).as_deref(),
            ),
            ("IdHardwareRevision", Decimal, hardware.as_deref()),
            ("IdTag", Text, Some(found.tag())),
            ("IdSerialNumber", Number, known(|own| own.device_id.to_string()).as_deref()),
            (
                "DeviceCommandRevisionLevel",
                Number,
                told(|own| own.device_revision.to_string()).as_deref(),
            ),
            ("DeviceFlag", Number, told(|own| own.flags.to_string()).as_deref()),
        ],
    );
    let named = [
        ("LongTag", Text, Some(found.long_tag.clone()).filter(|tag| !tag.is_empty())),
        ("LongAddress", Text, known(|own| hex(own.address()))),
        ("BridgeAddress", Text, found.bridge.map(|(address, ..)| hex(address))),
        ("Card", Number, found.bridge.map(|(_, card, _)| card.to_string())),
        ("Channel", Number, found.bridge.map(|(.., channel)| channel.to_string())),
    ];
    let id = |(name, typing, value): (&str, _, Option<String>)| {
        Some(Id::typed(Key::named(name), name, typing).with_value(value?))
    };
    device.ids.extend(named.into_iter().filter_map(id));
    device.error = found.error().map(|cause| (&cause).into());
    device
}
