//! What a device type of FDT 1.2 asks of an INTERBUS device (IEC PAS 62453-2, clause 7).
//!
//! Its `deviceTypeId` is the ident code, which only tells the class of a device. Its vendor and name
//! are those of the device's Identify answer. Its `manufacturerId` is in no scan.

use super::rule::Audience;
use crate::base::ident::IdDtmSupportLevel;
use crate::ident::model::names::IDENT_CODE;
use crate::ident::model::{Device, Entry, Id, Key, Typing};

/// Which of a type's rules is for this device, and its ident code if that is part of its type.
pub(super) fn audience(device: &Device) -> (Audience, Option<String>) {
    match device.id(&Key::TypeId).map(|id| (id.parts(), &id.value)) {
        Some((Some(parts), _)) => {
            (Audience::Unidentified, parts.list.first().map(|own| own.text.clone()))
        }
        Some((None, Some(name))) if !name.trim().is_empty() => (Audience::Identified, None),
        _ => (Audience::Unidentified, None),
    }
}

/// The type as an entry for the devices of one audience.
pub(super) fn entry_for(audience: Audience, entry: &Entry) -> Entry {
    let stated = |key| entry.ids.iter().find(|id| id.key == key);
    let text = |key, text: &Option<String>| {
        Some(Id::typed(key, "", Typing::Text).with_value(text.as_ref()?.trim()))
    };
    let code = stated(Key::TypeId).map(|id| Id { key: Key::named(IDENT_CODE), ..id.clone() });
    let tells_types_apart =
        audience == Audience::Identified && code.is_some() && entry.name.is_some();
    let is_for_one_vendor = code.is_none() && stated(Key::Manufacturer).is_some();
    let vendor = match text(Key::Manufacturer, &entry.vendor) {
        // No scan has the number, so the type then fits nothing.
        None if is_for_one_vendor => stated(Key::Manufacturer).cloned(),
        vendor => vendor.filter(|_| tells_types_apart || is_for_one_vendor),
    };
    let name = text(Key::TypeId, &entry.name).filter(|_| tells_types_apart);
    let level = match tells_types_apart {
        true => entry.support_level.clone(),
        false => IdDtmSupportLevel::GenericSupport,
    };
    Entry::new(level, [stated(Key::BusProtocol).cloned(), vendor, name, code].into_iter().flatten())
}
