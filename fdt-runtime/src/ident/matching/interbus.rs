//! What a device type of FDT 1.2 asks of an INTERBUS device (IEC PAS 62453-2, clause 7).
//!
//! The type's `deviceTypeId` is the ident code, which only tells the class of a device. Its vendor
//! and name are those that a device with PCP gives in its Identify answer. Its `manufacturerId` is
//! in no scan.

use super::probe::Audience;
use crate::base::ident::IdDtmSupportLevel;
use crate::ident::model::names::IDENT_CODE;
use crate::ident::model::{Device, Entry, Id, Key, Typing};

/// What the type id of a scanned INTERBUS device holds.
pub(super) enum ScannedType {
    /// The product name, which only a device with PCP tells.
    Name,
    /// The ident code, as the first of several parts.
    IdentCode(String),
    Nothing,
}

impl ScannedType {
    pub fn of(device: &Device) -> Self {
        let Some(id) = device.id(&Key::TypeId) else { return Self::Nothing };
        if let Some(parts) = id.parts() {
            return parts
                .list
                .first()
                .map_or(Self::Nothing, |code| Self::IdentCode(code.text.clone()));
        }
        match &id.value {
            Some(name) if !name.trim().is_empty() => Self::Name,
            _ => Self::Nothing,
        }
    }

    pub fn audience(&self) -> Audience {
        match self {
            Self::Name => Audience::Identified,
            Self::IdentCode(_) | Self::Nothing => Audience::Unidentified,
        }
    }
}

/// The entry that a device type amounts to for the INTERBUS devices of one audience.
pub(super) fn entry_for(audience: Audience, device_type: &Entry) -> Entry {
    let stated = |key| device_type.ids.iter().find(|id| id.key == key).cloned();
    let ident_code = stated(Key::TypeId).map(|id| Id { key: Key::named(IDENT_CODE), ..id });
    let vendor = device_type.vendor.as_deref().map(|vendor| text_id(Key::Manufacturer, vendor));

    let mut level = IdDtmSupportLevel::GenericSupport;
    let mut ids = Vec::new();
    ids.extend(stated(Key::BusProtocol));
    if let Some(ident_code) = ident_code {
        // Only the vendor and the name tell apart the types that share an ident code.
        if audience == Audience::Identified
            && let Some(name) = &device_type.name
        {
            level = device_type.support_level.clone();
            ids.extend(vendor);
            ids.push(text_id(Key::TypeId, name));
        }
        ids.push(ident_code);
    } else if let Some(manufacturer_number) = stated(Key::Manufacturer) {
        // The type is for all devices of one vendor. No scan has the number, so a type without the
        // vendor's name fits nothing.
        ids.push(vendor.unwrap_or(manufacturer_number));
    }
    Entry::new(level, ids)
}

fn text_id(key: Key, text: &str) -> Id {
    Id::typed(key, "", Typing::Text).with_value(text.trim())
}
