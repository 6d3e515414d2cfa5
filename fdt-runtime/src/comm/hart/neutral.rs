//! A scan in the neutral form, which has room for what the annex's schema has not.
//!
//! The neutral form is the same for all protocols. The annex is the part of the standard for HART.

use super::found::Found;
use super::{Address, BUS_CATEGORY, Scanner};
use crate::ident::Typing::{Decimal, Number, Text};
use crate::ident::{Device, Id, Key, Scan, protocols};

impl Scanner {
    /// The neutral scan. A device that fits the annex's schema has the same values as there, and
    /// any other its 16-bit manufacturer and expanded device type. The named values `LongTag` and
    /// `LongAddress` are added, and behind a bridge `BridgeAddress`, `Card` and `Channel`.
    pub fn neutral(&self) -> Scan {
        Scan::of_bus(BUS_CATEGORY, self.is_complete(), self.found.iter().map(neutral_device))
    }
}

fn neutral_device(found: &Found) -> Device {
    let mut device = with_annex_values(found);
    let mut add_named = |name: &str, typing, value: String| {
        device.ids.push(Id::typed(Key::named(name), name, typing).with_value(value));
    };

    if !found.long_tag.is_empty() {
        add_named("LongTag", Text, found.long_tag.clone());
    }
    if let Some(identity) = &found.identity {
        add_named("LongAddress", Text, address_text(identity.address()));
    }
    if let Some(route) = found.bridge {
        add_named("BridgeAddress", Text, address_text(route.bridge));
        add_named("Card", Number, route.card.to_string());
        add_named("Channel", Number, route.channel.to_string());
    }

    device.error = found.error().map(|cause| (&cause).into());
    device
}

/// A device with the values that the annex's scan document has too, as far as they are known.
fn with_annex_values(found: &Found) -> Device {
    let identity = found.identity.as_ref();
    let hart_revision = identity.map(|identity| identity.universal_revision.to_string());
    let manufacturer = identity.map(|identity| identity.manufacturer.to_string());
    let device_type = identity.map(|identity| identity.device_type().to_string());
    let serial_number = identity.map(|identity| identity.device_id.to_string());

    // Only the device itself can tell these. Its bridge does not know them.
    let told = if found.has_revisions { identity } else { None };
    let software_revision = told.map(|identity| identity.software_revision.to_string());
    let hardware_revision =
        told.map(|identity| identity.id_hardware_revision().hardware_revision.to_string());
    let device_revision = told.map(|identity| identity.device_revision.to_string());
    let flags = told.map(|identity| identity.flags.to_string());

    protocols::hart().device(
        "",
        &[
            ("IdBusProtocol", Text, Some("HART")),
            ("IdBusProtocolVersion", Number, hart_revision.as_deref()),
            ("IdAddress", Number, Some(&found.polling_address.to_string())),
            ("IdManufacturer", Number, manufacturer.as_deref()),
            ("IdTypeID", Number, device_type.as_deref()),
            ("IdSoftwareRevision", Number, software_revision.as_deref()),
            ("IdHardwareRevision", Decimal, hardware_revision.as_deref()),
            ("IdTag", Text, Some(found.tag())),
            ("IdSerialNumber", Number, serial_number.as_deref()),
            ("DeviceCommandRevisionLevel", Number, device_revision.as_deref()),
            ("DeviceFlag", Number, flags.as_deref()),
        ],
    )
}

/// A polling address in decimal, or the five bytes of a long address in hex.
fn address_text(address: Address) -> String {
    match address {
        Address::Short(address) => address.to_string(),
        Address::Long(bytes) => bytes.map(|byte| format!("{byte:02X}")).concat(),
    }
}
