//! A `DtmInfo` of FDT 1.2, as a catalogue with an entry for each device type.

use crate::base::data_types::{BusCategory, CommunicationType, DtmDeviceType};
use crate::base::ident::IdDtmSupportLevel;
use crate::base::information::DtmInfo;
use crate::ident::model::{Catalog, DeviceType, Entry, Id, Key, Typing};
use crate::{Element, Extra, Result};

/// No device has this protocol. An entry that asks for it fits nothing, even after it has been
/// written as neutral XML and read again.
const NO_PROTOCOL: &str = "none";

/// The catalogue with an entry for each device type of a `DtmInfo`. `siblings` is the extra content
/// of the element around `info`, which may hold further `DtmInfo` elements.
pub(super) fn catalog(info: &DtmInfo, siblings: &Extra) -> Result<Catalog> {
    let mut entries = Vec::new();
    for info in with_repeats(Some(info), siblings)? {
        for list in with_repeats(info.dtm_device_types.as_ref(), &info.extra)? {
            for device_type in &list.dtm_device_type {
                entries.push(entry(device_type)?);
            }
        }
    }
    Ok(Catalog::new(entries))
}

/// A child and its repeats, which a reconstructed schema lets through as extra content.
fn with_repeats<T: Element + Clone>(first: Option<&T>, extra: &Extra) -> Result<Vec<T>> {
    Ok(first.cloned().into_iter().chain(extra.get_all()?).collect())
}

fn entry(device_type: &DtmDeviceType) -> Result<Entry> {
    let lists = with_repeats(device_type.bus_categories.as_ref(), &device_type.extra)?;
    let categories: Vec<_> = lists.iter().flat_map(|list| &list.bus_category).collect();
    let required = categories.iter().filter(|category| is_bus_of_device(category));
    let buses: Vec<_> = required.map(|category| category.bus_category).collect();

    let mut ids = stated_ids(device_type);
    let only_offers_buses = buses.is_empty() && !categories.is_empty();
    let says_nothing = buses.is_empty() && ids.is_empty();
    if only_offers_buses || says_nothing {
        ids.push(Id::typed(Key::BusProtocol, "busCategory", Typing::Text).with_value(NO_PROTOCOL));
    }

    let level = match device_type.device_type_id {
        Some(_) => IdDtmSupportLevel::SpecificSupport,
        None => IdDtmSupportLevel::GenericSupport,
    };
    let identity = &device_type.version_information;
    let version = unless_blank(identity.version.as_ref());
    Ok(Entry {
        name: unless_blank(Some(&identity.name)),
        vendor: unless_blank(identity.vendor.as_ref()),
        device_type: Some(DeviceType { buses, version }),
        ..Entry::new(level, ids)
    })
}

/// Whether the device is on this bus, and does not only offer it to others. Real DTMs name their
/// device's bus without any role.
fn is_bus_of_device(category: &BusCategory) -> bool {
    let roles = &category.communication_type_entry;
    roles.is_empty()
        || roles.iter().any(|role| role.communication_type == CommunicationType::Required)
}

fn stated_ids(device_type: &DtmDeviceType) -> Vec<Id> {
    let number_id = |key, name, number: u32| {
        Id::typed(key, name, Typing::Number).with_value(number.to_string())
    };

    let mut ids = Vec::new();
    if let Some(manufacturer) = device_type.manufacturer_id {
        ids.push(number_id(Key::Manufacturer, "manufacturerId", manufacturer));
    }
    if let Some(type_id) = device_type.device_type_id {
        ids.push(number_id(Key::TypeId, "deviceTypeId", type_id));
    }
    ids
}

fn unless_blank(text: Option<&String>) -> Option<String> {
    text.filter(|text| !text.trim().is_empty()).cloned()
}
